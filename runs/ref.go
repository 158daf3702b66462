package runs

import (
	"bytes"
	"math"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A ref is a stretch of some text: 40 bits of offset, 4 for how many further copies
// of it the ref stands for, and 20 of length. Longer lines have a length of
// maxLength, and their end is searched for when needed. The text always goes on for
// mem.Slack bytes after its last stretch.
type ref uint64

const (
	refSize     = 8
	lengthBits  = 20
	copyBits    = 4
	offsetShift = lengthBits + copyBits

	maxLength = 1<<lengthBits - 1
	maxCopies = 1<<copyBits - 1
	maxOffset = 1<<(64-offsetShift) - 1

	oneCopy ref = 1 << lengthBits
)

func newRef(offset, length int) ref { return ref(offset)<<offsetShift | ref(min(length, maxLength)) }

func (r ref) offset() int { return int(r >> offsetShift) }
func (r ref) length() int { return int(r & maxLength) }
func (r ref) copies() int { return int(r >> lengthBits & maxCopies) }

// at returns r for the same text at another offset.
func (r ref) at(offset int) ref { return ref(offset)<<offsetShift | r&(1<<offsetShift-1) }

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
	return l.text[r>>offsetShift:][:length]
}

func (l *lines) measure(r ref) int {
	return maxLength + max(bytes.IndexByte(l.text[r.offset()+maxLength:], l.delimiter), 0)
}

// textOf returns the text of some lines that lie together, with their delimiters.
func (l *lines) textOf(refs []ref) []byte {
	last := refs[len(refs)-1]
	return l.text[refs[0].offset() : last.offset()+len(l.get(last))+1]
}
