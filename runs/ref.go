package runs

import (
	"bytes"
	"math"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A ref is a stretch of some text: 40 bits of offset above 24 of length. Longer
// lines have a length of maxLength, and their end is searched for when needed.
// The text always goes on for mem.Slack bytes after its last stretch.
type ref uint64

const (
	refSize    = 8
	lengthBits = 24
	maxLength  = 1<<lengthBits - 1
	maxOffset  = 1<<(64-lengthBits) - 1
)

func newRef(offset, length int) ref { return ref(offset)<<lengthBits | ref(min(length, maxLength)) }

func (r ref) offset() int { return int(r >> lengthBits) }
func (r ref) length() int { return int(r & maxLength) }

func (r ref) in(text []byte) []byte { return text[r.offset() : r.offset()+r.length()] }

// A key is compared a symbol at a time. That is seven of its bytes, padded with
// zeros, and an eighth that counts the bytes left, up to 8. So symbols order even
// keys that end in NULs, and tell where a key ends.
const symbolSize = 7

// symbol returns the symbol of the key r at a depth that it reaches.
func (r ref) symbol(text []byte, depth int) uint64 {
	left := min(uint(r.length()-depth), uint(len(symbolMasks)-1))
	return (mem.Load(text, r.offset()+depth) | 0xFF) & symbolMasks[left]
}

// symbolMasks is long so that the branch that bounds its index is predictable.
var symbolMasks = func() (masks [256]uint64) {
	for left := range masks {
		masks[left] = ^(math.MaxUint64 >> (8 * min(left, symbolSize))) | uint64(min(left, symbolSize+1))
	}
	return masks
}()

// continues reports whether a key goes on after this symbol.
func continues(symbol uint64) bool { return byte(symbol) > symbolSize }

// lines is text in which every line is followed by a delimiter.
type lines struct {
	text      []byte
	delimiter byte
}

func (l *lines) get(r ref) []byte {
	length := r.length()
	if length == maxLength {
		length = l.measure(r)
	}
	return l.text[r>>lengthBits:][:length]
}

func (l *lines) measure(r ref) int {
	return maxLength + max(bytes.IndexByte(l.text[r.offset()+maxLength:], l.delimiter), 0)
}
