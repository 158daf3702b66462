// Package arena holds the text of one run within a budget, and an eight-byte reference
// to each of its lines. Lines never move: a sort rearranges the references.
package arena

import (
	"context"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// SmallBudget is the budget up to which an Arena stays on the Go heap.
const SmallBudget = 3 << 19

// A Budget is the memory that an Arena may use. Its owner may change it between calls.
type Budget struct {
	Total    int
	Borrowed int // of that, by the source
	LineCost int // what a line needs beside its text
}

// capacity returns the total less what the source has borrowed, of which it
// forgives enough for runs to keep a useful size.
func (b Budget) capacity() int { return max(b.Total-b.Borrowed, b.Total/4) }

// An Arena holds one run. It starts on the Go heap and moves to regions of its
// own when the input proves large. Each region could hold the whole budget, as
// there is no telling how it will be divided; only what is touched is resident.
//
//	textRegion  | whole lines | unfinished line | unseen, if mapped | free |
//	             0             unfinished        len(text)
//	refRegion   | refs | a spare word for each, while sorting       | free |
type Arena struct {
	Budget Budget

	delimiter byte
	index     indexer

	text       []byte // always has mem.Slack bytes of spare capacity
	refs       []Ref  // of its whole lines, in input order until they are sorted
	unfinished int    // where the line that has no delimiter yet starts
	longest    int    // the length of the longest whole line

	textRegion, refRegion []byte // nil while on the Go heap
	textPeak, refPeak     int    // bytes of each region that may be resident

	mapping   *mapping // if textRegion maps a file
	unindexed int      // bytes of the mapping beyond text
}

// New returns an empty Arena for lines that end with a delimiter. The caller must Free it.
func New(delimiter byte, budget Budget) Arena { return Arena{Budget: budget, delimiter: delimiter} }

// Lines returns the text of the whole lines, if there are any. It is valid until more is read.
func (a *Arena) Lines() Lines { return Lines{a.text[:a.unfinished+mem.Slack], a.delimiter} }

// Refs returns those of the whole lines, which the caller may rearrange. They are valid
// until more is read, or SpareWords is called.
func (a *Arena) Refs() []Ref { return a.refs }

// Len returns the size of the whole lines.
func (a *Arena) Len() int { return a.unfinished }

// Used returns the size of all text, with that of a line which has not ended.
func (a *Arena) Used() int { return len(a.text) }

// Longest returns the length of the longest whole line.
func (a *Arena) Longest() int { return a.longest }

// Available returns what is left of the budget.
func (a *Arena) Available() int {
	return a.Budget.capacity() - len(a.text) - len(a.refs)*a.Budget.LineCost
}

// Mapped reports whether the text is a file's own pages.
func (a *Arena) Mapped() bool { return a.mapping != nil }

// CheckUnchanged returns an error if those are not what they were when they were read.
func (a *Arena) CheckUnchanged() error { return a.mapping.check() }

// reserve makes room for n more bytes of text, doubling for a line that outgrows
// the budget.
func (a *Arena) reserve(n int) error {
	budget := a.Budget.Total
	need := len(a.text) + n + mem.Slack
	if need <= cap(a.text) && a.mapping == nil {
		return nil
	}
	size := max(budget+mem.Slack+1, need+len(a.text))
	if budget <= SmallBudget && need <= SmallBudget && a.textRegion == nil {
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
func (a *Arena) reserveRefs(n, budget int) error {
	need := (len(a.refs) + n) * RefSize
	if need <= cap(a.refs)*RefSize || budget <= SmallBudget && a.refRegion == nil {
		a.refs = slices.Grow(a.refs, n)
		return nil
	}
	region, err := mem.Map(max(budget, need))
	if err != nil {
		return err
	}
	a.refs = append(unchecked.Recast[Ref](region)[:0], a.refs...)
	mem.Unmap(a.refRegion)
	a.refRegion = region
	a.refPeak = len(a.refs) * RefSize
	return nil
}

// LineCostWithWord is what a line needs beside its text, if SpareWords is called.
const LineCostWithWord = RefSize + 8

// SpareWords returns a word for each line, from the room after the refs.
func (a *Arena) SpareWords() ([]uint64, error) {
	budget := a.Budget.capacity()
	n := len(a.refs)
	if err := a.reserveRefs(n, budget); err != nil {
		return nil, err
	}
	a.releaseUnused(2*n, budget)
	return unchecked.Recast[uint64](a.refs[n : 2*n]), nil
}

// Shrink gives back the pages that earlier runs left and this one does not need.
func (a *Arena) Shrink() { a.releaseUnused(len(a.refs)*a.Budget.LineCost/RefSize, 0) }

// releaseUnused keeps the two regions together within the budget, where an earlier run
// divided it differently and left pages that this one does not use.
func (a *Arena) releaseUnused(words, budget int) {
	text := len(a.text)
	refs := words * RefSize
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

// Reset forgets the whole lines and keeps the unfinished one.
func (a *Arena) Reset(pool *parallel.Pool) {
	if a.mapping != nil {
		a.text = a.text[a.unfinished:]
		a.releaseText(pool, cap(a.textRegion)-cap(a.text))
	} else {
		a.text = a.text[:copy(a.text, a.text[a.unfinished:])]
	}
	a.refs = a.refs[:0]
	a.unfinished = 0
	a.longest = 0
}

// releaseText has a pool give back the first size bytes of the text's region, which for one
// thread would take a tenth as long as the whole sort of sorted input.
func (a *Arena) releaseText(pool *parallel.Pool, size int) {
	const part = 4 * mem.HugePage
	_ = pool.Each(context.Background(), (size+part-1)/part, func(_, i int) error { // which cannot fail
		mem.Release(a.textRegion, i*part, min((i+1)*part, size))
		return nil
	})
}

// Free gives back all memory.
func (a *Arena) Free(pool *parallel.Pool) {
	a.releaseText(pool, min(a.textPeak, len(a.textRegion)))
	a.unmap()
}

func (a *Arena) unmap() {
	mem.Unmap(a.textRegion)
	mem.Unmap(a.refRegion)
	*a = New(a.delimiter, a.Budget)
}

// Map makes the rest of a large file the empty Arena's text, yet unseen, if it may well fit.
// Larger files are better served by the system's read-ahead. If the file is not mapped,
// nothing changes.
func (a *Arena) Map(file File) {
	f, info, offset := file.file, file.info, file.offset
	if info.Size() > int64(a.Budget.Total) {
		return
	}
	size := int(info.Size())
	region, err := mem.MapFile(f, size, 1+mem.Slack)
	if err != nil {
		return
	}
	if _, err := f.Seek(int64(size), io.SeekStart); err != nil {
		mem.Unmap(region)
		return
	}
	a.unmap()
	a.textRegion = region
	a.text = region[offset:offset]
	a.unindexed = size - int(offset)
	a.mapping = newMapping(f, info, offset, region[:size])
}
