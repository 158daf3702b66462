package runs

import (
	"github.com/smoothsort/smoothsort/internal/emit"
	"github.com/smoothsort/smoothsort/internal/mem"
)

const (
	// fetchLimit is the most text that fetch copies; more would leave the cache anyway.
	fetchLimit = 4 * rangeBytes
	// fetchStride is how many lines are asked for at once, two strides ahead.
	fetchStride = 16
	// shortLine is the length from which memmove is the faster way to copy.
	shortLine = 256
)

// fetch copies a range's lines together, and points s.refs at the copies. Lines
// that lie all over the arena cost a cache miss and a TLB miss at every touch,
// and this way they are touched just once, with many misses under way.
func (s *sorter) fetch() {
	refs, text := s.refs, s.lines.text
	size, longest, jumps := survey(refs)
	s.width = min(longest, 2*size/len(refs), mem.Slack-mem.Chunk)
	if size > fetchLimit || jumps < len(refs)/8 {
		return
	}
	s.fetched = resize(s.fetched, size+mem.Slack)
	dst, at := s.fetched, 0
	for i, r := range refs {
		if i%fetchStride == 0 {
			prefetch(text, refs[min(i+2*fetchStride, len(refs)):min(i+3*fetchStride, len(refs))])
		}
		refs[i] = ref(at)<<lengthBits | r&maxLength
		at += copy(dst[at:], text[r.offset():][:r.length()+1])
	}
	s.lines.text = dst
}

// survey returns the lines' size, the length of the longest, and how many do not
// directly follow the one before.
func survey(refs []ref) (size, longest, jumps int) {
	next := 0
	for _, r := range refs {
		if r.offset() != next {
			jumps++
		}
		size, longest, next = size+r.length()+1, max(longest, r.length()), r.offset()+r.length()+1
	}
	return size, longest, jumps
}

// emitAll writes s.refs' lines.
func (s *sorter) emitAll(out *emit.Buffer) {
	for refs := s.refs; len(refs) > 0; {
		n, size := copyShort(out.Spare(), s.lines.text, refs, s.width)
		if out.Extend(size); n < len(refs) {
			line := s.lines.get(refs[n])
			out.Append(line[:len(line)+1])
		}
		refs = refs[min(n+1, len(refs)):]
	}
}

// copyShort copies lines until one is long or might not fit, and returns their
// number and size. It copies at least width bytes for each, since a loop that
// followed every line's own length would be mispredicted.
func copyShort(dst, text []byte, refs []ref, width int) (n, size int) {
	for i, r := range refs {
		if r.length() >= shortLine || size+shortLine > len(dst) {
			return i, size
		}
		for at, last := 0, max(r.length(), width); at <= last; at += mem.Chunk {
			mem.CopyChunk(dst, size+at, text, r.offset()+at)
		}
		size += r.length() + 1
	}
	return len(refs), size
}
