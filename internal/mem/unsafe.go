package mem

import (
	"encoding/binary"
	"unsafe"
)

// Words views b, which must come from Map, as 64-bit integers.
func Words[T ~uint64](b []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/8)
}

// The functions below reach into b's capacity without a bounds check, which in the
// hottest loops is a third of the instructions. The caller must be sure of the
// room. Under the race detector they do check, so the tests prove the callers.

// Load returns the eight bytes at b[at:], the first being the most significant.
func Load(b []byte, at int) uint64 { return binary.BigEndian.Uint64(view[[8]byte](b, at)[:]) }

// LoadLittle is Load with the first byte least significant.
func LoadLittle(b []byte, at int) uint64 { return binary.LittleEndian.Uint64(view[[8]byte](b, at)[:]) }

// Store is the reverse of Load.
func Store(b []byte, at int, word uint64) { binary.BigEndian.PutUint64(view[[8]byte](b, at)[:], word) }

// StoreLittle is the reverse of LoadLittle.
func StoreLittle(b []byte, at int, word uint64) {
	binary.LittleEndian.PutUint64(view[[8]byte](b, at)[:], word)
}

// Slack is the spare capacity that buffers of lines end with, so that any line can
// be read past its end.
const Slack = 128

// Chunk is the size of what CopyChunk copies.
const Chunk = 32

// CopyChunk copies part of a line and whatever follows it. That is a few vector
// moves, where memmove would branch, unpredictably, on each line's length.
func CopyChunk(dst []byte, to int, src []byte, from int) {
	d, s := view[[2][16]byte](dst, to), view[[2][16]byte](src, from)
	d[0] = s[0]
	d[1] = s[1]
}

func view[T [8]byte | [2][16]byte](b []byte, at int) (p *T) {
	if checked {
		_ = b[at : at+int(unsafe.Sizeof(*p))]
	}
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at))
}
