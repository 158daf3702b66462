// Package lines is the format that GNU sort knows: each line is a record.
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

// A Format passes lines on as they are. It finds the columns that keys name, and
// looks at the keys that the engine could misread without a word.
type Format struct {
	givenSpec  order.Spec
	givenKeys  []format.Key
	spec       order.Spec   // with what the header has shown
	keys       []format.Key // likewise, and with the flags that they inherit
	streams    bool
	givenMark  byte // the decimal mark of the options, or 0
	unresolved bool // some key names a column that no header has shown yet

	values                              *value.Reader
	convention                          value.Convention // of the numbers that are named
	misalignedWarning, truncatedWarning format.Warning
	inferenceWarning                    format.Warning // a row that arrived late contradicts the first rows
}

// New returns a Format for the inputs of one job.
func New(config driver.Config) (driver.Format, error) {
	spec, keys := config.Spec, config.Keys
	f := &Format{givenSpec: spec, givenKeys: keys, spec: spec, unresolved: format.AnyNamed(keys), streams: config.Streams(), givenMark: config.DecimalMark}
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
	return f, nil
}

// Memory counts one chunk if the lines will have to be inspected.
func (f *Format) Memory() int64 {
	if format.AnyNamed(f.givenKeys) || f.givenSpec.Uses(order.ValueOrderings) {
		return format.ChunkMemory
	}
	return 0
}

// validatingSpec returns the order with what lets a Coder stop at the lines that need inspecting.
func (f *Format) validatingSpec() order.Spec {
	spec := f.spec
	spec.ReportsMissing, spec.ReportsTime = f.values.ReportsMissing, f.reportsTime
	return spec
}

// reportsTime serves an order that has one time. The engine is trusted with no other.
func (f *Format) reportsTime(props times.Properties) bool {
	if props == times.Truncated {
		return !f.truncatedWarning.Given()
	}
	key := slices.IndexFunc(f.keys, isTime)
	return f.values.ReportsTime(key, props)
}

func isTime(k format.Key) bool { return k.Flags.Has(order.Time) }

// Values returns the reader of the keys' values.
func (f *Format) Values() *value.Reader { return f.values }

// Spec is final once the named columns have been found.
func (f *Format) Spec() (order.Spec, bool) {
	if f.streams {
		return f.validatingSpec(), !f.unresolved
	}
	return f.spec, !f.unresolved
}

// Open finds the named columns in the header that Margins took off an input.
func (f *Format) Open(in *format.Input) error {
	in.OnResume(f.Open)
	ins := &inspector{Format: f}
	if len(in.Header.Text) > 0 {
		if err := f.readHeader(in, ins); err != nil {
			return err
		}
	} else if f.unresolved {
		if _, err := in.Lookahead().Peek(1); err != nil {
			return nil // it is empty, or the next read meets the error again
		}
		_, err := format.Resolve(f.givenKeys, nil)
		return err
	}
	return ins.start(in)
}

// Locate counts the header's lines too.
func (f *Format) Locate(in *format.Input, n int64, line []byte) (int64, []byte) {
	return int64(in.Header.Lines) + n, line
}
