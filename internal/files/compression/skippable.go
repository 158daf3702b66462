package compression

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
)

// A skippable frame is a frame that both zstd and lz4 decoders ignore. It has one of sixteen magic numbers, a
// four-byte size, and that many bytes of data. The output of pzstd starts with one.
const skippableHeaderSize = 8

func startsSkippable(r format.Peeker) bool {
	head, _ := r.Peek(1)
	return len(head) == 1 && head[0]&0xF0 == 0x50 && format.StartsWith(r, string(head)+"\x2A\x4D\x18")
}

// skipSkippableFrames consumes any skippable frames that come next in r.
func skipSkippableFrames(r *bufio.Reader) error {
	for startsSkippable(r) {
		header, err := appendFull(nil, r, skippableHeaderSize)
		if err != nil {
			return err
		}
		size := binary.LittleEndian.Uint32(header[4:])
		if _, err := io.CopyN(io.Discard, r, int64(size)); err != nil {
			return lineio.NoEOF(err)
		}
	}
	return nil
}

// advanceToFrame skips any skippable frames, and then returns the result of checkNextStream.
func (in *input) advanceToFrame(starts func(format.Peeker) bool) error {
	if err := skipSkippableFrames(in.Reader); err != nil {
		return err
	}
	return in.checkNextStream(starts)
}
