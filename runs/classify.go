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

// classify sets ids to the ranges of the lines, and symbols, unless that is empty,
// to the first in which each key can differ from others in its range. Most lines
// can be sorted by that alone, without their keys being made again.
func (s *sorter) classify(ids []uint16, symbols []uint64, refs []ref, c *classifier) {
	var b batch
	var encoded [batchSize]ref
	for at := 0; at < len(refs); at += batchSize {
		lines := refs[at:min(at+batchSize, len(refs))]
		keys := lines
		text := s.lines.text
		ids := ids[at:][:len(lines)]
		if !s.coder.Plain() {
			keys = encoded[:copy(encoded[:], lines)]
			text = s.encode(keys, 0, c.keyLimit)
		}
		c.find(&b, keys, text)
		for i, t := range b.targets[:len(ids)] {
			ids[i] = uint16(t)
		}
		for i := 0; len(c.searches) > 0 && i < len(ids); i++ {
			if t := b.targets[i]; t >= toSearch {
				ids[i] = uint16(c.searches[t-toSearch].find(s.coder, s.lines.get(lines[i])))
			}
		}
		if len(symbols) > 0 {
			for i, key := range keys {
				symbols[at+i] = key.symbol(text, c.ranges[ids[i]].shared)
			}
		}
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
