package runs

import (
	"bytes"
	"encoding/binary"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A ref is a stretch of some text: 40 bits of offset above 24 of length. Longer
// lines have a length of maxLength, and their end is searched for when needed.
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

// word is order.Word for the stretch r, without a branch, so that the processor
// can have many cache misses under way. text must end with eight spare bytes.
func (r ref) word(text []byte, depth int) uint64 {
	left := r.length() - depth
	at := r.offset() + depth + left&(left>>63) // no further than the stretch's end
	return binary.BigEndian.Uint64(text[at:at+8]) & order.Prefix(left)
}

// lines is text in which every line is followed by a delimiter.
type lines struct {
	text      []byte
	delimiter byte
}

func (l *lines) get(r ref) []byte {
	if r.length() == maxLength {
		return l.getLong(r)
	}
	return l.text[r>>lengthBits:][:r&maxLength]
}

func (l *lines) getLong(r ref) []byte {
	rest := l.text[r.offset():]
	return rest[:maxLength+max(bytes.IndexByte(rest[maxLength:], l.delimiter), 0)]
}
