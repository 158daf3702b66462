package csv

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// A parser turns one input's records into keyed lines.
type parser struct {
	*Format
	layout
	convention value.Convention
}

// start makes p parse the records of an input, or of an excerpt.
func (p *parser) start(in *format.Input) error {
	p.convention.SetMark(cmp.Or(p.convention.Mark(), in.Inferred.DecimalMark))
	in.OnClose(func() error {
		in.Inferred.DecimalMark = p.convention.Mark()
		return nil
	})
	in.RemoveFooter(p.config.Footer, format.RecordBounds{Size: p.recordSizer(), LineEnd: p.lineEnd, FindStray: p.FindStray})
	in.Convert(p)
	return nil
}

// recordSizer returns the format.RecordBounds.Size function for the input.
func (p *parser) recordSizer() func([]byte, bool) (int, bool) {
	var r dialect.Record
	d := p.Dialect
	return func(text []byte, last bool) (size int, blank bool) {
		if !d.SplitLoosely(&r, text, last) {
			return 0, false
		}
		return r.Size(), r.Blank()
	}
}

// ChunkEnd implements format.Parser. It never cuts within the last detect.FooterSearchSize bytes of
// text, so that the last chunk has enough rows to be searched for a footer.
func (p *parser) ChunkEnd(text []byte) int {
	return p.LastStart(text[:max(len(text)-detect.FooterSearchSize, 0)])
}

const unclosedQuote = "unclosed quote"

// A chunkParser holds the state for parsing one chunk.
type chunkParser struct {
	*parser
	*format.Chunk
	writer       *order.KeyWriter
	record       dialect.Record
	regular      bool // the record came from a dialect.Batch, so it ends with LF or CRLF, and its quotes follow RFC 4180
	regularTag   [tagSize]byte
	cell         value.Cell
	storedKeys   int      // how many of inputKeys are stored in each line
	needsEscapes bool     // some byte of the chunk needs an escape
	spelledKeys  int      // how many leading keys need a spelling (see value.Reader.NeedsSpelling)
	keyColumns   []int    // the wholeCellColumn of each of inputKeys
	keyCells     [][]byte // the buffer for findKey; never empty
	keyBuffer    []byte   // holds the text of a key that is not a substring of the record

	footerLine, footerRows int // the first line and the size of a suspected footer, or 0
}

func (p *parser) Parse(c *format.Chunk) error {
	writer, err := p.keyedLines.NewWriter(c)
	if err != nil {
		return err
	}
	defer func() { c.Lines = writer.Lines }()
	cp := &chunkParser{parser: p, Chunk: c, writer: writer, cell: value.Cell{Convention: &p.convention, Chunk: c}, needsEscapes: c.NeedsEscapes()}
	if !p.hasWideKey() {
		cp.storedKeys = len(p.inputKeys)
	}
	for _, k := range p.inputKeys {
		cp.keyColumns = append(cp.keyColumns, wholeCellColumn(k))
	}
	cp.keyCells = make([][]byte, 1)
	cp.regularTag = regularTag(p.Dialect)
	for p.values.NeedsSpelling(cp.spelledKeys) {
		cp.spelledKeys++
	}
	if c.EndsInput() && !p.config.FooterGiven {
		cp.footerRows, cp.footerLine = p.tail(c).FindFooter(p.Dialect, p.columns)
	}
	if err := cp.parseRecords(); err != nil {
		return cp.withHint(err)
	}
	if c.Last {
		cp.warnOfHeaderAndFooter()
	}
	return nil
}

// tail returns the text to search for a footer, given the last chunk.
func (p *parser) tail(c *format.Chunk) detect.Tail {
	if p.wholeData != nil {
		return detect.Tail{Text: p.wholeData, Whole: true, LinesBefore: c.Input().Header.Lines}
	}
	return detect.Tail{Text: c.Text, LinesBefore: c.LineNumber() - 1}
}

// batches avoids allocating a dialect.Batch for each chunk, which would keep the garbage collector
// running.
var batches = sync.Pool{New: func() any { return new(dialect.Batch) }}

func (cp *chunkParser) parseRecords() error {
	r := &cp.record
	batch := batches.Get().(*dialect.Batch)
	defer batches.Put(batch)
	for cp.Used < len(cp.Text) {
		text := cp.Text[cp.Used:]
		cp.regular = batch.Scan(cp.Dialect, text)
		if cp.regular {
			for batch.Next(r) {
				if err := cp.addRecord(); err != nil {
					return err
				}
			}
			continue
		}
		switch cp.Split(r, text, cp.EndsInput() || cp.HasStrayQuote) {
		case dialect.NeedMore:
			return nil
		case dialect.Unclosed:
			cp.LinesParsed += cp.CountLines(r.Raw)
			return cp.RecordError(unclosedQuote + "; if quotes are text in this table, use --quoting=none")
		}
		if err := cp.addRecord(); err != nil {
			return err
		}
	}
	return nil
}

// addRecord adds the current record to the lines or to the blank rows, and advances past it.
func (cp *chunkParser) addRecord() (err error) {
	r := &cp.record
	switch {
	case r.Blank():
		cp.BlankRows = append(cp.BlankRows, r.Raw...)
		cp.BlankRows = append(cp.BlankRows, cmp.Or(string(r.End), cp.lineEnd)...)
	case r.Width() == cp.columns && r.Lines == 1 && len(r.Raw) != len(cp.nameRow.Raw):
		// This is the usual case, in which checkRecord could find nothing to warn of: the record
		// has the right number of cells and is on one line, and it cannot repeat the header, since
		// its length in bytes differs.
		err = cp.appendLine()
	default:
		if err = cp.checkRecord(); err == nil {
			err = cp.appendLine()
		}
	}
	if err == nil {
		cp.Used += r.Size()
		cp.LinesParsed += r.Lines
	}
	return err
}

// checkRecord warns if the current record repeats the header, seems to be several rows joined by a
// stray quote, or has a number of cells that may put a key in the wrong column.
func (cp *chunkParser) checkRecord() error {
	r := &cp.record
	n := r.Width()
	if r.Lines > 1 || n != cp.columns && cp.columns > 0 {
		r.Expand()
	}
	switch {
	case cp.footerRows > 0 && cp.LineNumber() >= cp.footerLine:
		return nil
	case cp.columns > 1 && bytes.Equal(r.Raw, cp.nameRow.Raw):
		return cp.repeatedHeaderWarning.ForRecord(cp.Chunk, func() string {
			return "repeats the header, and is sorted as data; give each table as a file of its own"
		})
	case r.Lines > 1 && cp.config.Quoting == "" && detect.LooksLikeJoinedRows(cp.Dialect, r, cmp.Or(cp.columns, n)):
		return cp.joinedRowsWarning.ForRecord(cp.Chunk, func() string {
			return fmt.Sprintf("a quoted cell spans %d lines that look like rows; choose with --quoting=none or --quoting=rfc4180", r.Lines)
		})
	case n == cp.columns || cp.columns == 0 || cp.widthWarning.Given():
		return nil
	}
	extra := dialect.Record{Cells: r.Cells[min(cp.columns, n):]}
	if extra.Filled() == 0 && !slices.ContainsFunc(cp.inputKeys, func(k format.Key) bool { return k.Column() > n || k.Fields().FromEnd() }) {
		return nil
	}
	return cp.widthWarning.ForRecord(cp.Chunk, func() string {
		hint := cmp.Or(cp.quotingHint(), "; quote any cell that holds the separator, or choose another with -t")
		return fmt.Sprintf("%d cells where the header has %d%s", n, cp.columns, hint)
	})
}

// quotingHint returns a hint to append to a message if --quoting=backslash may suit the current
// record, and otherwise "".
func (cp *chunkParser) quotingHint() string {
	switch {
	case cp.Quoting == dialect.Backslash:
	case bytes.Contains(cp.record.Raw, []byte(`\"`)):
		return `; if \" is a quote, use --quoting=backslash`
	case cp.record.Width() > cp.columns && bytes.Contains(cp.record.Raw, []byte{'\\', cp.Separator}):
		return "; if a backslash makes the separator text, use --quoting=backslash"
	}
	return ""
}

func (cp *chunkParser) footerHint() string {
	return fmt.Sprintf("line %d looks like the start of totals or notes; keep them at the bottom with --footer=%d", cp.footerLine, cp.footerRows)
}

// withHint adds a hint about the likely cause to an error in the current record.
func (cp *chunkParser) withHint(err error) error {
	if cp.RequireInOrder() != nil {
		return err
	}
	switch {
	case cp.footerRows > 0 && cp.LineNumber() >= cp.footerLine:
		return fmt.Errorf("%w; %s", err, cp.footerHint())
	case cp.pendingHeaderWarning != nil:
		return fmt.Errorf("%w; %w", err, cp.pendingHeaderWarning)
	case cp.config.Header == driver.AutoHeader && !cp.Input().StartsMidInput && cp.LineNumber() == cp.Input().Header.Lines+1 && cp.columns > 0:
		return fmt.Errorf("%w; if that row is part of the header, use --header=%d", err, cp.headerRows+1)
	}
	return fmt.Errorf("%w%s", err, cp.quotingHint())
}

// warnOfHeaderAndFooter gives the warnings about an uncertain header and a suspected footer. It is
// called only once the whole input has been parsed without an error. If parsing fails, withHint may
// append the same text to the error, and the user should not see it twice.
func (cp *chunkParser) warnOfHeaderAndFooter() {
	if cp.pendingHeaderWarning != nil {
		cp.headerWarning.ForInput(cp.Input(), cp.pendingHeaderWarning)
	}
	if cp.footerRows > 0 {
		cp.footerWarning.ForInput(cp.Input(), errors.New(cp.footerHint()+", or say with --footer=0 that they are data"))
	}
}
