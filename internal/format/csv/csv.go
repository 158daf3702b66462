// Package csv is the format of tables whose cells may be quoted.
//
// Each record becomes a prepared line (see format.PreparedSpec) of these fields:
//
//	key 1 ␁ … key n ␁ clean ␁ original ␀
//
// The keys are unquoted, with numbers in the C locale's form, and each value may have a
// spelling after it (see package value). Clean is the record
// as a minimal comma-separated file would have it; it breaks ties, which thus
// fall the same way however the file was saved. Original is the record with its
// line end, and is left out in the usual case that clean says the same. On the way out, all
// is dropped but the record.
package csv

import (
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// AutoHeader is the Config.Header for one row, below any title.
const AutoHeader = -1

// Config describes the tables to be read.
type Config struct {
	Spec        order.Spec // its Keys are ignored; its Separator, if empty, is detected
	Keys        []format.Key
	Header      int
	Prefixes    []string // leading lines that start with any of these stay on top
	Footer      format.Footer
	FooterGiven bool   // even as none, so that no warning of one is wanted
	Quoting     string // one of dialect.QuotingNames, or empty to detect it
	DecimalMark byte   // 0 to detect
	Numbered    bool   // lines carry their line number, for Locate, and cannot be restored
}

// A Format is the state that the inputs of one job share.
type Format struct {
	config Config
	form   *charset.Form
	values *value.Reader

	// What the first input showed.
	keys       []format.Key // with the flags that they inherit
	unresolved bool         // until then, a name may prove to be all of NAME:OPTS
	separator  byte

	// The warnings.
	header, repeatedHeader, footer, width, fused format.Warning
}

// New returns a Format whose output takes its line end from form.
func New(config Config, form *charset.Form) *Format {
	f := &Format{config: config, form: form, unresolved: format.Named(config.Keys)}
	f.values = value.NewReader(&f.config.Spec)
	f.keys = f.effective(config.Keys)
	return f
}

// effective returns keys with the flags that they inherit, or the whole record if there are none.
func (f *Format) effective(keys []format.Key) []format.Key {
	if len(keys) == 0 {
		keys = []format.Key{{Key: order.WholeLine}}
	}
	return format.Inherit(keys, f.config.Spec.Global)
}

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the prepared lines.
func (f *Format) Spec() (order.Spec, bool) {
	spec := &f.config.Spec
	var flags []order.Flags
	for _, k := range f.keys {
		flags = append(flags, f.values.PreparedFlags(k.Flags))
		if k.Flags.Has(value.Typed) && f.values.Spells() {
			flags = append(flags, value.SpellingFlags(k.Flags))
		}
	}
	if format.BreaksTies(spec) {
		flags = append(flags, spec.Global&order.Reverse)
	}
	return format.PreparedSpec(*spec, flags), !f.unresolved
}

// Restore turns sorted lines back into records.
func (f *Format) Restore(dst, lines []byte) []byte {
	lineEnd := f.form.LineEnd("\n")
	for line := range scan.Lines(lines, format.EndOfLine) {
		dst = format.AppendCount(dst, line, &f.config.Spec)
		line, original := format.CutLastField(line)
		if len(original) > 0 {
			dst = format.AppendUnescaped(dst, original)
			continue
		}
		_, clean := format.CutLastField(line)
		dst = append(format.AppendUnescaped(dst, clean), lineEnd...)
	}
	return dst
}

// Locate returns the line number and the record that a Numbered line came from.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, record []byte) {
	line, digits := format.CutLastField(line)
	_, original := format.CutLastField(line)
	number, _ = strconv.ParseInt(string(digits), 10, 64) // our own digits
	return number, format.AppendUnescaped(nil, original)
}
