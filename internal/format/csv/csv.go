// Package csv implements --csv, the format of tables whose cells may be quoted.
//
// Each record is parsed once, and becomes a keyed line (see package keyed), which holds a key and
// then a payload. The key is made from the unquoted cells. Each value in it may be followed by its
// spelling, which tells apart values that could not be parsed (see package value). The payload is a
// tag of a few bytes that says how to split the record again, followed by the record as it was
// read, with its line end. Records with equal keys are compared in their plain form, which is the
// record written with commas and only the necessary quotes (see tie.go).
package csv

import (
	"errors"
	"slices"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Description describes the format to a job.
var Description = driver.Description{
	Option:        "--csv",
	New:           New,
	OwnOptions:    []string{"--quoting"},
	Conflicts:     []driver.Conflict{{Options: "-z --csv"}, {Options: "--csv --debug"}},
	Decoding:      driver.DetectEncoding,
	Keyed:         true,
	DetectsLayout: true,
	HasOwnSyntax:  true,
}

// A Format holds the state that the CSV inputs of one job share.
type Format struct {
	config     driver.Config
	values     *value.Reader
	keyedLines *format.KeyedLines

	// The first input determines the following fields.
	keys           []format.Key // with the flags that they inherit
	unresolved     bool         // the named keys have not been looked up, so their flags may still change
	firstSeparator byte
	countTable     *countTable // nil unless config has a CountName

	// Each warning is given once in a job.
	headerWarning, repeatedHeaderWarning, footerWarning, widthWarning, joinedRowsWarning, columnsWarning format.Warning
}

// New returns a Format. It detects the separator unless config.Spec has one.
func New(config driver.Config) (driver.Format, error) {
	if strings.ContainsAny(config.Spec.Separator, "\"\n\r") {
		return nil, errors.New("a quote or line end cannot separate CSV cells")
	}
	if config.Quoting != "" && !slices.Contains(dialect.QuotingNames, config.Quoting) {
		return nil, errors.New("the quoting must be rfc4180, backslash or none")
	}
	f := &Format{config: config, unresolved: format.AnyNamed(config.Keys)}
	f.values = value.NewReader(&f.config.Spec)
	f.keys = f.effectiveKeys(config.Keys)
	f.keyedLines = format.NewKeyedLines(f.Spec, format.PayloadLayout{Numbered: config.Checking, TagSize: tagSize, Counted: config.Counted})
	return f, nil
}

// Memory returns the memory for one chunk, and for the preview with its rows.
func (f *Format) Memory() int64 { return format.ChunkMemory + 2*detect.PreviewSize }

// effectiveKeys returns keys with the global flags that they inherit. If there are no keys, it
// returns one key for the whole record.
func (f *Format) effectiveKeys(keys []format.Key) []format.Key {
	if len(keys) == 0 {
		keys = []format.Key{{Key: order.Key{Finder: order.WholeLine}}}
	}
	return format.Inherit(keys, f.config.Spec.Global)
}

// Keys implements driver.KeyLister.
func (f *Format) Keys() []format.Key { return f.keys }

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the keyed lines.
func (f *Format) Spec() (order.Spec, bool) {
	flags := make([][]order.Flags, len(f.keys))
	for i, k := range f.keys {
		switch {
		case k.Pattern() != nil:
			flags[i] = f.values.MatchFlags(i, k.Flags, false)
		case k.Flags.Has(value.TypedOrderings) && f.values.NeedsSpelling(i):
			flags[i] = []order.Flags{f.values.KeyFlags(k.Flags), value.SpellingFlags(k.Flags)}
		default:
			flags[i] = []order.Flags{f.values.KeyFlags(k.Flags)}
		}
		flags[i] = append(flags[i], f.values.FinishFlags(i)...)
	}
	records := order.Records{TieText: f.appendTieText, TiePrefix: true}
	if f.hasWideKey() {
		records.KeyText = f.appendWideKey
	}
	return format.RecordSpec(f.config.Spec, flags, records), !f.unresolved
}

// Restore turns sorted lines back into records.
func (f *Format) Restore(dst, lines []byte) []byte { return f.keyedLines.Restore(dst, lines) }

// KeyedLines implements format.KeyedFormat. It returns what turns keyed lines back into records.
func (f *Format) KeyedLines() *format.KeyedLines { return f.keyedLines }

// Locate returns the line number and the record that a Numbered line came from.
func (f *Format) Locate(_ *format.Input, _ int64, line []byte) (number int64, record []byte) {
	number, tagged := f.keyedLines.CutLineNumber(line)
	var s splitter
	s.split(tagged)
	return number, s.record.Raw
}
