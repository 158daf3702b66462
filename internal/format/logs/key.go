package logs

import (
	"bytes"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order"
)

// newMatcher returns a matcher for an input. If the job has a key, the matcher looks only where
// that says: in a field, a pattern's match, a column of the input's header, a JSON member or a named value.
func (f *Format) newMatcher(in *format.Input) (_ *matcher, err error) {
	m := &matcher{parser: f.Config.Spec.Times, timeFormat: f.TimeFormat}
	if zone := f.ZoneOf(in); zone != nil {
		m.parser, m.hasOwnZone = m.parser.InZone(zone), true
	}
	if f.key == nil {
		return m, nil
	}
	key, isLabelledValue, err := f.resolveField(*f.key, in.Header.Text)
	if err != nil {
		return m, err
	}
	if isLabelledValue {
		m.fields, m.bounded = f.newCoder(key), key.Bounded()
		return m, nil
	}
	m.name = strings.TrimPrefix(f.key.Name, ".")
	m.path, err = jsonl.ParsePath(f.key.Name)
	return m, err
}

// resolveField returns k as a Coder can find it, if it gives the numbers of fields, is a pattern, or names a
// column of the header. For any other name, isLabelledValue is false.
func (f *Format) resolveField(k format.Key, header []byte) (_ order.Key, isLabelledValue bool, err error) {
	keys, names := []format.Key{k}, f.headerColumns(header)
	if !format.HasColumns(names, keys) {
		return order.Key{}, false, nil
	}
	if keys, err = format.Resolve(keys, [][][]byte{names}); err != nil {
		return order.Key{}, false, err
	}
	return keys[0].Key, true, nil
}

// headerColumns returns the fields of a header's last line, after any label such as "#Fields:".
func (f *Format) headerColumns(header []byte) (names [][]byte) {
	header = bytes.TrimRight(header, "\r\n")
	line, _ := format.CutHeaderLabel(header[bytes.LastIndexByte(header, '\n')+1:])
	for _, field := range f.newCoder(order.Key{Finder: order.WholeLine}).Fields(nil, line) {
		names = append(names, line[field.Start:field.End])
	}
	return names
}

func (f *Format) newCoder(key order.Key) *order.Coder {
	key.Flags &= order.Blanks
	// The only error would be for invalid flags, and these are always valid.
	compiled, _ := order.New(order.Spec{Keys: []order.Key{key}, Separator: f.Config.Spec.Separator, MultiLine: f.Splitter != nil})
	return order.NewCoder(compiled)
}
