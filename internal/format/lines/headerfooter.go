package lines

import (
	"bytes"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/records"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// HeaderFooter is the format.Layer that takes the header and the footer off an input of lines.
type HeaderFooter struct {
	Delimiter byte
	Header    int      // how many lines are header, after any that match Prefixes
	Prefixes  []string // leading lines that start with any of these are header too
	Footer    format.Footer
	Splitter  records.Splitter // nil if each line is a record
}

// Open implements format.Layer. It stores the header in in.Header, and the format then passes it to
// the job's Frame with SetHeader.
func (m HeaderFooter) Open(in *format.Input) (err error) {
	if m.Header > 0 || len(m.Prefixes) > 0 {
		if in.Header, err = m.readHeader(in.Lookahead()); err != nil {
			return err
		}
	}
	in.LineEnd = string(m.Delimiter)
	in.Divider.FindRecord = func(text []byte) int { return bytes.IndexByte(text, m.Delimiter) + 1 }
	if m.Splitter != nil {
		in.LineEnd = peekLineEnd(in.Lookahead())
		if err := m.Splitter.Open(in); err != nil {
			return err
		}
	}
	in.OnResume(m.removeFooter)
	return m.removeFooter(in)
}

// peekLineEnd returns CRLF if the next line ends so, and otherwise LF.
func peekLineEnd(src *format.Lookahead) string {
	const enough = 64 << 10
	line, _ := src.PeekLine(0, '\n', enough) // a later read returns any error
	if bytes.HasSuffix(line, []byte("\r\n")) {
		return "\r\n"
	}
	return "\n"
}

func (m HeaderFooter) removeFooter(in *format.Input) error {
	bounds := format.RecordBounds{Size: m.lineSize, LineEnd: in.LineEnd}
	if m.Splitter != nil {
		bounds = records.FooterBounds(m.Splitter, in, m.Footer.Prefix)
	}
	in.RemoveFooter(m.Footer, bounds)
	return nil
}

func (m HeaderFooter) lineSize(text []byte, _ bool) (size int, blank bool) {
	end := bytes.IndexByte(text, m.Delimiter)
	return end + 1, end >= 0 && len(bytes.TrimLeft(text[:end], " \t\r")) == 0
}

func (m HeaderFooter) readHeader(r *format.Lookahead) (h format.Header, err error) {
	starts := func(prefix string) bool { return format.StartsWith(r, prefix) }
	for err == nil && slices.ContainsFunc(m.Prefixes, starts) {
		err = m.readLine(&h, r)
	}
	for i := 0; i < m.Header && err == nil; i++ {
		err = m.readLine(&h, r)
	}
	if err == io.EOF {
		err = nil
	}
	return h, err
}

func (m HeaderFooter) readLine(h *format.Header, r *format.Lookahead) error {
	line, err := r.PeekLine(0, m.Delimiter, lineio.MaxLine)
	if len(line) > 0 {
		h.Text = append(mem.Grow(h.Text, len(line)+1), line...)
		r.Discard(len(line))
		h.Lines++
		if err == io.EOF {
			h.Text = append(h.Text, m.Delimiter)
		}
	}
	return err
}
