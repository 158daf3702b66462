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

// start has p read the records of an input, or of an excerpt.
func (p *parser) start(in *format.Input) error {
	p.convention.SetMark(cmp.Or(p.convention.Mark(), in.Inferred.DecimalMark))
	in.OnClose(func() error {
		in.Inferred.DecimalMark = p.convention.Mark()
		return nil
	})
	in.CutFooter(p.config.Footer, format.RecordBounds{Size: p.recordSizer(), LineEnd: p.ownLineEnd, FindStray: p.FindStray})
	in.Convert(p)
	return nil
}

// recordSizer returns a format.Records.Size for the input.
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

// Cut leaves the last rows for the last chunk, where a footer is looked for.
func (p *parser) Cut(text []byte) int {
	return p.LastStart(text[:max(len(text)-detect.FooterSearchSize, 0)])
}

const unclosedQuote = "unclosed quote"

// A pass is the parsing of one chunk.
type pass struct {
	*parser
	*format.Chunk
	writer     *order.KeyWriter
	record     dialect.Record
	regular    bool // the record is from a dialect.Batch
	regularTag [tagSize]byte
	cell       value.Cell
	storedKeys int      // how many of ownKeys go into each line
	spells     bool     // see value.Reader.NeedsSpelling
	escapes    bool     // some byte of the chunk needs one
	wholeCells []int    // wholeCell of each of ownKeys
	keyCells   [][]byte // the buffer of findKey, which is never empty
	text       []byte   // of a key, where that is not a stretch of the record

	footerLine, footerRows int // what seems to be a footer, if anything does
}

func (p *parser) Parse(c *format.Chunk) error {
	writer, err := p.lines.NewWriter(c)
	if err != nil {
		return err
	}
	defer func() { c.Lines = writer.Lines }()
	s := &pass{parser: p, Chunk: c, writer: writer, cell: value.Cell{Convention: &p.convention, Chunk: c}, escapes: c.NeedsEscapes()}
	if !p.hasWideKey() {
		s.storedKeys = len(p.ownKeys)
	}
	for _, k := range p.ownKeys {
		s.wholeCells = append(s.wholeCells, wholeCell(k))
	}
	s.keyCells = make([][]byte, 1)
	s.regularTag = regularTag(p.Dialect)
	s.spells = p.values.NeedsSpelling()
	if c.EndsInput() && !p.config.FooterGiven {
		s.footerRows, s.footerLine = p.tail(c).FindFooter(p.Dialect, p.columns)
	}
	if err := s.parseRecords(); err != nil {
		return s.advise(err)
	}
	if c.Last {
		s.warnOfMargins()
	}
	return nil
}

// tail returns what to look for a footer in, given the last chunk.
func (p *parser) tail(c *format.Chunk) detect.Tail {
	if p.data != nil {
		return detect.Tail{Text: p.data, Whole: true, LinesBefore: c.Input().Header.Lines}
	}
	return detect.Tail{Text: c.Text, LinesBefore: c.LineNumber() - 1}
}

// batches spares the garbage of one for each chunk, which would keep the collector running.
var batches = sync.Pool{New: func() any { return new(dialect.Batch) }}

func (s *pass) parseRecords() error {
	r := &s.record
	batch := batches.Get().(*dialect.Batch)
	defer batches.Put(batch)
	for s.Used < len(s.Text) {
		text := s.Text[s.Used:]
		if s.regular = batch.Scan(s.Dialect, text); s.regular {
			for batch.Next(r) {
				if err := s.takeRecord(); err != nil {
					return err
				}
			}
			continue
		}
		switch s.Split(r, text, s.EndsInput() || s.HasStrayQuote) {
		case dialect.NeedMore:
			return nil
		case dialect.Unclosed:
			s.Line += s.CountLines(r.Raw)
			return s.RecordError(unclosedQuote + "; if quotes are text in this table, use --quoting=none")
		}
		if err := s.takeRecord(); err != nil {
			return err
		}
	}
	return nil
}

// takeRecord adds the latest record to the lines, or to the blank rows, and moves past it.
func (s *pass) takeRecord() (err error) {
	r := &s.record
	switch {
	case r.Blank():
		s.BlankRows = append(s.BlankRows, r.Raw...)
		s.BlankRows = append(s.BlankRows, cmp.Or(string(r.End), s.ownLineEnd)...)
	case r.Width() == s.columns && r.Lines == 1 && len(r.Raw) != len(s.names.Raw):
		err = s.appendLine()
	default:
		if err = s.checkShape(); err == nil {
			err = s.appendLine()
		}
	}
	if err == nil {
		s.Used += r.Size()
		s.Line += r.Lines
	}
	return err
}

// checkShape warns of a record whose cells may not be under their columns.
func (s *pass) checkShape() error {
	r := &s.record
	n := r.Width()
	if r.Lines > 1 || n != s.columns && s.columns > 0 {
		r.Expand()
	}
	switch {
	case s.footerRows > 0 && s.LineNumber() >= s.footerLine:
		return nil
	case s.columns > 1 && bytes.Equal(r.Raw, s.names.Raw):
		return s.repeatedHeader.ForRecord(s.Chunk, func() string {
			return "repeats the header, and is sorted as data; give each table as a file of its own"
		})
	case r.Lines > 1 && s.config.Quoting == "" && detect.LooksLikeJoinedRows(s.Dialect, r, cmp.Or(s.columns, n)):
		return s.fused.ForRecord(s.Chunk, func() string {
			return fmt.Sprintf("a quoted cell takes in %d lines that look like rows; choose with --quoting=none or --quoting=rfc4180", r.Lines)
		})
	case n == s.columns || s.columns == 0 || s.width.Given():
		return nil
	}
	extra := dialect.Record{Cells: r.Cells[min(s.columns, n):]}
	if extra.Filled() == 0 && !slices.ContainsFunc(s.ownKeys, func(k format.Key) bool { return k.Column() > n || k.Fields().FromEnd() }) {
		return nil
	}
	return s.width.ForRecord(s.Chunk, func() string {
		advice := cmp.Or(s.quotingAdvice(), "; quote any cell that holds the separator, or choose another with -t")
		return fmt.Sprintf("%d cells where the header has %d%s", n, s.columns, advice)
	})
}

// quotingAdvice returns the end of a message if another quoting may suit the record.
func (s *pass) quotingAdvice() string {
	switch {
	case s.Quoting == dialect.Backslash:
	case bytes.Contains(s.record.Raw, []byte(`\"`)):
		return `; if \" is a quote, use --quoting=backslash`
	case s.record.Width() > s.columns && bytes.Contains(s.record.Raw, []byte{'\\', s.Separator}):
		return "; if a backslash makes the separator text, use --quoting=backslash"
	}
	return ""
}

func (s *pass) footerAdvice() string {
	return fmt.Sprintf("line %d looks like the start of totals or notes; keep them at the bottom with --footer=%d", s.footerLine, s.footerRows)
}

// advise adds to an error what else may be behind it.
func (s *pass) advise(err error) error {
	if s.RequireInOrder() != nil {
		return err
	}
	switch {
	case s.footerRows > 0 && s.LineNumber() >= s.footerLine:
		return fmt.Errorf("%w; %s", err, s.footerAdvice())
	case s.headerDoubt != nil:
		return fmt.Errorf("%w; %w", err, s.headerDoubt)
	case s.config.Header == driver.AutoHeader && !s.Input().StartsMidInput && s.LineNumber() == s.Input().Header.Lines+1 && s.columns > 0:
		return fmt.Errorf("%w; if that row is part of the header, use --header=%d", err, s.headerRows+1)
	}
	return fmt.Errorf("%w%s", err, s.quotingAdvice())
}

// warnOfMargins waits until the input has gone well, as an error would say the same.
func (s *pass) warnOfMargins() {
	if s.headerDoubt != nil {
		s.header.ForInput(s.Input(), s.headerDoubt)
	}
	if s.footerRows > 0 {
		s.footer.ForInput(s.Input(), errors.New(s.footerAdvice()+", or say with --footer=0 that they are data"))
	}
}
