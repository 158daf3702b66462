// Package value reads the keys that hold values rather than text: numbers as people
// write them, times, addresses and the members of a list. It is the one place that
// decides what is missing and what is an error, whichever format the key is from.
package value

import (
	"bytes"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Reader reads the values of one job. It is safe for concurrent use.
type Reader struct {
	spec   *order.Spec
	months func() *order.Coder

	missing, unlisted, yearless, textual format.Warning
}

// NewReader returns a Reader for keys under an order.
func NewReader(spec *order.Spec) *Reader {
	r := &Reader{spec: spec}
	r.months = sync.OnceValue(func() *order.Coder { return r.coder(order.Month) })
	return r
}

// Typed is the orderings whose keys a Reader must see.
const Typed = order.Numbers | order.Month | order.Values

// PreparedFlags returns the flags by which to sort what Append makes of a key.
func (r *Reader) PreparedFlags(flags order.Flags) order.Flags {
	if flags.Has(order.Numbers|order.Values) || r.spec.Missing != order.Unplaced {
		flags |= order.MayMiss
	}
	if flags.Has(order.Human) {
		flags = flags&^order.Human | order.Numeric
	}
	return flags
}

// A Convention is what is known of an input's decimal mark.
type Convention struct {
	mark        atomic.Uint32 // 0 until a cell shows it
	AssumePoint bool          // 1.234 is a fraction unless a cell has shown otherwise
}

// Mark returns the decimal mark, or 0.
func (c *Convention) Mark() byte { return byte(c.mark.Load()) }

// SetMark settles the decimal mark.
func (c *Convention) SetMark(mark byte) { c.mark.Store(uint32(mark)) }

// Learn settles the mark if a cell of a key with these flags can be read with only one.
func (c *Convention) Learn(cell []byte, flags order.Flags) {
	var n numeral
	if flags.Has(order.Human) {
		cell, _, _ = cutSize(bytes.TrimSpace(cell), flags.Has(order.Fold))
	}
	if c.Mark() == 0 && n.parse(cell) {
		c.SetMark(n.shownMark())
	}
}

// A Cell is the whole text of one key in one record, where the format knows its bounds.
type Cell struct {
	Text       []byte
	Key        *format.Key
	Convention *Convention
	Chunk      *format.Chunk

	Unread bool // set by Append if the text holds no value

	minute times.Minute // of the cell that it was before
}

// Unreadable is what no ordering can read.
const Unreadable = "?"

// Append appends the value of a cell as the engine can read it.
func (r *Reader) Append(dst []byte, cell *Cell) ([]byte, error) {
	cell.Unread = false
	if cell.Key.Flags.Has(order.Month) {
		return format.AppendEscaped(dst, cell.Text), r.inspectMonth(cell)
	}
	if !cell.Key.Flags.Has(order.Numbers) {
		return r.appendOther(dst, cell)
	}
	// Most numbers are as the engine wants them already.
	if plain, pointed := isPlain(cell.Text); plain && (!pointed || cell.Convention.Mark() == '.') {
		return append(dst, cell.Text...), nil
	}
	text := bytes.TrimSpace(cell.Text)
	if len(text) == 0 {
		return dst, r.warnMissing(cell, text)
	}
	dst, problem := appendNumber(dst, text, cell)
	switch {
	case problem == nil:
		return dst, nil
	case problem == errNotANumber && order.IsMarker(text):
		return append(dst, Unreadable...), r.warnMissing(cell, text)
	case problem == errNotANumber:
		return append(dst, Unreadable...), r.refuse(cell, text, problem.Error())
	case problem == errOtherMark:
		return nil, cell.problem(text, problem.Error()+"; set that with --decimal-mark, or mend the cell")
	}
	return nil, cell.problem(text, problem.Error())
}

func appendNumber(dst, text []byte, cell *Cell) ([]byte, error) {
	flags := cell.Key.Flags
	number, kilos, kibis := text, 0, 0
	if flags.Has(order.Human) {
		number, kilos, kibis = cutSize(text, flags.Has(order.Fold))
	}
	var room [32]byte
	n := numeral{body: room[:0]}
	if !n.parse(number) {
		if flags.Has(order.General) && order.IsFloat(text) {
			return append(dst, text...), nil
		}
		return dst, errNotANumber
	}
	inUse := cell.Convention.Mark()
	mark, err := n.markFor(inUse, cell.Convention.AssumePoint)
	if err != nil {
		return dst, err
	}
	if mark != inUse {
		if err := cell.Chunk.InTurn(); err != nil {
			return dst, err
		}
		cell.Convention.SetMark(mark)
	}
	n.exponent += 3 * kilos
	return n.appendPlain(dst, mark, kibis), nil
}

// appendOther is Append for times, addresses and lists.
func (r *Reader) appendOther(dst []byte, cell *Cell) ([]byte, error) {
	text := bytes.TrimSpace(cell.Text)
	length, err := r.read(cell, text, true)
	switch {
	case err != nil:
		return nil, err
	case length > 0:
		return format.AppendEscaped(dst, text), nil
	case len(text) == 0 || order.IsMarker(text):
		return dst, r.warnMissing(cell, text)
	}
	return dst, r.refuse(cell, text, "is not "+noun(cell.Key.Flags))
}

// Inspect looks at a key that the engine will read for itself, as far as its value goes.
func (r *Reader) Inspect(cell *Cell) error {
	if cell.Key.Flags.Has(order.Month) {
		return r.inspectMonth(cell)
	}
	length, err := r.read(cell, cell.Text, false)
	if length > 0 || err != nil {
		return err
	}
	return r.warnMissing(cell, bytes.TrimSpace(cell.Text))
}

func (r *Reader) inspectMonth(cell *Cell) error {
	if r.months().StartsWithMonth(cell.Text) {
		return nil
	}
	cell.Unread = true
	if r.spec.Missing != order.Unplaced || r.missing.Given() {
		return nil
	}
	kind := KindOf(cell.Text)
	if kind == Void {
		return nil
	}
	cure := "--missing=first or --missing=last gives them a place"
	if kind.Typed() {
		cure = "to sort " + kind.plural() + ", use " + cell.Key.WithLetter(kind.letter())
	}
	return r.missing.Give(cell.Chunk, func() string {
		return cell.describe(cell.Text) + " does not start with a month, and such cells all sort alike; " + cure
	})
}

// Heeds reports whether Inspect would still have something to say of a value that is not present.
func (r *Reader) Heeds(p order.Presence) bool {
	warning := &r.missing
	if p == order.Unlisted {
		warning = &r.unlisted
	}
	return r.spec.Missing == order.Unplaced && !warning.Given()
}

// read returns the length of the time, address or member of a list with which text
// starts, or 0. If whole, that must be all of it.
func (r *Reader) read(cell *Cell, text []byte, whole bool) (length int, err error) {
	flags := cell.Key.Flags
	switch {
	case flags.Has(order.Time):
		_, length = r.spec.Times.Quick(text, &cell.minute)
		if length > 0 && (!whole || length == len(text)) {
			return length, nil
		}
		v, ok := r.spec.Times.ParseBounded(text, whole || cell.Key.Bounded())
		if !ok || whole && v.Length < len(text) {
			return 0, nil
		}
		if r.spec.Times.Teaches(&v) {
			err = r.learn(cell, &v, bytes.TrimSpace(text[:v.Length]))
		}
		return v.Length, err
	case flags.Has(order.Address):
		length = order.AddressLength(text)
		if whole && length < len(text) {
			return 0, nil
		}
		return length, nil
	}
	switch r.spec.PresenceInList(text, flags) {
	case order.Missing:
		return 0, nil
	case order.Unlisted:
		err = r.warn(&r.unlisted, cell, text, "is not in the --order-file; such values go last, in byte order")
	}
	return len(text), err
}

func (r *Reader) learn(cell *Cell, v *times.Value, text []byte) error {
	c := cell.Chunk
	if err := c.InTurn(); err != nil {
		return err
	}
	description := fmt.Sprintf("%s: line %d: %q", quote.UTF8.File(c.Input().Name), c.LineNumber(), text)
	if err := r.spec.Times.Learn(v, description); err != nil {
		return cell.problem(text, err.Error())
	}
	return nil
}

// End gives the warnings that an input can deserve only as a whole.
func (r *Reader) End(in *format.Input) {
	if r.spec.Times == nil {
		return
	}
	if doubt := r.spec.Times.YearDoubt(); doubt != nil {
		r.yearless.Say(in, doubt)
	}
}

func noun(flags order.Flags) string {
	switch {
	case flags.Has(order.Time):
		return "a time"
	case flags.Has(order.Address):
		return "an address"
	case flags.Has(order.List):
		return "a value"
	}
	return "a number"
}

// WarnAbsent warns of a key that a record does not have at all.
func (r *Reader) WarnAbsent(cell *Cell) error {
	cell.Unread = true
	return r.warn(&r.missing, cell, nil, "is absent or has no value; such lines go last")
}

func (r *Reader) warnMissing(cell *Cell, text []byte) error {
	cell.Unread = true
	if r.missing.Given() {
		return nil
	}
	problem := "is not " + noun(cell.Key.Flags)
	if len(text) == 0 {
		problem = "is empty, not " + noun(cell.Key.Flags)
	}
	switch flags := cell.Key.Flags; {
	case flags.Has(order.General):
		problem += "; empty cells sort below all numbers, and markers such as NA go last"
	case flags.Has(order.Numbers):
		problem += "; empty cells sort as 0, and markers such as NA go last"
	default:
		problem += "; such values go last"
	}
	return r.warn(&r.missing, cell, text, problem)
}

// warn says where values go that --missing has not placed.
func (r *Reader) warn(w *format.Warning, cell *Cell, text []byte, problem string) error {
	if r.spec.Missing != order.Unplaced {
		return nil
	}
	return w.Give(cell.Chunk, func() string {
		return cell.describe(text) + " " + problem + "; choose with --missing=first or --missing=last"
	})
}

// refuse returns an error for text that is no value, unless --missing gives it a place.
func (r *Reader) refuse(cell *Cell, text []byte, problem string) error {
	cell.Unread = true
	if r.spec.Missing != order.Unplaced {
		return nil
	}
	if cell.Key.Flags.Has(order.Time) {
		problem += "; describe its form with --time-format"
	} else if kind := KindOf(text); kind == Time || kind == Size {
		problem += "; if the column holds " + kind.plural() + ", use " + cell.Key.WithLetter(kind.letter())
	}
	return cell.problem(text, problem+"; --missing=first or --missing=last gives such cells a place")
}

func (c *Cell) describe(text []byte) string {
	if len(text) == 0 {
		return c.Key.Describe()
	}
	return fmt.Sprintf("%.60q in %s", text, c.Key.Describe())
}

func (c *Cell) problem(text []byte, problem string) error {
	return c.Chunk.Problem(c.describe(text) + " " + problem)
}
