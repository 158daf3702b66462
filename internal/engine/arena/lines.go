package arena

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Lines is text in which every line is followed by a delimiter.
type Lines struct {
	Text      []byte
	Delimiter byte
}

// Get returns a line, without its delimiter.
func (l *Lines) Get(r Ref) []byte {
	length := r.Length()
	if length == MaxLength {
		length = l.FullLength(r)
	}
	return l.Text[r>>offsetShift:][:length]
}

// FullLength returns the length of a line that has MaxLength bytes or more, by
// searching for its delimiter.
func (l *Lines) FullLength(r Ref) int {
	return MaxLength + max(bytes.IndexByte(l.Text[r.Offset()+MaxLength:], l.Delimiter), 0)
}

// TextOf returns the text of lines that are consecutive in l.Text, with their
// delimiters.
func (l *Lines) TextOf(refs []Ref) []byte {
	last := refs[len(refs)-1]
	return l.Text[refs[0].Offset() : last.Offset()+len(l.Get(last))+1]
}

// Write writes the lines of refs, including their copies. They must be the
// whole output of a task.
func (l *Lines) Write(out *emit.Buffer, refs []Ref) {
	if out.PacksLines() && l.Size(refs) <= len(out.Spare()) {
		l.writeUncopied(out, refs)
		return
	}
	longest, _ := sampleLines(refs)
	width := min(longest+unchecked.ChunkSize, shortLine) / unchecked.ChunkSize * unchecked.ChunkSize
	for len(refs) > 0 {
		n, size := copyShort(out.Spare(), l.Text, refs, width)
		out.Extend(size)
		if n == len(refs) {
			return
		}
		line := l.Get(refs[n])
		out.AppendRepeated(line[:len(line)+1], 1+refs[n].Copies())
		refs = refs[n+1:]
	}
}

// writeUncopied passes the lines to the output as slices of l.Text. It is for
// keyed lines, of which the output copies only the records.
func (l *Lines) writeUncopied(out *emit.Buffer, refs []Ref) {
	batch := out.Batch()
	for _, r := range refs {
		for range r.Copies() + 1 {
			if len(batch) == cap(batch) {
				out.AppendLines(batch)
				batch = batch[:0]
			}
			batch = append(batch, l.Get(r))
		}
	}
	out.AppendLines(batch)
}

// shortLine is the most bytes that copyShort copies for a line.
const shortLine = mem.Slack

// portableCopyShort is the Go version of copyShort, which copies lines to dst until dst is full or a line is too long.
// A line of less than width bytes is never too long, and width is at most shortLine. It returns the number of
// refs that it handled and the bytes that it wrote.
//
// It copies width bytes for every line, since branches on a line's own length
// would be mispredicted. This fast path is for short lines of uneven length,
// such as source code and numbers.
func portableCopyShort(dst, text []byte, refs []Ref, width int) (n, size int) {
	last := len(dst) - (MaxCopies+1)*width
	for i, r := range refs {
		if r.Length() >= width || size > last {
			return i, size
		}
		for copies := r.Copies(); copies >= 0; copies-- {
			unchecked.CopyChunks(dst, size, text, r.Offset(), width)
			size += r.Length() + 1
		}
	}
	return len(refs), size
}

// Size returns the size in bytes of the lines of refs, including their
// delimiters and copies.
func (l *Lines) Size(refs []Ref) (size int) {
	for _, r := range refs {
		size += (len(l.Get(r)) + 1) * (r.Copies() + 1)
	}
	return size
}

// Append appends the lines of refs to dst, including their delimiters and
// copies.
func (l *Lines) Append(dst []byte, refs []Ref) []byte {
	for _, r := range refs {
		line := l.Get(r)
		for range r.Copies() + 1 {
			dst = append(dst, line[:len(line)+1]...)
		}
	}
	return dst
}
