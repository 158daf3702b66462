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

// fieldCoder returns a Coder that splits lines at a separator, or at blanks.
func (f *Format) fieldCoder(separator string) *order.Coder {
	compiled, _ := order.New(order.Spec{Separator: separator, ZeroTerminated: f.givenSpec.ZeroTerminated, Locale: f.givenSpec.Locale}) // a Spec without keys is always valid
	return order.NewCoder(compiled)
}

func fieldsOf(line []byte, coder *order.Coder) (fields [][]byte) {
	for _, span := range coder.Fields(nil, line) {
		fields = append(fields, line[span.Start:span.End])
	}
	return fields
}

// findNameRow returns the line of a header that names the columns, and the separator of its fields.
// That is the last line with all the names that the keys use or, if there is none, the line with
// the most words. Without -t, the separator is a tab if the line has one, unless the names are
// found only by splitting at blanks.
func (f *Format) findNameRow(header []byte) (line []byte, separator string) {
	var widest []byte
	for _, line := range slices.Backward(bytes.Split(header, []byte{f.givenSpec.Delimiter()})) {
		for _, separator := range []string{f.separatorOf(line), f.givenSpec.Separator} {
			if len(line) > 0 && format.HasColumns(fieldsOf(line, f.fieldCoder(separator)), f.givenKeys) {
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
	if f.givenSpec.Separator == "" && bytes.IndexByte(line, '\t') >= 0 {
		return "\t"
	}
	return f.givenSpec.Separator
}

// readHeader passes the header of an input to the job, finds the columns that the keys name, and
// tells ins how those columns are laid out.
func (f *Format) readHeader(in *format.Input, ins *inspector) error {
	line, separator := f.findNameRow(in.Header.Text)
	coder := f.fieldCoder(separator)
	header := in.Header
	names := fieldsOf(line, coder)
	if header.Lines == 1 || format.AnyNamed(f.givenKeys) { // a longer header may be free text
		header.Rows = [][][]byte{names}
	}
	hasPositions := slices.ContainsFunc(f.keys, func(k format.Key) bool { return k.Name == "" })
	if main := f.mainHeader.Names(); hasPositions && main != nil && !slices.Equal(main, header.Names()) {
		in.Warn(format.ErrComparedByPosition)
	}
	if err := in.SetHeader(header); err != nil || !format.AnyNamed(f.givenKeys) {
		return err
	}

	// A merge or a check does not wait for a complete preview, unless a key is a size. The units of
	// sizes are inferred from the first rows too, and cannot be checked afterwards.
	preview := in.Preview(f.givenSpec.Delimiter(), !f.isStreaming || f.givenSpec.Uses(order.Human))
	rows := rowsOf(preview, coder)
	inferred := inference{names: names, tabs: separator == "\t"}
	inferred.lacksFirstName = inferred.tabs && lacksFirstName(names, rows)
	if inferred.lacksFirstName {
		names = append([][]byte{nil}, names...)
	}
	keys, err := format.Resolve(f.givenKeys, [][][]byte{names})
	if err != nil {
		return f.withCSVHint(err, line)
	}
	keys = format.Inherit(keys, f.givenSpec.Global)
	for i, k := range keys {
		if k.Name != "" && k.Flags.Has(order.Numbers) {
			keys[i].Flags |= order.AsCell
		} else if k.Name != "" {
			f.values.WarnIfSortedAsText(in, k, columnSamples(rows, k, separator, header.Lines))
		}
	}
	if f.unresolved && slices.ContainsFunc(keys, isNamedNumber) {
		f.inferNumberFormat(keys, rows, separator)
		inferred.numberKeys = keys
	}
	if !preview.Complete {
		in.WatchPreview(f.givenSpec.Delimiter(), func(later format.Preview) {
			if err := f.checkInference(inferred, rowsOf(later, coder)); err != nil {
				f.inferenceWarning.ForInput(in, err)
			}
		})
	}
	ins.headerColumns = len(names)
	if separator == "" {
		ins.nameBounds = coder.Fields(nil, bytes.TrimRight(line, " \r"))
		ins.nameRow = line
	}
	return f.setColumns(keys, separator)
}

// withCSVHint adds a hint to the error for a name that is not among the fields of a header's line, if that line
// looks like a row of CSV.
func (f *Format) withCSVHint(err error, line []byte) error {
	if format.HasColumns(fieldsOf(line, f.fieldCoder(f.separatorOf(line))), f.givenKeys) {
		return err // the error has another cause
	}
	unquoted := bytes.ReplaceAll(line, []byte{'"'}, nil)
	for _, separator := range []string{",", ";", "\t", "|"} {
		if format.HasColumns(bytes.Split(unquoted, []byte(separator)), f.givenKeys) {
			return fmt.Errorf("%w; the input looks like CSV, so use --csv", err)
		}
	}
	return err
}

func rowsOf(preview format.Preview, coder *order.Coder) (rows [][][]byte) {
	for _, line := range preview.Lines {
		rows = append(rows, fieldsOf(line, coder))
	}
	return rows
}

// An inference is what was inferred from the first rows of an input. A merge or a check does not
// wait for all the rows that a sort would use, so it tests the inference as they arrive.
type inference struct {
	names          [][]byte // as the header has them
	tabs           bool     // fields are separated by tabs
	lacksFirstName bool
	numberKeys     []format.Key // the keys, if this input's rows decided the decimal mark
}

// checkInference returns a warning if rows would have led to a different inference.
func (f *Format) checkInference(inferred inference, rows [][][]byte) error {
	switch {
	case len(rows) == 0:
	case inferred.tabs && inferred.lacksFirstName != lacksFirstName(inferred.names, rows):
		return errors.New("the first rows and later ones disagree on whether the header is one name short, " +
			"so the keys may be read from the wrong columns; give them by position, as with -k")
	case inferred.numberKeys != nil && (f.decimalMark(inferred.numberKeys, rows) == ',') != f.spec.CellsHaveComma:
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

// setColumns records the keys and the separator that were found in the first header. For a later
// header, it returns an error if they differ from the first.
func (f *Format) setColumns(keys []format.Key, separator string) error {
	for i := range keys {
		if keys[i].Name != "" && separator == "" {
			keys[i].Flags |= order.StartBlanks // skip the padding of an aligned table
		}
		if !f.unresolved && (keys[i].Key != f.keys[i].Key || separator != f.spec.Separator) {
			return fmt.Errorf("%s is not where an earlier input has it; sort each input by itself", keys[i].Describe())
		}
	}
	if f.unresolved {
		f.unresolved = false
		f.keys = keys
		f.spec.Keys = format.OrderKeys(keys)
		f.spec.Separator = separator
	}
	return nil
}

// lacksFirstName reports whether a header has one name fewer than every row has fields. R writes
// tables that way, because it gives no name to the column of row names.
func lacksFirstName(names [][]byte, rows [][][]byte) bool {
	wider := func(row [][]byte) bool { return len(row) == len(names)+1 }
	lastFilled := func(row [][]byte) bool { return len(bytes.TrimSpace(row[len(row)-1])) > 0 }
	return !slices.ContainsFunc(rows, func(row [][]byte) bool { return !wider(row) }) && slices.ContainsFunc(rows, lastFilled)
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
