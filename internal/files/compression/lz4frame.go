package compression

import (
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// According to the LZ4 Frame Format Description, a frame is
//
//	| magic (4) | flags | block limit | text size (8)? | dictionary (4)? | check | block … | 0 (4) | checksum (4)? |
//
// where "?" marks an optional field. A block is its size (4), its data, and an optional checksum (4). A
// legacy frame has only a magic number and blocks, and ends at the next magic number or the end of the input.
const (
	lz4WordSize      = 4
	lz4MinHeaderSize = 7
	lz4StoredBit     = 1 << 31 // set in a block's size if the block is not compressed

	lz4HasDictionary = 1 << 0
	lz4HasChecksum   = 1 << 2
	lz4HasTextSize   = 1 << 3
	lz4HasBlockSums  = 1 << 4
)

// An lz4Frame reads the bytes of one frame, without decoding them.
type lz4Frame struct {
	in         *input
	legacy     bool
	flags      byte
	bytesLeft  int64 // the unread bytes of the current header, block or end mark
	sawEndMark bool  // the frame ends when bytesLeft reaches 0
}

func newLZ4Frame(in *input) (*lz4Frame, error) {
	if format.StartsWith(in.Reader, lz4LegacyMagic) {
		return &lz4Frame{in: in, legacy: true, bytesLeft: lz4WordSize}, nil
	}
	head, err := in.peekFull(lz4MinHeaderSize)
	if err != nil {
		return nil, err
	}
	f := &lz4Frame{in: in, flags: head[lz4WordSize]}
	f.bytesLeft = lz4MinHeaderSize + f.optionalFieldSize(lz4HasTextSize, 8) + f.optionalFieldSize(lz4HasDictionary, lz4WordSize)
	return f, nil
}

// optionalFieldSize returns size if the frame has the given flag set, and otherwise 0.
func (f *lz4Frame) optionalFieldSize(flag byte, size int64) int64 {
	if f.flags&flag == 0 {
		return 0
	}
	return size
}

// Read returns the frame's compressed bytes. It does not check for truncation, which the decoder detects.
func (f *lz4Frame) Read(p []byte) (int, error) {
	if f.bytesLeft == 0 {
		if err := f.nextBlock(); err != nil {
			return 0, err
		}
	}
	n, err := f.in.Read(p[:min(int64(len(p)), f.bytesLeft)])
	f.bytesLeft -= int64(n)
	return n, err
}

func (f *lz4Frame) nextBlock() error {
	if f.sawEndMark || f.legacy && (startsLZ4(f.in.Reader) || startsSkippable(f.in.Reader)) {
		return io.EOF
	}
	if _, err := f.in.Peek(1); err != nil {
		return err
	}
	head, err := f.in.peekFull(lz4WordSize)
	if err != nil {
		return err
	}
	size := binary.LittleEndian.Uint32(head)
	if size == 0 && !f.legacy {
		f.sawEndMark = true
		f.bytesLeft = lz4WordSize + f.optionalFieldSize(lz4HasChecksum, lz4WordSize)
		return nil
	}
	f.bytesLeft = lz4WordSize + int64(size&^lz4StoredBit) + f.optionalFieldSize(lz4HasBlockSums, lz4WordSize)
	return nil
}
