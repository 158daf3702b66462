package format

import (
	"bufio"
	"io"
)

// A FileText says that the rest of a reader's text is the bytes of a regular file, as they stand.
// Several workers can then read it at once, each at its own offset.
type FileText struct {
	File        io.ReaderAt
	Offset, End int64 // of the next byte that the reader would give, and of the file's end

	// Accepts, if not nil, reports whether the reader would pass a text of whole lines on unchanged. Any
	// other text must be read through the reader. It accepts only valid UTF-8, and is safe for concurrent
	// use.
	Accepts func(text []byte) bool

	// Advance reports that the file has been read up to an offset. It fails if the job is cancelled.
	Advance func(offset int64) error

	// Resume makes the reader go on from an offset. lines is the number of lines before that offset. It must
	// be called before the reader is used again.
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

// WithBuffered returns the FileText of a reader that wraps t's reader, and has buffered held bytes of
// it. The result's Resume also calls reset, which must drop those bytes.
func (t FileText) WithBuffered(held int, reset func(offset int64, lines int)) FileText {
	resume := t.Resume
	t.Offset -= int64(held)
	t.Resume = func(offset int64, lines int) error {
		reset(offset, lines)
		return resume(offset, lines)
	}
	return t
}

// A bufferedReader is a bufio.Reader that is a FileTexter.
type bufferedReader struct {
	*bufio.Reader
	src io.Reader
}

// Buffer gives the input a buffer of at least size bytes, unless it has one.
func (in *Input) Buffer(size int) *bufio.Reader {
	size = max(size, HeadSize)
	b, ok := in.Reader.(*bufferedReader)
	if !ok || b.Size() < size {
		b = &bufferedReader{bufio.NewReaderSize(in.Reader, size), in.Reader}
		in.Reader = b
	}
	return b.Reader
}

func (b *bufferedReader) FileText() (FileText, bool) {
	t, ok := FileTextOf(b.src)
	return t.WithBuffered(b.Buffered(), func(int64, int) { b.Reset(b.src) }), ok
}

// An unreadReader gives a text that has been read from src, and then the rest of src.
type unreadReader struct {
	text []byte
	src  io.Reader
}

// PutBack leaves the text that was read last to be read again. Unlike Unread, it keeps the input's
// FileText, so the text must be exactly the last bytes that in.Reader gave.
func (in *Input) PutBack(text []byte) {
	if len(text) > 0 {
		in.Reader = &unreadReader{text, in.Reader}
	}
}

func (u *unreadReader) Read(p []byte) (int, error) {
	if u.text == nil {
		return u.src.Read(p)
	}
	n := copy(p, u.text)
	if u.text = u.text[n:]; len(u.text) == 0 {
		u.text = nil // so that its memory can be freed
	}
	return n, nil
}

func (u *unreadReader) FileText() (FileText, bool) {
	t, ok := FileTextOf(u.src)
	return t.WithBuffered(len(u.text), func(int64, int) { u.text = nil }), ok
}
