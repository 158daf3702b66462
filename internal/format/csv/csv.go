// Package csv is the format of tables whose cells may be quoted.
//
// Each record is parsed once, and becomes a keyed line (see package keyed). Its key is made from
// the unquoted cells, and each value may have a spelling after it (see package value). Its payload
// is a tag, and then the record as it was read, with its line end. Records with equal keys are
// compared in their plain form, which tie.go makes from the payload.
package csv

import (
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// AutoHeader is the Config.Header for one row, below any title.
const AutoHeader = -1

// PreviewMemory is about what the first rows of an input take, until they have been parsed.
const PreviewMemory = 2 * detect.PreviewSize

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
	Numbered    bool   // lines carry their line number, for Locate
}

// A Format is the state that the inputs of one job share.
type Format struct {
	config Config
	form   *charset.Form
	values *value.Reader
	lines  *format.KeyedLines

	// What the first input showed.
	keys       []format.Key // with the flags that they inherit
	unresolved bool         // until then, a name may prove to be all of NAME:OPTS
	separator  byte

	// The warnings.
	header, repeatedHeader, footer, width, fused format.Warning
}

// New returns a Format that tells form of its line ends.
func New(config Config, form *charset.Form) *Format {
	f := &Format{config: config, form: form, unresolved: format.Named(config.Keys)}
	f.values = value.NewReader(&f.config.Spec)
	f.keys = f.effective(config.Keys)
	f.lines = format.NewKeyedLines(f, format.PayloadLayout{Numbered: config.Numbered, TagSize: tagSize, Counted: config.Spec.Groups.Counted()})
	return f
}

// effective returns keys with the flags that they inherit, or the whole record if there are none.
func (f *Format) effective(keys []format.Key) []format.Key {
	if len(keys) == 0 {
		keys = []format.Key{{Key: order.Key{Finder: order.WholeLine}}}
	}
	return format.Inherit(keys, f.config.Spec.Global)
}

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the keyed lines.
func (f *Format) Spec() (order.Spec, bool) {
	var flags []order.Flags
	for _, k := range f.keys {
		flags = append(flags, f.values.KeyFlags(k.Flags))
		if k.Flags.Has(value.TypedOrderings) && f.values.NeedsSpelling() {
			flags = append(flags, value.SpellingFlags(k.Flags))
		}
	}
	records := order.Records{TieText: f.appendTieText, TiePrefix: true}
	if f.hasWideKey() {
		records.KeyText = f.appendWideKey
	}
	return format.RecordSpec(f.config.Spec, flags, records), !f.unresolved
}

// Restore turns sorted lines back into records.
func (f *Format) Restore(dst, lines []byte) []byte { return f.lines.Restore(dst, lines) }

// KeyedLines makes a Format a format.KeyedFormat.
func (f *Format) KeyedLines() *format.KeyedLines { return f.lines }

// Locate returns the line number and the record that a Numbered line came from.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, record []byte) {
	number, tagged := f.lines.CutLineNumber(line)
	var s splitter
	s.split(tagged)
	return number, s.record.Raw
}
