// Package lineset finds repeats, and lines that another input has, by hashing. It is a short cut for
// as long as the distinct lines fit in memory. Beyond that, a job gets the same result by sorting.
//
// The package also has a Pruner, which drops lines before a sort that keeps the best line of each group.
package lineset

import (
	"bytes"
	"context"
	"hash/maphash"
	"io"
	"math/bits"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Set holds the first line of each group, in the order in which the lines were added. It is a hash
// table with linear probing, whose slots point into the text of those lines. That text is either a copy
// (see Read) or a mapped file (see ReadMapped).
//
// Two lines are taken as equal only if their order says so, and never because their hashes are equal.
type Set struct {
	order     *order.Order // an order.GroupOrder
	delimiter byte
	seed      maphash.Seed
	limit     int // the most bytes for text and slots together
	valueSize int // the size of the value that is stored after each line's delimiter; 0 except in a Pruner

	text, textRegion []byte
	textCommitted    int         // bytes of textRegion that have been committed
	mapped           *mappedText // nil unless text is a mapped file, in which case there is no textRegion
	populated        int         // how much of textRegion populateAhead has made resident
	populating       sync.WaitGroup
	slots            []slot
	slotRegion       []byte
	shift            int // a hash shifted right by this much is the index of its first slot
	count            int
}

// A slot is 0 if it is free. Otherwise its low offsetBits bits hold the offset of a line plus 1, and
// its other bits are the top bits of that line's hash. Those bits rule out most other lines without a
// look at the text, and let the table grow without hashing any line again.
type slot uint64

const (
	offsetBits = 36
	offsetMask = 1<<offsetBits - 1
	slotSize   = 8

	minSlots = 1 << 12
	maxSlots = 1 << (64 - offsetBits) // a larger table would need more bits of the hash than a slot has

	// In a locale, "rose" and "Rosé" have the same hash but are not equal. If an insertion passes more
	// than maxCollisions lines of this kind, the Set reports that it is full, and the job sorts instead.
	// No input then takes quadratic time.
	maxCollisions = 32
)

func (s slot) offset() int { return int(s&offsetMask) - 1 }

func (s slot) hasHash(hash uint64) bool { return (uint64(s)^hash)>>offsetBits == 0 }

// newSet returns a Set without text that may take up to limit bytes. The caller must Free it.
func newSet(o *order.Order, limit int64) *Set {
	return &Set{order: o, delimiter: order.NewCoder(o).Delimiter(), seed: maphash.MakeSeed(), limit: int(min(limit, offsetMask, mem.MaxRegion))}
}

// allocate gives the Set memory into which it can copy its lines. It reports false if there is not enough.
func (s *Set) allocate() bool {
	region, err := mem.Reserve(s.limit + mem.Slack)
	s.text, s.textRegion = region[:0], region
	return err == nil && s.reserve(0)
}

// Write writes the lines of the Set to dst.
func (s *Set) Write(ctx context.Context, dst io.Writer, workers int) error {
	pool := parallel.NewPool(workers)
	defer pool.Close()
	if s.mapped != nil {
		return s.mapped.write(ctx, emit.NewQueue(pool), dst)
	}
	return emit.NewQueue(pool).Copy(ctx, dst, s.text, s.delimiter)
}

// CheckUnchanged returns an error if the Set points into a mapped file that has changed since it was read.
// s may be nil.
func (s *Set) CheckUnchanged() error {
	if s == nil || s.mapped == nil {
		return nil
	}
	return s.mapped.file.CheckUnchanged()
}

// Memory returns how many bytes the Set occupies.
func (s *Set) Memory() int64 { return int64(s.memoryWith(0)) }

// memoryWith returns how many bytes the Set would occupy with more text.
func (s *Set) memoryWith(more int) int {
	if s.mapped != nil {
		return len(s.text) + s.mapped.spanMemory + len(s.slotRegion)
	}
	return mem.Resident(s.textRegion, max(len(s.text)+more, s.populated)) + len(s.slotRegion)
}

// populateAhead makes the huge pages after the text resident in the background. Otherwise the one
// goroutine that adds lines would spend up to a third of its time waiting for the system to clear them.
func (s *Set) populateAhead() {
	const ahead = 2 * mem.HugePage
	from, to := max(s.populated, len(s.text)), (len(s.text)+ahead)/mem.HugePage*mem.HugePage
	if len(s.text) < mem.HugePage/2 || to <= from || s.memoryWith(2*ahead) > s.limit {
		return
	}
	s.populated = to
	s.populating.Go(func() { mem.Populate(s.textRegion, from, to) })
}

// Free gives back the Set's memory. It may be called more than once, and s may be nil.
func (s *Set) Free() {
	if s == nil {
		return
	}
	mem.Unmap(s.textRegion)
	mem.Unmap(s.slotRegion)
	if s.mapped != nil {
		s.mapped.file.Unmap()
	}
	s.text, s.textRegion, s.mapped, s.slots, s.slotRegion = nil, nil, nil, nil, nil
}

// A matcher looks for lines in a Set, for one goroutine. The lines may be of another order than the
// Set's own, as order.Coder.CompareAcross allows.
type matcher struct {
	*Set
	storedCoder, wantedCoder *order.Coder // for the lines in the Set, and for the lines that are looked for
	stored, wanted           order.LineWithKey
	sameOrder                bool
	refs                     [batchSize]arena.Ref // for prefetch
}

func (s *Set) newMatcher(of *order.Order) *matcher {
	return &matcher{Set: s, storedCoder: order.NewCoder(s.order), wantedCoder: order.NewCoder(of), sameOrder: of == s.order}
}

// batchSize is how many lines have their memory prefetched together.
const batchSize = 32

// prefetch is called before each batch, with all the lines that have not been looked up yet. A lookup in
// a large Set misses the cache twice: for a slot, and for the text that it points to. So prefetch starts
// to load the slots of the next batch, and the text for the current batch, whose slots the previous
// call has loaded.
func (m *matcher) prefetch(lines []hashedLine) {
	const cachedSize = 1 << 20 // a smaller Set stays in the cache by itself
	if len(m.text) < cachedSize {
		return
	}
	first, later := lines[:min(len(lines), batchSize)], lines[min(len(lines), batchSize):]
	refs, shift := m.refs[:0], uint(m.shift)%64
	for _, line := range later[:min(len(later), batchSize)] {
		const probedSize = 2 * slotSize // few searches go further
		refs = append(refs, arena.NewRef(min(int(line.hash>>shift)*slotSize, len(m.slotRegion)-1-probedSize), probedSize))
	}
	arena.Prefetch(m.slotRegion, refs)

	matches := 0
	for _, line := range first {
		s := m.slots[line.hash>>shift]
		m.refs[matches] = arena.NewRef(s.offset(), min(line.len()+m.valueSize, len(m.text)-s.offset()))
		if s.hasHash(line.hash) && s != 0 {
			matches++
		}
	}
	arena.Prefetch(m.text[:len(m.text)+1], m.refs[:matches])
}

// find returns the slot of the line that equals line, or else the free slot where line belongs. It
// also returns how many unequal lines with the same hash it has passed.
func (m *matcher) find(line []byte, hash uint64) (_ *slot, collisions int) {
	mask := uint64(len(m.slots) - 1)
	for i := hash >> m.shift; ; i = (i + 1) & mask {
		s := &m.slots[i]
		if *s == 0 {
			return s, collisions
		}
		if s.hasHash(hash) {
			if m.equals(m.text[s.offset():], line) {
				return s, collisions
			}
			collisions++
		}
	}
}

// equals reports whether the first line of text is in the same group as line.
func (m *matcher) equals(text, line []byte) bool {
	plain := m.storedCoder.Plain()
	if (plain || m.sameOrder) && len(text) > len(line) && text[len(line)] == m.delimiter && bytes.Equal(text[:len(line)], line) {
		return true
	}
	if plain {
		return false
	}
	stored, _ := lineio.Cut(text, m.delimiter)
	m.storedCoder.Load(&m.stored, stored)
	m.wantedCoder.Load(&m.wanted, line)
	return m.storedCoder.CompareAcross(&m.stored, m.wantedCoder, &m.wanted) == 0
}

// add adds a line unless the Set has its group already. It reports false if the Set is too full for it.
func (m *matcher) add(line []byte, hash uint64) bool {
	free, collisions := m.find(line, hash)
	if *free != 0 {
		return true
	}
	return collisions <= maxCollisions && m.insert(free, line, hash)
}

// insert adds a line, given the free slot that find has returned. It reports false if there is no memory for the line.
func (s *Set) insert(free *slot, line []byte, hash uint64) bool {
	if s.memoryWith(len(line)+1+s.valueSize) > s.limit {
		return false
	}
	offset := len(s.text)
	if s.mapped != nil {
		offset = cap(s.text) - cap(line) // line is a slice of s.text
		s.mapped.add(line)
	} else {
		if mem.Commit(s.textRegion, &s.textCommitted, offset+len(line)+1+s.valueSize+mem.Slack) != nil {
			return false
		}
		text := mem.AppendFixed(s.text, line[:len(line)+1], mem.Slack)
		s.text = text[:len(text)+s.valueSize]
	}
	*free = slot(hash&^offsetMask) | slot(offset+1)
	s.count++
	return true
}

// value returns the value that is stored with a line, given the line's slot.
func (s *Set) value(of slot, line []byte) []byte {
	return s.text[of.offset()+len(line)+1:][:s.valueSize]
}

// reserve makes sure that the table stays less than half full with n more lines. It reports false
// if there is no memory for that.
func (s *Set) reserve(n int) bool {
	if 2*(s.count+n) < len(s.slots) {
		return true
	}
	size := max(2*len(s.slots), minSlots)
	// While the table is small, both in itself and beside the limit, it grows fourfold to save a rehash.
	const smallTable, smallShare = 16 << 20, 16
	if 2*size*slotSize <= min(smallTable, s.limit/smallShare) {
		size *= 2
	}
	if size > maxSlots || s.memoryWith(0)+size*slotSize > s.limit {
		return false
	}
	region, err := mem.Map(size * slotSize)
	if err != nil {
		return false
	}
	slots := unchecked.Reinterpret[slot](region)
	shift := 64 - bits.TrailingZeros(uint(size))
	// The slots are nearly in the order of their hashes, so the writes to the new table are nearly sequential.
	for _, old := range s.slots {
		if old == 0 {
			continue
		}
		i := int(old >> shift)
		for slots[i] != 0 {
			i = (i + 1) & (size - 1)
		}
		slots[i] = old
	}
	mem.Unmap(s.slotRegion)
	s.slots, s.slotRegion, s.shift = slots, region, shift
	return true
}
