package lineset

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A Pruner saves work for a sort that will keep only one line of each group, such as the latest row of
// each id. It remembers the rank (see order.Ranker) of the best line so far in each group,
// and drops the lines that it knows to be worse. If a group has n lines in random order, at most
// about ln n of them reach the sort.
//
// A Pruner never drops the line that the sort would keep, and never changes the order of the lines. It
// is free to let other lines pass, and does so if it has no memory for their group. If it drops too few
// lines to pay for its own work, it stops.
//
// The lines are given to it in chunks. Prepare is called for each chunk on any goroutine, and then
// Prune is called for one chunk at a time, in the order of the input.
type Pruner struct {
	order     *order.Order
	delimiter byte
	keepsLast bool
	seed      maphash.Seed

	// groups has a Set of group keys, each with a bestLine as its value. It is nil once the Pruner has stopped.
	groups *matcher

	lines                      int64 // how many lines Prune has been given
	DroppedLines, DroppedBytes int64
}

// A bestLine describes the best line so far of a group. It has the two words of the line's shortRank, and
// then its number, which is its index among all the lines that Prune has been given.
type bestLine [3 * 8]byte

func (l *bestLine) rank() shortRank {
	return shortRank{binary.NativeEndian.Uint64(l[0:]), binary.NativeEndian.Uint64(l[8:])}
}

func (l *bestLine) number() int64 { return int64(binary.NativeEndian.Uint64(l[16:])) }

func (l *bestLine) set(rank shortRank, number int64) {
	binary.NativeEndian.PutUint64(l[0:], rank.high)
	binary.NativeEndian.PutUint64(l[8:], rank.low)
	binary.NativeEndian.PutUint64(l[16:], uint64(number))
}

// A shortRank holds the first 15 bytes of a rank, padded with zeros. A 16th byte holds the rank's
// size, or the constant incomplete.
type shortRank struct{ high, low uint64 }

// incomplete marks a shortRank that does not hold all the keys of its line, so that two lines with this
// same shortRank may still be unequal. It is greater than the size of any complete rank.
const incomplete = order.RankSize

func newShortRank(rank []byte, ranksAreComplete bool) shortRank {
	size := uint64(min(len(rank), incomplete))
	if !ranksAreComplete {
		size = incomplete
	}
	return shortRank{order.Word(rank, 0), order.Word(rank, 8)&^0xFF | size}
}

func (r shortRank) less(other shortRank) bool {
	return r.high < other.high || r.high == other.high && r.low < other.low
}

// NewPruner returns a Pruner for lines of the order o. The sort must keep the first line of each
// group or, if keepsLast is set, the last. The Pruner takes up to limit bytes, and the caller must Free
// it. NewPruner returns nil if there is not enough memory.
func NewPruner(o *order.Order, keepsLast bool, limit int64) *Pruner {
	byBytes, _ := order.New(order.Spec{KeyedDelimiter: true}) // a Spec without keys is always valid
	set := newSet(byBytes, limit)
	if !set.allocate() {
		set.Free()
		return nil
	}
	set.valueSize = len(bestLine{})
	return &Pruner{order: o, delimiter: order.NewCoder(o).Delimiter(), keepsLast: keepsLast, seed: set.seed, groups: set.newMatcher(byBytes)}
}

// Stopped reports whether the Pruner has stopped, after which Prune must not be called. p may be nil.
func (p *Pruner) Stopped() bool { return p == nil || p.groups == nil }

// Memory returns how much memory to set aside for the Pruner, which is its whole limit. Before the first
// call of Prune, and once the Pruner has stopped, it returns 0. p may be nil.
func (p *Pruner) Memory() int64 {
	if p.Stopped() || p.lines == 0 {
		return 0
	}
	return int64(p.groups.limit)
}

// Free stops the Pruner, and gives back its memory. p may be nil.
func (p *Pruner) Free() {
	if !p.Stopped() {
		p.groups.Free()
		p.groups = nil
	}
}

// A Chunk holds what Prepare has found out about some lines. It can be reused.
type Chunk struct {
	keyText []byte       // the group key of each line, followed by a delimiter
	groups  []hashedLine // the lines of keyText
	ranks   []shortRank
	ends    []uint32 // where each line ends in the text that Prepare was given, after its delimiter
	dropped []bool
}

// Memory returns about how many bytes the Chunk occupies.
func (c *Chunk) Memory() int64 {
	const perLine = 16 + 16 + 4 + 1 // the size of an element of groups, ranks, ends and dropped
	return int64(cap(c.keyText) + perLine*cap(c.ends))
}

// maxChunkSize is the size of the largest chunk that is pruned. A larger one has a very long line, whose
// group may be too long to copy.
const maxChunkSize = 1 << 20

// Prepare does the part of the work on a chunk of lines that does not depend on other chunks. It is
// safe for concurrent use. text must have mem.Slack bytes of spare capacity.
func (p *Pruner) Prepare(c *Chunk, text []byte) {
	if len(text) > maxChunkSize {
		text = nil // Prune keeps such a chunk whole, and needs nothing from c
	}
	ranker := order.NewRanker(p.order)
	ranksAreComplete := ranker.RanksAreComplete()
	keyText, groups, ranks, ends := c.keyText[:0], c.groups[:0], c.ranks[:0], c.ends[:0]
	end := uint32(0)
	for line := range scan.Lines(text, p.delimiter) {
		group, rank := ranker.Split(line)
		start := len(keyText)
		keyText = mem.AppendFixed(mem.Grow(keyText, len(group)+mem.Slack), group, mem.Slack/2)
		groups = append(groups, hashedLine{packBounds(uint32(start), uint32(len(keyText))), maphash.Bytes(p.seed, group)})
		keyText = append(keyText, keyed.Delimiter)
		ranks = append(ranks, newShortRank(rank, ranksAreComplete))
		end += uint32(len(line)) + 1
		ends = append(ends, end)
	}
	c.keyText, c.groups, c.ranks, c.ends = keyText, groups, ranks, ends
}

// Prune removes lines from text, in place. c must have been prepared for text. Prune returns the remaining
// text and its number of lines.
func (p *Pruner) Prune(c *Chunk, text []byte) (kept []byte, lines int) {
	if len(text) > maxChunkSize {
		return text, bytes.Count(text, []byte{p.delimiter})
	}
	p.markDropped(c)
	size, start := 0, uint32(0)
	for i, end := range c.ends {
		if !c.dropped[i] {
			if size < int(start) {
				copy(text[size:], text[start:end])
			}
			size += int(end - start)
			lines++
		}
		start = end
	}
	p.lines += int64(len(c.ends))
	p.DroppedLines += int64(len(c.ends) - lines)
	p.DroppedBytes += int64(len(text) - size)
	if !p.isWorthwhile() {
		p.Free()
	}
	return text[:size], lines
}

// markDropped sets c.dropped, and updates the best lines of the chunk's groups.
func (p *Pruner) markDropped(c *Chunk) {
	c.dropped = mem.Resize(c.dropped, len(c.groups))
	clear(c.dropped)
	m, i := p.groups, 0
	for batch := range slices.Chunk(c.groups, batchSize) {
		hasRoom := m.reserve(len(batch))
		m.prefetch(c.groups[i:])
		for _, hashed := range batch {
			group := hashed.in(c.keyText)
			if s, _ := m.find(group, hashed.hash); *s != 0 {
				p.compareWithBest((*bestLine)(m.value(*s, group)), c, i)
			} else if hasRoom && m.insert(s, group, hashed.hash) {
				(*bestLine)(m.value(*s, group)).set(c.ranks[i], p.lines+int64(i))
			}
			i++
		}
	}
}

// compareWithBest compares line i of a chunk with the best line of its group, and drops the worse of the two if it can.
func (p *Pruner) compareWithBest(l *bestLine, c *Chunk, i int) {
	rank, best := c.ranks[i], l.rank()
	if rank == best && uint8(rank.low) == incomplete {
		return // their order is unknown, so both are kept
	}
	isBetter := rank.less(best) // of two equal lines, the earlier one sorts first
	if p.keepsLast {
		isBetter = !isBetter
	}
	if !isBetter {
		c.dropped[i] = true
		return
	}
	if old := l.number() - p.lines; old >= 0 { // otherwise the old line is in a chunk that has gone to the sort
		c.dropped[old] = true
	}
	l.set(rank, p.lines+int64(i))
}

// isWorthwhile reports whether pruning should go on. It saves time if it drops at least a quarter of the
// lines. The required share starts at zero, because most of the early lines start a new group. An input
// whose lines are spread at random over up to about 400,000 groups passes this test.
func (p *Pruner) isWorthwhile() bool {
	const (
		leastLines  = 1 << 14 // fewer lines are not enough to judge by
		warmUpLines = 1 << 19 // the expected share grows until this many lines have been seen
		fullShare   = 0.25
	)
	expectedShare := fullShare * min(float64(p.lines)/warmUpLines, 1)
	return p.lines < leastLines || float64(p.DroppedLines) >= expectedShare*float64(p.lines)
}
