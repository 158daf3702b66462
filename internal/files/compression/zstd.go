package compression

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/smoothsort/smoothsort/internal/format"
)

var zstdFormat = Format{
	Name:       "zstd",
	extensions: []string{".zst"},
	starts:     startsZstd,
	memory:     zstdMemory,
	newReader:  openZstd,
	newWriter:  newZstdWriter,
}

// maxWindow is the zstd program's own default limit.
const maxWindow = 128 << 20

func startsZstd(r *bufio.Reader) bool {
	head, _ := r.Peek(1)
	if len(head) == 1 && head[0]&0xF0 == 0x50 {
		// pzstd starts with a skippable frame, of which there are sixteen kinds.
		return format.StartsWith(r, string(head)+"\x2A\x4D\x18")
	}
	return format.StartsWith(r, "\x28\xB5\x2F\xFD")
}

func zstdMemory(r *bufio.Reader) int64 {
	window := int64(8 << 20)
	head, _ := r.Peek(zstd.HeaderMaxSize)
	if h := new(zstd.Header); h.Decode(head) == nil && !h.Skippable {
		window = int64(min(h.WindowSize, maxWindow))
		if h.SingleSegment {
			window = int64(min(h.FrameContentSize, maxWindow))
		}
	}
	return window + min(window, 2<<20) + 512<<10
}

func openZstd(src *bufio.Reader) (io.ReadCloser, error) {
	d, err := zstd.NewReader(src, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return d.IOReadCloser(), nil
}

func newZstdWriter(dst io.Writer, workers int) (io.WriteCloser, error) {
	return zstd.NewWriter(dst, zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(min(workers, 2)), zstd.WithZeroFrames(true))
}
