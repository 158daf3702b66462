package times

import "testing"

func utc(t Instant) string { return t.Time().Format("2006-01-02 15:04:05.999999999") }

func TestLogForms(t *testing.T) {
	p, _ := NewParser("", "")
	for _, c := range []struct{ text, rest, want string }{
		{"I0502 10:00:01.000001", "    2024 a.go:1]", "2023-05-02 10:00:01.000001"},
		{"E20240502 10:00:01.5", " 17 a.cc:1]", "2024-05-02 10:00:01.5"},
		{"05-02 10:00:01.333", "  2001  2001 D", "2023-05-02 10:00:01.333"},
		{"13/05 10:00:01", " a", "2023-05-13 10:00:01"},
		{"10.30 16:49:06", "] a", "2023-10-30 16:49:06"},
		{"05/13-10:00:01.5", " [**]", "2023-05-13 10:00:01.5"},
		{"0502/100001.123456", ":ERROR", "2023-05-02 10:00:01.123456"},
		{"May  2 10:00:01", " 1234 a", "2023-05-02 10:00:01"},
		{"Thu May  2 10:00:01 2024", " a", "2024-05-02 10:00:01"},
		{"1714644001.100", ":7): a", "2024-05-02 10:00:01.1"},
		{"1.7146440011e+09", "\tinfo", "2024-05-02 10:00:01.1"},
		{"1.714644e+09", "\tinfo", "2024-05-02 10:00:00"},
		{"240502 100001", " 143 INFO", "2024-05-02 10:00:01"},
		{"240502  9:00:01", " [Note]", "2024-05-02 09:00:01"},
		{"20240502 100001", " a", "2024-05-02 10:00:01"},
		{"20240502-10:00:01", " a", "2024-05-02 10:00:01"},
		{"20240502-1:2:35:11", "|a", "2024-05-02 01:02:35.011"},
		{"2024-05-02 10:00:01:123", " a", "2024-05-02 10:00:01.123"},
		{"2024-05-02 10:00:01:123456+02:00", " a", "2024-05-02 08:00:01.123456"},
		{"2024-05-02 10:00:01", ":1234:a", "2024-05-02 10:00:01"},
		{"2024-123T10:00:01", " a", "2024-05-02 10:00:01"},
		{"2024-123 10:00:01", " a", "2024-05-02 10:00:01"},
		{"2024.123 10:00:01", " a", "2024-05-02 10:00:01"},
		{"2024:123:10:00:01.5", " a", "2024-05-02 10:00:01.5"},
		{"2024:05:02-10:00:01", ": a", "2024-05-02 10:00:01"},
		{"2024123T100001Z", " a", "2024-05-02 10:00:01"},
		{"2024-05-02 time=10:00:01", " a=b", "2024-05-02 10:00:01"},
		{"10.250000", "] a", "0000-01-01 00:00:10.25"},
		{"0.012s", "][info]", "0000-01-01 00:00:00.012"},
		{"10:00:01.000123", " open(", "0000-01-01 10:00:01.000123"},
	} {
		v, ok := p.ParseLog([]byte(c.text+c.rest), LogContext{Year: 2023})
		if !ok || v.Length != len(c.text) || utc(v.Instant) != c.want {
			t.Errorf("%q: read %d bytes as %s (%v), want %s", c.text+c.rest, v.Length, utc(v.Instant), ok, c.want)
		}
	}
}

func TestParseLogRejectsOtherNumbers(t *testing.T) {
	p, _ := NewParser("", "")
	for _, text := range []string{
		"2024", "2024 10:00:01", "1234  10:00:01 open(", "101203 10:00:01 open(", "2024-05", "May 2024", "05/2024", "00:11:22:33:44:55",
		"10.25]", "10.250 ms", "I1302 10:00:01", "240502", "2023.366 10:00:01", "13-13 10:00:01", "05-02 10:00:", "1.", "1", "",
	} {
		if v, ok := p.ParseLog([]byte(text), LogContext{}); ok {
			t.Errorf("%q was read as %s", text, utc(v.Instant))
		}
	}
}

func TestAssumedYearDeterminesDaylightSaving(t *testing.T) {
	p, _ := NewParser("", "")
	berlin, _ := LoadZone("Europe/Berlin")
	p.SetZone(berlin)
	for year, want := range map[int]string{2023: "2023-03-28 08:00:00", 2024: "2024-03-28 09:00:00"} {
		if v, _ := p.ParseLog([]byte("Mar 28 10:00:00"), LogContext{Year: year}); utc(v.Instant) != want || v.Properties&HasYear != 0 {
			t.Errorf("in %d: %s, properties %b; want %s", year, utc(v.Instant), v.Properties, want)
		}
	}
}

func TestALeapDayKeepsItsPlaceInAnyYear(t *testing.T) {
	p, _ := NewParser("", "")
	var previous Instant
	for _, text := range []string{"Feb 28 23:59:59.9", "Feb 29 00:00:00", "Feb 29 00:00:00.001", "Feb 29 23:59:59", "Mar  1 00:00:00"} {
		v, ok := p.ParseLog([]byte(text), LogContext{Year: 2023})
		if !ok || v.Compare(previous) <= 0 || (v.Properties&NoSuchDay != 0) != (text[:6] == "Feb 29") {
			t.Errorf("%q is %s, with properties %b", text, utc(v.Instant), v.Properties)
		}
		previous = v.Instant
	}
}

func FuzzParseLog(f *testing.F) {
	for _, seed := range []string{"I0502 10:00:01.1", "1.7e+09", "240502 100001", "05-02 10:00:01:1", "2024.123 100001", "1.000s]"} {
		f.Add([]byte(seed))
	}
	p, _ := NewParser("", "")
	f.Fuzz(func(t *testing.T, text []byte) {
		if v, ok := p.ParseLog(text, LogContext{Year: 2023}); ok && (v.Length < 1 || v.Length > len(text) || v.Properties&Parsed == 0) {
			t.Errorf("%q: length %d, properties %b", text, v.Length, v.Properties)
		}
	})
}
