package compression

import (
	"io"
	"sync"
)

// A decoder is a library's reader that can start on another input.
type decoder interface {
	io.Reader
	Reset(src io.Reader) error
}

// A borrowed is a decoder that goes back to its job when it is closed, if it has reached its
// input's end. Before that, bzip2's holds text that would outlast Reset.
type borrowed struct {
	decoder decoder
	spares  *sync.Pool
	ended   bool
}

// readInstead has a library do a tool's work on src. A job's inputs take turns with
// a decoder, since making its tables takes longer than reading a small file.
func (in *input) readInstead(t *tool, src io.Reader, create func() decoder) (io.ReadCloser, error) {
	spares := in.Tools.spareDecoders(t)
	d, found := spares.Get().(decoder)
	if !found {
		d = create()
	}
	return &borrowed{decoder: d, spares: spares}, d.Reset(src)
}

func (b *borrowed) Read(p []byte) (int, error) {
	n, err := b.decoder.Read(p)
	b.ended = err == io.EOF
	return n, err
}

func (b *borrowed) Close() error {
	if b.ended {
		b.spares.Put(b.decoder)
	}
	return nil
}

func (t *Tools) spareDecoders(instead *tool) *sync.Pool {
	if t == nil {
		return new(sync.Pool)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.spares[instead] == nil {
		t.spares[instead] = new(sync.Pool)
	}
	return t.spares[instead]
}
