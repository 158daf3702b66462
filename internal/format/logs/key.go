package logs

import (
	"bytes"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/order"
)

// newViewer returns one that heeds the job's key, which may name a column of the input's header.
func (f *Format) newViewer(in *format.Input) (_ *viewer, err error) {
	v := &viewer{parser: f.Config.Spec.Times, timeFormat: f.TimeFormat}
	if f.key == nil {
		return v, nil
	}
	keys := []format.Key{*f.key}
	if names := f.columns(in.Header.Text); format.HasColumns(names, keys) {
		if keys, err = format.Resolve(keys, [][][]byte{names}); err == nil {
			v.fields = f.coder(keys[0].Key)
			v.bounded = keys[0].Bounded()
		}
		return v, err
	}
	v.name = strings.TrimPrefix(f.key.Name, ".")
	v.path, err = jsonl.ParsePath(f.key.Name)
	return v, err
}

// columns returns the fields of a header's last line.
func (f *Format) columns(header []byte) (names [][]byte) {
	header = bytes.TrimRight(header, "\r\n")
	line := header[bytes.LastIndexByte(header, '\n')+1:]
	for _, field := range f.coder(order.Key{Finder: order.WholeLine}).Fields(nil, line) {
		names = append(names, line[field.Start:field.End])
	}
	return names
}

func (f *Format) coder(key order.Key) *order.Coder {
	key.Flags &= order.Blanks
	compiled, _ := order.New(order.Spec{Keys: []order.Key{key}, Separator: f.Config.Spec.Separator}) // such flags are valid
	return order.NewCoder(compiled)
}
