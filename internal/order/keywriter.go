package order

import (
	"cmp"
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A KeyWriter writes the fields of keyed lines, for one goroutine. For each record, a format
// adds one value for each of Spec.Keys, in their order. It then appends the payload and
// keyed.Delimiter to Lines itself.
type KeyWriter struct {
	Lines []byte

	coder      *Coder
	next       int // the index of the next value
	stop       int // the value of next at which finishPart is due
	fieldStart int // where the open field starts in Lines
	groupSize  int // the size that the current record's group values will have in their field
}

// NewKeyWriter returns a KeyWriter that appends to lines. The order's Spec must have Records.
func NewKeyWriter(o *Order, lines []byte) *KeyWriter {
	return &KeyWriter{Lines: lines, coder: NewCoder(o), stop: cmp.Or(o.groupPrefixValues, len(o.values))}
}

// Add adds a value that is given as text. Numbers must be written as in the C locale.
func (w *KeyWriter) Add(text []byte) {
	v := w.open(len(text))
	switch p := &v.part[0]; {
	case v.staysText:
		w.Lines = append(w.Lines, text...)
	case p.method == byBytes && !p.filtered && !p.Flags.Has(Reverse):
		w.Lines = w.appendAscendingBytes(w.Lines, p, text)
	default:
		w.Lines = w.coder.appendParts(w.Lines, v.part[:], text, noLimit)
	}
	w.close(v)
}

// AddValue is like Add for a key that has the flag MayBeMissing and an ordering that parses its text, such as
// Numeric or Duration. It reports whether the ordering has found a value that it can place.
func (w *KeyWriter) AddValue(text []byte) (present bool) {
	v := w.open(len(text))
	start := len(w.Lines)
	w.Lines = w.coder.appendParts(w.Lines, v.part[:], text, noLimit)
	present = w.Lines[start] == w.coder.presenceByte(Present)
	w.close(v)
	return present
}

// appendAscendingBytes encodes an ascending, unfiltered text as appendParts would, with fewer steps.
func (w *KeyWriter) appendAscendingBytes(dst []byte, p *part, text []byte) []byte {
	if p.Flags.Has(MayBeMissing) {
		dst = append(dst, w.coder.presenceByteOfText(text))
	}
	switch {
	case len(text) == 0 && (p.unterminated || p.Flags.Has(MayBeMissing)):
		return dst
	case p.unterminated:
		return appendUnterminated(dst, text)
	}
	return appendText(dst, text)
}

// AddFromPayload is like Add for a text that will also appear in the line's
// payload, at the given offset. The field can then refer to the payload instead
// of holding a copy. The payload must need no escapes.
func (w *KeyWriter) AddFromPayload(text []byte, offset int) {
	if !w.coder.values[w.next].staysText || !keyed.WorthReferring(len(text)) {
		w.Add(text)
		return
	}
	w.Lines = keyed.AppendReference(w.Lines, offset, len(text))
	w.advance()
}

// AddPlainNumber adds the value of a Numeric key more quickly than Add does. The text must be a few
// digits, with an optional minus sign and, if allowPoint is set, a decimal point. For any other text
// or key it adds nothing, and reports false.
func (w *KeyWriter) AddPlainNumber(text []byte, allowPoint bool) bool {
	v := &w.coder.values[w.next]
	if v.part[0].method != byNumber {
		return false
	}
	lines, start := w.Lines, w.fieldStart
	if v.opensField {
		lines, start = keyed.OpenField(lines)
	}
	lines, ok := appendPlainNumber(append(lines, w.coder.presenceByte(Present)), text, allowPoint, v.part[0].reverseMask())
	if !ok {
		return false
	}
	if v.closesField {
		lines = keyed.CloseField(lines, start)
	}
	w.Lines, w.fieldStart = lines, start
	w.advance()
	return true
}

// AddTime adds the value of a Time key that the caller has already parsed.
func (w *KeyWriter) AddTime(t times.Instant) {
	v := w.open(0)
	word, last := encodeTime(t)
	flip := v.part[0].reverseMask()
	lines := append(w.Lines, w.coder.presenceByte(Present))
	w.Lines = append(binary.BigEndian.AppendUint64(lines, word^flip), last^byte(flip))
	w.close(v)
}

// TiePrefixSize is how many bytes of a tie text AddTiePrefix takes.
const TiePrefixSize = 4

// WantsTiePrefix reports whether AddTiePrefix must follow the values of each
// record. It is always false unless Records.TiePrefix is set.
func (w *KeyWriter) WantsTiePrefix() bool { return w.coder.tiePrefix }

// AddTiePrefix adds the first bytes of the record's tie text, padded with zeros, as a big-endian number.
func (w *KeyWriter) AddTiePrefix(prefix uint32) {
	flip := w.coder.values[w.next].part[0].reverseMask()
	w.Lines = keyed.CloseField(binary.BigEndian.AppendUint32(w.Lines, prefix^uint32(flip)), w.fieldStart)
	w.advance()
}

// open returns the next value and makes room for size bytes. It opens a field
// if the value is the first in one.
func (w *KeyWriter) open(size int) *recordValue {
	v := &w.coder.values[w.next]
	w.Lines = mem.Grow(w.Lines, size+mem.Slack)
	if v.opensField {
		w.Lines, w.fieldStart = keyed.OpenField(w.Lines)
	}
	return v
}

func (w *KeyWriter) close(v *recordValue) {
	if v.closesField {
		w.Lines = keyed.CloseField(w.Lines, w.fieldStart)
	}
	w.advance()
}

// advance moves on to the next value. It is small enough to be inlined.
func (w *KeyWriter) advance() {
	w.next++
	if w.next == w.stop {
		w.finishPart()
	}
}

// finishPart is called after the last value of a record. If the values that define the group end
// within a field, it is called after those too, and adds a field with their size at the end.
func (w *KeyWriter) finishPart() {
	all, groupValues := len(w.coder.values), w.coder.groupPrefixValues
	switch {
	case groupValues == 0:
		w.next = 0
	case w.next == groupValues:
		w.groupSize = keyed.EscapedSize(w.Lines[w.fieldStart:])
		w.stop = all
	default:
		w.Lines = keyed.AppendNumberField(w.Lines, w.groupSize)
		w.next, w.stop = 0, groupValues
	}
}
