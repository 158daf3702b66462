// Package annotate implements --debug: it underlines keys, and warns of options
// that may not do what the user meant.
package annotate

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Underline appends each line to dst, followed by one line for each key that
// underlines the text of that key.
func Underline(dst, lines []byte, o *order.Order, l *locale.Locale) []byte {
	coder := order.NewCoder(o)
	for line := range scan.Lines(lines, coder.Delimiter()) {
		dst = underlineLine(dst, line, coder.DebugBounds(line), l)
	}
	return dst
}

// UnderlineRecord is like Underline for one record, without its last line end. coder must be for the
// order of spec. If the record has several lines, each is followed only by the underlines of the keys that
// have text in it.
func UnderlineRecord(dst, record []byte, coder *order.Coder, spec *order.Spec) []byte {
	keys := coder.DebugBounds(record)
	if !spec.MultiLine {
		return underlineLine(dst, record, keys, spec.Locale)
	}
	start := 0
	for line := range bytes.SplitSeq(record, []byte{'\n'}) {
		end := start + len(line)
		var inLine []order.Bounds
		for _, key := range keys {
			part := order.Bounds{Start: max(key.Start, start) - start, End: min(key.End, end) - start}
			if part.Start < part.End || key.Start == key.End && part.Start == part.End {
				inLine = append(inLine, part)
			}
		}
		dst = underlineLine(dst, line, inLine, spec.Locale)
		start = end + 1
	}
	return dst
}

// underlineLine appends a line, and then a line for each of the keys that underlines its text.
func underlineLine(dst, line []byte, keys []order.Bounds, l *locale.Locale) []byte {
	multibyte := locale.IsUTF8(l.CType)
	dst = append(dst, bytes.ReplaceAll(line, []byte{'\t'}, []byte{'>'})...)
	dst = append(dst, '\n')
	for _, bounds := range keys {
		dst = append(dst, bytes.Repeat([]byte{' '}, width(line[:bounds.Start], l, multibyte))...)
		if n := width(line[bounds.Start:bounds.End], l, multibyte); n > 0 {
			dst = append(dst, bytes.Repeat([]byte{'_'}, n)...)
		} else {
			dst = append(dst, "^ no match for key"...)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// width returns the number of terminal columns that text takes. A tab takes
// one.
func width(text []byte, l *locale.Locale, multibyte bool) (columns int) {
	for len(text) > 0 {
		r := rune(text[0])
		size := 1
		if multibyte {
			r, size = utf8.DecodeRune(text)
		}
		switch {
		case r == '\u00AD' && size > 1: // the C library shows a soft hyphen
			columns++
		case size > 1:
			columns += uniseg.StringWidth(string(r))
		case r == '\t' || !unicode.IsControl(r) || r >= utf8.RuneSelf && (l.Printable[text[0]] || locale.IsC(l.CType)):
			columns++
		}
		if !multibyte || size > 1 || utf8.FullRune(text) {
			text = text[size:]
		} else {
			text = nil // a character that is cut short takes one column
		}
	}
	return columns
}
