package times

// Properties is a set of flags that record which parts a timestamp had, such as a year or a zone, and whether
// there is a reason to warn about it.
type Properties uint16

// The properties of a timestamp.
const (
	Parsed  Properties = 1 << iota // always set, so that 0 can mean that there is no time
	HasDay                         // it has a date, even if that is only a month or a year
	HasYear                        // its date includes a year
	Zoned                          // it determines its own offset from UTC
	Unzoned                        // it has a clock, but no offset from UTC
	Uptime                         // it counts seconds since a system or program started; only ParseLog reads this form

	// The remaining flags are reasons for a warning.
	AmbiguousZone // its zone abbreviation has several meanings, as IST does
	ClockChange   // the Parser's zone repeated or skipped this local time
	Unfinished    // the text after it looks like a part that was not understood
	NoSuchDay     // it is 29 February, but the assumed year is not a leap year
	Truncated     // it may continue past the end of its key; set by callers of MayContinue, never by Parse
)

// properties returns the flags that say which parts the scanner has read.
func (s *scanner) properties() Properties {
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
