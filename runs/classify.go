package runs

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/order"
)

// A classifier tells the key range of a line.
type classifier struct {
	trie
	ranges   []keyRange
	searches []search // for keys that the trie cannot tell apart
	keyLimit int      // the trie looks no further
}

// A keyRange is what is known of the lines in a range.
type keyRange struct {
	shared int  // their keys start with so many equal bytes
	equal  bool // they are all equal
}

// A search is ranges that are found by comparing lines: those whose keys tie in
// a locale, or agree for longer than the trie is deep.
type search struct {
	fences []fence
	above  target
}

// A fence is the line at which a range ends.
type fence struct {
	line         []byte
	below, equal target
}

// classify sets ids to the ranges of the lines.
func (s *sorter) classify(ids []uint16, refs []ref, c *classifier) {
	var found batch
	var encoded [batchSize]ref
	for batch := range slices.Chunk(refs, batchSize) {
		keys, text := batch, s.lines.text
		if !s.coder.Plain() {
			keys = encoded[:copy(encoded[:], batch)]
			text = s.encode(keys, 0, c.keyLimit)
		}
		c.find(&found, keys, text)
		for i, t := range found.targets[:len(batch)] {
			if t >= toSearch {
				t = c.searches[t-toSearch].find(s.coder, s.lines.get(batch[i]))
			}
			ids[i] = uint16(t)
		}
		ids = ids[len(batch):]
	}
}

func (s *search) find(coder *order.Coder, line []byte) target {
	i, found := slices.BinarySearchFunc(s.fences, line, func(f fence, line []byte) int { return coder.Compare(f.line, line) })
	switch {
	case found:
		return s.fences[i].equal
	case i < len(s.fences):
		return s.fences[i].below
	}
	return s.above
}
