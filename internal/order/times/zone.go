package times

import (
	"fmt"
	"hash/fnv"
	"strings"
	"time"
)

// A Zone is the time zone of times that are written without one. It also decides the meaning of the
// abbreviations that it uses: in Europe/Dublin, IST is Irish time and not Indian time.
type Zone struct {
	location       *time.Location
	standardOffset int // the offset without daylight saving, used for times without a year

	// onlyAbbreviation is set in a historicalZone. While location uses another abbreviation, as it may in
	// summer, the offset is standardOffset.
	onlyAbbreviation string
}

// referenceYear is the year whose zone rules apply to a time without a year. It is a constant so that the sort
// order does not depend on the current date.
const referenceYear = 2024

// LoadZone returns the Zone for a name in the tz database, an offset such as +05:30, an unambiguous
// abbreviation, or "local".
func LoadZone(name string) (*Zone, error) {
	if z := historicalZone([]byte(name)); z != nil && !isAmbiguous([]byte(name)) {
		return z, nil
	}
	location, err := loadLocation(name)
	if err != nil {
		return nil, err
	}
	_, january := time.Date(referenceYear, time.January, 1, 0, 0, 0, 0, location).Zone()
	_, july := time.Date(referenceYear, time.July, 1, 0, 0, 0, 0, location).Zone()
	return &Zone{location: location, standardOffset: min(january, july)}, nil
}

func loadLocation(name string) (*time.Location, error) {
	if strings.EqualFold(name, "local") {
		return localLocation()
	}
	if location, err := time.LoadLocation(name); err == nil {
		return location, nil
	}
	s := scanner{text: []byte(name)}
	if s.zone() && s.at == len(name) && !isAmbiguous(s.abbreviation) {
		return time.FixedZone("", s.offset), nil
	}
	return nil, fmt.Errorf("unknown time zone %q; give a name such as Europe/Berlin, an offset such as +05:30, or local", name)
}

// unknownTZ returns the error for a value of the variable TZ, such as CET-1, that package time does not understand.
func unknownTZ(tz string) error {
	return fmt.Errorf("TZ is %q, which is not in the tz database; give --time-zone a name or an offset", tz)
}

// Fingerprint returns a hash of the zone's abbreviation and offset on each day from 1970 to 2037. It reveals
// when two machines have different rules for a zone of the same name.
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
	abbreviation, offset = time.Unix(seconds-unixEpoch, 0).In(z.location).Zone()
	if z.onlyAbbreviation != "" && abbreviation != z.onlyAbbreviation {
		return z.onlyAbbreviation, z.standardOffset
	}
	return abbreviation, offset
}

// stableOffset returns the UTC offset for wall, a local time in seconds since the year 0. The offset is valid
// only if stable is true, which means that it is the same about a day earlier and a day later.
func (z *Zone) stableOffset(wall int64) (offset int, stable bool) {
	_, before := z.at(wall - secondsPerDay)
	_, after := z.at(wall + secondsPerDay)
	return before, before == after
}

// ChangesNear reports whether the zone's offset changes within a day of an instant.
func (z *Zone) ChangesNear(t Instant) bool {
	_, stable := z.stableOffset(t.Seconds)
	return !stable
}

// offsetNearChange returns the UTC offset for wall, a local time near a change of the zone's offset, and
// whether that local time occurred exactly once. If it was repeated or skipped, the result is the offset from
// before the change.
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

// abbreviationOffset returns the offset that an abbreviation had in the zone within half a year of the local
// time wall. used is false if the zone did not use the abbreviation then.
func (z *Zone) abbreviationOffset(abbreviation []byte, wall int64) (offset int, used bool) {
	hour := wall - wall%secondsPerHour // a Template needs the same result throughout an hour
	for _, days := range [...]int64{0, -1, 1, -91, 91, -182, 182} {
		if name, offset := z.at(hour + days*secondsPerDay); name == string(abbreviation) {
			return offset, true
		}
	}
	return 0, false
}

// redefines reports whether the zone changes its offset within a day of the local time wall, but uses the given
// abbreviation both before and after. The abbreviation then does not tell which offset is meant.
func (z *Zone) redefines(abbreviation []byte, wall int64) bool {
	nameBefore, before := z.at(wall - secondsPerDay)
	nameAfter, after := z.at(wall + secondsPerDay)
	return before != after && nameBefore == string(abbreviation) && nameAfter == nameBefore
}

// resolveOffset applies the Parser's zone to a time that has an abbreviation or no zone, and sets s.offset.
// wall is the date and clock as written, in seconds since the year 0.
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
		s.resolveOffsetIn(s.local, wall)
	}
}

func (s *scanner) resolveAbbreviation(wall int64) {
	if s.local != nil {
		if offset, used := s.local.abbreviationOffset(s.abbreviation, wall); used {
			s.offset = offset
			if s.local.redefines(s.abbreviation, wall) {
				s.resolveOffsetIn(s.local, wall)
			}
			return
		}
	}
	if isAmbiguous(s.abbreviation) {
		s.value.Properties |= AmbiguousZone
	}
	if 0 < s.year && s.year <= lastYearOfOldOffsets {
		if z := historicalZone(s.abbreviation); z != nil {
			s.resolveOffsetIn(z, wall)
		}
	}
}

// resolveOffsetIn sets s.offset to the offset that z had at the local time wall.
func (s *scanner) resolveOffsetIn(z *Zone, wall int64) {
	var stable, unique bool
	s.offset, stable = z.stableOffset(wall)
	if stable {
		return
	}
	s.value.minutesAt = 0 // the offset may change within this hour, so a Template must not be used
	s.offset, unique = z.offsetNearChange(wall)
	if !unique && s.hasClock {
		s.value.Properties |= ClockChange
	}
}
