package format

import (
	"bytes"
	"io"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Frame is the text that stands above and below the sorted records, as UTF-8 or
// as plain bytes. It is safe for concurrent use.
type Frame struct {
	mu         sync.Mutex
	mark       bool // the output starts with a byte-order mark
	header     Header
	headerName string // of the input that header is from
	blanks     []blankRows
}

// A Header is all that stands above an input's data.
type Header struct {
	Text  []byte     // to be written out
	Rows  [][][]byte // the cells of the rows that may name columns
	Lines int
}

// blankRows is one row, repeated.
type blankRows struct {
	text  string
	count int
}

// SetMark makes the output start with a byte-order mark.
func (f *Frame) SetMark() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.mark = true
}

// SetHeader takes an input's header. The first is kept, and a later one that
// differs from it draws a warning.
func (in *Input) SetHeader(h Header) {
	in.HeaderLines = h.Lines
	if len(h.Text) == 0 {
		return
	}
	first, name := in.Frame.firstHeader(h, in.Name)
	if !h.same(first) {
		in.Warn(fault.New(func(q quote.Style) string {
			return q.File(in.Name) + ": the header differs from that of " + q.File(name) + ", which is the one written"
		}))
	}
}

// firstHeader returns the job's first header, which is h if it had none.
func (f *Frame) firstHeader(h Header, name string) (Header, string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.header.Text == nil {
		f.header = h
		f.headerName = name
	}
	return f.header, f.headerName
}

func (h Header) same(other Header) bool {
	sameCells := func(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }
	return bytes.Equal(h.Text, other.Text) || h.Rows != nil && slices.EqualFunc(h.Rows, other.Rows, sameCells)
}

// AddBlankRow sets aside a row that has no key, and so no place among the records.
func (f *Frame) AddBlankRow(text string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if last := len(f.blanks) - 1; last >= 0 && f.blanks[last].text == text {
		f.blanks[last].count++
	} else {
		f.blanks = append(f.blanks, blankRows{text, 1})
	}
}

// Top returns what goes above the records.
func (f *Frame) Top() []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.mark {
		return append([]byte("\uFEFF"), f.header.Text...)
	}
	return f.header.Text
}

// WriteBlankRows writes the blank rows of all inputs, once they have been read.
func (f *Frame) WriteBlankRows(dst io.Writer) error {
	const batchBytes = 64 << 10
	for _, rows := range f.blanks {
		batch := 1 + batchBytes/len(rows.text)
		for left := rows.count; left > 0; left -= batch {
			if _, err := dst.Write(bytes.Repeat([]byte(rows.text), min(left, batch))); err != nil {
				return err
			}
		}
	}
	return nil
}
