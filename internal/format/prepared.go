package format

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// The engine knows nothing of quotes or nesting. A format that does turns each record
// into one NUL-terminated line of fields, which plain keys then sort:
//
//	key 1 ␁ … key n ␁ the record, in whatever fields the format likes ␀
//
// The bytes below 4 are taken for this framing. Within a field they are written as
// escape and the byte plus 4, which keeps their order.
const (
	EndOfLine  = 0
	EndOfField = 1
	EndOfCell  = 2 // within a key that spans several
	escape     = 3
)

// PreparedSpec returns the order of such lines: by their first fields, one for each of
// the flags. Numbers in them are as the C locale writes them.
func PreparedSpec(spec order.Spec, flags []order.Flags) order.Spec {
	l := *spec.Locale
	numbers := locale.Default()
	l.DecimalPoint = numbers.DecimalPoint
	l.ThousandsSeparator = numbers.ThousandsSeparator

	spec.Keys = nil
	for i, f := range flags {
		field := order.Position{Field: i + 1}
		spec.Keys = append(spec.Keys, order.Key{Start: field, End: field, Flags: f &^ order.Blanks})
	}
	spec.Locale = &l
	spec.Global = 0
	spec.Stable = true
	spec.Separator = string(rune(EndOfField))
	spec.ZeroTerminated = true
	spec.Prepared = true
	return spec
}

// BreaksTies reports whether records with equal keys are compared whole.
func BreaksTies(spec *order.Spec) bool { return !spec.Stable && spec.Repeats == order.Keep }

// NeedsEscapes reports whether text has any of the bytes that are taken for framing.
func NeedsEscapes(text []byte) bool {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	var found uint64
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		found |= (word - (escape+1)*ones) &^ word
	}
	return found&tops != 0 || slices.ContainsFunc(text, func(c byte) bool { return c <= escape })
}

// AppendEscaped appends text as it must be within a field.
func AppendEscaped(dst, text []byte) []byte {
	start := 0
	for i, c := range text {
		if c <= escape {
			dst = append(append(dst, text[start:i]...), escape, c+escape+1)
			start = i + 1
		}
	}
	return append(dst, text[start:]...)
}

// LastNeedsEscapes is a quicker NeedsEscapes for a last field that is found by its start, and
// in which the ends of fields and cells therefore do no harm.
func LastNeedsEscapes(text []byte) bool {
	return bytes.IndexByte(text, EndOfLine) >= 0 || HasEscapes(text)
}

// AppendEscapedLast is AppendEscaped for such a field. It changes only text that LastNeedsEscapes,
// so equal texts stay equal whether or not they have passed through it.
func AppendEscapedLast(dst, text []byte) []byte {
	for {
		at := bytes.IndexAny(text, string([]byte{EndOfLine, escape}))
		if at < 0 {
			return append(dst, text...)
		}
		dst = append(dst, text[:at]...)
		dst = AppendEscaped(dst, text[at:at+1])
		text = text[at+1:]
	}
}

// HasEscapes reports whether AppendUnescaped would change any of some text.
func HasEscapes(text []byte) bool { return bytes.IndexByte(text, escape) >= 0 }

// AppendUnescaped is the reverse of AppendEscaped.
func AppendUnescaped(dst, text []byte) []byte {
	for {
		at := bytes.IndexByte(text, escape)
		if at < 0 || at+1 == len(text) {
			return append(dst, text...)
		}
		dst = append(append(dst, text[:at]...), text[at+1]-escape-1)
		text = text[at+2:]
	}
}

// CutLastField splits a line, without its end, before its last field.
func CutLastField(line []byte) (rest, field []byte) {
	at := scan.LastIndex(line, EndOfField)
	return line[:max(at, 0)], line[at+1:]
}

// AppendCount appends the count with which line starts, if repeats are counted.
func AppendCount(dst, line []byte, spec *order.Spec) []byte {
	if spec.Repeats != order.Count {
		return dst
	}
	_, uncounted := emit.CutCount(line)
	return append(dst, line[:len(line)-len(uncounted)]...)
}
