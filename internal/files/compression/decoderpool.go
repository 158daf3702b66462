package compression

import (
	"io"
	"sync"
)

// A decoder is a library's decompressing reader, which can be reused for another input.
type decoder interface {
	io.Reader
	Reset(src io.Reader) error
}

// A pooledDecoder returns its decoder to the job's pool when it is closed, but only if the input was read to
// its end. The bzip2 decoder otherwise still holds text, which Reset does not discard.
type pooledDecoder struct {
	decoder decoder
	pool    *sync.Pool
	atEOF   bool
}

// openWithLibrary decompresses src with a library decoder in place of the tool t. The inputs of a job reuse
// decoders, because allocating a decoder's tables takes longer than reading a small file.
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
