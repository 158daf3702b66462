package logs

import (
	"bytes"
	"io"
	"strings"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A head is the first lines of an input, as they are read for a look.
type head struct {
	in      *format.Input
	text    []byte
	used    int  // by the lines that next has returned
	clear   int  // the text from used up to here has no line end
	lineEnd byte // 0 until it shows
	ended   bool

	aside     io.ReadWriter // the lines before text, if any have been set aside
	asideSize int
}

// size returns that of all the lines that next has returned.
func (h *head) size() int { return h.asideSize + h.used }

// setAside moves the lines that next has returned to a spool, once they are many.
func (h *head) setAside() error {
	const many = 256 << 10
	if h.used < many {
		return nil
	}
	if h.aside == nil {
		h.aside = h.in.NewSpool()
	}
	_, err := h.aside.Write(h.text[:h.used])
	h.asideSize += h.used
	h.text = h.text[:copy(h.text, h.text[h.used:])]
	h.used, h.clear = 0, 0
	return err
}

// unread leaves all that has been read to be read again.
func (h *head) unread() {
	h.in.Unread(h.text, h.ended)
	if h.aside != nil {
		h.in.Reader = io.MultiReader(h.aside, h.in.Reader)
	}
}

// hasLine reports whether next needs to read nothing.
func (h *head) hasLine() bool {
	if h.lineEnd == 0 {
		if h.lineEnd = lineEndOf(h.text, h.ended); h.lineEnd == 0 {
			return false
		}
	}
	if end := bytes.IndexByte(h.text[h.clear:], h.lineEnd); end >= 0 {
		h.clear += end
		return true
	}
	h.clear = len(h.text)
	return h.ended
}

// lineEndOf returns the last byte of an input's lines, or 0 if its start does not show that yet.
func lineEndOf(start []byte, whole bool) byte {
	const enough = 64 << 10 // without an LF, to take a CR for more than a stray one
	switch end := charset.FirstLineEnd(start[:min(len(start), enough)]); {
	case strings.HasSuffix(end, "\n"):
		return '\n'
	case len(start) < enough && !whole:
		return 0
	case end == "\r":
		return '\r'
	}
	return '\n'
}

// next returns a line without its end, or io.EOF.
func (h *head) next() (line []byte, err error) {
	for !h.hasLine() {
		if err := h.read(); err != nil {
			return nil, err
		}
	}
	if h.used == len(h.text) {
		return nil, io.EOF
	}
	line = h.text[h.used:h.clear]
	h.used = min(h.clear+1, len(h.text))
	h.clear = h.used
	return line, nil
}

func (h *head) read() error {
	if len(h.text)-h.used > lineio.MaxLine {
		return lineio.ErrLineTooLong
	}
	const step = 16 << 10
	h.text = mem.Grow(h.text, step)
	n, err := lineio.Read(h.in.Reader, h.text[len(h.text):len(h.text)+step])
	h.text = h.text[:len(h.text)+n]
	if h.ended = err == io.EOF; h.ended {
		return nil
	}
	return err
}
