package ranges

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A rangeMap has what it takes to tell the key range of a line. All workers share it.
type rangeMap struct {
	trie
	ranges   []keyRange
	searches []lineSearch    // for keys that the trie cannot tell apart
	keyLimit [trieStages]int // the trie looks no further
	hasTies  bool            // it has nodes for the last resort
}

// trieStages is how many stages a trie can go by: one that is exact, and the last resort.
const trieStages = 2

// A keyRange is what is known of the lines in a range.
type keyRange struct {
	stage  int             // their keys are equal in the stages before this
	shared [trieStages]int // in each, they start with so many equal bytes
	equal  bool            // they are all equal
}

// A lineSearch is ranges that are found by comparing lines: those whose keys tie in
// a locale, or agree for longer than the trie is deep.
type lineSearch struct {
	boundaries []boundary
	above      target
}

// A boundary is the line at which a range ends.
type boundary struct {
	line         []byte
	below, equal target
}

// A classifier tells the ranges of lines, for one goroutine.
type classifier struct {
	*rangeMap
	lines  arena.Lines
	coder  *order.Coder
	keyers sortkey.Stages
	tied   tiedLines
}

func newClassifier(o *order.Order) classifier {
	coder := order.NewCoder(o)
	return classifier{coder: coder, keyers: sortkey.NewStages(coder)}
}

// classify sets ids to the ranges of the lines, and symbols, unless that is empty,
// to the first in which each key can differ from others in its range. Most lines
// can be sorted by that alone, without their keys being made again.
func (c *classifier) classify(ids []uint16, symbols []uint64, refs []arena.Ref) {
	var b batch
	var keyBuffer [batchSize]arena.Ref
	tied := &c.tied
	tied.keys = nil
	for at := 0; at < len(refs); at += batchSize {
		lines := refs[at:min(at+batchSize, len(refs))]
		ids := ids[at:][:len(lines)]
		keys, text := c.keyers.For(0).Keys(keyBuffer[:], lines, &c.lines, c.keyLimit[0])
		c.find(&b, keys, text)
		if c.hasTies {
			c.followTies(&b, lines)
		}
		for i, t := range b.targets[:len(ids)] {
			ids[i] = uint16(t)
		}
		for i := 0; len(c.searches) > 0 && i < len(ids); i++ {
			if t := b.targets[i]; t >= toSearch {
				ids[i] = uint16(c.searches[t-toSearch].find(c.coder, c.lines.Get(lines[i])))
			}
		}
		if len(symbols) == 0 {
			continue
		}
		for i, key := range keys {
			symbols[at+i] = key.Symbol(text, c.ranges[ids[i]].shared[0])
		}
		for j, key := range tied.keys {
			i := int(tied.indices[j])
			if r := &c.ranges[ids[i]]; r.stage > 0 {
				symbols[at+i] = key.Symbol(tied.text, r.shared[1])
			}
		}
	}
}

// rangeOf returns the range of one line.
func (c *classifier) rangeOf(r arena.Ref) int {
	var id [1]uint16
	c.classify(id[:], nil, []arena.Ref{r})
	return int(id[0])
}

// tiedLines is those of a batch that have gone on to the last resort.
type tiedLines struct {
	indices          [batchSize]uint32 // in the batch
	lines, keyBuffer [batchSize]arena.Ref
	keys             []arena.Ref
	text             []byte // that keys point into
}

// followTies takes the lines whose keys have ended at a tie through the rest of the trie.
func (c *classifier) followTies(b *batch, lines []arena.Ref) {
	tied := &c.tied
	n := uint(0)
	for i, line := range lines {
		tied.indices[n%batchSize] = uint32(i)
		tied.lines[n%batchSize] = line
		n += uint(b.targets[i] / toTie % 2) // which lines tie is a toss-up
	}
	tied.keys, tied.text = c.keyers.For(1).Keys(tied.keyBuffer[:], tied.lines[:n], &c.lines, c.keyLimit[1])
	for j, key := range tied.keys {
		i := tied.indices[j]
		b.active[j] = activeKey{key, b.targets[i] - toTie + toNode, i}
	}
	for n > 0 {
		n = b.step(&c.trie, n, tied.text)
	}
}

func (s *lineSearch) find(coder *order.Coder, line []byte) target {
	i, found := slices.BinarySearchFunc(s.boundaries, line, func(f boundary, line []byte) int { return coder.Compare(f.line, line) })
	switch {
	case found:
		return s.boundaries[i].equal
	case i < len(s.boundaries):
		return s.boundaries[i].below
	}
	return s.above
}
