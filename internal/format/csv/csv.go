// Package csv lets the engine sort CSV records.
//
// The engine knows nothing of quotes. On the way in, each record becomes one
// NUL-terminated line of fields, which plain keys then sort:
//
//	key 1 ␁ … key n ␁ clean ␁ original ␀
//
// The keys are unquoted, with numbers in the C locale's form. Clean is the record
// as a minimal comma-separated file would have it; it breaks ties, which thus
// fall the same way however the file was saved. Original is the record with its
// line end, and is left out in the usual case that clean says the same. On the
// way out, all is dropped but the record.
package csv

import (
	"bytes"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// The bytes below 4 are taken for framing. In a record they are written as
// escape and the byte plus 4, which keeps their order.
const (
	endOfLine  = 0
	endOfField = 1
	endOfCell  = 2 // within a key that spans several
	escape     = 3
)

// AutoHeader is the Config.Header for one row, below any title.
const AutoHeader = -1

// Config describes the tables to be read.
type Config struct {
	Spec         order.Spec // its Keys are ignored; its Separator, if empty, is detected
	Keys         []format.Key
	Header       int
	HeaderPrefix string
	DecimalMark  byte // 0 to detect
	Numbered     bool // lines carry their line number, for Locate, and cannot be restored
}

// A Format is the state that the inputs of one job share.
type Format struct {
	config    Config
	keys      []format.Key // with the flags that they inherit
	form      *charset.Form
	separator byte // of the first input
}

// New returns a Format whose output takes its line end from form.
func New(config Config, form *charset.Form) *Format {
	f := &Format{config: config, form: form}
	config.Spec.Keys = format.Positions(config.Keys)
	for i, k := range config.Spec.EffectiveKeys() {
		f.keys = append(f.keys, format.Key{Key: k})
		if i < len(config.Keys) {
			f.keys[i].Name = config.Keys[i].Name
		}
	}
	if len(f.keys) == 0 {
		f.keys = []format.Key{{Key: order.Key{Start: order.WholeLine.Start, Flags: config.Spec.Global}}}
	}
	return f
}

// Spec returns the order for the lines that readers make.
func (f *Format) Spec() (order.Spec, bool) {
	spec := f.config.Spec
	numbers := locale.Default()
	l := *spec.Locale
	l.DecimalPoint = numbers.DecimalPoint
	l.ThousandsSeparator = numbers.ThousandsSeparator
	spec.Keys = nil
	add := func(flags order.Flags) {
		field := order.Position{Field: len(spec.Keys) + 1}
		spec.Keys = append(spec.Keys, order.Key{Start: field, End: field, Flags: flags})
	}
	for _, k := range f.keys {
		add(k.Flags &^ order.Blanks)
	}
	if f.breaksTies() {
		add(spec.Global & order.Reverse)
	}
	spec.Global = 0
	spec.Stable = true
	spec.Separator = string(rune(endOfField))
	spec.ZeroTerminated = true
	spec.Locale = &l
	return spec, true
}

func (f *Format) breaksTies() bool {
	return !f.config.Spec.Stable && f.config.Spec.Repeats == order.Keep
}

// Restore turns sorted lines back into records.
func (f *Format) Restore(dst, lines []byte) []byte {
	lineEnd := f.form.LineEnd("\n")
	for line := range scan.Lines(lines, endOfLine) {
		if f.config.Spec.Repeats == order.Count {
			_, uncounted := emit.CutCount(line)
			dst = append(dst, line[:len(line)-len(uncounted)]...)
		}
		line, original := cutLastField(line)
		if len(original) > 0 {
			dst = appendUnescaped(dst, original)
			continue
		}
		_, clean := cutLastField(line)
		dst = append(appendUnescaped(dst, clean), lineEnd...)
	}
	return dst
}

// Locate returns the line number and the record that a Numbered line came from.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, record []byte) {
	line, digits := cutLastField(line)
	_, original := cutLastField(line)
	number, _ = strconv.ParseInt(string(digits), 10, 64) // our own digits
	return number, appendUnescaped(nil, original)
}

func cutLastField(line []byte) (rest, field []byte) {
	at := bytes.LastIndexByte(line, endOfField)
	return line[:max(at, 0)], line[at+1:]
}

func appendEscaped(dst, text []byte) []byte {
	start := 0
	for i, c := range text {
		if c <= escape {
			dst = append(append(dst, text[start:i]...), escape, c+escape+1)
			start = i + 1
		}
	}
	return append(dst, text[start:]...)
}

func appendUnescaped(dst, text []byte) []byte {
	for {
		plain, rest, _ := bytes.Cut(text, []byte{escape})
		dst = append(dst, plain...)
		if len(rest) == 0 {
			return dst
		}
		dst = append(dst, rest[0]-escape-1)
		text = rest[1:]
	}
}
