package compression

import (
	"io"

	"github.com/pierrec/lz4/v4"

	"github.com/smoothsort/smoothsort/internal/format"
)

var lz4Format = Format{
	Name:         "lz4",
	extensions:   []string{".lz4"},
	matches:      startsLZ4,
	readerMemory: lz4Memory,
	newReader:    openLZ4,
	newWriter:    newLZ4Writer,
	writerMemory: func(int) int64 { return 1 << 20 },
}

const (
	lz4Magic       = "\x04\x22\x4D\x18"
	lz4LegacyMagic = "\x02\x21\x4C\x18"
)

func startsLZ4(r format.Peeker) bool {
	return format.StartsWith(r, lz4Magic) || format.StartsWith(r, lz4LegacyMagic)
}

// lz4Memory returns the memory needed to read the next frame, which is two blocks. The largest block size is
// in the frame's sixth byte.
func lz4Memory(r format.Peeker) int64 {
	const largest = 8 << 20
	head, _ := r.Peek(6)
	if len(head) < 6 || string(head[:4]) != lz4Magic {
		return 2 * largest
	}
	return 2 << (8 + 2*(head[5]>>4&7))
}

// An lz4Reader gives the library one frame at a time. The library could read consecutive frames by itself,
// but it assumes that a legacy frame extends to the end of the input.
type lz4Reader struct {
	in      *input
	decoder *lz4.Reader
}

func openLZ4(in *input) (io.ReadCloser, error) {
	r := &lz4Reader{in: in, decoder: lz4.NewReader(nil)}
	return io.NopCloser(r), r.nextFrame()
}

func (r *lz4Reader) nextFrame() error {
	if err := r.in.advanceToFrame(startsLZ4); err != nil {
		return err
	}
	r.in.reserveMemory(lz4Memory(r.in.Reader))
	frame, err := newLZ4Frame(r.in)
	r.decoder.Reset(frame)
	return err
}

func (r *lz4Reader) Read(p []byte) (int, error) {
	for {
		n, err := r.decoder.Read(p)
		if err == io.EOF {
			err = r.nextFrame()
		}
		if n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
}

func newLZ4Writer(dst io.Writer, _ int) (io.WriteCloser, error) {
	w := lz4.NewWriter(dst)
	return w, w.Apply(lz4.BlockSizeOption(lz4.Block256Kb))
}
