// Package value reads the keys that hold values rather than text: numbers as
// people write them, months, times, durations, versions, addresses and the
// members of a list. For every input format, it is the one place that decides
// which values are missing and which are errors.
package value

import (
	"bytes"
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Reader reads the values of one job. It is safe for concurrent use.
type Reader struct {
	spec       *order.Spec
	keys       []keyState
	monthCoder func() *order.Coder

	lastGroupKey int // the result of the function lastGroupKey

	watchesEmptyKeys atomic.Bool // see emptykey.go

	mu sync.Mutex // guards each key's Finding

	absenceWarnings [numAbsences]format.Warning

	textOrderWarning, partialNumberWarning, partialTimeWarning, billionsWarning, ambiguousZoneWarning, clockChangeWarning, mixedZonesWarning format.Warning
}

// NewReader returns a Reader for the keys of spec. If spec has no keys, the
// whole line is key 0.
func NewReader(spec *order.Spec) *Reader {
	r := &Reader{spec: spec, keys: make([]keyState, max(len(spec.Keys), 1)), lastGroupKey: lastGroupKey(spec)}
	r.monthCoder = sync.OnceValue(func() *order.Coder { return r.newCoder(order.Month) })
	return r
}

// TypedOrderings is the set of orderings whose keys must be passed to a Reader.
const TypedOrderings = order.Numbers | order.Month | order.ValueOrderings

// KeyFlags converts the flags of a key to those for an order.KeyWriter. Sizes
// and lengths are sorted as numbers, because AddKey expands a size and the
// format writes a length in digits.
func (r *Reader) KeyFlags(flags order.Flags) order.Flags {
	if flags.Has(order.Numbers|order.ValueOrderings) || r.spec.Missing != order.DefaultPlacement {
		flags |= order.MayBeMissing
	}
	if asNumbers := order.Human | order.Length; flags.Has(asNumbers) {
		flags = flags&^asNumbers | order.Numeric
	}
	return flags
}

// Unreadable is text that no ordering accepts as a value.
const Unreadable = "?"

// AddKey reads the value of a cell and adds it to the key that w is writing.
// The cell's key must have one of the TypedOrderings.
func (r *Reader) AddKey(w *order.KeyWriter, cell *Cell) (err error) {
	cell.NoValue = false
	switch flags := cell.Key.Flags; {
	case flags.Has(order.Numbers) && w.AddPlainNumber(cell.Text, cell.Convention.Mark() == '.'): // the common case
		return r.NoteValue(cell)
	case flags.Has(order.Numbers):
		cell.scratch, err = r.appendNumberCell(mem.Grow(cell.scratch[:0], mem.Slack), cell)
		w.Add(cell.scratch)
		return err
	case flags.Has(order.Month):
		w.Add(format.KeyText(cell.Text, &cell.scratch))
		return r.inspectMonth(cell)
	}
	return r.addExtendedValue(w, cell)
}

// appendNumberCell appends the number in a cell as the C locale writes it.
func (r *Reader) appendNumberCell(dst []byte, cell *Cell) ([]byte, error) {
	if plain, hasPoint := isPlain(cell.Text); plain && (!hasPoint || cell.Convention.Mark() == '.') {
		return append(dst, cell.Text...), r.NoteValue(cell)
	}
	text := bytes.TrimSpace(cell.Text)
	if len(text) == 0 {
		return dst, r.warnMissing(cell, text)
	}
	cell.unitClues, cell.ambiguousUnit = unitClues(r.keys[cell.Index].unitClues.Load()), false
	dst, problem := appendNumber(dst, text, cell)
	switch {
	case problem == nil && cell.ambiguousUnit:
		return dst, cmp.Or(r.NoteValue(cell), r.warnAmbiguousB(cell, text))
	case problem == nil:
		return dst, r.NoteValue(cell)
	case problem == errNotANumber && isMissing(text):
		return append(dst, Unreadable...), r.warnMissing(cell, text)
	case problem == errNotANumber && cell.Key.Flags.Has(order.AsCell):
		return dst, r.warnNotWholeNumber(cell, text)
	case problem == errNotANumber:
		return append(dst, Unreadable...), r.rejectUnparsed(cell, text)
	case problem == errOtherMark:
		return nil, cell.errorAbout(text, problem.Error()+"; set the mark with --decimal-mark, or correct the cell")
	}
	return nil, cell.errorAbout(text, problem.Error())
}

func appendNumber(dst, text []byte, cell *Cell) ([]byte, error) {
	flags := cell.Key.Flags
	number, kilos, kibis := text, 0, 0
	if flags.Has(order.Human) {
		number, kilos, kibis, cell.ambiguousUnit = cell.unitClues.cutSize(text, flags.Has(order.FoldCase))
	}
	var buf [32]byte
	n := numeral{body: buf[:0]}
	if !n.parse(number) {
		if flags.Has(order.General) && order.IsFloat(text) {
			return append(dst, text...), nil
		}
		return dst, errNotANumber
	}
	inUse := cell.Convention.Mark()
	mark, err := n.markFor(inUse, cell.Convention)
	if err != nil {
		return dst, err
	}
	switch {
	case mark == inUse:
	case cell.Convention.Fixed && mark == ',':
		return dst, errOtherMark
	case !cell.Convention.Fixed:
		if err := cell.Chunk.RequireInOrder(); err != nil {
			return dst, err
		}
		cell.Convention.SetMark(mark)
	}
	n.exponent += 3 * kilos
	return n.appendPlain(dst, mark, kibis), nil
}

// addExtendedValue adds the value of a cell under one of the orderings that GNU
// sort lacks, such as times or durations.
func (r *Reader) addExtendedValue(w *order.KeyWriter, cell *Cell) error {
	text := bytes.TrimSpace(cell.Text)
	length, err := r.readValue(cell, text, true)
	switch {
	case err != nil:
		return err
	case length > 0 && cell.Key.Flags.Has(order.Time):
		w.AddTime(cell.instant)
		return nil
	case length > 0:
		w.Add(format.KeyText(text, &cell.scratch))
		return nil
	}
	w.Add(nil)
	if isMissing(text) {
		return r.warnMissing(cell, text)
	}
	return r.rejectUnparsed(cell, text)
}

// Inspect validates the value at the start of a cell and reports any problem
// with it. It is used in place of AddKey where the engine parses the key
// itself.
func (r *Reader) Inspect(cell *Cell) error {
	switch flags := cell.Key.Flags; {
	case flags.Has(order.AsCell):
		return r.inspectNumber(cell)
	case flags.Has(order.Month):
		return r.inspectMonth(cell)
	}
	length, err := r.readValue(cell, cell.Text, false)
	if length > 0 || err != nil {
		return err
	}
	return r.WarnNoValue(cell)
}

func (r *Reader) inspectMonth(cell *Cell) error {
	if r.monthCoder().StartsWithMonth(cell.Text) {
		return r.NoteValue(cell)
	}
	return r.WarnNoValue(cell)
}

// readValue returns the length of the value at the start of text, or 0 if there
// is none. If whole is true, the value must be all of text.
func (r *Reader) readValue(cell *Cell, text []byte, whole bool) (length int, err error) {
	flags := cell.Key.Flags
	switch {
	case flags.Has(order.Time):
		return r.readTime(cell, text, whole)
	case !flags.Has(order.List):
		length = r.spec.ValueLength(text, flags)
		if length == 0 || whole && length < len(text) {
			return 0, nil
		}
		return length, r.NoteValue(cell)
	}
	switch r.spec.PresenceInList(text, flags) {
	case order.Missing:
		return 0, nil
	case order.Unlisted:
		return len(text), r.warnUnlisted(cell, text)
	}
	return len(text), r.NoteValue(cell)
}
