package format

import "io"

// A FileText gives direct access to the rest of a reader's text, when that text is the unchanged
// bytes of a regular file. Several workers can then read it at once, each at its own offset.
type FileText struct {
	File        io.ReaderAt
	Offset, End int64 // the offsets of the reader's next byte, and of the end of the file

	// InMerge means that the reader is faster than File, which should serve only to skip text.
	InMerge bool

	// Accepts, if not nil, reports whether the reader would pass a text of whole lines on unchanged. Any
	// other text must be read through the reader. It accepts only valid UTF-8, and is safe for concurrent
	// use.
	Accepts func(text []byte) bool

	// Advance reports that the file has been read up to an offset. It fails if the job is cancelled.
	Advance func(offset int64) error

	// Resume makes the reader continue from an offset. lines is the number of lines before that
	// offset. Resume must be called before the reader is used again.
	Resume func(offset int64, lines int) error
}

// A FileTexter is a reader that may have a FileText. A layer that changes the text does not implement it.
type FileTexter interface {
	FileText() (FileText, bool)
}

// FileTextOf returns a reader's FileText, if it has one.
func FileTextOf(r io.Reader) (FileText, bool) {
	if texter, ok := r.(FileTexter); ok {
		return texter.FileText()
	}
	return FileText{}, false
}

// WithBuffered returns the FileText of a reader that wraps t's reader and has buffered some of its
// bytes. held is the number of those bytes. The result's Resume also calls reset, which must drop
// them.
func (t FileText) WithBuffered(held int, reset func(offset int64, lines int)) FileText {
	resume := t.Resume
	t.Offset -= int64(held)
	t.Resume = func(offset int64, lines int) error {
		reset(offset, lines)
		return resume(offset, lines)
	}
	return t
}
