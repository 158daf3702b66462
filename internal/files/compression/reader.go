package compression

import (
	"errors"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
)

// A Decompressor is the layer that knows compressed inputs by their first bytes.
type Decompressor struct{}

// readSize is how much is read at a time from a compressed input.
const readSize = 64 << 10

// Open leaves an input that is not compressed as it is.
func (Decompressor) Open(in *format.Input) error {
	f := detect(in.Buffer(0))
	if f == nil {
		return nil
	}
	r := &reader{format: f}
	r.src, r.err = f.newReader(in.Buffer(readSize))
	if r.err != nil {
		return r.explain(r.err)
	}
	in.Reader = r
	in.OnClose(r.src.Close)
	return nil
}

// A reader says which format an error is about, and keeps to it.
type reader struct {
	format *Format
	src    io.ReadCloser
	err    error
}

func (r *reader) Read(p []byte) (n int, _ error) {
	if r.err != nil {
		return 0, r.err
	}
	n, r.err = r.src.Read(p)
	if r.err != nil && r.err != io.EOF {
		r.err = r.explain(r.err)
	}
	return n, r.err
}

func (r *reader) explain(err error) error {
	if _, fromSource := errors.AsType[*fault.Error](err); fromSource {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is cut short", r.format.Name)
	}
	return fmt.Errorf("bad %s data (%w); --no-decompress reads the bytes as they are", r.format.Name, err)
}
