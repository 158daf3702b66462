package input

import (
	"bufio"
	"bytes"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format/csv"
	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// readHeader takes the leading lines with the prefix, and then the given number.
func readHeader(r *bufio.Reader, c *Config) (h csv.Header, err error) {
	for c.HeaderPrefix != "" && err == nil {
		if start, _ := r.Peek(len(c.HeaderPrefix)); string(start) != c.HeaderPrefix {
			break // an error is met again by the next read
		}
		err = readHeaderLine(&h, r, c.Delimiter)
	}
	for i := 0; i < c.Header && err == nil; i++ {
		err = readHeaderLine(&h, r, c.Delimiter)
	}
	if err == io.EOF {
		err = nil
	}
	return h, err
}

func readHeaderLine(h *csv.Header, r *bufio.Reader, delimiter byte) error {
	start := len(h.Text)
	err := bufio.ErrBufferFull
	for err == bufio.ErrBufferFull {
		if len(h.Text)-start > lineio.MaxLine {
			return lineio.ErrLineTooLong
		}
		var part []byte
		part, err = r.ReadSlice(delimiter)
		h.Text = append(mem.Grow(h.Text, len(part)+1), part...)
	}
	if len(h.Text) > start {
		h.Lines++
		if err == io.EOF {
			h.Text = append(h.Text, delimiter)
		}
	}
	return err
}

// noteHeader keeps the first header, and warns of a later one that differs.
func (s *Set) noteHeader(h csv.Header, name string) {
	if s.header.Text == nil {
		s.header, s.headerName = h, name
		return
	}
	sameCells := h.Rows != nil && slices.EqualFunc(h.Rows, s.header.Rows, func(a, b [][]byte) bool {
		return slices.EqualFunc(a, b, bytes.Equal)
	})
	if !sameCells && !bytes.Equal(h.Text, s.header.Text) {
		s.config.Warn(fault.New(func(q quote.Style) string {
			return q.File(name) + ": the header differs from that of " + q.File(s.headerName) + ", which is the one written"
		}))
	}
}
