package compression

import (
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A part is a group of complete gzip members or zstd frames, which can be decoded independently.
type part struct {
	compressed, text []byte
}

// partSize is how much text a part should hold to be worth handing to a worker.
const partSize = 512 << 10

// A splitter cuts a compressed input into parts that can be decoded in parallel.
type splitter interface {
	// split appends complete members or frames to p.compressed. If it then meets one that is too large for a
	// part, or whose size is unknown, it returns a reader of that one's text. The reader must be read to its
	// end before the next call. At the end of the input, split returns io.EOF.
	split(p *part) (stream io.Reader, err error)

	// decode decompresses p.compressed into p.text. It is called concurrently.
	decode(p *part) error
}

// A partReader reads the text of a splitter's parts and streams, in order.
type partReader struct {
	in       *input
	splitter splitter
	pipeline *parallel.Pipeline[part]
	unread   []byte    // the text of the current part that has not been returned yet
	stream   io.Reader // read after the parts in the pipeline, or nil
	err      error     // returned after the parts and the stream
}

func newPartReader(in *input, s splitter) *partReader {
	return &partReader{in: in, splitter: s, pipeline: parallel.NewPipeline[part](in.Workers)}
}

func (r *partReader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 {
		r.startParts()
		switch {
		case r.pipeline.Len() > 0:
			next, err := r.pipeline.Next()
			if err != nil {
				return 0, err
			}
			r.unread = next.text
			r.in.reserveMemory(int64(r.pipeline.Cap() * (cap(next.compressed) + cap(next.text))))
		case r.stream != nil:
			n, err := r.stream.Read(p)
			if err == io.EOF {
				r.stream, err = nil, nil
			}
			if n > 0 || err != nil {
				return n, err
			}
		case r.err != nil:
			return 0, r.err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *partReader) startParts() {
	for r.stream == nil && r.err == nil && (r.pipeline.Len() == 0 || !r.in.wouldBlock()) {
		next := r.pipeline.FreePart()
		if next == nil {
			return
		}
		next.compressed = next.compressed[:0]
		r.stream, r.err = r.splitter.split(next)
		if len(next.compressed) > 0 && (r.err == nil || r.err == io.EOF) {
			r.pipeline.Start(r.splitter.decode)
		}
	}
}

func (r *partReader) Close() error {
	r.pipeline.Close()
	return nil
}

// appendFull appends the next n bytes of src to dst.
func appendFull(dst []byte, src io.Reader, n int) ([]byte, error) {
	dst = mem.Grow(dst, n)
	_, err := io.ReadFull(src, dst[len(dst):len(dst)+n])
	return dst[:len(dst)+n], lineio.NoEOF(err)
}
