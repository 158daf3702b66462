package ranges

import (
	"math/bits"
	"math/rand/v2"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/pieces"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

const (
	// oversampling is the number of sampled lines per range. With 8, the
	// largest of a thousand ranges has about three times the mean size.
	oversampling = 8
	// crowdedSamples is the number of samples at which a cell or a range is too
	// large.
	crowdedSamples = oversampling * 3 / 2
	// frequentSamples is the number of equal samples that get a range of their
	// own.
	frequentSamples = oversampling / 2
	// maxTrieDepth is the key offset beyond which the trie does not go. It also
	// bounds the recursion that builds the trie.
	maxTrieDepth = 36 * arena.SymbolSize
)

// A mapBuilder builds a rangeMap from a sorted sample of a run's lines.
// Sampling adapts the ranges to any distribution of keys, whereas a fixed radix
// would put every URL or timestamp in one range.
type mapBuilder struct {
	*pieces.Range // the sampled lines, sorted
	coder         *order.Coder
	rangeMap
	stages int                     // how many stages the trie uses
	keys   [trieStages][]arena.Ref // for each stage, the keys of the samples
	text   [trieStages][]byte      // for each stage, the text that keys point into
	placed int                     // how many samples are in ranges so far
	starts []int                   // the index of each range's first sample
	filled int                     // how many samples the latest range has; negative once it is closed
}

// pickSample appends to dst a sample of the refs in the given intervals. The sample is large enough for the given number
// of ranges, unless that would take more than half of those refs.
func pickSample(dst, refs []arena.Ref, intervals []refInterval, ranges int) []arena.Ref {
	total := 0
	for _, interval := range intervals {
		total += interval.len()
	}
	// Take one line from a random position in each stride, so that periodic
	// input cannot bias the sample. The seed is fixed to make the statistics
	// repeatable.
	rng := rand.New(rand.NewPCG(1, 1))
	stride := max(total/(ranges*oversampling), 2)
	passed := 0 // the total length of the intervals that have been dropped from the slice
	for at := 0; at < total; at += stride {
		position := at + rng.IntN(min(stride, total-at))
		for position-passed >= intervals[0].len() {
			passed += intervals[0].len()
			intervals = intervals[1:]
		}
		dst = append(dst, refs[intervals[0].lo+position-passed])
	}
	return dst
}

// newRangeMap builds a rangeMap from a sorted sample. It uses c to make the
// keys. It reuses the memory of the trie in c's present rangeMap, so that
// rangeMap must not classify any more lines.
func newRangeMap(sorted *pieces.Range, c *classifier) *rangeMap {
	b := mapBuilder{Range: sorted, coder: c.coder, stages: 1, filled: -1}
	if c.rangeMap != nil {
		b.trie = trie{nodes: c.nodes[:0], cells: c.cells[:0]}
	}
	if b.coder.Exact(0) {
		b.stages = b.coder.Stages()
	}
	for stage := range b.stages {
		b.keys[stage], b.text[stage] = c.keyers.For(stage).Keys(make([]arena.Ref, len(b.Refs)), b.Refs, &b.Lines, maxTrieDepth+8)
	}
	b.addNode(refInterval{0, len(b.Refs)}, 0, 0)
	b.measureRanges()
	return &b.rangeMap
}

// addNode adds the node for an interval of samples whose keys for stage share
// their first depth bytes, and returns its target. Cells are visited in key
// order, so ranges are numbered in key order too.
func (b *mapBuilder) addNode(all refInterval, stage, depth int) target {
	symbol := func(i int) uint64 { return b.keys[stage][i].Symbol(b.text[stage], depth) }
	least := symbol(all.lo)
	// With about eight cells per sample, few cells are crowded enough to need a
	// child node.
	const cellsPerSampleBits, maxCellBits = 3, 14
	width := min(bits.Len(uint(all.len()))+cellsPerSampleBits, maxCellBits)
	shift := max(bits.Len64(symbol(all.hi-1)-least)-width, 0)
	n := node{least: least >> shift << shift, first: uint32(len(b.cells)), depth: uint16(depth), shift: uint8(shift)}
	n.cells = uint32((symbol(all.hi-1)-n.least)>>shift) + 1
	self := toNode + target(len(b.nodes))
	above := uint64(n.first + n.cells)
	b.nodes = append(b.nodes, n)
	b.cells = append(b.cells, make([]target, n.cells+2)...)
	b.keyLimit[stage] = max(b.keyLimit[stage], depth+8)

	b.cells[above+1] = b.addToRange(0)
	cell := uint64(n.first)
	for within := (refInterval{all.lo, all.lo}); within.lo < all.hi; within.lo = within.hi {
		// Most cells have no sample. They are assigned to the current range.
		occupied := n.cell(symbol(within.lo))
		if cell < occupied {
			for t := b.addToRange(0); cell < occupied; cell++ {
				b.cells[cell] = t
			}
		}
		for within.hi < all.hi && n.cell(symbol(within.hi)) == cell {
			within.hi++
		}
		var t target
		switch {
		case within.len() < crowdedSamples && (within.len() < frequentSamples || int(b.EqualAfter[within.lo]) < frequentSamples-1):
			t = b.addToRange(within.len())
		case shift > 0:
			t = b.addNode(within, stage, depth)
		case arena.Continues(symbol(within.lo)) && depth < maxTrieDepth:
			t = b.addNode(within, stage, depth+arena.SymbolSize)
		case arena.Continues(symbol(within.lo)) || !b.coder.Exact(stage):
			t = b.addSearch(within)
		case stage+1 < b.stages:
			t = b.addNode(within, stage+1, 0) - toNode + toTie
			b.hasTies = true
		default:
			t = b.addEqualRange(within.len())
		}
		b.cells[cell] = t
		cell++
	}
	b.cells[above] = b.addToRange(0)
	return self
}

// addSearch adds a lineSearch, and its ranges, for an interval of samples that
// the trie cannot tell apart.
func (b *mapBuilder) addSearch(all refInterval) target {
	var s lineSearch
	for i, next := all.lo, 0; i < all.hi; i = next {
		next = i + 1 + int(b.EqualAfter[i])
		f := boundary{line: b.Refs[i]}
		if next-i >= frequentSamples {
			f.below = b.addToRange(0)
			f.equal = b.addEqualRange(next - i)
		} else {
			f.below = b.addToRange(next - i)
			if b.filled < oversampling {
				continue
			}
			f.equal = f.below
			b.filled = -1
		}
		s.boundaries = append(s.boundaries, f)
	}
	s.above = b.addToRange(0)
	b.searches = append(b.searches, s)
	return toSearch + target(len(b.searches)-1)
}

// addToRange adds a number of samples to the latest range, or to a new range if
// the latest is closed or would be crowded. It returns that range.
func (b *mapBuilder) addToRange(samples int) target {
	if b.filled < 0 || b.filled+samples >= crowdedSamples {
		b.ranges = append(b.ranges, keyRange{})
		b.starts = append(b.starts, b.placed)
		b.filled = 0
	}
	b.filled += samples
	b.placed += samples
	return target(len(b.ranges) - 1)
}

// addEqualRange adds a range that holds only equal lines, and closes it.
func (b *mapBuilder) addEqualRange(samples int) target {
	b.filled = -1
	t := b.addToRange(samples)
	b.ranges[t].equal = true
	b.filled = -1
	return t
}

// measureRanges finds the prefix that all keys of each range must share. That
// is the common prefix of the sample just before the range and the sample just
// after it.
func (b *mapBuilder) measureRanges() {
	for i := 1; i+1 < len(b.ranges); i++ {
		before, after := b.starts[i]-1, b.starts[i+1]
		if before < 0 || after == len(b.Refs) {
			continue
		}
		r := &b.ranges[i]
		for stage := range b.stages {
			least, greatest := b.key(stage, before), b.key(stage, after)
			r.stage = stage
			r.shared[stage] = scan.SharedPrefix(least, greatest)
			b.keyLimit[stage] = max(b.keyLimit[stage], r.shared[stage]+8)
			if r.shared[stage] < len(greatest) || len(greatest) == maxTrieDepth {
				break
			}
		}
	}
}

// key returns the key of sample i, truncated to maxTrieDepth.
func (b *mapBuilder) key(stage, i int) []byte {
	key := b.keys[stage][i].Bytes(b.text[stage])
	return key[:min(len(key), maxTrieDepth)]
}
