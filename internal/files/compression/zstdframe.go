package compression

import (
	"io"

	"github.com/klauspost/compress/zstd"
)

// According to RFC 8878, a frame is a header, blocks, and an optional checksum. A block starts with a
// three-byte header. From the lowest bit up, it has 1 bit that marks the last block, 2 bits of type and 21
// bits of size.
const (
	blockHeaderSize   = 3
	rleBlockType      = 1 // a block of this type stores a single byte, and its size is the repeat count
	maxBlockText      = 128 << 10
	frameChecksumSize = 4
)

// A zstdFrame is a zstd frame that is being read block by block, without decoding.
type zstdFrame struct {
	in     *input
	header zstd.Header
	blocks int
	ended  bool
}

// nextZstdFrame returns the next frame that is not skippable, or io.EOF at the end of the input.
func nextZstdFrame(in *input) (*zstdFrame, error) {
	if err := in.advanceToFrame(startsZstd); err != nil {
		return nil, err
	}
	f := &zstdFrame{in: in}
	return f, f.peekHeader()
}

// peekHeader parses the frame's header without consuming it. It peeks one more byte at a time, so that it
// never blocks on a pipe for bytes beyond the header.
func (f *zstdFrame) peekHeader() error {
	for n := 4; ; n++ {
		head, err := f.in.peekFull(n)
		if err != nil {
			return err
		}
		if err := f.header.Decode(head); err != io.ErrUnexpectedEOF {
			return err
		}
	}
}

// maxTextSize returns the size of the frame's text, if the header states it. Otherwise it returns an upper
// bound on the text of the blocks read so far plus the next block.
func (f *zstdFrame) maxTextSize() int {
	bound := (f.blocks + 1) * maxBlockText
	if f.header.HasFCS {
		// The stated size may be false, so the number of blocks still counts. It counts only for an eighth,
		// because blocks need not be full.
		return max(int(min(f.header.FrameContentSize, 1<<30)), bound/8)
	}
	return bound
}

// appendBlock appends the next block to dst. It includes the frame's header before the first block, and the
// checksum after the last. Once the frame has ended, it returns io.EOF.
func (f *zstdFrame) appendBlock(dst []byte) (_ []byte, err error) {
	if f.ended {
		return dst, io.EOF
	}
	if f.blocks == 0 {
		if dst, err = appendFull(dst, f.in, f.header.HeaderSize); err != nil {
			return nil, err
		}
	}
	head, err := f.in.peekFull(blockHeaderSize)
	if err != nil {
		return nil, err
	}
	bits := int(head[0]) | int(head[1])<<8 | int(head[2])<<16
	size := bits >> 3
	if bits>>1&3 == rleBlockType {
		size = 1
	}
	f.blocks++
	f.ended = bits&1 == 1
	if f.ended && f.header.HasCheckSum {
		size += frameChecksumSize
	}
	if dst, err = appendFull(dst, f.in, blockHeaderSize+size); err != nil {
		return nil, err
	}
	return dst, nil
}
