package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/driver"
)

// A layout describes the table of one input, as detected from its start. It does not change once it
// has been detected.
type layout struct {
	dialect.Dialect
	lineEnd              string         // the input's line end, which is added to a last record that has none
	header               format.Header  // everything above the data
	nameRow              dialect.Record // the header's widest row; it has no cells if there is none
	columns              int            // the number of columns according to the header, or 0
	headerRows           int            // the number of header rows, as --header would count them
	pendingHeaderWarning error          // not nil if the header was an uncertain guess
	inputKeys            []format.Key
	wholeData            []byte // all the text below the header, if it fit in the preview
}

// A detector finds the layout of one input, and consumes its header.
type detector struct {
	*Format
	layout
	in    *format.Input
	src   *format.Lookahead
	ended bool // all of the remaining text is buffered in src
	probe format.QuoteProbe
}

// Open removes the header from an input, which must be UTF-8, and makes the input yield keyed lines
// for the records below the header.
func (f *Format) Open(in *format.Input) error {
	l, rows, err := f.detectLayout(in)
	if err != nil || l.lineEnd == "" { // an empty input has no line end
		return err
	}
	p := &parser{Format: f, layout: l}
	if err := p.inspectKeys(in, rows); err != nil {
		return err
	}
	if f.config.CountName == "" { // a table of counts has its own columns
		if err := in.CheckWidth(l.tableColumns(rows)); err != nil {
			return err
		}
	}
	if err := in.SetHeader(l.header); err != nil {
		return err
	}
	if f.config.CountName != "" && f.countTable == nil {
		if err := f.setUpCountTable(&l, rows); err != nil {
			return err
		}
	}
	in.Divider.FindRecord = l.recordFinder(rows)
	in.OnResume(p.start)
	return p.start(in)
}

// detectLayout consumes the header of an input. It returns the layout and the first rows of data,
// which stay unread.
func (f *Format) detectLayout(in *format.Input) (layout, []detect.Row, error) {
	det := &detector{Format: f, in: in, src: in.Lookahead()}
	// A method value would copy the dialect now, before it has been detected. The closure uses the
	// dialect as it is at the time of each call.
	det.probe = in.NewQuoteProbe(func(text []byte, ahead io.Reader) (bool, error) { return det.FindStray(text, ahead) })
	if err := det.detectLineEnd(); err != nil || len(det.src.Buffered()) == 0 {
		return layout{}, nil, err
	}
	if err := det.readPreamble(); err != nil {
		return layout{}, nil, err
	}
	if err := det.readHeader(); err != nil {
		return layout{}, nil, err
	}
	rows, err := det.resolveKeys()
	return det.layout, rows, err
}

func (det *detector) detectLineEnd() error {
	for size := detect.PreviewSize; ; size *= 2 {
		err := det.fill(size)
		text := det.src.Buffered()
		if err != nil || len(text) == 0 {
			return err
		}
		if det.ended || bytes.ContainsAny(text[:len(text)-1], "\r\n") {
			break
		}
	}
	det.lineEnd = detect.LineEnd(det.src.Buffered())
	det.LoneCR = det.lineEnd == "\r"
	det.config.Transcoder.LineEnd(det.lineEnd)
	return nil
}

// moveToHeader consumes r, which is the next record, and appends it to the header.
func (det *detector) moveToHeader(r *dialect.Record) {
	det.header.Text = append(det.header.Text, det.src.Buffered()[:r.Size()]...)
	if len(r.End) == 0 {
		det.header.Text = append(det.header.Text, det.lineEnd...)
	}
	det.header.Lines += r.Lines
	det.src.Discard(r.Size())
}

// readPreamble moves the leading lines that are not records to the header: a first line such as
// "sep=;", and lines that start with a header prefix. It then detects the dialect.
func (det *detector) readPreamble() error {
	declared := []byte(det.config.Spec.Separator)
	wholeLines := dialect.Dialect{Separator: dialect.NoSeparator, LoneCR: det.LoneCR, Quoting: dialect.None}
	var line dialect.Record
	for {
		found, err := det.peekRecord(&line, wholeLines)
		if err != nil {
			return err
		}
		hasPrefix := func(prefix string) bool { return bytes.HasPrefix(line.Raw, []byte(prefix)) }
		if separator := detect.DeclaredSeparator(line.Raw); found && det.header.Lines == 0 && separator != 0 {
			declared = append(declared, separator)
		} else if !found || !slices.ContainsFunc(det.config.Prefixes, hasPrefix) {
			return det.detectDialect(declared)
		}
		det.moveToHeader(&line)
	}
}

func (det *detector) detectDialect(declared []byte) error {
	preview, err := det.preview()
	if err != nil {
		return err
	}
	quoting := slices.Index(dialect.QuotingNames, det.config.Quoting)
	det.Quoting = dialect.Quoting(max(quoting, 0))
	if len(declared) > 0 {
		det.Separator = declared[0]
	} else if det.Separator, err = preview.Separator(det.Dialect, quoting < 0, det.config.Keys); err != nil {
		return err
	}
	if quoting < 0 {
		det.Quoting = preview.Quoting(det.Dialect)
	}
	if det.Separator == dialect.NoSeparator {
		return nil
	}
	det.firstSeparator = cmp.Or(det.firstSeparator, det.Separator)
	if det.Separator != det.firstSeparator && len(det.src.Buffered()) > 0 {
		return fmt.Errorf("cells are separated by %q here but by %q in an earlier input; choose with -t", det.Separator, det.firstSeparator)
	}
	return nil
}

func (det *detector) readHeader() error {
	preview, err := det.preview()
	if err != nil {
		return err
	}
	rows, _ := preview.Rows(det.Dialect)
	detect.RemoveLabels(rows, det.Dialect, det.config.Keys)
	count, firstNameRow := det.config.Header, 0
	if count == driver.AutoHeader {
		found, err := detect.FindHeader(rows, det.config.Keys)
		if err != nil {
			return err
		}
		count, firstNameRow = found.Rows, found.Rows
		if found.Named {
			firstNameRow--
		}
		det.pendingHeaderWarning = found.Warning
		det.headerRows = found.Rows
	}

	for i := range count {
		record := new(dialect.Record)
		if i < len(rows) {
			record = &rows[i].Record
		} else if found, err := det.peekRecord(record, det.Dialect); !found {
			return err
		}
		if i >= firstNameRow {
			det.addNames(record)
		}
		det.moveToHeader(record)
	}
	return nil
}

// addNames keeps a copy of a header row that may name the columns.
func (det *detector) addNames(r *dialect.Record) {
	names := dialect.Record{Raw: slices.Clone(r.Raw), Quoted: r.Quoted}
	for _, cell := range r.Cells {
		names.Cells = append(names.Cells, slices.Clone(cell))
	}
	det.header.Rows = append(det.header.Rows, names.Cells)
	if len(names.Cells) >= len(det.nameRow.Cells) {
		det.nameRow = names
	}
}

// tableColumns returns the columns of a table that starts with rows. It returns none if there is no header and the
// rows differ in width.
func (l *layout) tableColumns(rows []detect.Row) (c format.TableColumns) {
	if l.columns > 0 {
		return format.TableColumns{Cells: l.columnNames(rows), Named: true}
	}
	for _, r := range rows {
		switch {
		case r.Blank() || r.Comment:
			continue
		case c.Cells == nil:
			c.Cells = make([][]byte, len(r.Cells))
		case len(r.Cells) != len(c.Cells):
			return format.TableColumns{}
		}
		for i, cell := range r.Cells {
			if len(cell) > 0 {
				c.Cells[i] = cell
			}
		}
	}
	return c
}

// recordFinder returns the format.Divider.FindRecord for a table that starts with rows. It returns
// nil if lines end in a lone CR, because an excerpt could not tell that CR from the start of a
// CRLF.
func (l *layout) recordFinder(rows []detect.Row) func(text []byte) int {
	if l.LoneCR {
		return nil
	}
	d := l.Dialect
	width, _ := detect.CommonWidth(rows)
	return func(text []byte) int { return d.GuessStart(text, width) }
}
