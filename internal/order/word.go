package order

import "encoding/binary"

// Word returns the eight bytes of key that start at depth, big-endian and padded
// with zeros. Where the words of two keys with the same first depth bytes
// differ, they give the keys' order.
func Word(key []byte, depth int) uint64 {
	if depth+8 > cap(key) {
		return lastWord(key, depth)
	}
	return binary.BigEndian.Uint64(key[depth:depth+8]) & PrefixMask(len(key)-depth)
}

func lastWord(key []byte, depth int) uint64 {
	var padded [8]byte
	copy(padded[:], key[min(depth, len(key)):])
	return binary.BigEndian.Uint64(padded[:])
}

// PrefixMask returns a mask of the first n bytes of a big-endian word. It
// accepts any n, and does not branch.
func PrefixMask(n int) uint64 { return ^(^uint64(0) >> (8 * uint(max(n, 0)))) }

// The three functions below may reach past the length of b, but not past its capacity. Each slices b to
// a constant capacity, for which the compiler needs only the bounds check.

// loadWord returns the eight bytes at b[at:], the first being the least significant.
func loadWord(b []byte, at int) uint64 { return binary.LittleEndian.Uint64(b[at : at+8 : at+8]) }

// storeWord is the reverse of loadWord.
func storeWord(b []byte, at int, word uint64) { binary.LittleEndian.PutUint64(b[at:at+8:at+8], word) }

// storeBigEndian stores a word with its most significant byte first, so that bytes compare as words do.
func storeBigEndian(b []byte, at int, word uint64) { binary.BigEndian.PutUint64(b[at:at+8:at+8], word) }
