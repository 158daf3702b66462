package value

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/durations"
)

// An absence is a way in which a cell has no place of its own. Each draws one warning.
type absence uint8

const (
	missing absence = iota
	unlisted
	absences
)

// ReportsMissing reports whether Inspect would still have something to say of a value that is not present,
// in a key that has had one.
func (r *Reader) ReportsMissing(p order.Presence) bool {
	a := missing
	if p == order.Unlisted {
		a = unlisted
	}
	return r.spec.Missing == order.Unplaced && !r.absent[a].Given()
}

// Excuse stops the warnings of cells that are no values, whose cause another has given.
func (r *Reader) Excuse() {
	r.absent[missing].Claim()
	r.partial.Claim()
}

// WarnAbsent warns of a key that a record does not have at all.
func (r *Reader) WarnAbsent(cell *Cell) error {
	cell.Unread = true
	return r.lacks(cell, nil, missing, func() string { return "is absent or has no value; such lines go last" })
}

// Lacking takes note of a cell in which the engine finds no value.
func (r *Reader) Lacking(cell *Cell) error { return r.warnMissing(cell, bytes.TrimSpace(cell.Text)) }

func (r *Reader) warnUnlisted(cell *Cell, text []byte) error {
	return r.lacks(cell, text, unlisted, func() string { return "is not in the --order-file; such values go last, in byte order" })
}

func (r *Reader) warnMissing(cell *Cell, text []byte) error {
	cell.Unread = true
	flags := cell.Key.Flags
	if flags.Has(order.Month) && r.spec.Missing == order.Unplaced && isVoid(text) {
		return nil // nobody would take it for a month
	}
	return r.lacks(cell, text, missing, func() string {
		problem := "is not " + noun(flags)
		if len(text) == 0 {
			problem = "is empty, not " + noun(flags)
		}
		switch {
		case flags.Has(order.Month):
			return "does not start with a month; such cells all sort alike" + otherOrdering(cell, text)
		case flags.Has(order.Semver | order.Duration):
			return problem + "; such values go last" + otherOrdering(cell, text)
		case !isVoid(text):
			return problem + "; such values go last" + durationCure(cell, text)
		case flags.Has(order.General):
			return problem + "; empty cells sort below all numbers, and markers such as NA go last"
		case flags.Has(order.Numbers):
			return problem + "; empty cells sort as 0, and markers such as NA go last"
		}
		return problem + "; such values go last"
	})
}

// isVoid reports whether text, without blanks around it, says that there is no value.
// Offices of statistics write dots, dashes or a colon for that.
func isVoid(text []byte) bool {
	return len(text) <= len("——") && len(bytes.Trim(text, ".:-–—…")) == 0 || order.IsMarker(text)
}

// refuse returns an error for text that is no value, unless --missing gives it a place.
func (r *Reader) refuse(cell *Cell, text []byte) error {
	if r.spec.Missing != order.Unplaced {
		return r.warnMissing(cell, text)
	}
	problem := "is not " + noun(cell.Key.Flags) + otherOrdering(cell, text)
	return cell.problem(text, problem+"; --missing=first or --missing=last gives such cells a place")
}

// otherOrdering returns the end of a message, if there is a way to read text.
func otherOrdering(cell *Cell, text []byte) string {
	cure := durationCure(cell, text)
	kind := KindOf(text)
	switch flags := cell.Key.Flags; {
	case flags.Has(order.Time) && cure != "":
		return cure + ", or else describe its form with --time-format"
	case flags.Has(order.Time) && kind != Void:
		return "; describe its form with --time-format"
	case flags.Has(order.Semver) && cure == "" && bytes.ContainsAny(text, "0123456789"):
		return "; for versions of other forms, use " + cell.Key.WithLetter("V")
	case kind == Time || kind == Size || kind == Number && !flags.Has(order.Numbers):
		return cure + "; if it holds " + kind.plural() + ", use " + cell.Key.WithLetter(kind.letter())
	}
	return cure
}

// durationCure returns the end of a message, if text is a duration. A key of plain lines may go on after one.
func durationCure(cell *Cell, text []byte) string {
	text = bytes.TrimSpace(text)
	_, length := durations.Parse(text)
	isNumber := len(bytes.Trim(text[:length], "+-.0")) == 0 // as only 0 can be
	if isNumber || cell.Key.Flags.Has(order.Duration) || length < len(text) && !cell.InLines {
		return ""
	}
	return "; if it holds durations, use " + cell.Key.WithLetter("D")
}

// describeLack returns what there is to say of a cell, if no other has a value for its key either.
func describeLack(cell *Cell, text []byte, a absence) string {
	flags := cell.Key.Flags
	problem := fmt.Sprintf("%s: no record has %s in %s", cell.place(), noun(flags), cell.Key.Describe())
	if a == unlisted {
		problem = fmt.Sprintf("%s: no record has a value of the --order-file in %s", cell.place(), cell.Key.Describe())
	}
	if len(text) > 0 {
		problem += fmt.Sprintf(", which here is %.60q", text)
	}

	if cell.Cure != nil {
		if cure := cell.Cure(cell); cure != "" {
			return problem + "; " + cure + durationCure(cell, text)
		}
	}
	cure := "; choose another key"
	switch {
	case a == unlisted:
		cure = "; they must be spelt as there, or with the letter f in either case"
	case flags.Has(order.Address) && len(text) > 0:
		cure = "; to sort host names, use " + cell.Key.WithLetter("V")
	case flags.Has(order.Numbers) && bytes.ContainsAny(text, "0123456789"):
		cure = "; to sort by the digits within such text, use " + cell.Key.WithLetter("V")
	}
	return problem + cmp.Or(otherOrdering(cell, text), cure)
}

func noun(flags order.Flags) string { return cmp.Or(flags.Ordering().Noun, "a value") }
