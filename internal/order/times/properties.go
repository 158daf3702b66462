package times

// Traits is a set of things that are so of a value.
type Traits uint16

// The traits.
const (
	Parsed  Traits = 1 << iota // which every value has
	HasDay                     // or at least a month
	HasYear                    // and so a date
	Zoned                      // it says what its offset is
	Unzoned                    // it has a clock, and does not
	Uptime                     // it is the seconds since a start, which only ParseLog reads

	// These are causes for doubt.
	UnsureZone  // its abbreviation has other meanings
	ClockChange // the Parser's zone had its reading twice, or skipped it
	Unfinished  // what follows it looks like a part that it lacks
	NoSuchDay   // it is 29 February, and the year of its Setting has none
	Cut         // see MayGoOn; Parse never finds this
)

// properties returns those that the parts of a value show.
func (s *scanner) properties() Traits {
	t := Parsed
	if s.month > 0 {
		t |= HasDay
	}
	if s.value.hasYear {
		t |= HasYear
	}
	if s.hasZone {
		t |= Zoned
	} else if s.hasClock {
		t |= Unzoned
	}
	return t
}
