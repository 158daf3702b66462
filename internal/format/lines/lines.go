// Package lines is the format that GNU sort knows: each line is a record.
package lines

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Config describes the lines to be read.
type Config struct {
	Spec         order.Spec
	Keys         []format.Key // Spec's, with their names
	Header       int
	HeaderPrefix string
}

// A Format passes lines on as they are, less any header.
type Format struct {
	config     Config
	unresolved bool // some key names a column that no header has shown yet
}

// New returns a Format for the inputs of one job.
func New(config Config) *Format {
	return &Format{config: config, unresolved: format.Named(config.Keys)}
}

// Spec is final once the named columns have been found.
func (f *Format) Spec() (order.Spec, bool) { return f.config.Spec, !f.unresolved }

// Open takes the header off an input.
func (f *Format) Open(in *format.Input) error {
	c := &f.config
	if c.Header <= 0 && c.HeaderPrefix == "" {
		return nil
	}
	text := in.Buffer(len(c.HeaderPrefix))
	if _, err := text.Peek(1); err != nil {
		return nil // it is empty, or the next read meets the error again
	}
	header, err := readHeader(text, c)
	if err != nil {
		return err
	}
	in.SetHeader(header)
	if f.unresolved {
		return f.resolve(header)
	}
	return nil
}

// resolve finds the named columns among the fields of the header's lines.
func (f *Format) resolve(header format.Header) error {
	spec := &f.config.Spec
	compiled, err := order.New(*spec)
	if err != nil {
		return err
	}
	coder := order.NewCoder(compiled)
	var rows [][][]byte
	for line := range bytes.SplitSeq(header.Text, []byte{spec.Delimiter()}) {
		if len(line) > 0 {
			rows = append(rows, coder.Fields(line))
		}
	}
	keys, err := format.Resolve(f.config.Keys, rows)
	if err != nil {
		return err
	}
	spec.Keys = format.Positions(keys)
	f.unresolved = false
	return nil
}

// Locate counts the header's lines too.
func (f *Format) Locate(in *format.Input, n int64, line []byte) (int64, []byte) {
	return int64(in.HeaderLines) + n, line
}
