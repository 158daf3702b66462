package times

import (
	"math/rand/v2"
	"testing"
	"time"
	_ "time/tzdata" // for machines that have none
)

func newZonedParser(t *testing.T, name string) *Parser {
	zone, err := LoadZone(name)
	if err != nil {
		t.Fatal(err)
	}
	p := newTestParser(t, "", "")
	p.SetZone(zone)
	first, _ := p.Parse([]byte("2024-01-31"))
	p.Observe(&first) // Parser.ParseRFC3339 declines until a year has been seen
	return p
}

// Together, these zones have used every abbreviation in the tz database since 1970.
var someZones = []string{
	"Africa/Johannesburg", "Africa/Khartoum", "Africa/Lagos", "Africa/Monrovia", "Africa/Nairobi", "America/Adak", "America/Anchorage",
	"America/Chicago", "America/Denver", "America/Goose_Bay", "America/Havana", "America/Los_Angeles", "America/New_York", "America/Sao_Paulo",
	"America/St_Johns", "America/Yakutat", "Asia/Hong_Kong", "Asia/Jakarta", "Asia/Jayapura", "Asia/Jerusalem", "Asia/Karachi", "Asia/Kolkata",
	"Asia/Makassar", "Asia/Manila", "Asia/Seoul", "Asia/Shanghai", "Asia/Tokyo", "Australia/Adelaide", "Australia/Lord_Howe", "Australia/Perth",
	"Australia/Sydney", "Europe/Athens", "Europe/Berlin", "Europe/Dublin", "Europe/Lisbon", "Europe/London", "Europe/Moscow", "Pacific/Auckland",
	"Pacific/Guam", "Pacific/Pago_Pago", "Africa/Ndjamena",
}

func TestAZoneResolvesItsOwnTimesAndAbbreviations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range someZones {
		p := newZonedParser(t, name)
		location, _ := time.LoadLocation(name)
		for range 2000 {
			when := time.Unix(rng.Int64N(1.7e9), 0).In(location)
			start, end := when.ZoneBounds()
			if rng.IntN(2) == 0 && !start.IsZero() && start.Year() > 1970 {
				when = start.Add(time.Duration(rng.IntN(4*secondsPerHour)-2*secondsPerHour) * time.Second)
			} else if when.Sub(start).Hours() > 48 && (end.IsZero() || end.Sub(when).Hours() > 48) {
				if got, ok := p.Parse([]byte(when.Format(time.UnixDate))); !ok || got.Instant != instantOf(when) || got.Properties&AmbiguousZone != 0 {
					t.Fatalf("%s, %v: got %+v, %v", name, when, got, ok)
				}
			}

			text := []byte(when.Format(time.DateTime))
			got, ok := p.Parse(text)
			formatted := time.Unix(got.Seconds-unixEpoch, 0).In(location).Format(time.DateTime)
			if !ok || formatted != string(text) || got.Instant != instantOf(when) && got.Properties&ClockChange == 0 {
				t.Fatalf("%s, %s: got %+v, %v", name, text, got, ok)
			}
			var minute MinuteCache
			if quick, length := p.ParseRFC3339(text, true, &minute); length > 0 && (quick != got.Instant || minute.Properties != got.Properties) {
				t.Fatalf("%s, %s: ParseRFC3339 has %v, and Parse %+v", name, text, quick, got)
			}
		}
	}
}

func TestAbbreviationsMeanWhatTheDatabaseSays(t *testing.T) {
	meanings := map[string]map[int]bool{}
	for _, name := range someZones {
		location, _ := time.LoadLocation(name)
		for when := time.Unix(0, 0).In(location); when.Year() < 2025; when = when.AddDate(0, 1, 0) {
			abbreviation, offset := when.Zone()
			if meanings[abbreviation] == nil {
				meanings[abbreviation] = map[int]bool{}
			}
			meanings[abbreviation][offset] = true
		}
	}
	for abbreviation, offsets := range meanings {
		if offset, certainty := lookUpAbbreviation([]byte(abbreviation)); isLetter(abbreviation[0]) && (certainty == unknownAbbreviation || !offsets[offset]) {
			t.Errorf("%s is %d; want one of %v", abbreviation, offset, offsets)
		}
	}
}

// If a place has given one abbreviation several offsets, a time with that abbreviation gets the offset of its
// own date, without any --time-zone.
func TestAbbreviationsHaveTheOffsetOfTheirTime(t *testing.T) {
	p := newTestParser(t, "", "")
	for _, name := range append([]string{"Pacific/Honolulu"}, someZones...) {
		location, _ := time.LoadLocation(name)
		for when := time.Date(1910, 1, 15, 12, 0, 0, 0, location); when.Year() < 2025; when = when.AddDate(0, 1, 0) {
			abbreviation, _ := when.Zone()
			latest, certainty := lookUpAbbreviation([]byte(abbreviation))
			if certainty != unambiguous || !hasUsed(location, abbreviation, latest) {
				continue // the place means another zone by it
			}
			if got, ok := p.Parse([]byte(when.Format(time.UnixDate))); !ok || got.Instant != instantOf(when) {
				t.Fatalf("%s, %v: got %+v, %v", name, when, got, ok)
			}
		}
	}
}

// hasUsed reports whether a place has had an abbreviation with the given offset since 1970.
func hasUsed(location *time.Location, abbreviation string, offset int) bool {
	for when := time.Unix(0, 0).In(location); when.Year() < 2025; when = when.AddDate(0, 6, 0) {
		if name, own := when.Zone(); name == abbreviation && own == offset {
			return true
		}
	}
	return false
}

func TestZonesByAnyName(t *testing.T) {
	for _, c := range []struct {
		zone, text, want string
		warnings         Properties
	}{
		{"+05:30", "2024-01-31 12:00", "2024-01-31T06:30:00Z", 0},
		{"-08", "2024-01-31", "2024-01-31T08:00:00Z", 0},
		{"UTC+3", "2024-01-31 12:00", "2024-01-31T09:00:00Z", 0},
		{"MSK", "2013-06-01 12:00", "2013-06-01T08:00:00Z", 0},
		{"MSK", "2009-06-01 12:00", "2009-06-01T09:00:00Z", 0},
		{"UTC", "2011-03-27 01:59 MSK", "2011-03-26T22:59:00Z", 0},
		{"UTC", "2011-03-27 03:00 MSK", "2011-03-26T23:00:00Z", 0},
		{"UTC", "2014-10-26 01:30 MSK", "2014-10-25T21:30:00Z", ClockChange},
		{"UTC", "2014-10-26 02:00 MSK", "2014-10-25T23:00:00Z", 0},
		{"Europe/Moscow", "2014-10-26 00:30 MSK", "2014-10-25T20:30:00Z", 0},
		{"JST", "2024-01-31 12:00", "2024-01-31T03:00:00Z", 0},
		{"Europe/Berlin", "Jul 1 12:00", "0000-07-01T11:00:00Z", 0},
		{"Europe/Berlin", "2024-01-31 12:00 CEST", "2024-01-31T10:00:00Z", 0},
		{"Europe/Berlin", "2024-01-31 12:00 IST", "2024-01-31T06:30:00Z", AmbiguousZone},
		{"Europe/Dublin", "2024-01-31 12:00 IST", "2024-01-31T11:00:00Z", 0},
		{"Europe/Berlin", "2024-10-27 02:30", "2024-10-27T00:30:00Z", ClockChange},
		{"Europe/Berlin", "2024-03-31 02:30", "2024-03-31T01:30:00Z", ClockChange},
		{"Europe/Berlin", "2024-03-31 03:00", "2024-03-31T01:00:00Z", 0},
	} {
		got, ok := newZonedParser(t, c.zone).Parse([]byte(c.text))
		if when, _ := time.Parse(time.RFC3339, c.want); !ok || got.Instant != instantOf(when) || got.Properties&(AmbiguousZone|ClockChange) != c.warnings {
			t.Errorf("%s in %s: got %+v, %v; want %s", c.text, c.zone, got, ok, c.want)
		}
	}
	for _, name := range []string{"Mars/Olympus", "IST", "+25:00", "+", "5", "../../etc/passwd", "CET-1"} {
		if _, err := LoadZone(name); err == nil {
			t.Errorf("%s is taken for a zone", name)
		}
	}
}
