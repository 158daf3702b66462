package arena

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// LongLine is the length above which sorting seldom reads more than the start
// of a line.
const LongLine = 512

// fetchStride is how many lines are prefetched at a time. Prefetching stays two
// strides ahead of copying.
const fetchStride = 16

// A Fetcher copies scattered lines into one buffer. It serves one goroutine,
// and its zero value is ready to use.
type Fetcher struct{ buffer []byte }

// Fetch copies the lines of refs into one buffer, points refs at the copies,
// and returns that buffer. A line that is scattered over the arena costs a
// cache miss and a TLB miss at every access. Fetch accesses each just once,
// with many misses in flight.
//
// Fetch returns l and leaves refs unchanged if the lines take more than
// maxBytes, are mostly adjacent already, or are longer than LongLine on
// average, or if one of them is too long for a Ref to record its length.
func (f *Fetcher) Fetch(l Lines, refs []Ref, maxBytes int) Lines {
	text := l.Text
	size := totalSize(refs)
	if size > maxBytes { // that much text would not stay in the cache anyway
		return l
	}
	if size > MaxLength && slices.ContainsFunc(refs, func(r Ref) bool { return r.Length() == MaxLength }) {
		return l
	}
	if _, scattered := sampleLines(refs); !scattered || size > LongLine*len(refs) {
		Prefetch(text, refs) // no copy is needed, but resolving ties would read the lines in random order
		return l
	}
	f.buffer = mem.Resize(f.buffer, size+mem.Slack)
	dst := f.buffer
	at := 0
	for i := 0; i < len(refs); i += fetchStride {
		Prefetch(text, refs[min(i+2*fetchStride, len(refs)):min(i+3*fetchStride, len(refs))])
		at = fetchLines(dst, at, text, refs[i:min(i+fetchStride, len(refs))])
	}
	return Lines{dst, l.Delimiter}
}

// totalSize returns the size of the lines of refs, with their delimiters. It counts no
// more than MaxLength bytes of a line.
func totalSize(refs []Ref) (size int) {
	for _, r := range refs {
		size += r.Length() + 1
	}
	return size
}

// fetchLines copies the lines of refs to dst[at:], points refs at the copies,
// and returns the offset where the copies end.
func fetchLines(dst []byte, at int, text []byte, refs []Ref) int {
	for i, r := range refs {
		line := text[r.Offset() : r.Offset()+r.Length()+1]
		refs[i] = r.WithOffset(at)
		copy(dst[at:at+len(line)], line)
		at += len(line)
	}
	return at
}

// sampleLines examines about 32 of the lines. It returns the length of the
// longest of them, and whether many of them do not directly follow the previous
// line of refs in the text.
func sampleLines(refs []Ref) (longest int, scattered bool) {
	const samples = 32
	jumps := 0
	for i := 1; i < len(refs); i += len(refs)/samples + 1 {
		if refs[i].Offset() != refs[i-1].Offset()+refs[i-1].Length()+1 {
			jumps++
		}
		longest = max(longest, refs[i].Length())
	}
	return longest, jumps > samples/4
}
