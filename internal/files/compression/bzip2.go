package compression

import (
	"bufio"
	"io"

	"github.com/dsnet/compress/bzip2"
)

var bzip2Format = Format{
	Name:       "bzip2",
	extensions: []string{".bz2"},
	starts:     startsBzip2,
	memory:     func(*bufio.Reader) int64 { return bzip2Memory },
	newReader: func(in *input) (io.ReadCloser, error) {
		in.use(bzip2Memory)
		r, err := bzip2.NewReader(&bzip2Streams{in: in}, nil)
		return io.NopCloser(r), err // its Close only repeats an error
	},
	newWriter: func(dst io.Writer, _ int) (io.WriteCloser, error) {
		buffered := bufio.NewWriterSize(dst, readSize)
		w, err := bzip2.NewWriter(buffered, &bzip2.WriterConfig{Level: bzip2Level})
		return flushingWriter{w, buffered}, err
	},
	writerMemory: func(int) int64 { return 16 << 20 },
}

const (
	bzip2Memory = 10 << 20 // for blocks of the largest size
	bzip2Level  = 3        // blocks of 300 kB; sorting one takes forty times that
)
