package logs

import "math/bits"

// A digest is a 128-bit hash of an entry. It is too wide for two entries to share by chance, and
// its seeds are random, so an input cannot be made to collide.
type digest [2]uint64

// A digestSet holds the digests of the entries that have the same time. There are usually few, and
// they are kept in a map. A map takes nearly 60 bytes per digest while it grows, so digests beyond
// the first fewDigests go to hash tables that take about half as much. Call clear before first use.
type digestSet struct {
	few  map[digest]struct{}
	many *[digestTables]digestTable // nil until few is full
}

const (
	fewDigests = 4096

	// The tables grow one by one, so that only a small part of the set is ever in memory twice.
	digestTables = 64
)

// add adds a digest, and reports whether the set had it already.
func (s *digestSet) add(d digest) (had bool) {
	if before := len(s.few); before < fewDigests {
		s.few[d] = struct{}{}
		return len(s.few) == before
	}
	if _, had := s.few[d]; had {
		return true
	}
	if s.many == nil {
		s.many = new([digestTables]digestTable)
	}
	return s.many[d[1]%digestTables].add(d)
}

func (s *digestSet) clear() {
	const large = 256 // a larger map would stay slow to clear, so it is replaced
	if s.few == nil || len(s.few) > large {
		*s = digestSet{few: map[digest]struct{}{}}
	}
	clear(s.few)
}

// A digestTable is a hash table with linear probing, in which the zero digest marks a free slot.
type digestTable struct {
	slots []digest
	count int
}

func (t *digestTable) add(d digest) (had bool) {
	d[0] |= 1                        // so that it is not zero
	if 8*t.count >= 7*len(t.slots) { // the table is seven eighths full
		t.grow()
	}
	slot := t.find(d)
	if *slot == d {
		return true
	}
	*slot = d
	t.count++
	return false
}

// find returns the slot that holds d, or else the free slot where d belongs.
func (t *digestTable) find(d digest) *digest {
	i, _ := bits.Mul64(d[0], uint64(len(t.slots))) // scales the hash to a table of any size
	for t.slots[i] != d && t.slots[i] != (digest{}) {
		i++
		if i == uint64(len(t.slots)) {
			i = 0
		}
	}
	return &t.slots[i]
}

func (t *digestTable) grow() {
	const least = 64
	old := t.slots
	t.slots = make([]digest, max(len(old)+len(old)/2, least))
	for _, d := range old {
		if d != (digest{}) {
			*t.find(d) = d
		}
	}
}
