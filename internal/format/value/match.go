package value

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file adds the keys of -k/REGEX/ to a keyed line, in the same way for every format.
//
// A record that the pattern does not match has a missing value. Orderings such as n and t have a place
// for missing values already. Text has none, because an empty match is a valid text. A text key therefore
// gets a further value in front of it, called its marker, which is missing if there is no match.
//
// Under -u, a record without a match may only be a repeat of an identical record. If any of the keys
// that define the groups is a pattern, the last of those keys is therefore followed by one more value.
// That value is the whole record if a pattern did not match, and otherwise a constant.

// MatchFlags returns the flags of the values that AddMatch adds for key i, which is a key by pattern and has
// the given flags. inLines must agree with Cell.InLines.
func (r *Reader) MatchFlags(i int, flags order.Flags, inLines bool) (values []order.Flags) {
	typed := flags.Has(TypedOrderings)
	if typed {
		flags |= order.MayBeMissing
	} else {
		values = append(values, order.AsBytes|order.MayBeMissing) // the marker
	}
	if inLines {
		return append(values, flags)
	}
	values = append(values, r.KeyFlags(flags))
	if typed && r.NeedsSpelling(i) {
		values = append(values, SpellingFlags(flags))
	}
	return values
}

// FinishFlags returns the flags of the values that FinishKey adds after key i. Most keys have none.
func (r *Reader) FinishFlags(i int) []order.Flags {
	if i != r.keyBeforeRecord {
		return nil
	}
	return []order.Flags{SpellingFlags(r.spec.Global)} // the direction of the last resort
}

// FinishKey must be called after the values of each key have been added to w, whether or not that key is
// a pattern. record is the text that patterns are matched with.
func (r *Reader) FinishKey(w *order.KeyWriter, cell *Cell, i int, record []byte) {
	if i == r.keyBeforeRecord {
		addRecordIfUnmatched(w, cell, record)
	}
}

func addRecordIfUnmatched(w *order.KeyWriter, cell *Cell, record []byte) {
	if cell.groupKeyUnmatched {
		AddRecordSpelling(w, record)
	} else {
		w.Add([]byte{parsedValue})
	}
	cell.groupKeyUnmatched = false
}

// keyBeforeRecord returns the index of the key after which FinishKey adds a value, or -1.
func keyBeforeRecord(spec *order.Spec) int {
	groupKeys := spec.Keys[:min(spec.NumGroupKeys(), len(spec.Keys))]
	if spec.Groups.Grouped() && slices.ContainsFunc(groupKeys, func(k order.Key) bool { return k.Pattern() != nil }) {
		return len(groupKeys) - 1
	}
	return -1
}

// matchedMarker is the marker of a text key that has a match. Any text but an empty one would do.
var matchedMarker = []byte{'1'}

// AddMatch matches the pattern of cell.Key with a record, sets cell.Text to the result, and adds the key's
// values to w.
func (r *Reader) AddMatch(w *order.KeyWriter, cell *Cell, record []byte) (err error) {
	flags := cell.Key.Flags
	typed := flags.Has(TypedOrderings)
	text, found := cell.Key.Match(record)
	cell.Text = text
	switch {
	case !found || typed && len(text) == 0:
		err = r.addNoMatch(w, cell, found)
	case !typed:
		w.Add(matchedMarker)
		r.addMatchedText(w, cell)
		err = r.NoteValue(cell)
	case cell.InLines:
		err = r.addLeadingValue(w, cell)
	default:
		err = r.AddKey(w, cell)
	}
	if typed && !cell.InLines && r.NeedsSpelling(cell.Index) {
		AddSpelling(w, cell)
	}
	return err
}

func (r *Reader) addMatchedText(w *order.KeyWriter, cell *Cell) {
	switch {
	case cell.InLines:
		w.Add(cell.Text)
	case cell.Key.Flags.Has(order.Length):
		cell.scratch = strconv.AppendInt(cell.scratch[:0], int64(r.spec.Length(cell.Text)), 10)
		w.Add(cell.scratch)
	default:
		w.Add(format.KeyText(cell.Text, &cell.scratch))
	}
}

// addNoMatch adds a missing value. matchedEmpty means that the pattern did match, but that an ordering
// such as n has no text to read.
func (r *Reader) addNoMatch(w *order.KeyWriter, cell *Cell, matchedEmpty bool) error {
	switch flags := cell.Key.Flags; {
	case flags.Has(order.Numbers):
		w.Add([]byte(Unreadable)) // an empty number would sort as 0
	case flags.Has(TypedOrderings):
		w.Add(nil)
	default:
		w.Add(nil) // the marker
		w.Add(nil)
	}
	cell.NoValue = true
	cell.groupKeyUnmatched = cell.groupKeyUnmatched || cell.Index <= r.keyBeforeRecord
	return r.noteAbsence(cell, nil, missing, func() string {
		if matchedEmpty {
			return "is empty, not " + noun(cell.Key.Flags) + "; such records go last"
		}
		return "has no match; such records go last"
	})
}

// addLeadingValue adds the value with which a cell's text starts, as the engine would read it in a plain
// line.
func (r *Reader) addLeadingValue(w *order.KeyWriter, cell *Cell) error {
	switch flags := cell.Key.Flags; {
	case flags.Has(order.Time):
		return r.addLeadingTime(w, cell)
	case w.AddValue(cell.Text):
		return r.NoteValue(cell)
	case flags.Has(order.ValueOrderings):
		return r.Inspect(cell)
	}
	return r.WarnNoValue(cell)
}

func (r *Reader) addLeadingTime(w *order.KeyWriter, cell *Cell) error {
	length, err := r.readTime(cell, cell.Text, false)
	if err != nil {
		return err
	}
	if length == 0 {
		w.Add(cell.Text)
		return r.WarnNoValue(cell)
	}
	w.AddTime(cell.instant)
	if cell.Properties&times.Unfinished == 0 {
		return nil
	}
	return r.partialTimeWarning.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("only %.60q of %s is read as a time, though more of it seems to follow; describe all of it with --time-format, or match less",
			bytes.TrimSpace(cell.Text[:length]), cell.describe(cell.Text))
	})
}
