package times

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"os"
	"strings"
	"time"
)

// A Zone says what the times mean that name none, and the abbreviations that it uses itself.
type Zone struct {
	location       *time.Location
	standardOffset int // its offset out of summer, for times without a year
}

// referenceYear stands in where a time has none. It is fixed, so that the order is.
const referenceYear = 2024

// LoadZone takes a name of the tz database, an offset such as +05:30, an abbreviation, or "local".
func LoadZone(name string) (*Zone, error) {
	location, err := loadLocation(name)
	if err != nil {
		return nil, err
	}
	_, january := time.Date(referenceYear, time.January, 1, 0, 0, 0, 0, location).Zone()
	_, july := time.Date(referenceYear, time.July, 1, 0, 0, 0, 0, location).Zone()
	return &Zone{location, min(january, july)}, nil
}

func loadLocation(name string) (*time.Location, error) {
	if strings.EqualFold(name, "local") {
		return localLocation()
	}
	if location, err := time.LoadLocation(name); err == nil {
		return location, nil
	}
	s := scanner{text: []byte(name)}
	if s.zone() && s.at == len(name) && s.abbreviationProperties() == 0 {
		return time.FixedZone("", s.offset), nil
	}
	return nil, fmt.Errorf("unknown time zone %q; give a name such as Europe/Berlin, an offset such as +05:30, or local", name)
}

// localLocation refuses a TZ that package time would take for UTC without a word, such as CET-1.
func localLocation() (*time.Location, error) {
	tz := strings.TrimPrefix(os.Getenv("TZ"), ":")
	if time.Local.String() == "UTC" && cmp.Or(tz, "UTC") != "UTC" && tz != "UTC0" {
		return nil, fmt.Errorf("TZ is %q, which is not in the tz database; give --time-zone a name or an offset", tz)
	}
	return time.Local, nil
}

// Fingerprint differs between zones that differ on any day from 1970 to 2037, as those of one name
// may on two machines.
func (z *Zone) Fingerprint() uint64 {
	sum := fnv.New64a()
	for day := dayNumber(1970, 1, 1); day < dayNumber(2038, 1, 1); day++ {
		abbreviation, offset := z.at(int64(day) * secondsPerDay)
		fmt.Fprintln(sum, abbreviation, offset)
	}
	return sum.Sum64()
}

// at returns the abbreviation and the offset in force at an instant.
func (z *Zone) at(seconds int64) (abbreviation string, offset int) {
	return time.Unix(seconds-unixEpoch, 0).In(z.location).Zone()
}

// stableOffset returns the offset of a reading of the zone's clocks, and whether those are left
// alone for hours around it.
func (z *Zone) stableOffset(wall int64) (offset int, stable bool) {
	_, before := z.at(wall - secondsPerDay)
	_, after := z.at(wall + secondsPerDay)
	return before, before == after
}

// offsetNearChange returns the offset of a reading near a change of the clocks, and whether they
// showed it just once. If not, it is the offset from before the change.
func (z *Zone) offsetNearChange(wall int64) (offset int, unique bool) {
	_, before := z.at(wall - secondsPerDay)
	_, after := z.at(wall + secondsPerDay)
	holds := func(offset int) bool {
		_, actual := z.at(wall - int64(offset))
		return actual == offset
	}
	if holds(after) && !holds(before) {
		return after, true
	}
	return before, holds(before) && !holds(after)
}

// abbreviationOffset returns what an abbreviation has meant in the zone within half a year of a reading.
func (z *Zone) abbreviationOffset(abbreviation []byte, wall int64) (offset int, used bool) {
	hour := wall - wall%secondsPerHour // as Recent relies on one answer for all of it
	for _, days := range [...]int64{0, -1, 1, -91, 91, -182, 182} {
		if name, offset := z.at(hour + days*secondsPerDay); name == string(abbreviation) {
			return offset, true
		}
	}
	return 0, false
}

// resolveOffset finds the offset of what has been read, whose date and clock make wall.
func (s *scanner) resolveOffset(wall int64) {
	if s.year == 0 {
		wall += int64(dayNumber(referenceYear, 1, 1)) * secondsPerDay
	}
	switch {
	case s.abbreviation != nil:
		s.resolveAbbreviation(wall)
	case s.hasZone || s.local == nil:
	case s.year == 0:
		s.offset = s.local.standardOffset
	default:
		s.resolveLocalOffset(wall)
	}
}

func (s *scanner) resolveAbbreviation(wall int64) {
	if s.local != nil {
		if offset, used := s.local.abbreviationOffset(s.abbreviation, wall); used {
			s.offset = offset
			return
		}
	}
	s.value.Traits |= s.abbreviationProperties()
}

func (s *scanner) abbreviationProperties() Traits {
	if _, m := lookUpAbbreviation(s.abbreviation); m == ambiguous {
		return UnsureZone
	}
	return 0
}

func (s *scanner) resolveLocalOffset(wall int64) {
	var stable, unique bool
	if s.offset, stable = s.local.stableOffset(wall); stable {
		return
	}
	s.value.minutesAt = 0 // the change may come within the hour
	if s.offset, unique = s.local.offsetNearChange(wall); !unique && s.hasClock {
		s.value.Traits |= ClockChange
	}
}
