package blocks

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/index"
	"github.com/smoothsort/smoothsort/internal/engine/kway"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Merger writes key ranges that consist mostly of blocks. It serves one
// goroutine.
type Merger struct {
	coder *order.Coder
	heap  *kway.Merger
	sort  func(unsorted []Portion) []arena.Ref

	nodeTexts [][]byte // the text of each node of the heap
	copied    []byte   // holds the node texts that had to be reversed or sorted
	reversed  []arena.Ref
	pair      [2]order.LineWithKey // scratch space for hasLongSharedPrefixes

	// For Sequences:
	mergesByLeadingBytes bool
	sequences            [][]arena.Ref
	outsideBlocks        []arena.Ref // the lines that are not in blocks, sorted

	// For writeWithInsertions:
	places            []int
	probes            []arena.Ref
	searchComparisons int64
}

// NewMerger returns a Merger whose heap links by rule. The Merger calls sort
// for the lines between blocks. The result of sort need only be valid until its
// next call.
func NewMerger(coder *order.Coder, rule kway.Rule, sort func(unsorted []Portion) []arena.Ref) *Merger {
	comparer := index.NewComparer(order.NewCoder(coder.Order)) // a separate Coder, as it may switch to longer primary keys
	m := &Merger{coder: coder, heap: kway.New(comparer, rule), sort: sort}
	m.mergesByLeadingBytes = rule.Stable && coder.Plain() // that merge has only a smooth heap
	return m
}

// Counts returns the links and comparisons of the Merger's heap and searches.
func (m *Merger) Counts() kway.Counts {
	counts := m.heap.Counts()
	counts.Comparisons += m.searchComparisons
	return counts
}

// A merge's cost per line grows with the logarithm of the number of blocks, and
// a sort's does not. But a sort must pass over its keys again for every symbol
// that neighbouring lines share, and a merge need not. So up to fewBlocks
// blocks are always worth merging, and up to maxBlocks are if one symbol would
// leave many lines tied.
const fewBlocks, maxBlocks = 5, 24

// worthMerging reports whether most lines of the portions are in blocks, and
// the blocks are few enough for a merge to beat a sort.
func (m *Merger) worthMerging(l *arena.Lines, portions []Portion) bool {
	c := countPortions(portions)
	switch {
	case c.blocks == 0 || c.blocks > maxBlocks || !c.mostlyInBlocks():
		return false
	case c.blocks <= fewBlocks || 2*len(c.longest.Refs) > c.inBlocks:
		return true
	}
	return m.hasLongSharedPrefixes(l, c.longest.Refs)
}

// hasLongSharedPrefixes reports whether the keys of neighbouring lines often
// share nearly a whole symbol more than all the keys do. The lines must be
// sorted.
func (m *Merger) hasLongSharedPrefixes(l *arena.Lines, refs []arena.Ref) bool {
	shared := func(i, j int) int {
		m.coder.Load(&m.pair[0], l.Get(refs[i]))
		m.coder.Load(&m.pair[1], l.Get(refs[j]))
		return scan.SharedPrefix(m.pair[0].Key, m.pair[1].Key)
	}
	const samples = 16
	common := shared(0, len(refs)-1)
	deep := 0
	for i := 1; i < len(refs); i += len(refs)/samples + 1 {
		if shared(i-1, i) >= common+arena.SymbolSize-1 {
			deep++
		}
	}
	return deep > samples/4
}

// Merge writes a range by merging its portions, with each block as one node of
// a heap. It may copy up to maxBytes of their text. It writes nothing and
// reports false if the range should be sorted instead.
func (m *Merger) Merge(out *emit.Buffer, l *arena.Lines, portions []Portion, maxBytes int) bool {
	only, policy := portions[0], m.coder.Groups()
	switch {
	case !m.worthMerging(l, portions):
		return false
	case len(portions) == 1 && only.Trend.WritableAsIs(policy):
		out.SetNoCopy(l.TextOf(only.Refs))
	case len(portions) == 1 && !policy.KeepsOnlyFirst():
		l.Write(out, m.reverse(only.Refs))
	case m.suitsInsertion(portions):
		blocks, unsorted := partitionPortions(portions)
		m.writeWithInsertions(out, l, blocks[0].Refs, m.sort(unsorted))
	case !m.collectNodeTexts(l, portions, maxBytes):
		return false
	default:
		m.heap.MergeSorted(out, m.nodeTexts)
		m.heap.Close(out, policy)
	}
	return true
}

// collectNodeTexts sets m.nodeTexts to one sorted text for each block, and one
// for each sequence of portions between blocks. Descending blocks and unsorted
// lines must be copied, and it reports false if they exceed maxBytes.
func (m *Merger) collectNodeTexts(l *arena.Lines, rest []Portion, maxBytes int) bool {
	if m.coder.IsTotal() {
		// Only identical lines compare equal, so input order does not matter,
		// and all unsorted lines can be sorted together.
		partitionPortions(rest)
	}
	m.nodeTexts = m.nodeTexts[:0]
	m.copied = mem.Resize(m.copied, maxBytes+mem.Slack)[:0]
	for len(rest) > 0 {
		n := 1
		for !rest[0].Sorted && n < len(rest) && !rest[n].Sorted {
			n++
		}
		first, portions := rest[0], rest[:n]
		rest = rest[n:]
		if first.Sorted && !first.Trend.Descending() {
			m.nodeTexts = append(m.nodeTexts, l.TextOf(first.Refs))
			continue
		}
		for _, part := range portions {
			maxBytes -= l.Size(part.Refs)
		}
		if maxBytes < 0 {
			return false
		}
		start := len(m.copied)
		if first.Sorted {
			m.copied = l.Append(m.copied, m.reverse(first.Refs))
		} else {
			m.copied = l.Append(m.copied, m.sort(portions))
		}
		m.nodeTexts = append(m.nodeTexts, m.copied[start:])
	}
	return true
}

// reverse returns a reversed copy of refs, which is valid until the next call.
func (m *Merger) reverse(refs []arena.Ref) []arena.Ref {
	m.reversed = append(m.reversed[:0], refs...)
	slices.Reverse(m.reversed)
	return m.reversed
}
