package jsonl

import "encoding/binary"

// A memberHead is the valid text between the value of a member and what comes before it, which is
// the opening brace or the value of another member. In {"id": 7, "name": "a"} the heads are
// `"id": ` and `, "name": `.
type memberHead struct {
	name []byte // unescaped
	size int

	// The text, padded with zeros, and masks of the bytes that it fills. Comparing whole words costs
	// far less than a call would.
	words, masks [longestHead / wordSize]uint64
}

const (
	longestHead = 32  // a longer one is read anew in each line
	mostHeads   = 256 // that a scanner remembers
)

// set makes h the head with a text, in which a name stands with its quotes.
func (h *memberHead) set(text, quoted []byte) {
	h.name = appendUnescaped(h.name[:0], quoted)
	h.size = len(text)
	var padded [longestHead]byte
	copy(padded[:], text)
	for i := range h.words {
		h.words[i] = binary.LittleEndian.Uint64(padded[i*wordSize:])
		h.masks[i] = 1<<(8*max(len(text)-i*wordSize, 0)) - 1
	}
}

// isAt reports whether text has h at an offset. It may read beyond the text, within its capacity.
func (h *memberHead) isAt(text []byte, at int) bool {
	if h.size > min(longestHead, len(text)-at) || at+longestHead > cap(text) {
		return false
	}
	next := (*[longestHead]byte)(text[at : at+longestHead])
	differs := func(i int) uint64 { return (binary.LittleEndian.Uint64(next[i*wordSize:]) ^ h.words[i]) & h.masks[i] }
	return differs(0)|differs(1)|differs(2)|differs(3) == 0
}
