package csv

import (
	"bytes"
	"fmt"
	"io"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A dialect is how a file sets off its cells and records. LF and CRLF always end
// a record, and a lone CR does in a file that has no LF.
type dialect struct {
	separator byte
	loneCR    bool
}

// A record is valid until the next is split into it.
type record struct {
	raw    []byte   // as in the file, without the line end
	end    string   // the line end; empty at the end of the file
	cells  [][]byte // unquoted
	quoted bool     // some cell was
	line   int      // where it starts
}

func (r *record) size() int { return len(r.raw) + len(r.end) }

// filled returns the number of cells that hold more than spaces.
func (r *record) filled() (n int) {
	for _, cell := range r.cells {
		if len(bytes.TrimSpace(cell)) > 0 {
			n++
		}
	}
	return n
}

func (r *record) blank() bool { return !r.quoted && r.filled() == 0 }

// A syntaxError is about the quote at an offset in the text being split.
type syntaxError struct {
	offset  int
	problem string
}

// split reads the record at the start of text into r. It reports false if it
// needs more text to find the end, which cannot happen if text is the last.
//
// Beyond RFC 4180, it allows spaces around a quoted cell, and takes a quote in
// the middle of an unquoted cell literally.
func (d dialect) split(r *record, text []byte, last bool) (complete bool, _ *syntaxError) {
	r.cells = r.cells[:0]
	r.quoted = false
	for at := 0; ; at++ {
		start := at
		if quote := d.skipSpaces(text, at); quote < len(text) && text[quote] == '"' {
			cell, size := unquote(text[quote:])
			if size < 0 && last {
				return false, &syntaxError{quote, "unclosed quote"}
			} else if size < 0 {
				return false, nil
			}
			at = d.skipSpaces(text, quote+size)
			if d.cellEnd(text, at) > at && (last || at+1 < len(text)) {
				return false, &syntaxError{quote, "unclosed quote, or text after the quote that closes it"}
			}
			r.cells = append(r.cells, cell)
			r.quoted = true
			at = d.cellEnd(text, at)
		} else {
			at = d.cellEnd(text, at)
			r.cells = append(r.cells, text[start:at])
		}
		if at < len(text) && text[at] == d.separator {
			continue
		}
		r.raw = text[:at]
		r.end = lineEndAt(text[at:])
		return last || r.size() < len(text) || r.end == "\n" || r.end == "\r\n", nil
	}
}

func (d dialect) skipSpaces(text []byte, at int) int {
	for at < len(text) && text[at] == ' ' && d.separator != ' ' {
		at++
	}
	return at
}

// cellEnd returns the offset of the first separator or line end from at on.
func (d dialect) cellEnd(text []byte, at int) int {
	for ; at < len(text); at++ {
		if c := text[at]; c == d.separator || c == '\n' || c == '\r' && (d.loneCR || lineEndAt(text[at:]) == "\r\n") {
			break
		}
	}
	return at
}

func lineEndAt(text []byte) string {
	switch {
	case len(text) == 0:
		return ""
	case text[0] == '\n':
		return "\n"
	case len(text) > 1 && text[1] == '\n':
		return "\r\n"
	}
	return "\r"
}

// unquote returns the value of the quoted cell that starts text, and the size of
// the cell, or -1 if it is not closed.
func unquote(text []byte) (value []byte, size int) {
	doubled := false
	for size = 1; ; size, doubled = size+1, true {
		quote := bytes.IndexByte(text[size:], '"')
		if quote < 0 {
			return nil, -1
		}
		size += quote + 1
		if size == len(text) || text[size] != '"' {
			break
		}
	}
	value = text[1 : size-1]
	if doubled {
		value = bytes.ReplaceAll(value, []byte(`""`), []byte(`"`))
	}
	return value, size
}

// A scanner reads records from a stream.
type scanner struct {
	dialect
	src    io.Reader
	buffer []byte
	text   []byte // the unread end of buffer
	last   bool
	line   int // the number of lines before text
}

// bufferSize is also how much of a file is looked at to tell its layout.
const bufferSize = 64 << 10

// fill reads at least as much again as is unread, so that a long record is split
// only a logarithmic number of times.
func (s *scanner) fill() error {
	if len(s.text) > lineio.MaxLine {
		return fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", s.line+1)
	}
	s.buffer = mem.Grow(append(s.buffer[:0], s.text...), max(len(s.text), bufferSize-len(s.text)))
	for len(s.buffer) < cap(s.buffer) && !s.last {
		n, err := s.src.Read(s.buffer[len(s.buffer):cap(s.buffer)])
		s.buffer = s.buffer[:len(s.buffer)+n]
		s.last = err == io.EOF
		if err != nil && !s.last {
			return err
		}
	}
	s.text = s.buffer
	return nil
}

// next reads a record, or returns io.EOF.
func (s *scanner) next(r *record) error {
	for {
		if complete, err := s.nextBuffered(r); complete || err != nil {
			return err
		}
		if s.last {
			return io.EOF
		}
		if err := s.fill(); err != nil {
			return err
		}
	}
}

func (s *scanner) nextBuffered(r *record) (complete bool, err error) {
	if len(s.text) == 0 {
		return false, nil
	}
	complete, bad := s.split(r, s.text, s.last)
	if bad != nil {
		return false, fmt.Errorf("line %d: %s", s.line+1+s.countLines(s.text[:bad.offset]), bad.problem)
	}
	if complete {
		r.line = s.line + 1
		s.text = s.text[r.size():]
		s.line++
		if r.quoted {
			s.line += s.countLines(r.raw)
		}
	}
	return complete, nil
}

func (d dialect) countLines(text []byte) int {
	n := bytes.Count(text, []byte{'\n'})
	if d.loneCR {
		n += bytes.Count(text, []byte{'\r'}) - bytes.Count(text, []byte("\r\n"))
	}
	return n
}

// preview returns the records that are buffered, up to the first bad one,
// without consuming them.
func (s scanner) preview(d dialect) (rows []record) {
	const enough = 1000
	for s.dialect = d; len(rows) < enough; {
		var r record
		if complete, _ := s.nextBuffered(&r); !complete {
			break
		}
		rows = append(rows, r)
	}
	return rows
}
