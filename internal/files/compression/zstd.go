package compression

import (
	"bufio"
	"bytes"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
)

var zstdFormat = Format{
	Name:         "zstd",
	extensions:   []string{".zst"},
	starts:       startsZstd,
	memory:       zstdMemory,
	newReader:    openZstd,
	newWriter:    newZstdWriter,
	writerMemory: func(int) int64 { return 6 << 20 },
}

// startsZstd also holds for lz4 that starts with a skippable frame.
func startsZstd(r *bufio.Reader) bool {
	return format.StartsWith(r, "\x28\xB5\x2F\xFD") || startsSkippable(r)
}

func zstdMemory(r *bufio.Reader) int64 {
	head, _ := r.Peek(zstd.HeaderMaxSize)
	var h zstd.Header
	if h.Decode(head) != nil || h.Skippable {
		return decoderMemory(8 << 20) // the largest window that zstd uses unasked
	}
	return decoderMemory(window(&h))
}

// window returns how far back a frame may refer.
func window(h *zstd.Header) int64 {
	const largest = 1 << 42 // above any that the format can declare
	if h.SingleSegment {
		return int64(min(h.FrameContentSize, largest))
	}
	return int64(h.WindowSize)
}

func decoderMemory(window int64) int64 { return window + min(window, 2<<20) + 512<<10 }

// frames splits zstd into its frames, of which pzstd, seekable files and cat make
// many. Their blocks tell their sizes, so a frame's end is found without decoding it.
type frames struct {
	in        *input
	largest   int           // the most text that a part may have
	whole     *zstd.Decoder // for parts
	streaming *zstd.Decoder
	roomy     bool // streaming has twice its window
}

// A zstdReader closes the decoders too.
type zstdReader struct {
	*partReader
	frames *frames
}

func openZstd(in *input) (_ io.ReadCloser, err error) {
	f := &frames{in: in}
	if in.Workers > 1 {
		// All parts, packed and unpacked, get a quarter of the budget at most.
		const largestPart = 32 << 20
		f.largest = int(min(in.Budget()/4/2/int64(in.Workers+1), largestPart))
		f.whole, err = newZstdDecoder(in.Workers, false)
	}
	return zstdReader{newPartReader(in, f), f}, err
}

// newZstdDecoder returns one that leaves the check of windows to us.
func newZstdDecoder(concurrency int, roomy bool) (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(concurrency), zstd.WithDecoderLowmem(!roomy), zstd.WithDecoderMaxWindow(1<<41))
}

func (r zstdReader) Close() error {
	err := r.partReader.Close()
	for _, d := range []*zstd.Decoder{r.frames.whole, r.frames.streaming} {
		if d != nil {
			d.Close()
		}
	}
	return err
}

func (f *frames) split(p *part) (io.Reader, error) {
	for text := 0; text < partSize && (text == 0 || !f.in.waiting()); {
		frame, err := nextFrame(f.in)
		if err != nil {
			return nil, err
		}
		start := len(p.packed)
		for !frame.ended && text+frame.mostText() <= f.largest {
			if p.packed, err = frame.appendBlock(p.packed); err != nil {
				return nil, err
			}
		}
		if !frame.ended {
			taken := bytes.Clone(p.packed[start:])
			p.packed = p.packed[:start]
			return f.stream(frame, taken)
		}
		text += max(frame.mostText(), len(p.packed)-start)
	}
	return nil, nil
}

// stream starts to decode a frame as it comes, of which some has been taken already.
func (f *frames) stream(frame *frame, taken []byte) (_ io.Reader, err error) {
	window := window(&frame.header)
	if err := f.in.allowWindow(window, decoderMemory(window)); err != nil {
		return nil, err
	}
	// A decoder without room for two windows moves one for every 2 MiB that it adds.
	const long = 16 << 20
	roomy := window >= long && 2*window <= f.in.Budget()/2
	if roomy {
		f.in.use(2 * window)
	}
	if f.streaming == nil || f.roomy != roomy {
		if f.streaming, err = newZstdDecoder(1, roomy); err != nil {
			return nil, err
		}
		f.roomy = roomy
	}
	blocks := lineio.NewFilter(func(dst []byte) ([]byte, error) {
		dst, err := frame.appendBlock(dst)
		if err == io.ErrUnexpectedEOF { // which, before the first block, the decoder takes for a clean end
			err = fmt.Errorf("within a frame: %w", err)
		}
		return dst, err
	})
	return f.streaming, f.streaming.Reset(io.MultiReader(bytes.NewReader(taken), blocks))
}

func (f *frames) decode(p *part) (err error) {
	p.text, err = f.whole.DecodeAll(p.packed, p.text[:0])
	return err
}

func newZstdWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	return zstd.NewWriter(dst, zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(min(workers, 2)), zstd.WithZeroFrames(true))
}
