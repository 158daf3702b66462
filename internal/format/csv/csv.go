// Package csv lets the engine sort CSV records, and finds columns by name.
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
	"io"
	"strconv"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/locale"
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
	Keys         []Key
	Header       int
	HeaderPrefix string
	DecimalMark  byte // 0 to detect
	Numbered     bool // lines carry their line number, for Locate, and cannot be restored
}

// A Table is the state that the inputs of one job share.
type Table struct {
	config    Config
	keys      []Key // with the flags that they inherit
	form      *charset.Form
	separator byte // of the first input

	mu     sync.Mutex
	blanks []blankRows
}

type blankRows struct {
	text  string
	count int
}

// New returns a Table whose output takes its line end from form.
func New(config Config, form *charset.Form) *Table {
	t := &Table{config: config, form: form}
	config.Spec.Keys = Positions(config.Keys)
	for i, k := range config.Spec.EffectiveKeys() {
		t.keys = append(t.keys, Key{Key: k})
		if i < len(config.Keys) {
			t.keys[i].Name = config.Keys[i].Name
		}
	}
	if len(t.keys) == 0 {
		t.keys = []Key{{Key: order.Key{Start: order.WholeLine.Start, Flags: config.Spec.Global}}}
	}
	return t
}

// Spec returns the order for the lines that readers make.
func (t *Table) Spec() order.Spec {
	spec := t.config.Spec
	numbers := locale.Default()
	l := *spec.Locale
	l.DecimalPoint = numbers.DecimalPoint
	l.ThousandsSeparator = numbers.ThousandsSeparator
	spec.Keys = nil
	add := func(flags order.Flags) {
		field := order.Position{Field: len(spec.Keys) + 1}
		spec.Keys = append(spec.Keys, order.Key{Start: field, End: field, Flags: flags})
	}
	for _, k := range t.keys {
		add(k.Flags &^ order.Blanks)
	}
	if t.breaksTies() {
		add(spec.Global & order.Reverse)
	}
	spec.Global = 0
	spec.Stable = true
	spec.Separator = string(rune(endOfField))
	spec.ZeroTerminated = true
	spec.Locale = &l
	return spec
}

func (t *Table) breaksTies() bool {
	return !t.config.Spec.Stable && t.config.Spec.Repeats == order.Keep
}

// Restore returns a writer that turns sorted lines back into records.
func (t *Table) Restore(dst io.Writer) io.Writer {
	lineEnd := ""
	return lineio.NewRewriter(dst, endOfLine, func(dst, line []byte) []byte {
		if t.config.Spec.Repeats == order.Count {
			_, uncounted := emit.CutCount(line)
			dst = append(dst, line[:len(line)-len(uncounted)]...)
		}
		line, original := cutLastField(line)
		if len(original) > 0 {
			return appendUnescaped(dst, original)
		}
		if lineEnd == "" {
			lineEnd = t.form.LineEnd("\n")
		}
		_, clean := cutLastField(line)
		return append(appendUnescaped(dst, clean), lineEnd...)
	})
}

// Locate returns the line number and the record that a Numbered line came from.
func Locate(line []byte) (number int64, record []byte) {
	line, digits := cutLastField(line)
	_, original := cutLastField(line)
	number, _ = strconv.ParseInt(string(digits), 10, 64) // our own digits
	return number, appendUnescaped(nil, original)
}

func cutLastField(line []byte) (rest, field []byte) {
	at := bytes.LastIndexByte(line, endOfField)
	return line[:max(at, 0)], line[at+1:]
}

// keepBlank sets a blank row aside. It has no key, so it has no place among the
// records.
func (t *Table) keepBlank(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if last := len(t.blanks) - 1; last >= 0 && t.blanks[last].text == text {
		t.blanks[last].count++
	} else {
		t.blanks = append(t.blanks, blankRows{text, 1})
	}
}

// WriteBlankRows writes the blank rows of all inputs, once they have been read.
func (t *Table) WriteBlankRows(dst io.Writer) error {
	for _, b := range t.blanks {
		for left, batch := b.count, 1+bufferSize/len(b.text); left > 0; left -= batch {
			if _, err := dst.Write(bytes.Repeat([]byte(b.text), min(left, batch))); err != nil {
				return err
			}
		}
	}
	return nil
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
