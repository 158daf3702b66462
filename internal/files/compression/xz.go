package compression

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"math"

	unxz "github.com/mikelolasagasti/xz" // supports more filters, but cannot write
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/ulikunitz/xz"
)

var xzFormat = Format{
	Name:         "xz",
	extensions:   []string{".xz"},
	matches:      startsXZ,
	readerMemory: func(r format.Peeker) int64 { return firstXZBlock(r).dictionarySize + toolMemory },
	newReader:    openXZ,
	newWriter:    newXZWriter,
	writerMemory: func(workers int) int64 { return int64(workers) * xzThreadMemory }, // the tool needs more than the library
	tool:         &xzTool,
}

func newXZWriter(dst io.Writer, _ int) (io.WriteCloser, error) {
	// The library makes many small writes, so they are buffered. Its tables take about seven times the size
	// of its dictionary.
	buffered := bufio.NewWriterSize(dst, readSize)
	w, err := xz.WriterConfig{DictCap: 1 << 20}.NewWriter(buffered)
	return flushingWriter{w, buffered}, err
}

// A flushingWriter is a compressor that writes to a bufio.Writer, which Close flushes.
type flushingWriter struct {
	io.WriteCloser
	buffer *bufio.Writer
}

func (w flushingWriter) Close() error { return cmp.Or(w.WriteCloser.Close(), w.buffer.Flush()) }

var errNeedsXZ = errors.New("it has a filter that needs the program xz, which is missing or could not be run")

// An xzReader wraps an xz decoder and translates its errors, using what xzStreams has seen of the input.
type xzReader struct {
	io.ReadCloser
	streams *xzStreams
}

func openXZ(in *input) (_ io.ReadCloser, err error) {
	r := xzReader{streams: &xzStreams{in: in}}
	if err := r.streams.checkStart(); err != nil {
		return nil, err
	}
	r.ReadCloser = openWithXZTool(in, r.streams)
	if r.ReadCloser != nil {
		return r, nil
	}
	r.ReadCloser, err = in.openWithLibrary(&xzTool, r.streams, func() decoder {
		d, _ := unxz.NewReader(nil, uint32(min(in.maxWindow(), math.MaxUint32))) // cannot fail without an input
		return d
	})
	return r, r.translateError(err)
}

func (r xzReader) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	return n, r.translateError(err)
}

func (r xzReader) translateError(err error) error {
	switch {
	case err == nil || err == io.EOF:
		return err
	case r.streams.sawJunk:
		return errTrailingJunk
	case errors.Is(err, unxz.ErrBuf):
		return io.ErrUnexpectedEOF
	case errors.Is(err, unxz.ErrOptions):
		return errNeedsXZ
	}
	return err
}
