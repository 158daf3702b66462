package compression

import (
	"bufio"
	"io"

	"github.com/dsnet/compress/bzip2"

	"github.com/smoothsort/smoothsort/internal/format"
)

var bzip2Format = Format{
	Name:       "bzip2",
	extensions: []string{".bz2"},
	starts:     startsBzip2,
	memory:     func(*bufio.Reader) int64 { return bzip2Memory },
	newReader: func(in *input) (io.ReadCloser, error) {
		in.use(bzip2Memory)
		r, err := bzip2.NewReader(in.Reader, nil)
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

// startsBzip2 asks for more than "BZh", with which text may well start: a level, and
// the mark of a block or of the end.
func startsBzip2(r *bufio.Reader) bool {
	if !format.StartsWith(r, "BZh") {
		return false
	}
	head, _ := r.Peek(4)
	if len(head) < 4 || head[3] < '1' || head[3] > '9' {
		return false
	}
	start := string(head)
	return format.StartsWith(r, start+"1AY&SY") || format.StartsWith(r, start+"\x17\x72\x45\x38\x50\x90")
}
