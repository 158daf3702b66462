// Package lines is the format that GNU sort knows: each line is a record.
//
// The engine finds and parses the keys of plain lines itself, so this package changes no text. It
// takes off the header and the footer (see HeaderFooter), turns column names into field numbers,
// and warns of keys that would be misread.
//
// The package has a second format, for records of several lines and for keys by pattern (see keyed.go).
// It applies the same rules to each record, but hands the engine finished keys.
package lines

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// Description describes the format to a job. It is the default, so no option selects it.
var Description = driver.Description{New: New}

// A Format passes lines on unchanged. It finds the columns that keys name, and validates the keys
// that the engine could otherwise misread without a warning.
type Format struct {
	givenSpec   order.Spec
	givenKeys   []format.Key
	spec        order.Spec    // givenSpec, with what has been inferred from the header
	keys        []format.Key  // givenKeys, with their columns and the flags that they inherit
	layout      layout        // of the first input that has a header, if a key is named
	isStreaming bool          // the job is a merge or a check, and so avoids waiting for a pipe's first lines
	givenMark   byte          // the decimal mark of the options, or 0
	unresolved  bool          // some key names a column, and no header has been read yet
	mainHeader  format.Header // as in driver.Config

	counts *countTable // nil without --count=NAME

	values             *value.Reader
	convention         value.Convention // how the numbers in named columns are written
	misalignedWarning  format.Warning   // a named key is not the field under its name
	emptyColumnWarning format.Warning   // a named key may be only a word of a longer name
	truncatedWarning   format.Warning   // only a part of a time, a duration or a size is read
	inferenceWarning   format.Warning   // a row that arrived late contradicts the first rows
}

// New returns a Format for the inputs of one job.
func New(config driver.Config) (driver.Format, error) {
	f := newFormat(config)
	if f.counts != nil {
		return countingFormat{f}, nil
	}
	return f, nil
}

func newFormat(config driver.Config) *Format {
	spec, keys := config.Spec, config.Keys
	f := &Format{givenSpec: spec, givenKeys: keys, spec: spec, unresolved: format.AnyNamed(keys), isStreaming: config.IsStreaming(), givenMark: config.DecimalMark}
	f.mainHeader = config.MainHeader
	f.keys = format.Inherit(keys, spec.Global)
	if len(keys) == 0 {
		f.keys = []format.Key{{Key: order.Key{Finder: order.WholeLine, Flags: spec.Global}}}
	}
	for i := range f.keys {
		f.keys[i].Noun = "field"
	}
	f.values = value.NewReader(&f.spec)
	f.convention.SetMark(f.givenMark)
	f.spec.ReadCell = func(dst, text []byte, i int) ([]byte, bool) {
		return f.values.ReadField(dst, text, &f.keys[i], i, &f.convention)
	}
	if config.CountName != "" {
		f.counts = &countTable{Format: f, countName: config.CountName}
	}
	return f
}

// Memory counts one chunk if the lines will have to be inspected.
func (f *Format) Memory() int64 {
	if format.AnyNamed(f.givenKeys) || f.givenSpec.Uses(order.ValueOrderings) {
		return format.ChunkMemory
	}
	return 0
}

// validatingSpec returns f.spec with the callbacks by which a Coder recognizes suspect lines.
func (f *Format) validatingSpec() order.Spec {
	spec := f.spec
	spec.ReportsMissing, spec.ReportsTime = f.values.ReportsMissing, f.reportsTime
	return spec
}

// reportsTime implements order.Spec.ReportsTime. It assumes that only one key is a time, which
// coderFindsAllSuspects checks before validation is left to the engine.
func (f *Format) reportsTime(props times.Properties) bool {
	if props == times.Truncated {
		return !f.truncatedWarning.Given()
	}
	key := slices.IndexFunc(f.keys, isTime)
	return f.values.ReportsTime(key, props)
}

func isTime(k format.Key) bool { return k.Flags.Has(order.Time) }

// Keys implements driver.KeyLister.
func (f *Format) Keys() []format.Key { return f.keys }

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec returns the order of the lines. It is final once the named columns have been found.
func (f *Format) Spec() (order.Spec, bool) {
	if f.isStreaming {
		return f.validatingSpec(), !f.unresolved
	}
	return f.spec, !f.unresolved
}

// Open finds the named columns in the header that HeaderFooter took off an input, and starts to validate
// the input's keys.
func (f *Format) Open(in *format.Input) error {
	in.OnResume(f.Open)
	ins, err := f.newInspector(in)
	if ins == nil {
		return err
	}
	return ins.start(in)
}

// newInspector reads an input's header, and returns the inspector for its keys. The inspector is nil if
// there is an error, or if the input is empty and the named columns are still unknown.
func (f *Format) newInspector(in *format.Input) (*inspector, error) {
	ins := &inspector{Format: f}
	if len(in.Header.Text) > 0 {
		if err := f.readHeader(in, ins); err != nil {
			return nil, err
		}
	} else if f.unresolved {
		if _, err := in.Lookahead().Peek(1); err != nil {
			return nil, nil // it is empty, or the next read meets the error again
		}
		_, err := format.Resolve(f.givenKeys, nil)
		return nil, err
	}
	if f.counts != nil {
		if err := f.counts.setUp(in); err != nil {
			return nil, err
		}
	}
	ins.chooseKeys()
	return ins, nil
}

// CountHeader implements driver.CountTable. It requires a CountName in the Config.
func (f *Format) CountHeader() []byte { return f.counts.header }

// Locate implements driver.Format. The line number that it returns includes the header's lines.
func (f *Format) Locate(in *format.Input, n int64, line []byte) (int64, []byte) {
	return int64(in.Header.Lines) + n, line
}
