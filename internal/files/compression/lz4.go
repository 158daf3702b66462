package compression

import (
	"bufio"
	"io"

	"github.com/pierrec/lz4/v4"

	"github.com/smoothsort/smoothsort/internal/format"
)

var lz4Format = Format{
	Name:       "lz4",
	extensions: []string{".lz4"},
	starts: func(r *bufio.Reader) bool {
		return format.StartsWith(r, lz4Magic) || format.StartsWith(r, lz4LegacyMagic) || afterSkippable(r) == lz4Magic
	},
	memory:       lz4Memory,
	newReader:    openLZ4,
	newWriter:    newLZ4Writer,
	writerMemory: func(int) int64 { return 1 << 20 },
}

const (
	lz4Magic       = "\x04\x22\x4D\x18"
	lz4LegacyMagic = "\x02\x21\x4C\x18"
)

// lz4Memory is that of two blocks, whose size is in the frame's sixth byte.
func lz4Memory(r *bufio.Reader) int64 {
	const largest = 8 << 20
	head, _ := r.Peek(6)
	if len(head) < 6 || string(head[:4]) != lz4Magic {
		return 2 * largest
	}
	return 2 << (8 + 2*(head[5]>>4&7))
}

func openLZ4(in *input) (io.ReadCloser, error) {
	in.use(lz4Memory(in.Reader))
	return io.NopCloser(lz4.NewReader(in.Reader)), nil
}

func newLZ4Writer(dst io.Writer, _ int) (io.WriteCloser, error) {
	w := lz4.NewWriter(dst)
	return w, w.Apply(lz4.BlockSizeOption(lz4.Block256Kb))
}
