package times

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func instantOf(t time.Time) Instant {
	return Instant{t.Unix() - time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC).Unix(), uint32(t.Nanosecond())}
}

func newTestParser(t testing.TB, order, layout string) *Parser {
	p, err := NewParser(order, layout)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAgreesWithPackageTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ goLayout, order, layout string }{
		{time.RFC3339Nano, "", ""}, {time.RFC1123Z, "", ""}, {time.RFC822Z, "", ""}, {time.RubyDate, "", ""}, {time.ANSIC, "", ""},
		{time.DateTime, "", ""}, {time.DateOnly, "", ""}, {time.StampMicro, "", ""}, {time.Kitchen, "", ""}, {time.TimeOnly, "", ""},
		{"Monday, 02-Jan-06 15:04:05 -0700", "", ""}, {"[02/Jan/2006:15:04:05 -0700]", "", ""}, {"2006-1-2 15:4:5", "", ""},
		{"20060102", "", ""}, {"20060102150405", "", ""}, {"20060102T150405.000Z0700", "", ""}, {"2006/01/02 15:04", "", ""},
		{"2006-01-02 15:04:05,000", "", ""}, {"2006-002", "", ""}, {"2006-01", "", ""}, {"2006-01-02T15:04Z07:00", "", ""},
		{"January 2, 2006 at 3:04:05 PM", "", ""}, {"2 January 2006, 3pm", "", ""}, {"02Jan2006", "", ""}, {"2006 Jan 2", "", ""},
		{"Jan 2006", "", ""}, {"Jan-06", "", ""}, {"15:04 2 Jan 2006", "", ""}, {"Mon Jan 2 15:04:05 2006 -0700", "", ""},
		{"2.1.2006 15:04", "", ""}, {"02.01.06", "mdy", ""}, {"2/1/2006", "dmy", ""}, {"1-2-06 3:04 pm", "mdy", ""}, {"06/01/02", "ymd", ""},
		{"15.04_02012006", "", "%H.%M_%d%m%Y"}, {"Mon Jan _2 15:04:05 2006", "", "%c"}, {"01/02/06 03:04:05 PM", "", "%D %r"},
		{"2006-01-02T15:04:05.000000-07:00", "", "%FT%T.%f%z"}, {"2006 002", "", "%Y %j"}, {"Monday 2 January 06", "", "%A %-d %B %y"},
	} {
		p := newTestParser(t, c.order, c.layout)
		for range 1000 {
			zone := time.FixedZone("", (rng.IntN(97)-48)*15*60)
			text := time.Date(1+rng.IntN(9998), 1, 1+rng.IntN(366), 0, 0, rng.IntN(secondsPerDay), rng.IntN(1e9), zone).Format(c.goLayout)
			want, err := time.Parse(c.goLayout, text)
			if err != nil {
				continue // the 29th of February, in another century
			}
			if got, ok := p.Parse([]byte(text)); !ok || got.Instant != instantOf(want) || got.Length != len(text) {
				t.Fatalf("%q: got %+v, %v; want %v", text, got, ok, instantOf(want))
			}
		}
	}
}

func TestForms(t *testing.T) {
	// A ¦ marks where Parse should stop. An empty result means that the text must be rejected.
	for text, want := range map[string]string{
		"2024-W05-3":                              "2024-01-31T00:00:00Z",
		"2020W537":                                "2021-01-03T00:00:00Z",
		"2024-01-31T24:00:00":                     "2024-02-01T00:00:00Z",
		"2024-01-31t10:00:00.1234567899z":         "2024-01-31T10:00:00.123456789Z",
		"18/05/2024 9:58 p. m.":                   "2024-05-18T21:58:00Z",
		"18/05/2024 12:58:01\u00A0a.\u00A0m.¦ up": "2024-05-18T00:58:01Z",
		"18/05/2024 9 P. M":                       "2024-05-18T21:00:00Z",
		"2024-05-18 9:58¦ p. mayor":               "2024-05-18T09:58:00Z",
		"1st of Sept. 2021":                       "2021-09-01T00:00:00Z",
		"March 3rd, 2021 12:30\u202Fa.m. EST":     "2021-03-03T05:30:00Z",
		"Tue, 1 Jul 2003 10:52:37 +0200 (CEST)":   "2003-07-01T08:52:37Z",
		"2024-05-01 10:00:00 +0200 CEST":          "2024-05-01T08:00:00Z",
		"Wed Jun 30 21:49:08 PDT 1993":            "1993-07-01T04:49:08Z",
		"2024-05-01 10:00 GMT+2":                  "2024-05-01T08:00:00Z",
		"31. 1. 2024":                             "2024-01-31T00:00:00Z",
		"1 Jan 68":                                "2068-01-01T00:00:00Z",
		"1 Jan 69":                                "1969-01-01T00:00:00Z",
		"  2024-05-01¦ 12 apples":                 "2024-05-01T00:00:00Z",
		"2024-05-01 10:00:00¦ -5 degrees":         "2024-05-01T10:00:00Z",
		"2024-05-01 10:00:00¦ amber":              "2024-05-01T10:00:00Z",
		"Feb 29 04:05:06¦ 10.0.0.1 sshd":          "0000-02-29T04:05:06Z",
		"Wed Jan 31 09:05:00 +03 2024":            "2024-01-31T06:05:00Z",
		"Wed Jan 31 09:05:00 +0800 CST 2024":      "2024-01-31T01:05:00Z",
		"2024-01-31 10:00:00 +05¦ a":              "2024-01-31T05:00:00Z",
		"2024-01-31 10:00:00 +0300 +03":           "2024-01-31T07:00:00Z",
		"2024-01-31 10:00:00 CST +0800":           "2024-01-31T02:00:00Z",
		"2024-01-31 10:00:00 UTC +03:00¦ a":       "2024-01-31T07:00:00Z",
		"2024-01-31 10:00:00 GMT-5¦ a":            "2024-01-31T15:00:00Z",
		"2024-01-31 10:00:00 UTC¦ -5 degrees":     "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00¦ -10.5 degrees":      "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00¦ -67 dBm":            "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00¦ +10% more":          "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00¦ pm-db1":             "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00¦ pm2 up":             "2024-01-31T10:00:00Z",
		"2024-01-31 12:00:00¦ am.example.org":     "2024-01-31T12:00:00Z",
		"2024-01-31 11:00:00 CET¦-db1":            "2024-01-31T10:00:00Z",
		"2024-01-31 10:00:00 PM-0100":             "2024-01-31T23:00:00Z",
		"2024-01-31 10:00:00 pm¦: up":             "2024-01-31T22:00:00Z",
		"May 2, 2024 @ 21:05:00.000":              "2024-05-02T21:05:00Z",
		"2024-05-02|21:05¦|up":                    "2024-05-02T21:05:00Z",
		`"2024-05-02","21:05:00"¦,"up"`:           "2024-05-02T21:05:00Z",
		"[2024-05-02] [21:05:00 +0100]¦ [up]":     "2024-05-02T20:05:00Z",
		"2024-05-02 (Thu) (21:05)":                "2024-05-02T21:05:00Z",
		"[21:05:00][2024-05-02]":                  "2024-05-02T21:05:00Z",
		"21:05:00 Thu 2 May 2024 +0100":           "2024-05-02T20:05:00Z",
		"2024-05-02 21-05-07¦: up":                "2024-05-02T21:05:07Z",
		"May 2 21-05-07":                          "0000-05-02T21:05:07Z",
		"2 May 11.05 pm":                          "0000-05-02T23:05:00Z",
		"2024-05-02T21-05-07Z":                    "2024-05-02T21:05:07Z",
		"2024-05-02T21-05":                        "2024-05-03T02:00:00Z",
		"2024-05-02_21-05¦.log":                   "2024-05-02T21:05:00Z",
		"2024-05-02-21.05.07.123":                 "2024-05-02T21:05:07.123Z",
		"2.5.2024 9.05.07¦ up":                    "2024-05-02T09:05:07Z",
		"2 May 2024, 9.05 pm":                     "2024-05-02T21:05:00Z",
		"2024-05-02¦ 12.50":                       "2024-05-02T00:00:00Z",
		"2024-05-02¦ 10.20.30.40":                 "2024-05-02T00:00:00Z",
		"2024-05-02¦ [77:99]":                     "2024-05-02T00:00:00Z",
		"2024-05-02T21:05.25+01:00":               "2024-05-02T20:05:15Z",
		"20240502T2105,5":                         "2024-05-02T21:05:30Z",
		"1714644001":                              "2024-05-02T10:00:01Z",
		"[1714644001.25]":                         "2024-05-02T10:00:01.25Z",
		"1714644001250.5":                         "2024-05-02T10:00:01.2505Z",
		"1714644001000250¦ up":                    "2024-05-02T10:00:01.00025Z",
		"1714644001000000025":                     "2024-05-02T10:00:01.000000025Z",
		"17146440012":                             "",
		"2023-02-29":                              "",
		"2024-13-01":                              "",
		"0000-01-01":                              "",
		"2021-W53":                                "",
		"2024-05-01T25:00:00":                     "",
		"2024-05-01 10:61":                        "",
		"2024-05-01T10:00:00+25:00":               "",
		"2024-05-01T10:00:00x":                    "",
		"Wed Jun 30 21:49:08 SGT 1993":            "",
		"13:00 AM":                                "",
		"31/31/2024":                              "",
		"12.25.2024":                              "",
		"2024.5":                                  "",
		"Mayday 2":                                "",
		"":                                        "",
	} {
		read, rest, _ := strings.Cut(text, "¦")
		got, ok := newTestParser(t, "", "").Parse([]byte(read + rest))
		when, _ := time.Parse(time.RFC3339Nano, want)
		if ok != (want != "") || ok && (got.Instant != instantOf(when) || got.Length != len(read)) {
			t.Errorf("%q: got %+v, %v; want %s", text, got, ok, want)
		}
	}
}

func TestABoundedTextEndsWithItsClock(t *testing.T) {
	for text, want := range map[string]string{
		"2.5.2024 12.50":            "2024-05-02T12:50:00Z",
		"2024-05-02 10.20.30.400":   "2024-05-02T10:20:30.4Z",
		"[20240502 100001 +0100]":   "2024-05-02T09:00:01Z",
		"2024-05-02 12.50 for figs": "2024-05-02T00:00:00Z",
		"2024-05-02 12.75":          "2024-05-02T00:00:00Z",
	} {
		got, ok := newTestParser(t, "", "").ParseBounded([]byte(text), true)
		if when, _ := time.Parse(time.RFC3339Nano, want); !ok || got.Instant != instantOf(when) {
			t.Errorf("%q: got %+v, %v; want %s", text, got, ok, want)
		}
	}
}

func TestLayouts(t *testing.T) {
	// An empty result means that the text must be rejected.
	for _, c := range []struct{ layout, text, want string }{
		{"%F %T %z %Z", "2024-01-31 10:00:00 +0800 CST", "2024-01-31T02:00:00Z"},
		{"%F %T %Z %z", "2024-01-31 10:00:00 CST +0800", "2024-01-31T02:00:00Z"},
		{"%F %T %Z%z", "2024-01-31 10:00:00 SGT+0800", "2024-01-31T02:00:00Z"},
		{"%F %T %Z", "2024-01-31 10:00:00 +03", "2024-01-31T07:00:00Z"},
		{"%F %T %Z", "2024-01-31 10:00:00 SGT", ""},
		{"%F %T", "2024-01-31 10:00:00.25", "2024-01-31T10:00:00.25Z"},
		{"%T,%F", "10:00:00,2024-01-31", "2024-01-31T10:00:00Z"},
		{"%s", "1714644001.9", "2024-05-02T10:00:01.9Z"},
		{"%s.%N", "1714644001.9", "2024-05-02T10:00:01.9Z"},
		{"%s", "1714644001900", "2024-05-02T10:00:01.9Z"},
		{"%s", "-1.25", "1969-12-31T23:59:58.75Z"},
		{"%s %T", "60 10:00:00", "1970-01-01T00:01:00Z"},
		{"%4Y%2m%2d", "20240131", "2024-01-31T00:00:00Z"},
		{"%+6Y-%m", "002024-02", "2024-02-01T00:00:00Z"},
		{"%12F", "002027-06-21", "2027-06-21T00:00:00Z"},
		{"%Y%1m%d", "2024131", "2024-01-31T00:00:00Z"},
		{"%_10B %4EY", "     March 2024", "2024-03-01T00:00:00Z"},
		{"%99999999999999999999Y", "18446744073709553640", ""},
		{"%T.%3N%Y", "10:00:00.2502024", "2024-01-01T10:00:00.25Z"},
		{"%s%3N", "1714644001900", "2024-05-02T10:00:01.9Z"},
		{"%s%N", "1714644001900000000", "2024-05-02T10:00:01.9Z"},
		{"%2s%Y", "602024", "1970-01-01T00:01:00Z"},
		{"%G-W%V", "2025-W01", "2024-12-30T00:00:00Z"},
		{"%Y-W%V", "2025-W01", "2024-12-30T00:00:00Z"},
		{"%G-W%V", "2025-W53", ""},
		{"%G-W%V", "2025-W00", ""},
		{"%Y %U", "2025 00", "2025-01-01T00:00:00Z"},
		{"%Y %U", "2025 01", "2025-01-05T00:00:00Z"},
		{"%Y %W", "2024 00", ""},
		{"%Y %W", "2025 53", ""},
		{"%F %G-W%V", "2024-12-31 2025-W01", "2024-12-31T00:00:00Z"},
		{"%G", "2025", "2025-01-01T00:00:00Z"},
	} {
		got, ok := newTestParser(t, "", c.layout).Parse([]byte(c.text))
		when, _ := time.Parse(time.RFC3339Nano, c.want)
		if ok != (c.want != "") || ok && (got.Instant != instantOf(when) || got.Length != len(c.text)) {
			t.Errorf("%q by %s: got %+v, %v; want %s", c.text, c.layout, got, ok, c.want)
		}
	}
}

func TestWeekLayoutsFindEveryDay(t *testing.T) {
	for day := time.Date(1999, 12, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2029; day = day.AddDate(0, 0, 1) {
		isoYear, isoWeek := day.ISOWeek()
		sinceSunday := int(day.Weekday())
		sinceMonday := (sinceSunday + 6) % 7
		for layout, text := range map[string]string{
			"%G-%V-%u": fmt.Sprintf("%d-%02d-%d", isoYear, isoWeek, sinceMonday+1),
			"%a %g%V":  fmt.Sprintf("%.3s %02d%02d", day.Weekday(), isoYear%100, isoWeek),
			"%Y %U %w": fmt.Sprintf("%d %d %d", day.Year(), (day.YearDay()+6-sinceSunday)/7, sinceSunday),
			"%A %W %Y": fmt.Sprintf("%s %d %d", day.Weekday(), (day.YearDay()+6-sinceMonday)/7, day.Year()),
		} {
			if got, ok := newTestParser(t, "", layout).Parse([]byte(text)); !ok || got.Instant != instantOf(day) {
				t.Fatalf("%q by %s: got %+v, %v; want %s", text, layout, got, ok, day)
			}
		}
	}
}

func TestWeeksWithoutAYearKeepTheirOrder(t *testing.T) {
	parser := newTestParser(t, "", "%U %a")
	previous := int64(-1)
	for _, text := range []string{"00 Sat", "01 Sun", "01 Mon", "09 Sat", "10 Sun", "53 Sat"} {
		got, ok := parser.Parse([]byte(text))
		if !ok || got.Seconds <= previous {
			t.Errorf("%q: got %+v, %v", text, got, ok)
		}
		previous = got.Seconds
	}
}

func TestLeapSecondLiesBetweenItsNeighbours(t *testing.T) {
	var last Instant
	for _, text := range []string{"2016-12-31T23:59:59.9Z", "2016-12-31T23:59:60.5Z", "2017-01-01T00:00:00Z"} {
		v, ok := newTestParser(t, "", "").Parse([]byte(text))
		if !ok || v.Compare(last) <= 0 {
			t.Errorf("%s: %+v, %v", text, v, ok)
		}
		last = v.Instant
	}
}

func TestOrderIsLearntAndNeverGuessed(t *testing.T) {
	for values, want := range map[string]string{
		"01/02/2024 24/12/2023":            "dmy",
		"2/1/24 12/24/23":                  "mdy",
		"99/01/02":                         "ymd",
		"01/01/2024 2024-03-04 01.02.2024": "dmy or mdy",
		"01/02/2024 02/01/2024":            "01/02/2024 could be dmy or mdy",
		"24/12/23":                         "24/12/23 could be dmy or ymd",
		"13/01/2024 01/02/2024 01/13/2024": "can only be mdy, but 13/01/2024 can only be dmy",
	} {
		p := newTestParser(t, "", "")
		var err error
		for text := range strings.FieldsSeq(values) {
			if v, _ := p.Parse([]byte(text)); p.Observe(&v) {
				err = p.Learn(&v, text)
			}
		}
		if err = cmp.Or(err, p.AmbiguousDateError()); err == nil && p.PossibleOrders().String() != want || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: %v, %v; want %s", values, p.PossibleOrders(), err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"2024-05-01T10:30:00.25+02:00", "[02/Feb/2024:00:00:01 +0000]", "Oct  3 14:05:06 x", "1/2/24 3 pm", "2024-W05-3"} {
		f.Add(text, "")
		f.Add(text, "%Y-%m-%dT%T.%f%z")
	}
	f.Add(" ", "\x00")
	f.Add("[2024-05-02] (10.20.30.4 +03) 1714644001250.5", "%s %Z")
	f.Fuzz(func(t *testing.T, text, layout string) {
		p, err := NewParser("", layout)
		if err != nil {
			return
		}
		got, ok := p.ParseBounded([]byte(text), len(text)%2 == 0)
		const margin = 7 * secondsPerDay
		if ok && (got.Length > len(text) || got.Seconds < -margin || got.Seconds > int64(dayNumber(10_000, 1, 1))*secondsPerDay+margin) {
			t.Errorf("%+v", got)
		}
		want, err := time.Parse(time.RFC3339Nano, text)
		if err == nil && layout == "" && want.Year() > 0 && want.Format(time.RFC3339Nano) == text && !strings.Contains(text[19:], "24:") && (!ok || got.Instant != instantOf(want)) {
			t.Errorf("got %+v, %v; want %v", got, ok, want)
		}
	})
}
