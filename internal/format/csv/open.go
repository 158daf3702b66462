package csv

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/csv/detect"
	"github.com/smoothsort/smoothsort/internal/format/csv/dialect"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// An opening reads what stands above one input's data.
type opening struct {
	*parser // for the rest of the input, once this has set it up
	in      *format.Input
	text    []byte // read, and not yet taken
	ended   bool
	scout   format.Scout
	top     format.Header
}

// Open takes the header off an input, which is UTF-8, and yields the keyed lines for
// the records below it.
func (f *Format) Open(in *format.Input) error {
	o := &opening{parser: &parser{Format: f}, in: in}
	o.scout = in.NewScout(func(text []byte, ahead io.Reader) (bool, error) { return o.FindStray(text, ahead) }) // in the dialect to come
	if err := o.readLineEnd(); err != nil || len(o.text) == 0 {
		return err
	}
	for _, step := range []func() error{o.readPreamble, o.readHeader, o.findKeys} {
		if err := step(); err != nil {
			return err
		}
	}
	if err := in.SetHeader(o.top); err != nil {
		return err
	}
	in.PutBack(o.text)
	in.OnResume(o.parser.start)
	return o.parser.start(in)
}

// fill reads until so much text is waiting, or the input ends.
func (o *opening) fill(size int) error {
	if len(o.text) > lineio.MaxLine {
		return fmt.Errorf("line %d: unclosed quote, or a record longer than the limit of 1 GiB", o.top.Lines+1)
	}
	if o.ended || len(o.text) >= size {
		return nil
	}
	o.text = mem.Grow(o.text, size-len(o.text))
	n, err := lineio.Fill(context.Background(), o.in, o.text[len(o.text):size]) // the input minds cancellation
	o.text = o.text[:len(o.text)+n]
	if err == io.EOF {
		o.ended, err = true, nil
	}
	return err
}

// preview returns the same stretch of the waiting text however that was read.
func (o *opening) preview() (detect.Preview, error) {
	err := o.fill(detect.PreviewSize + 1)
	text := o.text[:min(len(o.text), detect.PreviewSize)]
	return detect.Preview{Text: text, Whole: len(text) == len(o.text), Above: o.top.Lines}, err
}

func (o *opening) readLineEnd() error {
	const farthest = 8 * detect.PreviewSize
	for size := detect.PreviewSize; ; size *= 2 {
		if err := o.fill(size); err != nil || len(o.text) == 0 {
			return err
		}
		if o.ended || size == farthest || bytes.ContainsAny(o.text[:len(o.text)-1], "\r\n") {
			break
		}
	}
	o.ownLineEnd = detect.LineEnd(o.text)
	o.LoneCR = o.ownLineEnd == "\r"
	o.form.LineEnd(o.ownLineEnd)
	return nil
}

// split reads the next record in a dialect without taking it, and reports false at the end.
func (o *opening) split(r *dialect.Record, d dialect.Dialect) (bool, error) {
	for {
		if len(o.text) == 0 && o.ended {
			return false, nil
		}
		outcome, err := o.splitWaiting(r, d)
		if err != nil {
			return false, err
		}
		switch outcome {
		case dialect.Whole:
			return true, nil
		case dialect.Unclosed:
			return false, fmt.Errorf("line %d: %s", o.top.Lines+1+d.CountLines(r.Raw), unclosedQuote)
		}
		if err := o.fill(2*len(o.text) + detect.PreviewSize); err != nil {
			return false, err
		}
	}
}

// splitWaiting is Split for the waiting text, but does not call a record Short for a stray quote.
func (o *opening) splitWaiting(r *dialect.Record, d dialect.Dialect) (_ dialect.Outcome, err error) {
	outcome := d.Split(r, o.text, o.ended)
	if outcome != dialect.Short || d.Quoting == dialect.None || !o.scout.Due(len(o.text)) {
		return outcome, nil
	}
	var stray bool
	if o.in.Reader, stray, err = o.scout.Look(o.text, o.in.Reader); !stray || len(format.WholeLines(o.text)) == 0 {
		return outcome, err
	}
	return d.Split(r, format.WholeLines(o.text), true), nil
}

// take moves a record to the header.
func (o *opening) take(r *dialect.Record) {
	o.top.Text = append(o.top.Text, o.text[:r.Size()]...)
	if len(r.End) == 0 {
		o.top.Text = append(o.top.Text, o.ownLineEnd...)
	}
	o.top.Lines += r.Lines
	o.text = o.text[r.Size():]
}

// readPreamble takes the lines that are not records: "sep=;" and those with a header
// prefix. Then it settles the dialect.
func (o *opening) readPreamble() error {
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

func (o *opening) findDialect(declared []byte) error {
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
	if o.Separator != o.separator && len(o.text) > 0 {
		return fmt.Errorf("cells are separated by %q here but by %q in an earlier input; choose with -t", o.Separator, o.separator)
	}
	return nil
}

func (o *opening) readHeader() error {
	preview, err := o.preview()
	if err != nil {
		return err
	}
	rows, _ := preview.Rows(o.Dialect)
	count, firstNames := o.config.Header, 0
	if count == AutoHeader {
		found := detect.FindHeader(rows, o.config.Keys)
		count, firstNames = found.Rows, found.Rows
		if found.Named {
			firstNames--
		}
		o.headerDoubt = found.Doubt
		o.headerRows = found.Rows
	}

	for i := range count {
		record := new(dialect.Record)
		if i < len(rows) {
			record = &rows[i].Record
		} else if found, err := o.split(record, o.Dialect); !found {
			return err
		}
		if i >= firstNames && len(record.Cells) >= len(o.names.Cells) {
			o.names = *record
		}
		if i >= firstNames {
			o.top.Rows = append(o.top.Rows, record.Cells)
		}
		o.take(record)
	}
	return nil
}

// findKeys finds the columns of the keys, and looks at their first cells.
func (o *opening) findKeys() error {
	preview, err := o.preview()
	if err != nil {
		return err
	}
	rows, _ := preview.Rows(o.Dialect)
	if preview.Whole {
		o.data = preview.Text
	}
	o.offerCuts(rows)
	o.columns = len(o.names.Cells)
	names := o.top.Rows
	if lacks, sure := detect.LacksFirstName(&o.names, o.Separator, rows); lacks && o.columns > 0 {
		names = [][][]byte{append([][]byte{nil}, o.names.Cells...)}
		o.columns++
		if !sure {
			o.width.Say(o.in, fmt.Errorf("line %d: the header is one name short, and is taken to name the columns from the second on; "+
				"if it is not so, give the keys with -k", o.top.Lines))
		}
	}
	keys, err := format.Resolve(o.config.Keys, names)
	if err != nil {
		return err
	}
	o.ownKeys = o.effective(keys)
	if o.unresolved {
		o.keys = o.ownKeys
		o.unresolved = false
	}
	for i, k := range o.ownKeys {
		if k.Flags != o.keys[i].Flags {
			return fmt.Errorf("no column named %q, as an earlier input has", o.keys[i].Name)
		}
	}
	return o.lookAhead(rows)
}

func (o *opening) lookAhead(rows []detect.Row) error {
	widest := o.columns
	for _, r := range rows {
		widest = max(widest, len(r.Cells))
	}
	// So a first cell such as 1,234 is no obstacle where a later one shows what the comma means.
	o.convention.SetMark(o.config.DecimalMark)
	o.convention.AssumePoint = o.Separator != ';'
	for i, k := range o.ownKeys {
		if max(k.Column(), -k.Column()) > widest && widest > 0 {
			return fmt.Errorf("line %d: there is no column %d in a table of %d; if that is not so, name the separator with -t", max(o.top.Lines, 1), k.Column(), widest)
		}
		var samples []value.Sample
		for _, r := range rows {
			sample := value.Sample{Line: r.Line}
			if cells := k.Find(nil, (*row)(&r.Record), k.Flags); len(cells) > 0 {
				sample.Text = cells[0]
			}
			samples = append(samples, sample)
			if k.Flags.Has(order.Numbers) {
				o.convention.Learn(sample.Text, k.Flags)
			}
		}
		if k.Flags.Has(order.Human) {
			o.values.Survey(i, samples)
		}
		if len(o.config.Keys) > 0 {
			o.values.Advise(o.in, k, samples)
		}
	}
	if o.convention.Mark() == 0 && slices.ContainsFunc(o.ownKeys, func(k format.Key) bool { return k.Flags.Has(order.Numbers) }) {
		var cells [][][]byte
		for _, r := range rows {
			cells = append(cells, r.Cells)
		}
		o.convention.Likely = value.LikelyMark(cells)
	}
	return nil
}

// offerCuts says how to find a record in the middle of a table that starts with some rows. One
// whose lines end in CR stays whole, as an excerpt could not tell that from the start of CRLF.
func (o *opening) offerCuts(rows []detect.Row) {
	if o.LoneCR {
		return
	}
	d := o.Dialect
	width, _ := detect.CommonWidth(rows)
	o.in.Divider.FindRecord = func(text []byte) int { return d.GuessStart(text, width) }
}
