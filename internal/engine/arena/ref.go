package arena

import (
	"bytes"
	"math"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Ref is a stretch of some text: 40 bits of offset, 4 for how many further copies
// of it the Ref stands for, and 20 of length. Longer lines have a length of
// MaxLength, and their end is searched for when needed. The text always goes on for
// mem.Slack bytes after its last stretch.
type Ref uint64

const (
	RefSize     = 8
	lengthBits  = 20
	CopyBits    = 4
	offsetShift = lengthBits + CopyBits

	MaxLength = 1<<lengthBits - 1
	MaxCopies = 1<<CopyBits - 1
	MaxOffset = 1<<(64-offsetShift) - 1

	OneCopy Ref = 1 << lengthBits
)

func NewRef(offset, length int) Ref { return Ref(offset)<<offsetShift | Ref(min(length, MaxLength)) }

func (r Ref) Offset() int { return int(r >> offsetShift) }
func (r Ref) Length() int { return int(r & MaxLength) }
func (r Ref) Copies() int { return int(r >> lengthBits & MaxCopies) }

// At returns r for the same text at another offset.
func (r Ref) At(offset int) Ref { return Ref(offset)<<offsetShift | r&(1<<offsetShift-1) }

func (r Ref) In(text []byte) []byte { return text[r.Offset() : r.Offset()+r.Length()] }

// A key is compared a symbol at a time. That is seven of its bytes, padded with
// zeros, and an eighth that counts the bytes left, up to 8. So symbols order even
// keys that end in NULs, and tell where a key ends.
const SymbolSize = 7

// Symbol returns the symbol of the key r at a depth that it reaches.
func (r Ref) Symbol(text []byte, depth int) uint64 {
	left := min(uint(r.Length()-depth), uint(len(symbolMasks)-1))
	return (mem.Load(text, r.Offset()+depth) | 0xFF) & symbolMasks[left]
}

// symbolMasks is long so that the branch that bounds its index is predictable.
var symbolMasks = func() (masks [256]uint64) {
	for left := range masks {
		masks[left] = ^(math.MaxUint64 >> (8 * min(left, SymbolSize))) | uint64(min(left, SymbolSize+1))
	}
	return masks
}()

// Continues reports whether a key goes on after this symbol.
func Continues(symbol uint64) bool { return byte(symbol) > SymbolSize }

// Lines is text in which every line is followed by a delimiter.
type Lines struct {
	Text      []byte
	Delimiter byte
}

func (l *Lines) Get(r Ref) []byte {
	length := r.Length()
	if length == MaxLength {
		length = l.Measure(r)
	}
	return l.Text[r>>offsetShift:][:length]
}

func (l *Lines) Measure(r Ref) int {
	return MaxLength + max(bytes.IndexByte(l.Text[r.Offset()+MaxLength:], l.Delimiter), 0)
}

// TextOf returns the text of some lines that lie together, with their delimiters.
func (l *Lines) TextOf(refs []Ref) []byte {
	last := refs[len(refs)-1]
	return l.Text[refs[0].Offset() : last.Offset()+len(l.Get(last))+1]
}
