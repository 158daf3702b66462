// Package kway merges spans of sorted lines with a heap. It serves both the merge
// of runs and the merge of the presorted blocks within a run.
//
// # Offset-value codes
//
// Neighbours in sorted text share long prefixes, so a fixed word of each key would
// tie at nearly every comparison. Instead, a key is cut into columns of six bytes,
// and stands in the heap for where it first differs from a smaller key, its base,
// and for what it has there:
//
//	base   usr/sh are/do c/
//	key    usr/sh are/ma n/      code: column 1, "are/ma"
//
// Of two keys with the same base, the one that differs later, or there by less, is
// the smaller, so their codes compare as they do. And if their codes differ, the
// loser's code is also right for the winner as its base. Only equal codes need a
// look at the text, from that column on.
//
// Every node of the heap has its parent as its base. When the root is written, its
// children and the next line of its span thus all have the same base: that root.
package kway

import (
	"math/bits"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A code is, from the top: 12 bits that count down with the column, the column's
// bytes padded with zeros, and 4 bits for how many of them the key has.
type code = uint64

const (
	columnSize = 6
	columnBits = 12
	sizeBits   = 4
	lastColumn = 1<<columnBits - 2

	// sameKey is the code of a key that equals its base.
	sameKey code = 0

	// longestKey is where keys are cut. Lines that agree so far are compared whole.
	longestKey = lastColumn * columnSize
)

// columnMasks keep the first bytes of a word, for each size that a column can have.
var columnMasks = [8]uint64{0, 0xFF << 56, 0xFFFF << 48, 0xFFFFFF << 40, 0xFFFFFFFF << 32, 0xFFFFFFFFFF << 24, 0xFFFFFFFFFFFF << 16}

// newCode returns the code of a key that shares so many bytes with its base, and is
// not equal to it. Keys have eight bytes of spare capacity.
func newCode(key []byte, shared int) code { return codeAt(key, 0, len(key), shared) }

// codeAt is newCode for the key text[at:at+keySize].
func codeAt(text []byte, at, keySize, shared int) code {
	column := int(uint32(shared) / columnSize)
	size := min(keySize-column*columnSize, columnSize)
	value := mem.Load(text, at+column*columnSize) & columnMasks[size&7]
	return uint64(lastColumn+1-column)<<(64-columnBits) | value>>columnBits | uint64(size)
}

// codeFor returns the code of key for a base that is no greater.
func codeFor(key, base []byte) code {
	shared := sharedPrefix(key, base, 0)
	if shared == len(key) {
		return sameKey
	}
	return newCode(key, shared)
}

// goesOn reports whether keys with this code may differ after its column. One that
// ends with a full column has an empty one after it.
func goesOn(c code) bool { return c%(1<<sizeBits) == columnSize }

// columnEnd returns the offset that follows a code's column.
func columnEnd(c code) int { return int(lastColumn+2-c>>(64-columnBits)) * columnSize }

// sharedPrefix returns how many bytes two keys share, given that they share from.
func sharedPrefix(a, b []byte, from int) int {
	shorter := min(len(a), len(b))
	for ; from < shorter; from += 8 {
		if differences := mem.LoadLittle(a, from) ^ mem.LoadLittle(b, from); differences != 0 {
			return min(from+bits.TrailingZeros64(differences)/8, shorter)
		}
	}
	return shorter
}
