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

// A pooledDecoder is a decoder that goes back to its job when it is closed, if it has reached its
// input's end. Before that, bzip2's holds text that would outlast Reset.
type pooledDecoder struct {
	decoder decoder
	pool    *sync.Pool
	atEOF   bool
}

// openWithLibrary has a library do a tool's work on src. A job's inputs take turns with
// a decoder, since making its tables takes longer than reading a small file.
func (in *input) openWithLibrary(t *tool, src io.Reader, create func() decoder) (io.ReadCloser, error) {
	pool := in.Tools.decoderPool(t)
	d, found := pool.Get().(decoder)
	if !found {
		d = create()
	}
	return &pooledDecoder{decoder: d, pool: pool}, d.Reset(src)
}

func (b *pooledDecoder) Read(p []byte) (int, error) {
	n, err := b.decoder.Read(p)
	b.atEOF = err == io.EOF
	return n, err
}

func (b *pooledDecoder) Close() error {
	if b.atEOF {
		b.pool.Put(b.decoder)
	}
	return nil
}

func (t *Tools) decoderPool(replaced *tool) *sync.Pool {
	if t == nil {
		return new(sync.Pool)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.decoderPools[replaced] == nil {
		t.decoderPools[replaced] = new(sync.Pool)
	}
	return t.decoderPools[replaced]
}
