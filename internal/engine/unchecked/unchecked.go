// Package unchecked reads and writes slices without bounds checks, which would be a third of the
// instructions in the engine's hottest loops. The functions may reach past a slice's length, so the
// caller must be sure of its capacity. They do check bounds when built with the race detector.
//
// Only the packages of internal/engine may import it, since their offsets come from the engine's
// own indexes. Code whose offsets depend on what an input says, such as a parser, must use checked
// slices.
package unchecked

import (
	"encoding/binary"
	"unsafe"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Reinterpret reinterprets the memory of s as 64-bit integers. s must be 8-byte
// aligned.
func Reinterpret[T ~uint64, E ~byte | ~uint64](s []E) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0]))/8)
}

// Load returns the eight bytes at b[at:] as a big-endian integer.
func Load(b []byte, at int) uint64 { return binary.BigEndian.Uint64(wordAt(b, at)) }

// LoadLittle returns the eight bytes at b[at:] as a little-endian integer.
func LoadLittle(b []byte, at int) uint64 { return binary.LittleEndian.Uint64(wordAt(b, at)) }

// StoreLittle writes word to b[at:] in little-endian order.
func StoreLittle(b []byte, at int, word uint64) {
	binary.LittleEndian.PutUint64(wordAt(b, at), word)
}

// At returns &s[i].
func At[T any](s []T, i uint32) *T {
	if checked {
		_ = s[i]
	}
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// ChunkSize is the unit in which CopyChunks copies.
const ChunkSize = 32

// CopyChunks copies size bytes from src[from:] to dst[to:]. size must be a
// multiple of ChunkSize, from ChunkSize to mem.Slack.
//
// It is for copying a line together with whatever follows it. That takes a few
// vector moves, where memmove would branch unpredictably on each line's length.
func CopyChunks(dst []byte, to int, src []byte, from, size int) {
	d := (*[4][ChunkSize]byte)(address(dst, to, size))
	s := (*[4][ChunkSize]byte)(address(src, from, size))
	d[0] = s[0]
	if size > ChunkSize {
		d[1] = s[1]
		if size > 2*ChunkSize {
			d[2] = s[2]
			if size > 3*ChunkSize {
				d[3] = s[3]
			}
		}
	}
}

// CopyWithSlack copies max(size, mem.Slack) bytes from src[from:] to dst[to:], so
// both slices need that capacity. Copying the same length for nearly all lines
// costs less than the branches in memmove.
func CopyWithSlack(dst []byte, to int, src []byte, from, size int) {
	if size > mem.Slack {
		copy(dst[to:to+size], src[from:from+size])
		return
	}
	// Calling CopyChunks would make this function too large to inline.
	d := (*[2][mem.Slack / 2]byte)(address(dst, to, mem.Slack))
	s := (*[2][mem.Slack / 2]byte)(address(src, from, mem.Slack))
	d[0] = s[0]
	d[1] = s[1]
}

func wordAt(b []byte, at int) []byte { return (*[8]byte)(address(b, at, 8))[:] }

func address(b []byte, at, size int) unsafe.Pointer {
	if checked {
		_ = b[at : at+size] // panics if the bytes are beyond b's capacity
	}
	return unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at)
}
