package arena

import (
	"io"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A sink is the lineio.Sink through which one call of Deposit fills an Arena.
type sink struct {
	arena    *Arena
	maxBytes int // Reserve refuses more text once this much has been added
	result   ReadResult
	longest  []*int // for each reservation, its longest line's length, set when it is stored

	populating sync.WaitGroup
}

// readDeposits lets the workers of src copy lines into the arena and index
// them, for as long as the lines fit the budget.
func (a *Arena) readDeposits(src lineio.Depositor) (ReadResult, error) {
	// Neither region may move while workers write to it.
	available := max(a.Available(), 0)
	if err := a.reserve(available); err != nil {
		return ReadResult{}, err
	}
	if err := a.reserveRefs(available / (1 + a.Budget.LineCost)); err != nil {
		return ReadResult{}, err
	}

	// One call takes at most an eighth of the budget, so that the owner can adjust the budget in between.
	const parts = 8
	s := &sink{arena: a, maxBytes: a.Budget.Total / parts}
	defer s.populating.Wait()
	err := src.Deposit(s)
	for _, length := range s.longest {
		a.longest = max(a.longest, *length)
	}
	if a.longest > lineio.MaxLine {
		return ReadResult{}, lineio.ErrLineTooLong
	}
	if err == io.EOF {
		s.result.EOF, err = true, nil
	}
	return s.result, err
}

func (s *sink) Reserve(size, lines, unfinished int) (store func(text []byte)) {
	a := s.arena
	if s.result.Bytes >= s.maxBytes || size+lines*a.Budget.LineCost > a.Available() {
		return nil
	}
	if a.commit(size, lines) != nil {
		return nil // the next ordinary read will report the lack of memory
	}
	offset, start, firstRef := len(a.text), a.unfinished, len(a.refs)
	a.text = a.text[:offset+size]
	a.refs = a.refs[:firstRef+lines]
	if lines > 0 {
		a.unfinished = len(a.text) - unfinished
	}
	s.populateAhead()
	a.releaseUnused(a.Budget.capacity())
	s.result.Bytes += size
	s.result.Lines += lines

	dst, refs, delimiter := a.text[offset:], a.refs[firstRef:], a.delimiter
	longest := new(int)
	s.longest = append(s.longest, longest)
	return func(text []byte) {
		copy(dst, text)
		*longest = indexLines(refs, text, offset, start, delimiter)
	}
}

// populateAhead makes the next huge pages after the text resident in the
// background, unless they were touched before. If that were left to page
// faults, several workers would each clear the same page, and the chunks that
// follow theirs would have to wait.
func (s *sink) populateAhead() {
	const pagesAhead = 2
	a := s.arena
	to := (len(a.text)/mem.HugePage + 1 + pagesAhead) * mem.HugePage
	if to <= a.textRegion.peak || to-len(a.text) > a.Available() {
		return
	}
	text, from := a.textRegion.bytes, max(a.textRegion.peak, len(a.text))
	a.textRegion.peak = to
	s.populating.Go(func() { mem.Populate(text, from, to) })
}

// indexLines sets refs to the lines that end within text, and returns the
// length of the longest. offset is the position of text in the arena, and start
// is the position in the arena where the first line begins.
func indexLines(refs []Ref, text []byte, offset, start int, delimiter byte) (longest int) {
	var marks [256]uint64
	for at := 0; at < len(text); at += len(marks) * scan.Width {
		part := text[at:min(at+len(marks)*scan.Width, len(text))]
		s := slab{marks: marks[:(len(part)+scan.Width-1)/scan.Width], offset: offset + at, start: start, refs: refs}
		s.mark(part, delimiter)
		s.fillRefs()
		refs = refs[s.lines:]
		start = max(start, s.end)
		longest = max(longest, s.longest)
	}
	return longest
}
