package times

import "testing"

func FuzzQuickAgreesWithParse(f *testing.F) {
	for _, seed := range []string{
		"2024-02-29T23:59:59Z", "2023-02-29T00:00:00Z", "2024-01-31T09:05:00.25+01:30 x", "2024-01-31T09:05:00.123456789-14:00",
		"2024-01-31T09:05:00.1234567891Z", "2024-01-31T09:05:00.Z", "0001-01-01T00:00:00+14:00", "2024-01-31T09:05:00Z 2024", "2024-01-31T09:05:00Z +0100",
		"2024-01-31T09:05:00Z PM", "2024-01-31T09:05:00+01:00 (CET)", "2024-01-31T09:05:00+01:00 CET",
		"2024-01-31 09:05:00", "2024-01-31 09:05:00,123", "2024-01-31 09:05:00,", "2024-01-31 09:05:00,5+01:00", "2024-01-31 09:05:00 PM",
		"2024-01-31 09:05:60", "2024-01-31 09:05:0x", "2024-01-31 09:05.00", "2024-01-31 09:06:00", string(make([]byte, 16)) + ":00",
	} {
		f.Add("2024-01-31 09:05:59", seed)
		f.Add(seed, seed)
	}
	p, _ := NewParser("", "")
	first, _ := p.Parse([]byte("2024-01-31"))
	p.Teaches(&first)
	for _, usual := range []string{"2024-02-29T23:59:59Z", "2024-02-29 23:59:59,123"} {
		if _, length := p.Quick([]byte(usual), new(Minute)); length == 0 {
			f.Fatalf("Quick does not take %s", usual)
		}
	}
	f.Fuzz(func(t *testing.T, before, text string) {
		var minute Minute
		p.Quick([]byte(before), &minute)
		got, length := p.Quick([]byte(text), &minute)
		want, ok := p.Parse([]byte(text))
		if length > 0 && (!ok || got != want.Instant || length != want.Length) {
			t.Errorf("%q: %v of length %d, but Parse has %+v, %v", text, got, length, want, ok)
		}
	})
}
