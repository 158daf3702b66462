package format

import (
	"bytes"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Lookahead is a reader whose text can be examined before it is read. Every layer that has to
// detect something in its input uses one, and gets it from Input.Lookahead.
//
// There are two ways to look ahead. Peek, PeekLine and Fill bring a bounded amount of text into
// memory, as bufio.Reader.Peek does. Scan reads any distance ahead, and keeps what does not fit in
// memory in a spool. Either way, Read later returns the text in its original order:
//
//	Read ◄── text in memory ◄── spooled text ◄── source
//
// Text that has been peeked at is valid only until more is peeked at. Once the source has ended or
// failed it is not read again, and its error follows the remaining text. A caller that only peeks
// can therefore ignore errors, since a later Read will return them.
type Lookahead struct {
	text   []byte // the unread text that is in memory
	buffer []byte // the array that text moves back to when it needs room

	spooled     io.Reader // the text that follows, or nil
	spooledSize int       // how much is left of spooled

	src        io.Reader
	err        error // the first error from src
	srcStalled func() bool
	newSpool   func() io.ReadWriter
}

// HeadSize is how much of an input's start a small Peek brings into memory, if that much is
// available. It is enough to tell the input's compression and byte-order mark.
const HeadSize = 4096

// Lookahead makes in.Reader a Lookahead, unless it is one already, and returns it.
func (in *Input) Lookahead() *Lookahead {
	l, ok := in.Reader.(*Lookahead)
	if !ok {
		l = &Lookahead{src: in.Reader, srcStalled: in.SourceStalled, newSpool: in.NewSpool}
		in.Reader = l
	}
	return l
}

func (l *Lookahead) Read(p []byte) (int, error) {
	if len(l.text) == 0 {
		return l.readUnbuffered(p)
	}
	n := copy(p, l.text)
	l.Discard(n)
	if len(l.text) == 0 {
		l.text, l.buffer = nil, nil // later reads bypass the buffer, so its memory can be freed
	}
	return n, nil
}

// readUnbuffered reads the text that follows l.text.
func (l *Lookahead) readUnbuffered(p []byte) (n int, err error) {
	if l.spooled != nil {
		n, err = l.spooled.Read(p)
		l.spooledSize -= n
		if err != nil && err != io.EOF {
			l.spooled = lineio.ErrReader(err) // a caller that only peeks leaves the error to a later Read
		}
		if err != io.EOF {
			return n, err
		}
		l.spooled = nil
	}
	if n > 0 {
		return n, nil
	}
	if l.err == nil {
		n, l.err = lineio.Read(l.src, p)
	}
	return n, l.err
}

// Buffered returns the unread text that is in memory.
func (l *Lookahead) Buffered() []byte { return l.text }

// Discard skips the first n bytes of Buffered.
func (l *Lookahead) Discard(n int) { l.text = l.text[n:] }

// Unread puts back text that has been read, so that it is read again. It takes over the slice.
func (l *Lookahead) Unread(text []byte) { l.text = append(mem.Grow(text, len(l.text)), l.text...) }

// Fill waits until least bytes are buffered, or returns the error that came first. It buffers up
// to most bytes if they are available.
func (l *Lookahead) Fill(least, most int) error {
	if len(l.text) < least && cap(l.text) < most {
		l.buffer = mem.Grow(l.buffer[:0], most)
		l.text = append(l.buffer, l.text...)
	}
	for len(l.text) < least {
		n, err := l.readUnbuffered(l.text[len(l.text):min(most, cap(l.text))])
		l.text = l.text[:len(l.text)+n]
		if err != nil && len(l.text) < least {
			return err
		}
	}
	return nil
}

// Peek returns the next n bytes. If there are fewer, it returns them with an error.
func (l *Lookahead) Peek(n int) ([]byte, error) {
	err := l.Fill(n, max(n, HeadSize))
	return l.text[:min(n, len(l.text))], err
}

// PeekLine returns the line that starts at an offset in Buffered, with its delimiter. If the input
// ends first, it returns the rest of it with io.EOF. If the line is longer than maxSize, the error
// is lineio.ErrLineTooLong.
func (l *Lookahead) PeekLine(start int, delimiter byte, maxSize int) ([]byte, error) {
	for searched := start; ; {
		if end := bytes.IndexByte(l.text[searched:min(len(l.text), start+maxSize+1)], delimiter); end >= 0 {
			return l.text[start : searched+end+1], nil
		}
		searched = len(l.text)
		if searched-start > maxSize {
			return nil, lineio.ErrLineTooLong
		}
		// The buffer grows by a quarter, so that a long line is copied only a logarithmic number of times.
		if err := l.Fill(searched+1, searched+max(searched/4, HeadSize)); err != nil {
			return l.text[start:], err
		}
	}
}

// SourceStalled reports whether the text beyond Buffered has yet to arrive from the writer of a
// pipe, so that peeking further would wait. Unlike Stalled, it may be true while Buffered still has
// text to read.
func (l *Lookahead) SourceStalled() bool { return l.spooledSize == 0 && l.err == nil && l.srcStalled() }

// Stalled reports whether Read would wait, because nothing is buffered and the source is stalled.
// It implements lineio.StallReporter.
func (l *Lookahead) Stalled() bool { return len(l.text) == 0 && l.SourceStalled() }

// Scan calls visit with a second reader of the unread text, which starts at an offset in Buffered.
// visit may read as far as it likes, and all of that text is still unread in l afterwards.
func (l *Lookahead) Scan(start int, visit func(ahead *Lookahead) error) error {
	s := &scanner{parent: l, offset: start}
	err := visit(&Lookahead{src: s, srcStalled: s.stalled, newSpool: l.newSpool})
	if s.spool != nil {
		readers := []io.Reader{s.spool}
		if l.spooled != nil {
			readers = append(readers, l.spooled)
		}
		l.spooled = io.MultiReader(readers...)
		l.spooledSize += s.spooledSize
	}
	return err
}

// A scanner reads ahead for Scan, and saves all that it reads for its parent.
type scanner struct {
	parent      *Lookahead
	offset      int           // of the next byte in parent.text
	spool       io.ReadWriter // nil until parent.text has reached maxScannedInMemory
	spooledSize int
}

// maxScannedInMemory is large enough that most scans need no temporary space.
const maxScannedInMemory = 256 << 10

func (s *scanner) Read(p []byte) (n int, err error) {
	l := s.parent
	if s.offset < len(l.text) {
		n = copy(p, l.text[s.offset:])
		s.offset += n
		return n, nil
	}
	n, err = l.readUnbuffered(p)
	if s.spool == nil && (n == 0 || len(l.text)+n <= maxScannedInMemory) {
		l.text = append(l.text, p[:n]...)
		s.offset += n
		return n, err
	}
	if s.spool == nil {
		s.spool = l.newSpool()
	}
	s.spooledSize += n
	if _, err := s.spool.Write(p[:n]); err != nil {
		l.spooled, s.spool = lineio.ErrReader(err), nil // text has been lost, so the parent must fail too
		return 0, err
	}
	return n, err
}

func (s *scanner) stalled() bool { return s.offset == len(s.parent.text) && s.parent.SourceStalled() }

// FileText implements FileTexter. It gives direct access to the source's file, from the first byte
// that is still unread in l.
func (l *Lookahead) FileText() (FileText, bool) {
	t, ok := FileTextOf(l.src)
	drop := func(int64, int) { l.text, l.buffer, l.spooled, l.spooledSize = nil, nil, nil, 0 }
	return t.WithBuffered(len(l.text)+l.spooledSize, drop), ok && l.err == nil
}

// A Peeker is a Lookahead or a bufio.Reader.
type Peeker interface {
	Peek(n int) ([]byte, error)
}

// StartsWith reports whether prefix comes next in r. It waits for no byte beyond the first that
// differs, since the writer of a pipe may be waiting for our output.
func StartsWith(r Peeker, prefix string) bool {
	for n := 1; n <= len(prefix); n++ {
		head, _ := r.Peek(n) // a later read returns any error
		if string(head) != prefix[:n] {
			return false
		}
	}
	return true
}
