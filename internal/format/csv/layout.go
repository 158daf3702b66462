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

// A layout is what the start of an input shows about its table. It does not change once it has been
// detected.
type layout struct {
	dialect.Dialect
	ownLineEnd  string         // for a last record that has none
	top         format.Header  // everything above the data
	names       dialect.Record // the header's widest row; it has no cells if there is none
	columns     int            // by the header
	headerRows  int            // as --header would count them
	headerDoubt error          // not yet warned of
	ownKeys     []format.Key
	data        []byte // all that is below the header, if the preview had it
}

// A detector finds the layout of one input, and takes the header off it.
type detector struct {
	*Format
	layout
	in    *format.Input
	src   *format.Lookahead
	ended bool // all of the remaining text is buffered in src
	probe format.QuoteProbe
}

// Open takes the header off an input, which is UTF-8, and yields the keyed lines for
// the records below it.
func (f *Format) Open(in *format.Input) error {
	l, rows, err := f.detectLayout(in)
	if err != nil || l.ownLineEnd == "" { // an empty input has no line end
		return err
	}
	p := &parser{Format: f, layout: l}
	if err := p.surveyKeys(in, rows); err != nil {
		return err
	}
	if err := in.SetHeader(l.top); err != nil {
		return err
	}
	in.Divider.FindRecord = l.recordFinder(rows)
	in.OnResume(p.start)
	return p.start(in)
}

// detectLayout takes the header off an input. It returns the layout, and the first rows of data,
// which stay unread.
func (f *Format) detectLayout(in *format.Input) (layout, []detect.Row, error) {
	o := &detector{Format: f, in: in, src: in.Lookahead()}
	// The closure uses the dialect as it is at the time of each call.
	o.probe = in.NewQuoteProbe(func(text []byte, ahead io.Reader) (bool, error) { return o.FindStray(text, ahead) })
	if err := o.readLineEnd(); err != nil || len(o.src.Buffered()) == 0 {
		return layout{}, nil, err
	}
	if err := o.readPreamble(); err != nil {
		return layout{}, nil, err
	}
	if err := o.readHeader(); err != nil {
		return layout{}, nil, err
	}
	rows, err := o.findKeys()
	return o.layout, rows, err
}

// fill reads until size bytes are buffered, or the input ends.
func (o *detector) fill(size int) error {
	if len(o.src.Buffered()) > lineio.MaxLine {
		return fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", o.top.Lines+1)
	}
	err := o.src.Fill(size, size)
	if err == io.EOF {
		o.ended, err = true, nil
	}
	return err
}

// preview returns the start of the unread text. It is the same for a file and for a slow pipe.
func (o *detector) preview() (detect.Preview, error) {
	if err := o.fill(detect.PreviewSize + 1); err != nil {
		return detect.Preview{}, err
	}
	size := o.previewSize()
	err := o.fill(size + 1)
	text := o.src.Buffered()
	return detect.Preview{Text: text[:min(len(text), size)], Whole: len(text) <= size, LinesBefore: o.top.Lines}, err
}

// previewSize returns detect.PreviewSize, unless most of such a preview would be one unfinished line.
// The table is then very wide, and the preview is extended so that it has a few whole rows.
func (o *detector) previewSize() int {
	const (
		extraLines  = 3        // a header and two rows
		maxLineSize = 16 << 20 // for all but the first line, which has to be read in any case
	)
	size := detect.PreviewSize
	text := o.src.Buffered()
	if len(text) <= size {
		return size
	}
	lineEnd := o.ownLineEnd[len(o.ownLineEnd)-1]
	start := bytes.LastIndexByte(text[:size], lineEnd) + 1
	if start > size/2 {
		return size
	}
	for range extraLines {
		limit := maxLineSize
		if start == 0 && o.top.Rows == nil {
			limit = lineio.MaxLine
		}
		line, _ := o.src.PeekLine(start, lineEnd, limit) // a later read returns any error
		start += len(line)
	}
	return max(size, start)
}

func (o *detector) readLineEnd() error {
	for size := detect.PreviewSize; ; size *= 2 {
		err := o.fill(size)
		text := o.src.Buffered()
		if err != nil || len(text) == 0 {
			return err
		}
		if o.ended || bytes.ContainsAny(text[:len(text)-1], "\r\n") {
			break
		}
	}
	o.ownLineEnd = detect.LineEnd(o.src.Buffered())
	o.LoneCR = o.ownLineEnd == "\r"
	o.config.Form.LineEnd(o.ownLineEnd)
	return nil
}

// split reads the next record in a dialect without taking it, and reports false at the end.
func (o *detector) split(r *dialect.Record, d dialect.Dialect) (bool, error) {
	for {
		if len(o.src.Buffered()) == 0 && o.ended {
			return false, nil
		}
		outcome, err := o.splitBuffered(r, d)
		if err != nil {
			return false, err
		}
		switch outcome {
		case dialect.Complete:
			return true, nil
		case dialect.Unclosed:
			return false, fmt.Errorf("line %d: %s", o.top.Lines+1+d.CountLines(r.Raw), unclosedQuote)
		}
		if err := o.fill(2*len(o.src.Buffered()) + detect.PreviewSize); err != nil {
			return false, err
		}
	}
}

// splitBuffered splits the first record of the buffered text. If a stray quote is what keeps the
// record from ending, it reports that instead of asking for more text.
func (o *detector) splitBuffered(r *dialect.Record, d dialect.Dialect) (dialect.Outcome, error) {
	text := o.src.Buffered()
	outcome := d.Split(r, text, o.ended)
	if outcome != dialect.NeedMore || d.Quoting == dialect.None || !o.probe.Needed(len(text)) {
		return outcome, nil
	}
	stray, err := o.probe.Scan(text, o.src, len(text))
	lines := format.WholeLines(text)
	if !stray || len(lines) == 0 {
		return outcome, err
	}
	return d.Split(r, lines, true), nil
}

// take moves a record to the header.
func (o *detector) take(r *dialect.Record) {
	o.top.Text = append(o.top.Text, o.src.Buffered()[:r.Size()]...)
	if len(r.End) == 0 {
		o.top.Text = append(o.top.Text, o.ownLineEnd...)
	}
	o.top.Lines += r.Lines
	o.src.Discard(r.Size())
}

// readPreamble takes the lines that are not records: "sep=;" and those with a header
// prefix. Then it settles the dialect.
func (o *detector) readPreamble() error {
	declared := []byte(o.config.Spec.Separator)
	wholeLines := dialect.Dialect{Separator: dialect.NoSeparator, LoneCR: o.LoneCR, Quoting: dialect.None}
	var line dialect.Record
	for {
		found, err := o.split(&line, wholeLines)
		if err != nil {
			return err
		}
		hasPrefix := func(prefix string) bool { return bytes.HasPrefix(line.Raw, []byte(prefix)) }
		if separator := detect.DeclaredSeparator(line.Raw); found && o.top.Lines == 0 && separator != 0 {
			declared = append(declared, separator)
		} else if !found || !slices.ContainsFunc(o.config.Prefixes, hasPrefix) {
			return o.findDialect(declared)
		}
		o.take(&line)
	}
}

func (o *detector) findDialect(declared []byte) error {
	preview, err := o.preview()
	if err != nil {
		return err
	}
	quoting := slices.Index(dialect.QuotingNames, o.config.Quoting)
	o.Quoting = dialect.Quoting(max(quoting, 0))
	if len(declared) > 0 {
		o.Separator = declared[0]
	} else if o.Separator, err = preview.Separator(o.Dialect, quoting < 0, o.config.Keys); err != nil {
		return err
	}
	if quoting < 0 {
		o.Quoting = preview.Quoting(o.Dialect)
	}
	if o.Separator == dialect.NoSeparator {
		return nil
	}
	o.separator = cmp.Or(o.separator, o.Separator)
	if o.Separator != o.separator && len(o.src.Buffered()) > 0 {
		return fmt.Errorf("cells are separated by %q here but by %q in an earlier input; choose with -t", o.Separator, o.separator)
	}
	return nil
}

func (o *detector) readHeader() error {
	preview, err := o.preview()
	if err != nil {
		return err
	}
	rows, _ := preview.Rows(o.Dialect)
	count, firstNames := o.config.Header, 0
	if count == driver.AutoHeader {
		found := detect.FindHeader(rows, o.config.Keys)
		count, firstNames = found.Rows, found.Rows
		if found.Named {
			firstNames--
		}
		o.headerDoubt = found.Warning
		o.headerRows = found.Rows
	}

	for i := range count {
		record := new(dialect.Record)
		if i < len(rows) {
			record = &rows[i].Record
		} else if found, err := o.split(record, o.Dialect); !found {
			return err
		}
		if i >= firstNames {
			o.addNames(record)
		}
		o.take(record)
	}
	return nil
}

// addNames keeps a copy of a header row that may name the columns.
func (o *detector) addNames(r *dialect.Record) {
	names := dialect.Record{Raw: slices.Clone(r.Raw), Quoted: r.Quoted}
	for _, cell := range r.Cells {
		names.Cells = append(names.Cells, slices.Clone(cell))
	}
	o.top.Rows = append(o.top.Rows, names.Cells)
	if len(names.Cells) >= len(o.names.Cells) {
		o.names = names
	}
}

// findKeys finds the columns of the keys, and returns the first rows of data.
func (o *detector) findKeys() ([]detect.Row, error) {
	preview, err := o.preview()
	if err != nil {
		return nil, err
	}
	rows, _ := preview.Rows(o.Dialect)
	if preview.Whole && len(preview.Text) <= detect.PreviewSize {
		o.data = slices.Clone(preview.Text)
	}
	o.columns = len(o.names.Cells)
	names := o.top.Rows
	if lacks, sure := detect.LacksFirstName(&o.names, o.Separator, rows); lacks && o.columns > 0 {
		names = [][][]byte{append([][]byte{nil}, o.names.Cells...)}
		o.columns++
		if !sure {
			o.width.ForInput(o.in, fmt.Errorf("line %d: the header is one name short, and is taken to name the columns from the second on; "+
				"if it is not so, give the keys with -k", o.top.Lines))
		}
	}
	keys, err := format.Resolve(o.config.Keys, names)
	if err != nil {
		return nil, err
	}
	o.ownKeys = o.effective(keys)
	if o.unresolved {
		o.keys = o.ownKeys
		o.unresolved = false
	}
	for i, k := range o.ownKeys {
		if k.Flags != o.keys[i].Flags {
			return nil, fmt.Errorf("no column named %q, as an earlier input has", o.keys[i].Name)
		}
	}
	return rows, nil
}

// surveyKeys checks the keys' cells in the first rows of data, and infers how their numbers are written.
func (p *parser) surveyKeys(in *format.Input, rows []detect.Row) error {
	widest := p.columns
	for _, r := range rows {
		widest = max(widest, len(r.Cells))
	}
	// So a first cell such as 1,234 is no obstacle where a later one shows what the comma means.
	p.convention.SetMark(p.config.DecimalMark)
	p.convention.AssumePoint = p.Separator != ';'
	for i, k := range p.ownKeys {
		if max(k.Column(), -k.Column()) > widest && widest > 0 {
			return fmt.Errorf("line %d: there is no column %d in a table of %d; if that is not so, name the separator with -t", max(p.top.Lines, 1), k.Column(), widest)
		}
		var samples []value.Sample
		for _, r := range rows {
			sample := value.Sample{Line: r.Line}
			if cells := k.Find(nil, (*row)(&r.Record), k.Flags); len(cells) > 0 {
				sample.Text = cells[0]
			}
			samples = append(samples, sample)
			if k.Flags.Has(order.Numbers) {
				p.convention.Learn(sample.Text, k.Flags)
			}
		}
		if k.Flags.Has(order.Human) {
			p.values.CollectUnitClues(i, samples)
		}
		if len(p.config.Keys) > 0 {
			p.values.WarnIfSortedAsText(in, k, samples)
		}
	}
	if p.convention.Mark() == 0 && slices.ContainsFunc(p.ownKeys, func(k format.Key) bool { return k.Flags.Has(order.Numbers) }) {
		var cells [][][]byte
		for _, r := range rows {
			cells = append(cells, r.Cells)
		}
		p.convention.Likely = value.LikelyMark(cells)
	}
	return nil
}

// recordFinder returns the format.Divider.FindRecord for a table that starts with rows. It returns
// nil if lines end in CR, because an excerpt could not tell that from the start of CRLF.
func (l *layout) recordFinder(rows []detect.Row) func(text []byte) int {
	if l.LoneCR {
		return nil
	}
	d := l.Dialect
	width, _ := detect.CommonWidth(rows)
	return func(text []byte) int { return d.GuessStart(text, width) }
}
