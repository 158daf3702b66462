// Package runio reads and writes runs: streams of compressed, checksummed blocks.
// Package codec is the public API for it.
//
// # Format
//
// All integers are little-endian.
//
//	run     "SSR" | version | block … block | end
//
//	           1        4           4            4          stored size
//	block   | method | raw size | stored size | checksum | payload |
//	end     | 0xFF   | 0        | 0           | chain    |
//
// A block holds 1 to [BlockSize] bytes, and need not end with a line. Its method
// says how the payload is compressed: 0 for not at all, 1 for S2 and 2 for zstd.
// In version 2 the method may have 0x10 added, for a block whose lines were first
// coded by package frontcode. Any step that would not shrink a block is left out.
//
// The checksum is the CRC-32C of the nine bytes before it and the payload, so
// damage is found before a decompressor sees it. The chain is the CRC-32C of all
// the blocks' checksums in order, which exposes a block that was lost, repeated
// or moved. A run that lacks the end marker was truncated.
package runio

import (
	"encoding/binary"
	"errors"
	"hash/crc32"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// BlockSize is the most data that a block holds. A Reader is fastest when it is given a buffer of at least
// this size.
const BlockSize = 64 << 10

// ErrCorrupt is returned, wrapped, for a run that is damaged or cut short.
var ErrCorrupt = errors.New("corrupt run")

const (
	magic = "SSR"

	version1 = 1 // has no front-coded blocks
	version2 = 2

	methodRaw   = 0
	methodS2    = 1
	methodZstd  = 2
	methodLines = 0x10 // a flag for front coding, added to one of the three methods above
	methodEnd   = 0xFF

	checksumOffset = 9
	headerSize     = 13
)

type header [headerSize]byte

func newHeader(method byte, raw, stored int) (h header) {
	h[0] = method
	binary.LittleEndian.PutUint32(h[1:], uint32(raw))
	binary.LittleEndian.PutUint32(h[5:], uint32(stored))
	return h
}

func endHeader(chain uint32) header {
	h := newHeader(methodEnd, 0, 0)
	h.setChecksum(chain)
	return h
}

func (h *header) method() byte           { return h[0] }
func (h *header) rawSize() int64         { return int64(binary.LittleEndian.Uint32(h[1:])) }
func (h *header) storedSize() int64      { return int64(binary.LittleEndian.Uint32(h[5:])) }
func (h *header) checksum() uint32       { return binary.LittleEndian.Uint32(h[checksumOffset:]) }
func (h *header) setChecksum(sum uint32) { binary.LittleEndian.PutUint32(h[checksumOffset:], sum) }

func (h *header) isFrontCoded() bool { return h.method()&methodLines != 0 }

// decodeBufferSize returns the size of the buffer that is needed to decode the block. The caller must have
// checked that the raw size is at most BlockSize.
func (h *header) decodeBufferSize() int {
	if h.isFrontCoded() {
		return int(h.rawSize()) + mem.Slack
	}
	return int(h.rawSize())
}

// computeChecksum returns the checksum that a block with this header and payload should have.
func (h *header) computeChecksum(payload []byte) uint32 {
	return crc(crc(0, h[:checksumOffset]), payload)
}

// extendChain returns chain updated with this block's checksum.
func (h *header) extendChain(chain uint32) uint32 { return crc(chain, h[checksumOffset:]) }

// crc updates a CRC-32C. It asks for the table on each call, so that the table is not built at start-up.
func crc(sum uint32, b []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
}
