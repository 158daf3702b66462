package arena

import (
	"context"
	"math/bits"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// An indexer finds the lines in new text, in two parallel passes. The first
// pass marks and counts the delimiters in each slab. The counts tell the second
// pass where each slab's refs go. The second pass reads only the marks, which
// are an eighth of the size of the text.
type indexer struct {
	marks []uint64 // one bit for each byte, set at delimiters
	slabs []slab
}

// A slab is up to SlabSize bytes of new text, which one worker indexes.
type slab struct {
	marks   []uint64
	offset  int // in the arena
	size    int
	sum     uint64 // the checksum of its text
	lines   int
	end     int // the offset just past its last delimiter
	start   int // the offset of the first line that ends here
	refs    []Ref
	longest int
}

// indexText extends the arena's text by n bytes, which are in place already,
// and indexes their lines.
func (a *Arena) indexText(ctx context.Context, pool *parallel.Pool, n int) (ReadResult, error) {
	if err := a.markDelimiters(ctx, pool, n, nil); err != nil {
		return ReadResult{}, err
	}
	return a.addMarkedLines(ctx, pool, n)
}

// markDelimiters is the first pass, over the n bytes that follow the arena's
// text. If load is not nil, it is called to fill each slab before the slab is
// scanned, with the slab's offset within the n bytes.
func (a *Arena) markDelimiters(ctx context.Context, pool *parallel.Pool, n int, load func(slab []byte, at int) error) error {
	x := &a.index
	newText := a.text[len(a.text):][:n]
	x.makeSlabs(len(a.text), n)
	return pool.Each(ctx, len(x.slabs), func(_, i int) error {
		text := newText[i*SlabSize : min((i+1)*SlabSize, n)]
		if load != nil {
			if err := load(text, i*SlabSize); err != nil {
				return err
			}
		}
		x.slabs[i].mark(text, a.delimiter)
		return nil
	})
}

// truncateToFit keeps the leading slabs whose text and lines fit in the
// available bytes, and returns the size of their text.
func (x *indexer) truncateToFit(available, lineCost int) (size int) {
	for i, s := range x.slabs {
		available -= s.size + s.lines*lineCost
		if available <= lineCost { // a missing final delimiter may add one more line
			x.slabs = x.slabs[:i]
			break
		}
		size += s.size
	}
	return size
}

// addMarkedLines is the second pass. It adds the marked slabs, which have n
// bytes in all, to the arena's text, and makes the refs of their lines.
func (a *Arena) addMarkedLines(ctx context.Context, pool *parallel.Pool, n int) (ReadResult, error) {
	x := &a.index
	lines := 0
	for _, s := range x.slabs {
		lines += s.lines
		a.mapping.addChecksum(s.size, s.sum)
	}
	if err := a.makeRoomForRefs(lines); err != nil {
		return ReadResult{}, err
	}
	a.text = a.text[:len(a.text)+n]
	for i := range x.slabs {
		s := &x.slabs[i]
		used := len(a.refs)
		a.refs = a.refs[:used+s.lines]
		s.start = a.unfinished
		s.refs = a.refs[used:]
		a.unfinished = max(a.unfinished, s.end)
	}
	a.releaseUnused(a.Budget.capacity())
	err := pool.Each(ctx, len(x.slabs), func(_, i int) error {
		x.slabs[i].fillRefs()
		return nil
	})
	for _, s := range x.slabs {
		a.longest = max(a.longest, s.longest)
	}
	if max(a.longest, len(a.text)-a.unfinished) > lineio.MaxLine {
		return ReadResult{}, lineio.ErrLineTooLong
	}
	return ReadResult{Lines: lines, Bytes: n}, err
}

// makeSlabs sets up the slabs for n bytes that start at offset.
func (x *indexer) makeSlabs(offset, n int) {
	words := (n + scan.Width - 1) / scan.Width
	x.marks = slices.Grow(x.marks[:0], words)[:words]
	x.slabs = x.slabs[:0]
	for marks := range slices.Chunk(x.marks, SlabSize/scan.Width) {
		x.slabs = append(x.slabs, slab{marks: marks, offset: offset + len(x.slabs)*SlabSize})
	}
}

func (s *slab) mark(text []byte, delimiter byte) {
	s.size = len(text)
	s.sum = scan.Masks(s.marks, text, delimiter)
	lines := 0
	for _, m := range s.marks {
		lines += bits.OnesCount64(m)
	}
	s.lines = lines
	for i, m := range slices.Backward(s.marks) {
		if m != 0 {
			s.end = s.offset + i*scan.Width + bits.Len64(m)
			break
		}
	}
}

// fillRefs sets s.refs and s.longest from the marks.
func (s *slab) fillRefs() {
	const marksPerBatch = 32
	var buffer [marksPerBatch*scan.Width + 1]uint32
	// The loop does not touch s, which shares a cache line with a slab that another worker is filling.
	refs, marks, offset, start := s.refs, s.marks, s.offset, s.start
	longest := 0
	for i := 0; i < len(marks); i += marksPerBatch {
		ends := scan.AppendPositions(buffer[:0], marks[i:min(i+marksPerBatch, len(marks))], uint32(i*scan.Width))
		if len(ends) == 0 {
			continue
		}
		// Only the first line of a batch can have started before it, and so be too long for a Ref.
		length := offset + int(ends[0]) - start
		refs[0] = NewRef(start, length)
		longest = max(longest, length, refsBetween(refs[1:], ends, offset))
		start = offset + int(ends[len(ends)-1]) + 1
		refs = refs[len(ends):]
	}
	s.longest = longest
}

// refsBetween stores the refs of the lines between neighbouring delimiters, and returns the length of the longest.
// ends has the offsets of the delimiters from base, and must not be empty.
//
//go:noinline
func refsBetween(refs []Ref, ends []uint32, base int) (longest int) {
	start := int(ends[0]) + 1
	ends = ends[1:]
	refs = refs[:len(ends)]
	for i, end := range ends {
		length := int(end) - start
		refs[i] = Ref(base+start)<<offsetShift | Ref(length)
		longest = max(longest, length)
		start = int(end) + 1
	}
	return longest
}
