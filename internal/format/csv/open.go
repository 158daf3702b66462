package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/charset"
	"github.com/smoothsort/smoothsort/internal/order"
)

// Open takes the header off an input, which is UTF-8, and yields the engine's
// lines for the records below it.
func (f *Format) Open(in *format.Input) error {
	r := &reader{table: f, frame: in.Frame, scanner: scanner{src: in.Reader}, warn: in.Warn}
	in.Reader = lineio.NewFilter(r.next)
	var header format.Header
	err := r.fill()
	for err == nil && !r.last && len(r.text) < 16*bufferSize && !bytes.ContainsAny(r.text[:len(r.text)-1], "\r\n") {
		err = r.fill()
	}
	if err != nil || len(r.text) == 0 {
		return err
	}
	r.findLineEnd()
	if err := r.readPreamble(&header); err != nil {
		return err
	}
	if err := r.readHeader(&header); err != nil {
		return err
	}
	if r.keys, err = format.Resolve(f.keys, header.Rows); err != nil {
		return err
	}
	r.learnDecimalMark()
	in.SetHeader(header)
	return nil
}

// findLineEnd goes by the line ends outside quotes, since a file whose records
// end with CR may have LF within its cells.
func (r *reader) findLineEnd() {
	var outside []byte
	for i, part := range bytes.Split(r.text, []byte{'"'}) {
		if i%2 == 0 {
			outside = append(outside, part...)
		}
	}
	lineEnd := cmp.Or(charset.FirstLineEnd(outside), charset.FirstLineEnd(r.text), "\n")
	r.loneCR = lineEnd == "\r"
	r.ownLineEnd = lineEnd
	r.lineEnd = r.table.form.LineEnd(lineEnd)
}

// readPreamble takes the lines that are not records: "sep=;" and those with the
// header prefix. Then it settles the separator.
func (r *reader) readPreamble(header *format.Header) (err error) {
	config := &r.table.config
	separator := []byte(config.Spec.Separator)
	for {
		if len(r.text) < bufferSize/2 && !r.last {
			if err := r.fill(); err != nil {
				return err
			}
		}
		line := r.text[:dialect{'\n', r.loneCR}.cellEnd(r.text, 0)]
		if declared := bytes.Trim(line, `"`); r.line == 0 && len(declared) >= 5 && bytes.EqualFold(declared[:4], []byte("sep=")) &&
			len(bytes.Trim(declared[5:], string(declared[4:5]))) == 0 {
			separator = append(separator, declared[4])
		} else if config.HeaderPrefix == "" || !bytes.HasPrefix(line, []byte(config.HeaderPrefix)) {
			break
		} else if len(line)+1 >= len(r.text) && !r.last {
			if err := r.fill(); err != nil {
				return err
			}
			continue
		}
		end := lineEndAt(r.text[len(line):])
		header.Text = append(append(header.Text, line...), cmp.Or(end, r.ownLineEnd)...)
		r.text = r.text[len(line)+len(end):]
		r.line++
	}

	if len(separator) > 0 {
		r.separator = separator[0]
	} else if r.separator, err = detectSeparator(&r.scanner, r.table.keys); err != nil {
		return err
	}
	r.table.separator = cmp.Or(r.table.separator, r.separator)
	if r.separator != r.table.separator && len(r.text) > 0 {
		return fmt.Errorf("cells are separated by %q here but by %q in an earlier input", r.separator, r.table.separator)
	}
	return nil
}

func (r *reader) readHeader(header *format.Header) error {
	rows := r.table.config.Header
	first := 0
	if rows == AutoHeader {
		preview := r.preview(r.dialect)
		index, sure := findHeader(preview, r.table.keys)
		rows = index + 1
		first = index
		if !sure {
			r.warn(fmt.Errorf("line %d: taken as the header, below a title; if it is data, use --header=%d", preview[index].line, index))
		}
	}
	for i := range rows {
		if err := r.scanner.next(&r.record); err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		header.Text = append(append(header.Text, r.record.raw...), cmp.Or(r.record.end, r.ownLineEnd)...)
		if i >= first {
			var cells [][]byte
			for _, cell := range r.record.cells {
				cells = append(cells, slices.Clone(cell))
			}
			header.Rows = append(header.Rows, cells)
			r.width = max(r.width, len(cells))
		}
	}
	header.Lines = r.line
	return nil
}

// learnDecimalMark looks ahead, so that a first cell such as 1,234 is no obstacle
// where a later one shows what the comma means.
func (r *reader) learnDecimalMark() {
	r.convention = convention{point: r.table.config.DecimalMark, assumePoint: r.separator != ';'}
	for _, row := range r.preview(r.dialect) {
		for _, k := range r.keys {
			if k.Flags.Has(order.Numbers) && r.numeral.parse(firstCell(k, row.cells)) {
				r.convention.learn(&r.numeral)
			}
		}
	}
}
