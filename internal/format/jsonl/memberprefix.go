package jsonl

import "encoding/binary"

// A memberHead is the text that leads up to the value of a member: any comma, the name, the colon
// and the spaces around them. In {"id": 7, "name": "a"} the heads are `"id": ` and `, "name": `.
type memberHead struct {
	name []byte // unescaped
	size int

	// The text, padded with zeros, and masks of the bytes that it fills. Comparing whole words costs
	// far less than a call would.
	words, masks [maxHeadSize / wordSize]uint64
}

const (
	maxHeadSize = 32  // a longer one is read anew in each line
	maxHeads    = 256 // how many heads a scanner remembers
)

// set records text as the head. quoted is the member's name, with its quotes.
func (h *memberHead) set(text, quoted []byte) {
	h.name = appendUnescaped(h.name[:0], quoted)
	h.size = len(text)
	var padded [maxHeadSize]byte
	copy(padded[:], text)
	for i := range h.words {
		h.words[i] = binary.LittleEndian.Uint64(padded[i*wordSize:])
		h.masks[i] = 1<<(8*max(len(text)-i*wordSize, 0)) - 1
	}
}

// isAt reports whether text has h at an offset. It may read beyond the text, within its capacity.
func (h *memberHead) isAt(text []byte, at int) bool {
	if h.size > min(maxHeadSize, len(text)-at) || at+maxHeadSize > cap(text) {
		return false
	}
	next := (*[maxHeadSize]byte)(text[at : at+maxHeadSize])
	differs := func(i int) uint64 { return (binary.LittleEndian.Uint64(next[i*wordSize:]) ^ h.words[i]) & h.masks[i] }
	return differs(0)|differs(1)|differs(2)|differs(3) == 0
}
