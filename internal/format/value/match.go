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

// This file adds the keys of -k/REGEX/ to a keyed line, in the same way for every format. One key may take
// several calls of order.KeyWriter.Add, and the order's Spec must list the flags of each. For example, under
// -u -k/id=(\w*)/ the calls add:
//
//	record      marker     text    the record, if unmatched
//	"a id=x7"   present    "x7"    a constant
//	"b id="     present    ""      a constant
//	"c"         missing    ""      "c"
//
// The marker puts the records without a match last. Orderings such as n and t need none, because they have a
// place for missing values already. Text has no such place, since an empty match is a valid text.
//
// The last column makes a record without a match a repeat only of an identical record. It is there only
// if a pattern is among the keys that define the groups. It follows all of those keys, so that -u leaves
// the records in the order that they would have without it.

// MatchFlags returns the flags of each thing that AddMatch adds for key i, which is a key by pattern and has
// the given flags. inLines is true for plain text, as Cell.InLines must then be. In other formats a match is
// read as a table's cell is, and may be followed by its spelling (see spelling.go).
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

// FinishFlags returns the flags of what FinishKey adds after key i. After most keys it adds nothing.
func (r *Reader) FinishFlags(i int) []order.Flags {
	if i != r.lastGroupKey {
		return nil
	}
	return []order.Flags{SpellingFlags(r.spec.Global)} // descending under -r, as whole lines with equal keys are
}

// FinishKey must be called after each key has been added to w, whether or not that key is a pattern. record
// is the text that patterns are matched against.
func (r *Reader) FinishKey(w *order.KeyWriter, cell *Cell, i int, record []byte) {
	if i == r.lastGroupKey {
		addRecordIfUnmatched(w, cell, record)
	}
}

func addRecordIfUnmatched(w *order.KeyWriter, cell *Cell, record []byte) {
	if cell.groupKeyUnmatched {
		AddRecordSpelling(w, record)
	} else {
		w.Add(matchedMarker) // any constant would do
	}
	cell.groupKeyUnmatched = false
}

// lastGroupKey returns the index of the last key that defines the groups, if any of those keys is a pattern.
// Otherwise it returns -1.
func lastGroupKey(spec *order.Spec) int {
	groupKeys := spec.Keys[:min(spec.NumGroupKeys(), len(spec.Keys))]
	if spec.Groups.Grouped() && slices.ContainsFunc(groupKeys, func(k order.Key) bool { return k.Pattern() != nil }) {
		return len(groupKeys) - 1
	}
	return -1
}

// matchedMarker is the marker of a text key that has a match. Any text but an empty one would do.
var matchedMarker = []byte{'1'}

// AddMatch matches the pattern of cell.Key against a record, sets cell.Text to the result, and adds the key
// to w.
func (r *Reader) AddMatch(w *order.KeyWriter, cell *Cell, record []byte) (err error) {
	flags := cell.Key.Flags
	typed := flags.Has(TypedOrderings)
	text, found := cell.Key.Match(record)
	cell.Text = text
	switch {
	case !found:
		err = r.addMissing(w, cell, "has no match")
	case typed && len(text) == 0:
		err = r.addMissing(w, cell, "is empty")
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

// addMissing adds the key of a record in which a pattern has found no text to sort by. problem is the reason,
// for the warning.
func (r *Reader) addMissing(w *order.KeyWriter, cell *Cell, problem string) error {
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
	cell.groupKeyUnmatched = cell.groupKeyUnmatched || cell.Index <= r.lastGroupKey
	return r.noteAbsence(cell, nil, missing, func() string { return problem + "; such records go last" })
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
		return fmt.Sprintf("only %.60q of %s is read as a time, though more of it seems to follow; describe all of it with --time-format, or make the pattern end with the time",
			bytes.TrimSpace(cell.Text[:length]), cell.describe(cell.Text))
	})
}
