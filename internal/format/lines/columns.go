package lines

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// readHeader passes the header of an input to the job, finds the columns that the keys name, and
// tells ins how those columns are laid out.
func (f *Format) readHeader(in *format.Input, ins *inspector) error {
	nameRow, separator := f.findNameRow(in.Header.Text)
	header := in.Header
	fields := fieldsOf(nameRow, f.fieldCoder(separator))
	if header.Lines == 1 || format.AnyNamed(f.givenKeys) { // a longer header may be free text
		header.Rows = [][][]byte{fields}
	}
	hasPositions := slices.ContainsFunc(f.keys, func(k format.Key) bool { return k.Name == "" })
	if main := f.mainHeader.Names(); hasPositions && main != nil && !slices.Equal(main, header.Names()) {
		in.Warn(format.ErrComparedByPosition)
	}
	if !format.AnyNamed(f.givenKeys) {
		if separator == "" || f.countFieldsInFirstRow(in, separator) != len(fields) {
			fields = nil // the line may be a title, or a comment such as the @PG of a SAM file
		}
		return f.setHeader(in, header, fields)
	}

	// A merge or a check does not wait for a complete preview, unless a key is a size. The units of
	// sizes are inferred from the first rows too, and cannot be checked afterwards.
	preview := in.Preview(f.givenSpec.Delimiter(), !f.isStreaming || f.givenSpec.Uses(order.Human))
	earlier := f.layout.table
	detect := func(lines [][]byte) layout { return f.detectLayout(nameRow, separator, lines, earlier) }
	l := detect(preview.Lines)
	if err := f.setHeader(in, header, l.names); err != nil {
		return err
	}
	keys, err := l.resolve(f.givenKeys)
	if err != nil {
		return f.withCSVHint(err, nameRow)
	}
	keys = format.Inherit(keys, f.givenSpec.Global)
	rows := f.rowsOf(l, preview.Lines)
	for i, k := range keys {
		if preview.Complete && f.unresolved && !k.Flags.Has(value.TypedOrderings) { // other keys have their own warning
			f.warnOfEmptyColumn(in, l, k, rows)
		}
		if k.Name != "" && k.Flags.Has(order.Numbers) {
			keys[i].Flags |= order.AsCell
		} else if k.Name != "" {
			f.values.WarnIfSortedAsText(in, k, columnSamples(rows, k, l.separator, header.Lines))
		}
	}
	inferred := inference{detect: detect, layout: l, keys: keys}
	if f.unresolved && slices.ContainsFunc(keys, isNamedNumber) {
		f.inferNumberFormat(keys, rows, l.separator)
		inferred.decidedMark = true
	}
	if !preview.Complete {
		in.WatchPreview(f.givenSpec.Delimiter(), func(later format.Preview) {
			if err := f.checkInference(inferred, later.Lines); err != nil {
				f.inferenceWarning.ForInput(in, err)
			}
		})
	}
	ins.setLayout(l, keys)
	return f.setColumns(keys, l)
}

// countFieldsInFirstRow returns the number of fields in the next line of an input, which stays unread.
func (f *Format) countFieldsInFirstRow(in *format.Input, separator string) int {
	const enough = 64 << 10
	line, _ := in.Lookahead().PeekLine(0, f.givenSpec.Delimiter(), enough) // a later read returns any error
	return bytes.Count(line, []byte(separator)) + 1
}

// setHeader passes the header of an input to the job. names are those of its columns, or nil if it may not be a table.
func (f *Format) setHeader(in *format.Input, header format.Header, names [][]byte) error {
	if f.counts == nil { // a table of counts has its own columns
		if err := in.CheckWidth(format.TableColumns{Cells: names, Named: true}); err != nil {
			return err
		}
	}
	return in.SetHeader(header)
}

// An inference is what was inferred from the first rows of an input. A merge or a check does not
// wait for all the rows that a sort would use, so it tests the inference as they arrive.
type inference struct {
	detect      func(lines [][]byte) layout // infers the layout from a longer preview
	layout      layout
	keys        []format.Key
	decidedMark bool // this input's rows decided the decimal mark
}

// checkInference returns a warning if lines would have led to a different inference.
func (f *Format) checkInference(inferred inference, lines [][]byte) error {
	if len(lines) == 0 {
		return nil
	}
	later := inferred.detect(lines)
	laterKeys, err := later.resolve(f.givenKeys)
	rows, laterRows := f.rowsOf(inferred.layout, lines), f.rowsOf(later, lines)
	findSameCells := func(k, laterKey format.Key) bool {
		sameCell := func(a, b value.Sample) bool { return bytes.Equal(a.Text, b.Text) }
		return k.Name == "" || slices.EqualFunc(columnSamples(rows, k, "", 0), columnSamples(laterRows, laterKey, "", 0), sameCell)
	}
	switch {
	case err != nil || !slices.EqualFunc(inferred.keys, laterKeys, findSameCells):
		return errors.New("the first rows and later ones disagree on which cells belong to the header's names, " +
			"so the keys may be read from the wrong columns; read the input from a file, or give the keys by position with -k")
	case inferred.decidedMark && (f.decimalMark(inferred.keys, rows) == ',') != f.spec.CellsHaveComma:
		return errors.New("the first rows and later ones disagree on the decimal mark, " +
			"so numbers such as 1.500 may be misread; choose with --decimal-mark")
	}
	return nil
}

func isNamedNumber(k format.Key) bool { return k.Flags.Has(order.AsCell) }

// inferNumberFormat infers the decimal mark and the units of the named numeric columns from rows,
// which are the first rows of the job. The result holds for all inputs.
func (f *Format) inferNumberFormat(keys []format.Key, rows [][][]byte, separator string) {
	for i, k := range keys {
		if isNamedNumber(k) && k.Flags.Has(order.Human) {
			f.values.CollectUnitClues(i, columnSamples(rows, k, separator, 0))
		}
	}
	mark := f.decimalMark(keys, rows)
	f.convention.SetMark(mark)
	f.convention.AssumePoint = true
	f.convention.Fixed = true
	f.spec.CellsHaveComma = mark == ','
}

// decimalMark returns the decimal mark of a table that starts with rows, or 0 if it cannot be
// inferred.
func (f *Format) decimalMark(keys []format.Key, rows [][][]byte) byte {
	var c value.Convention
	c.SetMark(f.givenMark)
	for _, k := range keys {
		if !isNamedNumber(k) {
			continue
		}
		for _, cell := range columnSamples(rows, k, "", 0) {
			c.Learn(cell.Text, k.Flags)
		}
	}
	if c.Mark() != 0 {
		return c.Mark()
	}
	// If the locale has its own way of writing numbers, the table was probably printed in that locale.
	if l := f.givenSpec.Locale; l.DecimalPoint == "," || l.ThousandsSeparator == "," {
		return l.DecimalPoint[0]
	}
	return value.LikelyMark(rows)
}

// setColumns records the keys and the layout that were found in the first header. For a later
// header, it returns an error if they differ from the first.
func (f *Format) setColumns(keys []format.Key, l layout) error {
	for i := range keys {
		if keys[i].Name != "" && l.separator == "" {
			keys[i].Flags |= order.StartBlanks // a field starts with the blanks before it
		}
		if !f.unresolved && (keys[i].Key != f.keys[i].Key || l.separator != f.spec.Separator) {
			return fmt.Errorf("%s is not where an earlier input has it; sort each input by itself", keys[i].Describe())
		}
	}
	if f.unresolved {
		f.unresolved = false
		f.keys = keys
		f.spec.Keys = format.OrderKeys(keys)
		for i, k := range keys {
			f.spec.Keys[i].Finder = l.finderOf(k, f.spec.MultiLine)
		}
		f.spec.Separator = l.separator
		f.layout = l
	}
	return nil
}

// columnSamples returns the cells of rows in the column of k. linesAbove is the number of lines that
// precede rows in the input.
func columnSamples(rows [][][]byte, k format.Key, separator string, linesAbove int) (all []value.Sample) {
	for i, row := range rows {
		if k.Column() <= len(row) {
			text := row[k.Column()-1]
			if separator == "" {
				text = bytes.TrimSpace(text)
			}
			all = append(all, value.Sample{Text: text, Line: linesAbove + i + 1})
		}
	}
	return all
}
