// Package arena holds the text of one run within a budget, and an eight-byte reference
// to each of its lines. A sort rearranges the references, never the text.
package arena

import (
	"context"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// SmallBudget is the largest budget for which an Arena stays on the Go heap.
const SmallBudget = 3 << 19

// A Budget is the memory that an Arena may use. Its owner may change it between calls.
type Budget struct {
	Total    int
	Borrowed int // the part of Total that the source uses (see lineio.MemoryBorrower)
	LineCost int // the bytes that each line needs in addition to its text
}

// capacity returns how much of the total is left for text, refs and scratch words. It is at least
// a quarter of the total, so that runs keep a useful size.
func (b Budget) capacity() int {
	capacity := b.Total - b.Borrowed
	if b.LineCost == LineCostWithScratch && b.Total >= 8*mem.HugePage {
		// A huge page is resident as a whole. The program's fixed overhead covers a partly used one for the text and for the
		// refs, but not for the scratch words.
		capacity -= mem.HugePage
	}
	return max(capacity, b.Total/4)
}

// mostLines returns an upper bound on the number of lines that fit the budget.
func (b Budget) mostLines() int { return b.Total / b.LineCost }

// An Arena holds one run. It starts on the Go heap, and moves to regions
// from package mem when the input proves large. Each region is as large as the
// budget could ever need it to be, because it is not known in advance how the
// budget will be divided between text and refs. Only the pages that are touched
// become resident.
//
//	textRegion  | whole lines | unfinished line | unindexed, if mapped | free |
//	             0             unfinished        len(text)
//	refRegion   | a ref for each whole line                            | free |
//	wordRegion  | a scratch word for each ref, if the sort needs them  | free |
type Arena struct {
	Budget Budget

	delimiter byte
	index     indexer

	text       []byte // always has mem.Slack bytes of spare capacity
	refs       []Ref  // one for each whole line, in input order until they are distributed or sorted
	unfinished int    // where the line that has no delimiter yet starts
	longest    int    // the length of the longest whole line
	streamed   int    // how many bytes of this run readStream has read

	textRegion, refRegion region // without memory while text and refs are on the Go heap
	wordRegion            region // without memory until ScratchWords is called

	mapping   *mapping // non-nil if textRegion maps a file
	unindexed int      // bytes of the mapped file that follow text
}

// New returns an empty Arena for lines that end with a delimiter. The caller must Free it.
func New(delimiter byte, budget Budget) Arena { return Arena{Budget: budget, delimiter: delimiter} }

// Lines returns the text of the whole lines, of which there must be at least
// one. The text is valid until more input is read, or if a SideWork asks for it, until that read ends.
func (a *Arena) Lines() Lines { return Lines{a.text[:a.unfinished+mem.Slack], a.delimiter} }

// Refs returns the refs of the whole lines, which the caller may rearrange.
// They are valid for as long as the result of Lines is.
func (a *Arena) Refs() []Ref { return a.refs }

// Len returns the size in bytes of the whole lines.
func (a *Arena) Len() int { return a.unfinished }

// Used returns the size in bytes of all text, including an unfinished line.
func (a *Arena) Used() int { return len(a.text) }

// Longest returns the length of the longest whole line.
func (a *Arena) Longest() int { return a.longest }

// Available returns how many bytes of the budget are left.
func (a *Arena) Available() int {
	return a.Budget.capacity() - len(a.text) - len(a.refs)*a.Budget.LineCost
}

// Mapped reports whether the text is a memory-mapped file.
func (a *Arena) Mapped() bool { return a.mapping != nil }

// CheckUnchanged returns an error if the text is a mapped file that has changed
// since its lines were read.
func (a *Arena) CheckUnchanged() error { return a.mapping.check() }

// makeRoom reserves and commits memory for n more bytes of text.
func (a *Arena) makeRoom(n int) error {
	if err := a.reserve(n); err != nil {
		return err
	}
	return a.commit(n, 0)
}

// makeRoomForRefs reserves and commits memory for the refs of n more lines.
func (a *Arena) makeRoomForRefs(n int) error {
	if err := a.reserveRefs(n); err != nil {
		return err
	}
	return a.commit(0, n)
}

// commit commits reserved memory (see mem.Commit) for more bytes of text, and for the refs of more lines. It does
// nothing for text or refs that are on the Go heap.
func (a *Arena) commit(textBytes, lines int) error {
	if err := a.textRegion.commit(len(a.text) + textBytes + mem.Slack); err != nil {
		return err
	}
	return a.refRegion.commit((len(a.refs) + lines) * RefSize)
}

// reserve ensures capacity for n more bytes of text, and moves the text to a
// larger buffer if necessary. The new space must be committed before it is
// written. If a line outgrows the budget, the buffer doubles.
func (a *Arena) reserve(n int) error {
	budget := a.Budget.Total
	need := len(a.text) + n + mem.Slack
	if need <= cap(a.text) && a.mapping == nil {
		return nil
	}
	size := max(budget+mem.Slack+1, need+len(a.text))
	if budget <= SmallBudget && need <= SmallBudget && a.textRegion.bytes == nil {
		// At most two buffers are allocated, a small one and then one of full
		// size, because each copy needs fresh pages.
		if len(a.text) == 0 {
			size = need
		}
		a.text = append(make([]byte, 0, size), a.text...)
		return nil
	}
	larger, err := newRegion(size, len(a.text))
	if err != nil {
		return err
	}
	a.text = append(larger.bytes[:0], a.text...)
	if err := a.mapping.check(); err != nil { // this is the last use of the mapped text
		larger.unmap()
		a.text = nil
		return err
	}
	a.textRegion.unmap()
	a.textRegion = larger
	a.mapping = nil
	return nil
}

// reserveRefs is like reserve, for the refs of n more lines.
func (a *Arena) reserveRefs(n int) error {
	need := len(a.refs) + n
	if need <= cap(a.refs) || a.Budget.Total <= SmallBudget && a.refRegion.bytes == nil {
		a.refs = slices.Grow(a.refs, n)
		return nil
	}
	larger, err := newRegion(max(a.Budget.mostLines(), need)*RefSize, len(a.refs)*RefSize)
	if err != nil {
		return err
	}
	a.refs = append(unchecked.Reinterpret[Ref](larger.bytes)[:0], a.refs...)
	a.refRegion.unmap()
	a.refRegion = larger
	return nil
}

const wordSize = 8

// LineCostWithScratch is the Budget.LineCost to use if ScratchWords will be called.
const LineCostWithScratch = RefSize + wordSize

// ScratchWords returns one scratch word for each line. The words keep their values when more lines are read, until Reset.
func (a *Arena) ScratchWords() ([]uint64, error) {
	need := len(a.refs) * wordSize
	if old := a.wordRegion; need > len(old.bytes) {
		larger, err := newRegion(max(a.Budget.mostLines()*wordSize, need), old.peak)
		if err != nil {
			return nil, err
		}
		copy(larger.bytes, old.bytes[:old.peak])
		old.unmap()
		a.wordRegion = larger
	}
	if err := a.wordRegion.commit(need); err != nil {
		return nil, err
	}
	a.releaseUnused(a.Budget.capacity())
	return unchecked.Reinterpret[uint64](a.wordRegion.bytes[:need]), nil
}

// Shrink gives back the pages that earlier runs left and this one does not need.
func (a *Arena) Shrink() { a.releaseUnused(0) }

// releaseUnused keeps the resident size of the regions within budget. An earlier run that divided the budget
// differently may have left pages resident that this run does not use.
func (a *Arena) releaseUnused(budget int) {
	text := len(a.text)
	refs := len(a.refs) * RefSize
	words := min(len(a.refs)*wordSize, len(a.wordRegion.bytes))
	a.textRegion.peak = max(a.textRegion.peak, text)
	a.refRegion.peak = max(a.refRegion.peak, refs)
	a.wordRegion.peak = max(a.wordRegion.peak, words)
	tolerance := budget / 32 // so that runs with similar line lengths keep their pages
	if a.textRegion.peak+a.refRegion.peak+a.wordRegion.peak <= budget+tolerance {
		return
	}
	if a.mapping != nil {
		a.textRegion.peak = text // Reset releases the pages of a mapped file
	} else {
		a.textRegion.releaseFrom(text)
	}
	a.refRegion.releaseFrom(refs)
	a.wordRegion.releaseFrom(words)
}

// Reset forgets the whole lines and keeps the unfinished one.
func (a *Arena) Reset(pool *parallel.Pool) {
	if a.mapping != nil {
		a.text = a.text[a.unfinished:]
		a.releaseText(pool, cap(a.textRegion.bytes)-cap(a.text))
	} else {
		a.text = a.text[:copy(a.text, a.text[a.unfinished:])]
	}
	a.refs = a.refs[:0]
	a.unfinished = 0
	a.longest = 0
	a.streamed = 0
}

// releaseText gives the first size bytes of textRegion back to the system. It
// uses all workers, because one thread would take a tenth as long as the whole
// sort of sorted input.
func (a *Arena) releaseText(pool *parallel.Pool, size int) {
	const part = 4 * mem.HugePage
	_ = pool.Each(context.Background(), (size+part-1)/part, func(_, i int) error { // the tasks cannot fail
		mem.Release(a.textRegion.bytes, i*part, min((i+1)*part, size))
		return nil
	})
}

// Free gives back all memory.
func (a *Arena) Free(pool *parallel.Pool) {
	a.releaseText(pool, min(a.textRegion.peak, len(a.textRegion.bytes)))
	a.unmap()
}

func (a *Arena) unmap() {
	a.textRegion.unmap()
	a.refRegion.unmap()
	a.wordRegion.unmap()
	*a = New(a.delimiter, a.Budget)
}

// Map maps the rest of a large file as the text of an empty Arena. Read must
// still be called to index its lines.
//
// Map does nothing if mapping fails or if the file is larger than the budget. A
// file of that size is better served by the system's read-ahead.
func (a *Arena) Map(file File) {
	mapped, mapping := file.mapWhole(int64(a.Budget.Total))
	if mapping == nil {
		return
	}
	if err := mapping.seekToEnd(); err != nil {
		mem.Unmap(mapped)
		return
	}
	a.unmap()
	a.textRegion = region{bytes: mapped}
	a.text = mapped[file.offset:file.offset]
	a.unindexed = int(file.remaining())
	a.mapping = mapping
}
