package arena

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// LongLine is the length above which sorting seldom reads more than the start
// of a line.
const LongLine = 512

// fetchDistance is how many lines ahead of the copying the prefetching is.
const fetchDistance = 64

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
		// No copy is needed, but resolving ties would read the lines in random order.
		for batch := range slices.Chunk(refs, 64) {
			PrefetchBatch(text, batch)
		}
		return l
	}
	f.buffer = mem.Resize(f.buffer, size+mem.Slack)
	Prefetch(text, refs[:min(len(refs), fetchDistance)])
	fetchLines(f.buffer, text, refs)
	return Lines{f.buffer, l.Delimiter}
}

// PrefetchBatch is like Prefetch, for some dozens of lines. It is faster if they are very short and follow each other
// in the text, as in a list of words, because it then prefetches each cache line only once.
func PrefetchBatch(text []byte, refs []Ref) {
	if len(refs) == 0 {
		return
	}
	const maxMeanSize = 24
	from, to := refs[0].Offset(), refs[len(refs)-1].Offset()
	if from <= to && to-from < maxMeanSize*len(refs) {
		scan.Prefetch(text[from:to])
	} else {
		Prefetch(text, refs)
	}
}

// totalSize returns the size of the lines of refs, with their delimiters. It counts no
// more than MaxLength bytes of a line.
func totalSize(refs []Ref) (size int) {
	for _, r := range refs {
		size += r.Length() + 1
	}
	return size
}

// portableFetchLines is the Go version of fetchLines, which copies the lines of refs to dst and points refs at the
// copies. dst must have mem.Slack bytes more than the lines need.
//
// A line of up to 128 bytes is copied as its first 64 bytes and its last 64. Those overlap, and for a short line they
// are the same bytes, but there is no branch on the length to mispredict. Copying a fixed 128 bytes instead would
// read cache lines that hold none of the line.
func portableFetchLines(dst, text []byte, refs []Ref) {
	const block, prefetchBatch = 64, 16
	at := 0
	for i, r := range refs {
		if ahead := i + fetchDistance; i%prefetchBatch == 0 && ahead < len(refs) {
			Prefetch(text, refs[ahead:min(ahead+prefetchBatch, len(refs))])
		}
		refs[i] = r.WithOffset(at)
		size := r.Length() + 1
		lastBlock := max(size-block, 0)
		unchecked.CopyChunks(dst, at, text, r.Offset(), block)
		for offset := block; offset < lastBlock; offset += block {
			unchecked.CopyChunks(dst, at+offset, text, r.Offset()+offset, block)
		}
		unchecked.CopyChunks(dst, at+lastBlock, text, r.Offset()+lastBlock, block)
		at += size
	}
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
