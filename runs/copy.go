package runs

import (
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Of lines as long as longLine, sorting seldom touches more than the start.
const longLine = 512

// fetchStride is how many lines are asked for at once, two strides ahead.
const fetchStride = 16

// fetch copies a range's lines together, and points s.refs at the copies. Lines
// that lie all over the arena cost a cache miss and a TLB miss at every touch,
// and this way they are touched just once, with many misses under way.
func (s *sorter) fetch() {
	refs := s.refs
	text := s.lines.Text
	size := totalSize(refs)
	if size > s.room { // so much would leave the cache anyway
		return
	}
	if _, scattered := survey(refs); !scattered || size > longLine*len(refs) {
		arena.Prefetch(text, refs) // they need no copy, but ties would touch them in no order
		return
	}
	s.fetched = mem.Resize(s.fetched, size+mem.Slack)
	dst := s.fetched
	at := 0
	for i := 0; i < len(refs); i += fetchStride {
		arena.Prefetch(text, refs[min(i+2*fetchStride, len(refs)):min(i+3*fetchStride, len(refs))])
		at = fetchLines(dst, at, text, refs[i:min(i+fetchStride, len(refs))])
	}
	s.lines.Text = dst
}

// totalSize returns the size of some lines, with their delimiters.
func totalSize(refs []arena.Ref) (size int) {
	for _, r := range refs {
		size += r.Length() + 1
	}
	return size
}

// fetchLines copies lines to dst from an offset on, points refs at the copies, and
// returns where those end.
func fetchLines(dst []byte, at int, text []byte, refs []arena.Ref) int {
	for i, r := range refs {
		line := text[r.Offset() : r.Offset()+r.Length()+1]
		refs[i] = r.At(at)
		copy(dst[at:at+len(line)], line)
		at += len(line)
	}
	return at
}

// survey looks at a few lines. It returns the length of the longest, and whether
// many do not directly follow the line before.
func survey(refs []arena.Ref) (longest int, scattered bool) {
	const looks = 32
	jumps := 0
	for i := 1; i < len(refs); i += len(refs)/looks + 1 {
		if refs[i].Offset() != refs[i-1].Offset()+refs[i-1].Length()+1 {
			jumps++
		}
		longest = max(longest, refs[i].Length())
	}
	return longest, jumps > looks/4
}

// emit writes the lines that s.refs stand for.
func (s *sorter) emit(out *emit.Buffer) {
	longest, _ := survey(s.refs)
	width := min(longest+mem.Chunk, mem.Slack) / mem.Chunk * mem.Chunk
	for refs := s.refs; len(refs) > 0; {
		n, size := copyShort(out.Spare(), s.lines.Text, refs, width)
		out.Extend(size)
		if n == len(refs) {
			return
		}
		line := s.lines.Get(refs[n])
		out.AppendRepeated(line[:len(line)+1], 1+refs[n].Copies())
		refs = refs[n+1:]
	}
}

// copyShort copies lines until one has no room or is not within width, and returns
// their number and size. It copies width bytes for each, since branches on a
// line's own length would be mispredicted.
func copyShort(dst, text []byte, refs []arena.Ref, width int) (n, size int) {
	last := len(dst) - (arena.MaxCopies+1)*width
	for i, r := range refs {
		if r.Length() >= width || size > last {
			return i, size
		}
		for copies := r.Copies(); copies >= 0; copies-- {
			mem.CopyChunks(dst, size, text, r.Offset(), width)
			size += r.Length() + 1
		}
	}
	return len(refs), size
}
