package compression

import (
	"io"

	"github.com/klauspost/compress/zstd"
)

// By RFC 8878, a frame is a header, blocks, and perhaps a checksum. A block starts
// with three bytes: from the lowest bit, 1 for being the last, 2 of type, 21 of size.
const (
	blockHeaderSize   = 3
	rleBlockType      = 1 // the type that holds one byte, whatever its size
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

// nextZstdFrame passes over skippable frames to a real one, or returns io.EOF.
func nextZstdFrame(in *input) (*zstdFrame, error) {
	if err := in.advanceToFrame(startsZstd); err != nil {
		return nil, err
	}
	f := &zstdFrame{in: in}
	return f, f.peekHeader()
}

// peekHeader waits for no more bytes than the header has.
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

// maxTextSize returns a bound on the text of the blocks read so far and the next, or
// the frame's own word for all of its text.
func (f *zstdFrame) maxTextSize() int {
	bound := (f.blocks + 1) * maxBlockText
	if f.header.HasFCS {
		// Blocks that hold less than they might must not hide an untrue size.
		return max(int(min(f.header.FrameContentSize, 1<<30)), bound/8)
	}
	return bound
}

// appendBlock appends the next block to dst, with the frame's header if it is the
// first and the checksum if it is the last. After that it returns io.EOF.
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
