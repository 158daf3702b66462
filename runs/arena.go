package runs

import (
	"context"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// An arena holds one run. It starts on the Go heap and moves to regions of its
// own when the input proves large. Each region could hold the whole budget, as
// there is no telling how it will be divided; only what is touched is resident.
//
//	textRegion  | whole lines | unfinished line | unseen, if mapped | free |
//	             0             unfinished        len(text)
//	refRegion   | refs | a spare word for each, while sorting       | free |
type arena struct {
	text       []byte // always has mem.Slack bytes of spare capacity
	refs       []ref  // of its whole lines, in input order until they are sorted
	unfinished int    // where the line that has no delimiter yet starts
	longest    int    // the length of the longest whole line

	textRegion, refRegion []byte // nil while on the Go heap
	textPeak, refPeak     int    // bytes of each region that may be resident

	mapping *mapping // if textRegion maps a file
	unseen  int      // bytes of the mapping beyond text
}

// reserve makes room for n more bytes of text, doubling for a line that outgrows
// the budget.
func (a *arena) reserve(n, budget int) error {
	need := len(a.text) + n + mem.Slack
	if need <= cap(a.text) && a.mapping == nil {
		return nil
	}
	size := max(budget+mem.Slack+1, need+len(a.text))
	if budget <= trialBudget && need <= trialBudget && a.textRegion == nil {
		// After a first small buffer comes the only other, as each copy needs fresh pages.
		if len(a.text) == 0 {
			size = need
		}
		a.text = append(make([]byte, 0, size), a.text...)
		return nil
	}
	region, err := mem.Map(size)
	if err != nil {
		return err
	}
	a.text = append(region[:0], a.text...)
	if err := a.mapping.check(); err != nil { // this is the last use of the mapped text
		mem.Unmap(region)
		a.text = nil
		return err
	}
	mem.Unmap(a.textRegion)
	a.textRegion = region
	a.textPeak = len(a.text)
	a.mapping = nil
	return nil
}

// reserveRefs makes room for n more lines.
func (a *arena) reserveRefs(n, budget int) error {
	need := (len(a.refs) + n) * refSize
	if need <= cap(a.refs)*refSize || budget <= trialBudget && a.refRegion == nil {
		a.refs = slices.Grow(a.refs, n)
		return nil
	}
	region, err := mem.Map(max(budget, need))
	if err != nil {
		return err
	}
	a.refs = append(mem.Recast[ref](region)[:0], a.refs...)
	mem.Unmap(a.refRegion)
	a.refRegion = region
	a.refPeak = len(a.refs) * refSize
	return nil
}

// spareWords returns a word for each line, from the room after the refs.
func (a *arena) spareWords(budget int) ([]uint64, error) {
	n := len(a.refs)
	if err := a.reserveRefs(n, budget); err != nil {
		return nil, err
	}
	a.trim(2*n, budget)
	return mem.Recast[uint64](a.refs[n : 2*n]), nil
}

// trim keeps the two regions together within the budget, where an earlier run
// divided it differently and left pages that this one does not use.
func (a *arena) trim(words, budget int) {
	text := len(a.text)
	refs := words * refSize
	a.textPeak = max(a.textPeak, text)
	a.refPeak = max(a.refPeak, refs)
	tolerance := budget / 32 // so that runs of about the same shape keep their pages
	if a.textPeak+a.refPeak <= budget+tolerance {
		return
	}
	if a.textRegion != nil && a.mapping == nil {
		mem.Release(a.textRegion, text, min(a.textPeak+mem.HugePage, len(a.textRegion)))
	}
	mem.Release(a.refRegion, refs, min(a.refPeak+mem.HugePage, len(a.refRegion)))
	a.textPeak, a.refPeak = text, refs
}

// reset forgets the whole lines and keeps the unfinished one.
func (a *arena) reset(pool *parallel.Pool) {
	if a.mapping != nil {
		a.text = a.text[a.unfinished:]
		a.release(pool, cap(a.textRegion)-cap(a.text))
	} else {
		a.text = a.text[:copy(a.text, a.text[a.unfinished:])]
	}
	a.refs = a.refs[:0]
	a.unfinished = 0
	a.longest = 0
}

// release has a pool give back the first size bytes of the text's region, which for one
// thread would take a tenth as long as the whole sort of sorted input.
func (a *arena) release(pool *parallel.Pool, size int) {
	const part = 4 * mem.HugePage
	_ = pool.Each(context.Background(), (size+part-1)/part, func(_, i int) error { // which cannot fail
		mem.Release(a.textRegion, i*part, min((i+1)*part, size))
		return nil
	})
}

func (a *arena) free() {
	mem.Unmap(a.textRegion)
	mem.Unmap(a.refRegion)
	*a = arena{}
}

// mapFile makes the rest of f the empty arena's text, yet unseen. If f cannot be
// mapped, nothing changes.
func (a *arena) mapFile(f *os.File, info fs.FileInfo, offset int64) {
	size := int(info.Size())
	region, err := mem.MapFile(f, size, 1+mem.Slack)
	if err != nil {
		return
	}
	if _, err := f.Seek(int64(size), io.SeekStart); err != nil {
		mem.Unmap(region)
		return
	}
	a.free()
	a.textRegion = region
	a.text = region[offset:offset]
	a.unseen = size - int(offset)
	a.mapping = newMapping(f, info, offset, region[:size])
}
