package pieces

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Merge sets r.Refs to the lines of some sorted sequences, in order. The order must compare whole lines as bytes. There
// must be 1 to MaxSequences sequences, and none may be empty.
//
// A smooth heap merges the sequences by one arena.WideSymbol of each line, and the few lines whose symbols are equal
// are then sorted like any others. Both steps together take about half as long as a merge by package kway, which
// settles every tie within its heap. But this method is slow if many lines tie, and cannot copy long stretches of one
// sequence without comparing each line.
func (s *Sorter) Merge(r *Range, sequences [][]arena.Ref) {
	if s.merger == nil {
		s.merger = new(sequenceMerger)
	}
	// All lines lie between the first and the last lines of the sequences, and so share any prefix that those do.
	r.Refs = r.Refs[:0]
	lines := 0
	for _, refs := range sequences {
		r.Refs = append(r.Refs, refs[0], refs[len(refs)-1])
		lines += len(refs)
	}
	depth := arena.CommonPrefix(r.Refs, r.Lines.Text, 0)

	r.Refs = mem.Resize(r.Refs, lines)
	s.start(r)
	s.pending = s.merger.merge(r.Refs, s.pending, sequences, r.Lines.Text, depth)
	s.sortAllPending()
}

// A sequenceMerger merges sorted sequences of lines by their wide symbols.
type sequenceMerger struct {
	heap wideHeap

	// These are indexed by node. The next symbol is loaded in advance, so that the heap need not wait for memory.
	rest        [64][]arena.Ref // the sequence's lines that have not been merged
	nextSymbols [64]arena.WideSymbol
}

// merge fills dst with the lines of sequences, in the order of their wide symbols at depth. It appends to ties each
// subrange of dst in which those symbols are equal.
func (m *sequenceMerger) merge(dst []arena.Ref, ties []pendingLines, sequences [][]arena.Ref, text []byte, depth int) []pendingLines {
	h := &m.heap
	for i, refs := range sequences {
		node := uint8(i + 1)
		m.rest[node] = refs
		h.children[node] = 0
		h.symbols[node].Load(text, refs[0], depth, node)
		if len(refs) > 1 {
			m.nextSymbols[node].Load(text, refs[1], depth, node)
		}
	}

	roots := uint64(2)<<len(sequences) - 2
	var previous arena.WideSymbol
	for i := range dst {
		node := h.combine(roots) % 64
		symbol, rest := &h.symbols[node], m.rest[node]
		dst[i] = rest[0]
		if symbol.SameKey(&previous) && i > 0 {
			ties = extendTie(ties, i, depth+symbol.Size())
		}
		previous = *symbol

		roots = h.children[node]
		if len(rest) == 1 {
			continue
		}
		roots |= 1 << node
		h.children[node] = 0
		m.rest[node] = rest[1:]
		*symbol = m.nextSymbols[node]
		if len(rest) > 2 {
			m.nextSymbols[node].Load(text, rest[2], depth, uint8(node))
			scan.PrefetchPast(&rest[2], &text[rest[2].Offset()])
		}
	}
	return ties
}

// extendTie records that line i shares depth bytes with the line before it, and is yet to be compared with it.
func extendTie(ties []pendingLines, i, depth int) []pendingLines {
	if last := len(ties) - 1; last >= 0 && ties[last].hi == i {
		ties[last].hi++
		return ties
	}
	return append(ties, pendingLines{subrange: subrange{i - 1, i + 1}, depth: depth})
}
