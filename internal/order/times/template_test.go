package times

import "testing"

func templateOf(p *Parser, text string) (r Template) {
	if v, ok := p.Parse([]byte(text)); ok {
		r.Remember([]byte(text), &v)
	}
	return r
}

var templateCases = []struct {
	before, text string
	read         bool
}{
	{"May  1 10:00:00", "May  1 10:59:07", true},
	{" [01/May/2024:10:00:00 +0200]", " [01/May/2024:10:00:01 +0200]", true},
	{"1 May 2024 9:05:00.250 PM", "1 May 2024 9:06:10.007 PM", true},
	{"2024-05-01 10:00:00,123 CET", "2024-05-01 10:00:01,004 CET", true},
	{"10:00:00 1.5.2024", "10:20:30 1.5.2024", true},
	{"1714644001", "1714649999", true},
	{"1714644001.25", "1714640000.07", true},
	{"1714644001123456789", "1714646789987654321", true},
	{"1714644001000.5", "1714644001000.5", false},
	{"1714644001", "1714654001", false},
	{"May  1 10:00:00", "May  1 11:00:00", false},
	{"May  1 10:00:00", "May  1 10:60:00", false},
	{"May  1 10:00:00", "May  1 10:00:60", false},
	{"May  1 10:00:60", "May  1 10:00:59", false},
	{"May  1 10:00:00", "May  1 10:00.00", false},
	{"May  1 24:00:00", "May  1 24:00:01", false},
	{"May  1 10:0:001", "May  1 10:00:01", false},
	{"May  1 10:00:00.25", "May  1 10:00:00 25", false},
	{"May  1 10:00:00.25", "May  1 10:00:00.2x", false},
	{"May  1 10:00:00 +0100", "May  1 10:00:00 +0200", false},
	{"May  1 10:00:00.1234567891", "May  1 10:00:00.1234567892", false},
	{"nothing", "", false},
}

func TestTemplateReadsOnlyWhatDiffersWithinTheHour(t *testing.T) {
	p, _ := NewParser("", "")
	for _, n := range templateCases {
		template := templateOf(p, n.before)
		if _, read := template.Read([]byte(n.text)); read != n.read {
			t.Errorf("%q after %q: read is %v", n.text, n.before, read)
		}
	}
}

func FuzzTemplateAgreesWithParse(f *testing.F) {
	for _, n := range templateCases {
		f.Add(n.before, n.text, 0)
		f.Add(n.before, "42", 10)
	}
	p, _ := NewParser("", "")
	f.Fuzz(func(t *testing.T, before, change string, at int) {
		text := []byte(before)
		copy(text[uint(at)%uint(len(text)+1):], change)
		template := templateOf(p, before)
		got, read := template.Read(text)
		want, ok := p.Parse(text)
		if read && (!ok || got != want.Instant) {
			t.Errorf("%q after %q: %v, but Parse has %+v, %v", text, before, got, want, ok)
		}
	})
}

func FuzzTemplateAgreesWithParseLog(f *testing.F) {
	for _, seed := range []string{"240502 100001.5 a", "20240502-10:00:01:123", "20240502-10:00:01:12", "1714644001.100:7", "0502/100001.123456:"} {
		f.Add(seed, "42", 11)
		f.Add(seed, "7", len(seed)-1)
	}
	p, _ := NewParser("", "")
	f.Fuzz(func(t *testing.T, before, change string, at int) {
		v, ok := p.ParseLog([]byte(before), LogContext{})
		if !ok {
			return
		}
		var template Template
		template.Remember([]byte(before), &v)
		text := []byte(before)
		copy(text[uint(at)%uint(len(text)+1):], change)
		got, read := template.Read(text)
		if want, ok := p.ParseLog(text, LogContext{}); read && (!ok || got != want.Instant) {
			t.Errorf("%q after %q: %v, but ParseLog has %+v, %v", text, before, got, want, ok)
		}
	})
}
