package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/smoothsort/smoothsort/internal/sys/fault"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A Frame holds the text that is written above and below the sorted records: the header, the preambles,
// the blank rows and the footers. The text is UTF-8, or raw bytes if the inputs are not decoded. A Frame
// is safe for concurrent use.
type Frame struct {
	mu           sync.Mutex
	hasBOM       bool // the output starts with a byte-order mark
	header       Header
	headerSource string           // the name of the input that header is from
	columns      TableColumns     // of the first input that is a table; see CheckWidth
	preambles    []string         // see AddPreamble
	blankRows    []*io.ReadWriter // a spool for each converted input, in order; nil until it has a blank row
	footers      []io.Reader      // one for each input that may have a footer, in order
}

// A Header is all the text above an input's data.
type Header struct {
	Text  []byte     // as it is written to the output
	Rows  [][][]byte // the cells of the rows that may name columns
	Lines int
}

// SetBOM makes the output start with a byte-order mark.
func (f *Frame) SetBOM() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.hasBOM = true
}

// SetHeader records an input's header. Only the job's first header is written. If a later header
// differs from the first, SetHeader gives a warning, or returns an error if it has the same columns
// in another order.
func (in *Input) SetHeader(h Header) error {
	in.Header = h
	if len(h.Text) == 0 {
		return nil
	}
	first, name := in.Frame.firstHeader(h, in.Name)
	if h.equal(first) {
		return nil
	}
	if h.isPermutationOf(first) {
		return fault.New(func(q quote.Style) string {
			return fmt.Sprintf("%s: line %d: the columns are those of %s in another order; put them in one order, or sort each input by itself",
				q.File(in.Name), h.Lines, q.File(name))
		})
	}
	in.Warn(fault.New(func(q quote.Style) string {
		return q.File(in.Name) + ": the header differs from that of " + q.File(name) + ", which is the one written"
	}))
	return nil
}

// firstHeader returns the job's first header, and the name of its input. If the job has no header
// yet, h becomes the first.
func (f *Frame) firstHeader(h Header, name string) (Header, string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.header.Text == nil {
		f.header = h
		f.headerSource = name
	}
	return f.header, f.headerSource
}

// Names returns the cells of the header's widest row, in lower case and without outer spaces. Of
// equally wide rows it takes the last. It returns nil if no row may name columns.
func (h Header) Names() []string {
	var widest [][]byte
	for _, row := range h.Rows {
		if len(row) >= len(widest) {
			widest = row
		}
	}
	return normalizedNames(widest)
}

// ErrComparedByPosition is the warning about a file of --except or --intersect whose columns have
// other names than those of the main input.
var ErrComparedByPosition = errors.New("the header differs from that of the input, so columns are compared by their positions; " +
	"to compare them by name, use --by")

func (h Header) equal(other Header) bool {
	sameCells := func(a, b [][]byte) bool { return slices.EqualFunc(a, b, bytes.Equal) }
	return bytes.Equal(h.Text, other.Text) || h.Rows != nil && slices.EqualFunc(h.Rows, other.Rows, sameCells)
}

// isPermutationOf reports whether some row of h has the same names as the corresponding row of
// other, but in a different order. Rows are paired from the bottom up.
func (h Header) isPermutationOf(other Header) bool {
	for i := range min(len(h.Rows), len(other.Rows)) {
		ours, theirs := normalizedNames(h.Rows[len(h.Rows)-1-i]), normalizedNames(other.Rows[len(other.Rows)-1-i])
		if !slices.Equal(ours, theirs) && slices.Equal(slices.Sorted(slices.Values(ours)), slices.Sorted(slices.Values(theirs))) {
			return true
		}
	}
	return false
}

// reserveBlankRows fixes the position of an input's blank rows in the output. It is needed because
// a merge reads its inputs concurrently, so the order in which their blank rows are found depends
// on timing.
func (in *Input) reserveBlankRows() {
	in.blankRows = new(io.ReadWriter)
	in.Frame.mu.Lock()
	defer in.Frame.mu.Unlock()
	in.Frame.blankRows = append(in.Frame.blankRows, in.blankRows)
}

// addBlankRows saves blank rows, which have no key, to be written after the sorted records.
func (in *Input) addBlankRows(rows []byte) error {
	if len(rows) == 0 {
		return nil
	}
	if *in.blankRows == nil {
		*in.blankRows = in.NewSpool()
	}
	_, err := (*in.blankRows).Write(rows)
	return err
}

// Header returns the job's first header, which is empty until an input with a header has been opened.
func (f *Frame) Header() Header {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.header
}

// AddPreamble records the text between an input's header and its first record. The preambles of all inputs
// are written below the header, except that identical ones are written once.
func (f *Frame) AddPreamble(text string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !slices.Contains(f.preambles, text) {
		f.preambles = append(f.preambles, text)
	}
}

// Preambles returns the distinct preambles of the inputs that have been opened.
func (f *Frame) Preambles() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clip(f.preambles)
}

// HeaderText returns the text with which the output starts: the byte-order mark, if any, and the header.
func (f *Frame) HeaderText() []byte { return f.WithBOM(f.Header().Text) }

// WithBOM returns text, after a byte-order mark if the output starts with one.
func (f *Frame) WithBOM(text []byte) []byte {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.hasBOM {
		return append([]byte("\uFEFF"), text...)
	}
	return text
}

// Replace discards f's contents, and sets the text above and below the records. It is for a
// cluster, where that text is collected by other tasks.
func (f *Frame) Replace(top []byte, trailers []io.Reader) {
	*f = Frame{header: Header{Text: top}, footers: trailers}
}

// WriteBlankRows writes the blank rows of all inputs, once they have been read.
func (f *Frame) WriteBlankRows(dst io.Writer) error {
	for _, spool := range f.blankRows {
		if *spool == nil {
			continue
		}
		if err := copyCharacters(dst, *spool); err != nil {
			return err
		}
	}
	return nil
}

// addFooter returns the writer that saves an input's footer.
func (in *Input) addFooter() io.Writer {
	spool := in.NewSpool()
	in.Frame.mu.Lock()
	defer in.Frame.mu.Unlock()
	in.Frame.footers = append(in.Frame.footers, spool)
	return spool
}

// WriteFooters writes the footers of all inputs, once they have been read.
func (f *Frame) WriteFooters(dst io.Writer) error {
	for _, footer := range f.footers {
		if err := copyCharacters(dst, footer); err != nil {
			return err
		}
	}
	return nil
}

// copyCharacters is like io.Copy, but no write ends in the middle of a character.
func copyCharacters(dst io.Writer, src io.Reader) error {
	buffered := bufio.NewReaderSize(src, 64<<10)
	for {
		text, err := buffered.Peek(buffered.Size())
		if err != nil && err != io.EOF {
			return err
		}
		if err == nil {
			text = text[:characterStart(text)]
		}
		if _, writeErr := dst.Write(text); writeErr != nil || err == io.EOF {
			return writeErr
		}
		_, _ = buffered.Discard(len(text)) // these bytes are buffered
	}
}

// characterStart returns the offset of a character near the end of text. It prefers an ASCII
// character, since the escapes of a code page must stay with the character before them.
func characterStart(text []byte) int {
	for _, starts := range []func(byte) bool{func(c byte) bool { return c < utf8.RuneSelf }, utf8.RuneStart} {
		for i := len(text) - 1; i > len(text)/2; i-- {
			if starts(text[i]) {
				return i
			}
		}
	}
	return len(text)
}
