package compression

import (
	"encoding/binary"
	"io"

	"github.com/smoothsort/smoothsort/internal/format"
)

// By the LZ4 Frame Format Description, a frame is
//
//	| magic (4) | flags | block limit | text size (8)? | dictionary (4)? | check | block … | 0 (4) | checksum (4)? |
//
// and a block is its size (4), its data, and perhaps a checksum (4). A legacy frame has
// only its magic and blocks, up to the end of the input or another magic number.
const (
	lz4WordSize      = 4
	lz4MinHeaderSize = 7
	lz4StoredBit     = 1 << 31 // of a block's size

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
	bytesLeft  int64 // of the header or the block at hand
	sawEndMark bool  // the frame ends after that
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

// optionalFieldSize returns the size of a field if the frame has it, or else 0.
func (f *lz4Frame) optionalFieldSize(flag byte, size int64) int64 {
	if f.flags&flag == 0 {
		return 0
	}
	return size
}

// Read leaves it to the decoder to notice a frame that is cut short.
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
