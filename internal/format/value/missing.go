package value

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/durations"
)

// An absence is a reason why an ordering cannot place a cell: its value is
// missing, or is not listed in the --order-file. Each absence draws at most one
// warning in a job.
type absence uint8

const (
	missing absence = iota
	unlisted
	numAbsences
)

// ReportsMissing reports whether Inspect would still warn about a value with
// presence p, which is Missing or Unlisted, in a key that has already had a
// value.
func (r *Reader) ReportsMissing(p order.Presence) bool {
	a := missing
	if p == order.Unlisted {
		a = unlisted
	}
	return r.spec.Missing == order.DefaultPlacement && !r.absenceWarnings[a].Given()
}

// SuppressWarnings suppresses the warnings about missing values and about text after a
// number. It is for a caller that has already reported their cause.
func (r *Reader) SuppressWarnings() {
	r.absenceWarnings[missing].Claim()
	r.partialNumberWarning.Claim()
}

// WarnAbsent records that a record does not have the cell's key at all, and
// warns about it.
func (r *Reader) WarnAbsent(cell *Cell) error {
	cell.NoValue = true
	return r.noteAbsence(cell, nil, missing, func() string { return "is absent or has no value; such lines go last" })
}

// WarnNoValue records that the engine finds no value in a cell, and warns about it.
func (r *Reader) WarnNoValue(cell *Cell) error {
	return r.warnMissing(cell, bytes.TrimSpace(cell.Text))
}

func (r *Reader) warnUnlisted(cell *Cell, text []byte) error {
	return r.noteAbsence(cell, text, unlisted, func() string { return "is not in the --order-file; such values go last, in byte order" })
}

func (r *Reader) warnMissing(cell *Cell, text []byte) error {
	cell.NoValue = true
	flags := cell.Key.Flags
	matchInLines := cell.InLines && cell.Key.Pattern() != nil // whatever its ordering, it goes last if it is unreadable
	if flags.Has(order.Month) && r.spec.Missing == order.DefaultPlacement && isMissing(text) && !matchInLines {
		return nil // nobody expects an empty cell to be a month
	}
	return r.noteAbsence(cell, text, missing, func() string {
		problem := "is not " + noun(flags)
		if len(text) == 0 {
			problem = "is empty, not " + noun(flags)
		}
		switch {
		case matchInLines && flags.Has(order.Numbers|order.Month):
			return problem + "; such values go last"
		case flags.Has(order.Month):
			return "does not start with a month; such cells all sort as equal" + orderingHint(cell, text)
		case flags.Has(order.Semver | order.Duration):
			return problem + "; such values go last" + orderingHint(cell, text)
		case !isMissing(text):
			return problem + "; such values go last" + durationHint(cell, text)
		case flags.Has(order.General):
			return problem + "; empty cells sort below all numbers, and markers such as NA go last"
		case flags.Has(order.Numbers):
			return problem + "; empty cells sort as 0, and markers such as NA go last"
		}
		return problem + "; such values go last"
	})
}

// isMissing reports whether text is empty or a marker for a missing value.
// Besides markers such as NA, it accepts the dots, dashes and colons that
// statistical offices use, and the asterisks or number signs with which Fortran
// and spreadsheets fill a cell whose number does not fit. text must have no
// surrounding blanks.
func isMissing(text []byte) bool {
	consistsOf := func(chars string) bool { return len(bytes.TrimLeft(text, chars)) == 0 }
	return len(text) <= len("——") && consistsOf(".:-–—…") || consistsOf("*") || consistsOf("#") || order.IsMissingMarker(text)
}

// rejectUnparsed returns an error for text that is not a valid value. If
// --missing is set, it treats the value as missing instead.
func (r *Reader) rejectUnparsed(cell *Cell, text []byte) error {
	if r.spec.Missing != order.DefaultPlacement {
		return r.warnMissing(cell, text)
	}
	problem := "is not " + noun(cell.Key.Flags) + orderingHint(cell, text)
	return cell.errorAbout(text, problem+"; --missing=first or --missing=last sorts such cells first or last")
}

// orderingHint returns a suffix for a message that suggests an ordering or
// option that could read text, or "".
func orderingHint(cell *Cell, text []byte) string {
	hint := durationHint(cell, text)
	kind := KindOf(text)
	switch flags := cell.Key.Flags; {
	case flags.Has(order.Time) && hint != "":
		return hint + ", or else describe its form with --time-format"
	case flags.Has(order.Time) && kind != Empty:
		return "; describe its form with --time-format"
	case flags.Has(order.Semver) && hint == "" && bytes.ContainsAny(text, "0123456789"):
		return "; for versions of other forms, use " + cell.Key.OptionWithLetter("V")
	case kind == Time || kind == Size || kind == Number && !flags.Has(order.Numbers):
		return hint + "; if it holds " + kind.plural() + ", use " + cell.Key.OptionWithLetter(kind.letter())
	}
	return hint
}

// durationHint returns a suffix for a message that suggests the duration
// ordering if text is a duration, or else "". In a plain line, other text may
// follow the duration.
func durationHint(cell *Cell, text []byte) string {
	text = bytes.TrimSpace(text)
	_, length := durations.Parse(text)
	isNumber := len(bytes.Trim(text[:length], "+-.0")) == 0 // 0 is the only duration without a unit
	if isNumber || cell.Key.Flags.Has(order.Duration) || length < len(text) && !cell.InLines {
		return ""
	}
	return "; if it holds durations, use " + cell.Key.OptionWithLetter("D")
}

// describeNoValues returns the message to report if no record has a value for
// the cell's key. The cell serves as the example.
func describeNoValues(cell *Cell, text []byte, a absence) string {
	flags := cell.Key.Flags
	problem := fmt.Sprintf("%s: no record has %s in %s", cell.location(), noun(flags), cell.Key.Describe())
	if a == unlisted {
		problem = fmt.Sprintf("%s: no record has a value of the --order-file in %s", cell.location(), cell.Key.Describe())
	}
	if len(text) > 0 {
		problem += fmt.Sprintf(", which here is %.60q", text)
	}

	if cell.Key.Pattern() != nil && len(text) == 0 {
		return problem + "; check the pattern"
	}
	if cell.Hint != nil && cell.Key.Pattern() == nil {
		if hint := cell.Hint(cell); hint != "" {
			return problem + "; " + hint + durationHint(cell, text)
		}
	}
	hint := "; choose another key"
	switch {
	case a == unlisted:
		hint = "; values must be spelled as in that file; the letter f ignores case"
	case flags.Has(order.Address) && len(text) > 0:
		hint = "; to sort host names, use " + cell.Key.OptionWithLetter("V")
	case flags.Has(order.Numbers) && bytes.ContainsAny(text, "0123456789"):
		hint = "; to sort by the digits within such text, use " + cell.Key.OptionWithLetter("V")
	}
	return problem + cmp.Or(orderingHint(cell, text), hint)
}

func noun(flags order.Flags) string { return cmp.Or(flags.Ordering().Noun, "a value") }
