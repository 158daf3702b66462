package runs

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A merge's cost for each line grows with the logarithm of the number of blocks, and
// a sort's does not. But a sort must go over its keys again for every symbol that
// neighbours share, which a merge does not. So the first limit holds in any case,
// and the second where one symbol leaves many lines tied.
const fewBlocks, mostBlocks = 5, 24

// worthMerging reports whether s.portions are mostly blocks, and few enough.
func (s *sorter) worthMerging(p *partition, share share) bool {
	var blocks, inBlocks, loose int
	var longest portion
	for _, part := range s.portions {
		if !part.sorted {
			loose += part.len()
			continue
		}
		blocks++
		inBlocks += part.len()
		if part.len() > longest.len() {
			longest = part
		}
	}
	switch {
	case blocks == 0 || blocks > mostBlocks || inBlocks < 2*loose:
		return false
	case blocks <= fewBlocks || 2*longest.len() > inBlocks:
		return true
	}
	return s.sharesMuch(p.refs[longest.lo:longest.hi])
}

// sharesMuch reports whether, among some sorted lines, neighbours often share
// most of a symbol beyond what all do.
func (s *sorter) sharesMuch(refs []arena.Ref) bool {
	shared := func(i, j int) int {
		s.coder.Load(&s.pair[0], s.Lines.Get(refs[i]))
		s.coder.Load(&s.pair[1], s.Lines.Get(refs[j]))
		return order.SharedPrefix(s.pair[0].Key, s.pair[1].Key)
	}
	const looks = 16
	common := shared(0, len(refs)-1)
	deep := 0
	for i := 1; i < len(refs); i += len(refs)/looks + 1 {
		if shared(i-1, i) >= common+arena.SymbolSize-1 {
			deep++
		}
	}
	return deep > looks/4
}

// writeMerged writes a share by merging its portions, with each block as one node
// of a heap. The lines between blocks are first sorted as ever.
func (s *sorter) writeMerged(out *emit.Buffer, p *partition, share share) {
	if only := s.portions[0]; len(s.portions) == 1 && only.trend.isOutput(s.coder) {
		out.Lend(s.Lines.TextOf(p.refs[only.lo:only.hi]))
		return
	} else if len(s.portions) == 1 && s.coder.Repeats() == order.Keep {
		s.gather(p, s.portions)
		slices.Reverse(s.Refs)
		s.Lines.Write(out, s.Refs)
		return
	}
	if !s.listSpans(p, share) {
		s.writeSorted(out, p, share)
		return
	}
	s.merger.MergeSorted(out, s.spans)
	s.merger.Close(out, s.coder.Repeats() == order.Count)
}

// listSpans sets s.spans to the text of s.portions, each in order. It reports false
// if the lines that must be copied for that have no room.
func (s *sorter) listSpans(p *partition, share share) bool {
	if s.coder.Total() {
		// Input order does not matter then, so all loose lines can be sorted together.
		s.portions = looseLast(s.portions)
	}
	s.spans = s.spans[:0]
	s.copied = mem.Resize(s.copied, s.Room+mem.Slack)
	used := 0
	for rest := s.portions; len(rest) > 0; {
		n := 1
		for !rest[0].sorted && n < len(rest) && !rest[n].sorted {
			n++
		}
		first, portions := rest[0], rest[:n]
		rest = rest[n:]
		if first.sorted && !first.trend.descending() {
			s.spans = append(s.spans, s.Lines.TextOf(p.refs[first.lo:first.hi]))
			continue
		}
		s.gather(p, portions)
		if used+s.Lines.Size(s.Refs) > s.Room {
			return false
		}
		if first.sorted {
			slices.Reverse(s.Refs)
		} else {
			s.sort(share.keyRange)
		}
		end := len(s.Lines.Append(s.copied[:used], s.Refs))
		s.spans = append(s.spans, s.copied[used:end])
		used = end
	}
	return true
}

// looseLast moves the portions that are not of blocks to the end.
func looseLast(portions []portion) []portion {
	blocks := 0
	for i, part := range portions {
		if part.sorted {
			portions[blocks], portions[i] = part, portions[blocks]
			blocks++
		}
	}
	return portions
}
