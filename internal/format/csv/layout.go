package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/driver"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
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

// fill reads until size bytes are buffered, or the input ends.
func (det *detector) fill(size int) error {
	if len(det.src.Buffered()) > lineio.MaxLine {
		return fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", det.header.Lines+1)
	}
	err := det.src.Fill(size, size)
	if err == io.EOF {
		det.ended, err = true, nil
	}
	return err
}

// preview returns the start of the unread text. It is the same for a file and for a slow pipe.
func (det *detector) preview() (detect.Preview, error) {
	if err := det.fill(detect.PreviewSize + 1); err != nil {
		return detect.Preview{}, err
	}
	size := det.previewSize()
	err := det.fill(size + 1)
	text := det.src.Buffered()
	return detect.Preview{Text: text[:min(len(text), size)], Whole: len(text) <= size, LinesBefore: det.header.Lines}, err
}

// previewSize returns detect.PreviewSize, unless most of a preview of that size would be one
// unfinished line. The table is then very wide, and the preview is extended so that it has a few
// whole rows.
func (det *detector) previewSize() int {
	const (
		extraLines  = 3        // a header and two rows
		maxLineSize = 16 << 20 // for all but the first line, which has to be read in any case
	)
	size := detect.PreviewSize
	text := det.src.Buffered()
	if len(text) <= size {
		return size
	}
	lineEnd := det.lineEnd[len(det.lineEnd)-1]
	start := bytes.LastIndexByte(text[:size], lineEnd) + 1
	if start > size/2 {
		return size
	}
	for range extraLines {
		limit := maxLineSize
		if start == 0 && det.header.Rows == nil {
			limit = lineio.MaxLine
		}
		line, _ := det.src.PeekLine(start, lineEnd, limit) // a later read returns any error
		start += len(line)
	}
	return max(size, start)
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

// peekRecord splits the next record into r without consuming it. It reports false at the end of the
// input.
func (det *detector) peekRecord(r *dialect.Record, d dialect.Dialect) (bool, error) {
	for {
		if len(det.src.Buffered()) == 0 && det.ended {
			return false, nil
		}
		outcome, err := det.splitBuffered(r, d)
		if err != nil {
			return false, err
		}
		switch outcome {
		case dialect.Complete:
			return true, nil
		case dialect.Unclosed:
			return false, fmt.Errorf("line %d: %s", det.header.Lines+1+d.CountLines(r.Raw), unclosedQuote)
		}
		if err := det.fill(2*len(det.src.Buffered()) + detect.PreviewSize); err != nil {
			return false, err
		}
	}
}

// splitBuffered splits the first record of the buffered text. If the record is unfinished because
// of a stray quote, it is split as if the input ended with the buffered lines, instead of asking
// for more text.
func (det *detector) splitBuffered(r *dialect.Record, d dialect.Dialect) (dialect.Outcome, error) {
	text := det.src.Buffered()
	outcome := d.Split(r, text, det.ended)
	if outcome != dialect.NeedMore || d.Quoting == dialect.None || !det.probe.Needed(len(text)) {
		return outcome, nil
	}
	stray, err := det.probe.Scan(text, det.src, len(text))
	lines := format.WholeLines(text)
	if !stray || len(lines) == 0 {
		return outcome, err
	}
	return d.Split(r, lines, true), nil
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

// resolveKeys finds the column of each key, and returns the first rows of data.
func (det *detector) resolveKeys() ([]detect.Row, error) {
	preview, err := det.preview()
	if err != nil {
		return nil, err
	}
	rows, _ := preview.Rows(det.Dialect)
	if preview.Whole && len(preview.Text) <= detect.PreviewSize {
		det.wholeData = slices.Clone(preview.Text)
	}
	det.columns = len(det.nameRow.Cells)
	names := det.header.Rows
	if lacks, sure := detect.LacksFirstName(&det.nameRow, det.Separator, rows); lacks && det.columns > 0 {
		names = [][][]byte{append([][]byte{nil}, det.nameRow.Cells...)}
		det.columns++
		if !sure {
			det.widthWarning.ForInput(det.in, fmt.Errorf("line %d: the header is one name short, and is taken to name the columns from the second on; "+
				"if it is not so, give the keys by position, as with -k", det.header.Lines))
		}
	}
	keys, err := format.Resolve(det.config.Keys, names)
	if err != nil {
		return nil, err
	}
	det.inputKeys = det.effectiveKeys(keys)
	if det.unresolved {
		det.keys = det.inputKeys
		det.unresolved = false
	}
	for i, k := range det.inputKeys {
		if k.Flags != det.keys[i].Flags {
			return nil, fmt.Errorf("no column named %q, as an earlier input has", det.keys[i].Name)
		}
	}
	return rows, det.matchMainColumns()
}

// inspectKeys checks the keys' cells in the first rows of data, and infers how their numbers are
// written.
func (p *parser) inspectKeys(in *format.Input, rows []detect.Row) error {
	widest := p.columns
	for _, r := range rows {
		widest = max(widest, len(r.Cells))
	}
	// The decimal mark is inferred from all of rows before any record is parsed. An ambiguous first
	// cell such as 1,234 can then be read if a later cell shows what the comma means.
	p.convention.SetMark(p.config.DecimalMark)
	p.convention.AssumePoint = p.Separator != ';'
	for i, k := range p.inputKeys {
		if max(k.Column(), -k.Column()) > widest && widest > 0 {
			return fmt.Errorf("line %d: there is no column %d in a table of %d; if that is not so, name the separator with -t", max(p.header.Lines, 1), k.Column(), widest)
		}
		// This runs for every input, of which there may be thousands, so it allocates nothing for each row.
		samples := make([]value.Sample, len(rows))
		var cells [][]byte
		for j := range rows {
			samples[j].Line = rows[j].Line
			cells = k.Find(cells[:0], (*row)(&rows[j].Record), k.Flags)
			if len(cells) > 0 {
				samples[j].Text = cells[0]
			}
			if k.Flags.Has(order.Numbers) {
				p.convention.Learn(samples[j].Text, k.Flags)
			}
		}
		if k.Flags.Has(order.Human) {
			p.values.CollectUnitClues(i, samples)
		}
		if len(p.config.Keys) > 0 {
			p.values.WarnIfSortedAsText(in, k, samples)
		}
	}
	if p.convention.Mark() == 0 && slices.ContainsFunc(p.inputKeys, func(k format.Key) bool { return k.Flags.Has(order.Numbers) }) {
		var cells [][][]byte
		for _, r := range rows {
			cells = append(cells, r.Cells)
		}
		p.convention.Likely = value.LikelyMark(cells)
	}
	return nil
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
