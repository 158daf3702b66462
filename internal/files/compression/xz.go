package compression

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math"

	unxz "github.com/mikelolasagasti/xz" // which knows the filters, but cannot write
	"github.com/ulikunitz/xz"
)

var xzFormat = Format{
	Name:         "xz",
	extensions:   []string{".xz"},
	starts:       startsXZ,
	memory:       func(r *bufio.Reader) int64 { return firstXZBlock(r).dictionary + xzMemory },
	newReader:    openXZ,
	newWriter:    newXZWriter,
	writerMemory: func(int) int64 { return 10 << 20 },
}

const xzMemory = 256 << 10 // beside the dictionary

func newXZWriter(dst io.Writer, _ int) (io.WriteCloser, error) {
	// The library writes in small pieces, and its tables take some seven times its dictionary.
	buffered := bufio.NewWriterSize(dst, readSize)
	w, err := xz.WriterConfig{DictCap: 1 << 20}.NewWriter(buffered)
	return flushingWriter{w, buffered}, err
}

// A flushingWriter is a compressor that writes to a buffer.
type flushingWriter struct {
	io.WriteCloser
	buffer *bufio.Writer
}

func (w flushingWriter) Close() error { return cmp.Or(w.WriteCloser.Close(), w.buffer.Flush()) }

// An xzReader words its decoder's errors by what is known of the streams.
type xzReader struct {
	io.ReadCloser
	streams *xzStreams
}

func openXZ(in *input) (io.ReadCloser, error) {
	r := xzReader{streams: &xzStreams{in: in, overhead: xzMemory}}
	decoder, err := unxz.NewReader(r.streams, uint32(min(in.largestWindow(), math.MaxUint32)))
	r.ReadCloser = io.NopCloser(decoder)
	return r, r.explain(err)
}

func (r xzReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	return n, r.explain(err)
}

func (r xzReader) explain(err error) error {
	switch {
	case err == nil || err == io.EOF:
		return err
	case r.streams.junk:
		return errJunk
	case errors.Is(err, unxz.ErrBuf):
		return io.ErrUnexpectedEOF
	}
	return err
}
