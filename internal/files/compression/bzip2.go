package compression

import (
	"bufio"
	"io"

	"github.com/dsnet/compress/bzip2"
	"github.com/smoothsort/smoothsort/internal/format"
)

var bzip2Format = Format{
	Name:         "bzip2",
	extensions:   []string{".bz2"},
	matches:      startsBzip2,
	readerMemory: func(format.Peeker) int64 { return bzip2Memory },
	newReader:    openBzip2,
	newWriter: func(dst io.Writer, _ int) (io.WriteCloser, error) {
		buffered := bufio.NewWriterSize(dst, readSize)
		w, err := bzip2.NewWriter(buffered, &bzip2.WriterConfig{Level: bzip2Level})
		return flushingWriter{w, buffered}, err
	},
	writerMemory: func(int) int64 { return 16 << 20 },
	tool:         &bzip2Tool,
}

// bzip2Tool is used only to compress. The library decompresses about as fast, without a second process.
var bzip2Tool = tool{
	name:            "bzip2",
	optionVariables: []string{"BZIP2", "BZIP"},
	probeArgs:       []string{"-c"},
	probePrefix:     bzip2Magic,
	compressArgs:    func(string, int) []string { return []string{"-c"} },
}

const (
	bzip2Memory = 10 << 20 // enough to read blocks of the largest size
	bzip2Level  = 3        // blocks of 300 kB; the library needs forty times a block's size to sort it
)

func openBzip2(in *input) (io.ReadCloser, error) {
	in.reserveMemory(bzip2Memory)
	return in.openWithLibrary(&bzip2Tool, &bzip2Streams{in: in}, func() decoder { return new(bzip2.Reader) })
}
