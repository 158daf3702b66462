package ranges

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/sortkey"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A rangeMap maps each line to its key range. All workers share it.
type rangeMap struct {
	trie
	ranges   []keyRange
	searches []lineSearch    // for keys that the trie cannot tell apart
	keyLimit [trieStages]int // for each stage, how many bytes of a key are needed
	hasTies  bool            // the trie has nodes for the last resort
}

// trieStages is how many stages a trie can use: an exact first stage, and the
// last resort.
const trieStages = 2

// A keyRange describes what all lines in a range have in common.
type keyRange struct {
	stage  int             // their keys are equal in all stages before this one
	shared [trieStages]int // for each stage, the length of a prefix that their keys share
	equal  bool            // all the lines compare equal
}

// A lineSearch finds a line's range by binary search, comparing whole lines. It
// is for lines whose keys tie in a locale, or share a prefix that is longer
// than the trie is deep.
type lineSearch struct {
	boundaries []boundary
	above      target // the range for lines above the last boundary
}

// A boundary is a line at which a range ends, with the ranges for the lines
// that are below it and equal to it.
type boundary struct {
	line         arena.Ref
	below, equal target
}

// A classifier finds the ranges of lines. It serves one goroutine.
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

// classify sets ids to the range of each line of refs. Unless symbols is empty,
// it also sets symbols to the first symbol in which each line's key can differ
// from the other keys in its range. Most lines can be sorted by that symbol
// alone, so their keys need not be made again.
func (c *classifier) classify(ids []uint16, symbols []uint64, refs []arena.Ref) {
	var b batch
	var keyBuffer [batchSize]arena.Ref
	tied := &c.tied
	tied.keys = nil
	for at := 0; at < len(refs); at += batchSize {
		lines := refs[at:min(at+batchSize, len(refs))]
		ids := ids[at:][:len(lines)]
		arena.PrefetchBatch(c.lines.Text, refs[at+len(lines):min(at+2*batchSize, len(refs))])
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
				ids[i] = uint16(c.searches[t-toSearch].find(c.coder, &c.lines, c.lines.Get(lines[i])))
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

// tiedLines holds the lines of a batch that must be classified by the last
// resort.
type tiedLines struct {
	indices          [batchSize]uint32 // each line's index in the batch
	lines, keyBuffer [batchSize]arena.Ref
	keys             []arena.Ref
	text             []byte // the text that keys point into
}

// followTies takes each line whose target is a toTie node through the rest of
// the trie, using its key for the last resort.
func (c *classifier) followTies(b *batch, lines []arena.Ref) {
	tied := &c.tied
	n := uint(0)
	for i, line := range lines {
		tied.indices[n%batchSize] = uint32(i)
		tied.lines[n%batchSize] = line
		n += uint(b.targets[i] / toTie % 2) // a branch here would be unpredictable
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

func (s *lineSearch) find(coder *order.Coder, lines *arena.Lines, line []byte) target {
	i, found := slices.BinarySearchFunc(s.boundaries, line, func(f boundary, line []byte) int { return coder.Compare(lines.Get(f.line), line) })
	switch {
	case found:
		return s.boundaries[i].equal
	case i < len(s.boundaries):
		return s.boundaries[i].below
	}
	return s.above
}
