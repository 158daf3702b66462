package jsonl

import "encoding/binary"

// A memberPrefix is the text before the value of an object's member: any comma, the name, the colon
// and the spaces around them. In {"id": 7, "name": "a"} the prefixes are `"id": ` and `, "name": `.
type memberPrefix struct {
	name []byte // unescaped
	size int

	// words holds the text, padded with zeros, and masks selects the bytes that it fills. Comparing
	// whole words costs far less than a call of bytes.Equal.
	words, masks [maxPrefixSize / wordSize]uint64
}

const (
	maxPrefixSize     = 32  // a longer prefix is parsed again in each line
	maxCachedPrefixes = 256 // how many prefixes a scanner remembers
)

// set records text as the prefix. quoted is the member's name, with its quotes.
func (p *memberPrefix) set(text, quoted []byte) {
	p.name = appendUnescaped(p.name[:0], quoted)
	p.size = len(text)
	var padded [maxPrefixSize]byte
	copy(padded[:], text)
	for i := range p.words {
		p.words[i] = binary.LittleEndian.Uint64(padded[i*wordSize:])
		p.masks[i] = 1<<(8*max(len(text)-i*wordSize, 0)) - 1
	}
}

// isAt reports whether text has the prefix at an offset. It may read beyond the end of text, within
// its capacity, and reports false if the capacity is too small for that.
func (p *memberPrefix) isAt(text []byte, at int) bool {
	if p.size > min(maxPrefixSize, len(text)-at) || at+maxPrefixSize > cap(text) {
		return false
	}
	next := (*[maxPrefixSize]byte)(text[at : at+maxPrefixSize])
	differs := func(i int) uint64 { return (binary.LittleEndian.Uint64(next[i*wordSize:]) ^ p.words[i]) & p.masks[i] }
	return differs(0)|differs(1)|differs(2)|differs(3) == 0
}
