package lines

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
)

// fieldCoder returns a Coder that splits lines at a separator, or at blanks.
func (f *Format) fieldCoder(separator string) *order.Coder {
	compiled, _ := order.New(order.Spec{Separator: separator, ZeroTerminated: f.asked.ZeroTerminated, Locale: f.asked.Locale}) // no keys are valid
	return order.NewCoder(compiled)
}

func fieldsOf(line []byte, coder *order.Coder) (fields [][]byte) {
	for _, span := range coder.Fields(nil, line) {
		fields = append(fields, line[span.Start:span.End])
	}
	return fields
}

// nameRow returns the header's line that names the columns, and what separates them.
// Without -t, that is a tab if the line has one.
func (f *Format) nameRow(header []byte) (line []byte, separator string) {
	var widest []byte
	for _, line := range slices.Backward(bytes.Split(header, []byte{f.asked.Delimiter()})) {
		for _, separator := range []string{f.separatorOf(line), f.asked.Separator} {
			if len(line) > 0 && format.HasColumns(fieldsOf(line, f.fieldCoder(separator)), f.askedKeys) {
				return line, separator
			}
		}
		if len(bytes.Fields(line)) > len(bytes.Fields(widest)) {
			widest = line
		}
	}
	return widest, f.separatorOf(widest)
}

func (f *Format) separatorOf(line []byte) string {
	if f.asked.Separator == "" && bytes.IndexByte(line, '\t') >= 0 {
		return "\t"
	}
	return f.asked.Separator
}

func (f *Format) readHeader(in *format.Input, check *inspector) error {
	line, separator := f.nameRow(in.Header.Text)
	coder := f.fieldCoder(separator)
	header := in.Header
	names := fieldsOf(line, coder)
	if header.Lines == 1 || format.Named(f.askedKeys) { // or else there is more to it than names
		header.Rows = [][][]byte{names}
	}
	if err := in.SetHeader(header); err != nil || !format.Named(f.askedKeys) {
		return err
	}

	var rows [][][]byte
	patient := !f.streamed && f.asked.Uses(order.Numbers)
	for _, line := range in.Preview(f.asked.Delimiter(), patient).Lines {
		rows = append(rows, fieldsOf(line, coder))
	}
	if separator == "\t" && lacksFirstName(names, rows) {
		names = append([][]byte{nil}, names...)
	}
	keys, err := format.Resolve(f.askedKeys, [][][]byte{names})
	if err != nil {
		return err
	}
	keys = format.Inherit(keys, f.asked.Global)
	for i, k := range keys {
		if k.Name != "" && k.Flags.Has(order.Numbers) {
			keys[i].Flags |= order.AsCell
		} else if k.Name != "" {
			f.values.Advise(in, k, samples(rows, k, separator, header.Lines))
		}
	}
	if f.unresolved && slices.ContainsFunc(keys, isCell) {
		f.surveyNumbers(keys, rows, separator)
	}
	check.columns = len(names)
	if separator == "" {
		check.names = coder.Fields(nil, bytes.TrimRight(line, " \r"))
		check.header = line
	}
	return f.settle(keys, separator)
}

func isCell(k format.Key) bool { return k.Flags.Has(order.AsCell) }

// surveyNumbers fixes how the named numbers of all inputs are read, by the first rows.
func (f *Format) surveyNumbers(keys []format.Key, rows [][][]byte, separator string) {
	c := &f.convention
	for i, k := range keys {
		if !isCell(k) {
			continue
		}
		cells := samples(rows, k, separator, 0)
		for _, cell := range cells {
			c.Learn(cell.Text, k.Flags)
		}
		if k.Flags.Has(order.Human) {
			f.values.Survey(i, cells)
		}
	}
	// A locale that has its own way with numbers is that of whatever printed them.
	if l := f.asked.Locale; c.Mark() == 0 && (l.DecimalPoint == "," || l.ThousandsSeparator == ",") {
		c.SetMark(l.DecimalPoint[0])
	}
	if c.Mark() == 0 {
		c.SetMark(value.LikelyMark(rows))
	}
	c.AssumePoint = true
	c.Fixed = true
	f.spec.CellsHaveComma = c.Mark() == ','
}

// settle takes the columns that the first header shows, and holds later ones to them.
func (f *Format) settle(keys []format.Key, separator string) error {
	for i := range keys {
		if keys[i].Name != "" && separator == "" {
			keys[i].Flags |= order.StartBlanks // the padding of an aligned table
		}
		if !f.unresolved && (keys[i].Key != f.keys[i].Key || separator != f.spec.Separator) {
			return fmt.Errorf("%s is not where an earlier input has it; sort each input by itself", keys[i].Describe())
		}
	}
	if f.unresolved {
		f.unresolved = false
		f.keys = keys
		f.spec.Keys = format.Positions(keys)
		f.spec.Separator = separator
	}
	return nil
}

// lacksFirstName reports whether a header is one name short, as R writes it.
func lacksFirstName(names [][]byte, rows [][][]byte) bool {
	wider := func(row [][]byte) bool { return len(row) == len(names)+1 }
	lastFilled := func(row [][]byte) bool { return len(bytes.TrimSpace(row[len(row)-1])) > 0 }
	return !slices.ContainsFunc(rows, func(row [][]byte) bool { return !wider(row) }) && slices.ContainsFunc(rows, lastFilled)
}

func samples(rows [][][]byte, k format.Key, separator string, above int) (all []value.Sample) {
	for i, row := range rows {
		if k.Column() <= len(row) {
			text := row[k.Column()-1]
			if separator == "" {
				text = bytes.TrimSpace(text)
			}
			all = append(all, value.Sample{Text: text, Line: above + i + 1})
		}
	}
	return all
}
