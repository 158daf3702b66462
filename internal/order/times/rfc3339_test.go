package times

import (
	"strings"
	"testing"
)

func FuzzRFC3339AgreesWithParse(f *testing.F) {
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
	p.Observe(&first)
	for _, typical := range []string{"2024-02-29T23:59:59Z", "2024-02-29 23:59:59,123", "2024-02-29 23:59:59,123 INFO ready", "2024-02-29T23:59:59+01:00 host kiln: hot", "2024-02-29 23:59:59 [main] ready"} {
		if _, length := p.ParseRFC3339([]byte(typical), false, new(MinuteCache)); length == 0 {
			f.Fatalf("ParseRFC3339 does not accept %s", typical)
		}
	}
	f.Fuzz(func(t *testing.T, before, text string) {
		var minute MinuteCache
		p.ParseRFC3339([]byte(before), false, &minute)
		got, length := p.ParseRFC3339([]byte(text), false, &minute)
		want, ok := p.Parse([]byte(text))
		if length > 0 && (!ok || got != want.Instant || length != want.Length || minute.Properties != want.Properties) {
			t.Errorf("%q: %v of length %d, but Parse has %+v, %v", text, got, length, want, ok)
		}
	})
}

// messages returns texts that may follow a time in a log. They start with selected words, or with short words
// made of the letters that occur in AM, PM and zone names, and have various separators.
func messages() (all []string) {
	words := strings.Fields("INFO WARN host CEST ChST NZDT SAST SGT ABCDT hosT utc gmt UTC+2 a.m. P.M. pm-db1 Europe/Berlin US/Eastern May Mon at 2024 +0100 - (CET)")
	const letters = "AEMPTUZamptuz/"
	for _, a := range letters {
		for _, b := range letters {
			words = append(words, string([]rune{a, b}), string([]rune{a, b, 'T'}), string([]rune{a, b, 'c'}))
		}
	}
	for _, word := range words {
		all = append(all, " "+word+" is ready", "\t"+word+" 2024 ok", " "+word+" 2024 ok", " ["+word+"] ok", " "+word+"START", " "+word)
	}
	return all
}

func TestFastPathsAgreeWithParseBeforeAMessage(t *testing.T) {
	p, _ := NewParser("", "")
	first, _ := p.Parse([]byte("2024-01-31"))
	p.Observe(&first)
	rests := messages()
	for _, time := range []string{
		"2024-01-31 09:05:00", "2024-01-31 09:05:00,123", "2024-01-31T09:05:00Z", "2024-01-31T09:05:00.25+01:30", "2024-01-31 09:05:00 CET",
		"May  1 10:00:00", "May  1 10:00:00 +0200", "Wed Jun 30 21:49:08 1993", "[01/May/2024:10:00:00 +0200]", "1 May 2024 9:05:00 PM", "10:00:00 1.5.2024",
	} {
		var template Template
		typical := []byte(time + " INFO is ready")
		if v, _ := p.Parse(typical); !template.RememberStart(typical, &v) {
			t.Errorf("%q is not remembered", typical)
		}
		if _, length := template.ReadKey([]byte(time+" host kiln: hot"), false); length != len(time) {
			t.Errorf("%q is not read before another message", time)
		}
		for _, rest := range rests {
			text := []byte(time + rest)
			want, ok := p.Parse(text)
			check := func(name string, got Instant, length int, props Properties) {
				if length > 0 && (!ok || got != want.Instant || length != want.Length || props != want.Properties) {
					t.Errorf("%s reads %q as %v of length %d, with properties %b; Parse has %+v, %v", name, text, got, length, props, want, ok)
				}
			}
			var minute MinuteCache
			got, length := p.ParseRFC3339(text, false, &minute)
			check("ParseRFC3339", got, length, minute.Properties)
			got, length = template.ReadKey(text, false)
			check("Template", got, length, template.Properties)
		}
	}
}
