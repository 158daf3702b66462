package compression

import (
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
	matches:      startsZstd,
	readerMemory: zstdMemory,
	newReader:    openZstd,
	newWriter:    newZstdWriter,
	writerMemory: func(int) int64 { return 6 << 20 },
}

// startsZstd reports whether a zstd frame or a skippable frame comes next in r. It is therefore also true of
// lz4 data that starts with a skippable frame.
func startsZstd(r format.Peeker) bool {
	return format.StartsWith(r, "\x28\xB5\x2F\xFD") || startsSkippable(r)
}

func zstdMemory(r format.Peeker) int64 {
	head, _ := r.Peek(zstd.HeaderMaxSize)
	var h zstd.Header
	if h.Decode(head) != nil || h.Skippable {
		return zstdDecoderMemory(8 << 20) // the largest window that zstd uses without --long or --ultra
	}
	return zstdDecoderMemory(zstdWindowSize(&h))
}

// zstdWindowSize returns the frame's window size, which is how far back its matches may refer.
func zstdWindowSize(h *zstd.Header) int64 {
	const largest = 1 << 42 // larger than any window that a header can declare
	if h.SingleSegment {
		return int64(min(h.FrameContentSize, largest))
	}
	return int64(h.WindowSize)
}

func zstdDecoderMemory(window int64) int64 { return window + min(window, 2<<20) + 512<<10 }

// A zstdSplitter splits a zstd input into its frames. An input has many frames if it was written by pzstd, is
// in the seekable format, or is a concatenation of files. Each block states its size, so the end of a frame
// can be found without decoding it.
type zstdSplitter struct {
	in            *input
	maxPartText   int           // the most text that a part may have
	partDecoder   *zstd.Decoder // decodes whole parts, concurrently
	streamDecoder *zstd.Decoder
	doubleWindow  bool // streamDecoder has a buffer of twice the window size
}

// A zstdReader is a partReader whose Close also closes the splitter's decoders.
type zstdReader struct {
	*partReader
	frames *zstdSplitter
}

func openZstd(in *input) (_ io.ReadCloser, err error) {
	f := &zstdSplitter{in: in}
	if in.Workers > 1 {
		// The compressed and decompressed buffers of all parts together get at most a quarter of the budget.
		const largestPart = 32 << 20
		f.maxPartText = int(min(in.Budget()/4/2/int64(in.Workers+1), largestPart))
		f.partDecoder, err = newZstdDecoder(in.Workers, false)
	}
	return zstdReader{newPartReader(in, f), f}, err
}

// newZstdDecoder returns a decoder with practically no limit on the window, since we check windows against
// the budget ourselves.
func newZstdDecoder(concurrency int, doubleWindow bool) (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(concurrency), zstd.WithDecoderLowmem(!doubleWindow), zstd.WithDecoderMaxWindow(1<<41))
}

func (r zstdReader) Close() error {
	err := r.partReader.Close()
	for _, d := range []*zstd.Decoder{r.frames.partDecoder, r.frames.streamDecoder} {
		if d != nil {
			d.Close()
		}
	}
	return err
}

func (f *zstdSplitter) split(p *part) (io.Reader, error) {
	for text := 0; text < partSize && (text == 0 || !f.in.wouldBlock()); {
		frame, err := nextZstdFrame(f.in)
		if err != nil {
			return nil, err
		}
		start := len(p.compressed)
		for !frame.ended && text+frame.maxTextSize() <= f.maxPartText {
			if p.compressed, err = frame.appendBlock(p.compressed); err != nil {
				return nil, err
			}
		}
		if !frame.ended {
			consumed := bytes.Clone(p.compressed[start:])
			p.compressed = p.compressed[:start]
			return f.streamFrame(frame, consumed)
		}
		text += max(frame.maxTextSize(), len(p.compressed)-start)
	}
	return nil, nil
}

// streamFrame returns a reader that decodes a frame incrementally. consumed holds the start of the frame,
// which has already been read from the input.
func (f *zstdSplitter) streamFrame(frame *zstdFrame, consumed []byte) (_ io.Reader, err error) {
	window := zstdWindowSize(&frame.header)
	if err := f.in.reserveWindow(window, zstdDecoderMemory(window)); err != nil {
		return nil, err
	}
	// Unless its buffer holds two windows, the decoder copies the whole window after every 2 MiB of output,
	// which is slow for a long window.
	const longWindow = 16 << 20
	doubleWindow := window >= longWindow && 2*window <= f.in.Budget()/2
	if doubleWindow {
		f.in.reserveMemory(2 * window)
	}
	if f.streamDecoder == nil || f.doubleWindow != doubleWindow {
		if f.streamDecoder, err = newZstdDecoder(1, doubleWindow); err != nil {
			return nil, err
		}
		f.doubleWindow = doubleWindow
	}
	blocks := lineio.NewFilter(func(dst []byte) ([]byte, error) {
		dst, err := frame.appendBlock(dst)
		if err == io.ErrUnexpectedEOF { // unless wrapped, the decoder takes it for a clean end before the first block
			err = fmt.Errorf("within a frame: %w", err)
		}
		return dst, err
	})
	return f.streamDecoder, f.streamDecoder.Reset(io.MultiReader(bytes.NewReader(consumed), blocks))
}

func (f *zstdSplitter) decode(p *part) (err error) {
	p.text, err = f.partDecoder.DecodeAll(p.compressed, p.text[:0])
	return err
}

func newZstdWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	return zstd.NewWriter(dst, zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(min(workers, 2)), zstd.WithZeroFrames(true))
}
