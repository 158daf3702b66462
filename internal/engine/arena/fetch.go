package arena

import "github.com/smoothsort/smoothsort/internal/sys/mem"

// LongLine is the length from which sorting seldom touches more than a line's start.
const LongLine = 512

// fetchStride is how many lines are asked for at once, two strides ahead.
const fetchStride = 16

// A Fetcher copies lines together, for one goroutine. The zero value is ready.
type Fetcher struct{ buffer []byte }

// Fetch copies some lines together, if that helps and takes no more than room bytes. It
// points refs at the copies, and returns the text that they are then in. Lines
// that lie all over the arena cost a cache miss and a TLB miss at every touch,
// and this way they are touched just once, with many misses under way.
func (f *Fetcher) Fetch(l Lines, refs []Ref, maxBytes int) Lines {
	text := l.Text
	size := totalSize(refs)
	if size > maxBytes { // so much would leave the cache anyway
		return l
	}
	if _, scattered := sampleLines(refs); !scattered || size > LongLine*len(refs) {
		Prefetch(text, refs) // they need no copy, but ties would touch them in no order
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

// totalSize returns the size of some lines, with their delimiters.
func totalSize(refs []Ref) (size int) {
	for _, r := range refs {
		size += r.Length() + 1
	}
	return size
}

// fetchLines copies lines to dst from an offset on, points refs at the copies, and
// returns where those end.
func fetchLines(dst []byte, at int, text []byte, refs []Ref) int {
	for i, r := range refs {
		line := text[r.Offset() : r.Offset()+r.Length()+1]
		refs[i] = r.WithOffset(at)
		copy(dst[at:at+len(line)], line)
		at += len(line)
	}
	return at
}

// sampleLines looks at a few lines. It returns the length of the longest, and whether
// many do not directly follow the line before.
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
