package lines

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/aligned"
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
			if len(line) > 0 && f.hasKeyNames(line, separator) {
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

// hasKeyNames reports whether a line has the name of each key: as a field, after a label, or as several words of
// an aligned table.
func (f *Format) hasKeyNames(line []byte, separator string) bool {
	names := fieldsOf(line, f.fieldCoder(separator))
	if format.HasColumns(names, f.givenKeys) { // the usual case, and always so if no key has a name
		return true
	}
	names = append(names, f.namesAfterLabel(line, separator)...)
	if separator == "" {
		if table := aligned.Detect(line, nil, f.keyNames()); table != nil {
			names = append(names, table.Names()...)
		}
	}
	return format.HasColumns(names, f.givenKeys)
}

// keyNames returns every name that a key may refer to.
func (f *Format) keyNames() (names []string) {
	for _, k := range f.givenKeys {
		literal, _ := k.WithLettersInName()
		names = append(names, literal.Name, k.Name)
	}
	return names
}

// namesAfterLabel returns the names in a line that starts with a label such as "#Fields:", and nil for any other line.
func (f *Format) namesAfterLabel(line []byte, separator string) [][]byte {
	rest, found := format.CutHeaderLabel(line)
	switch {
	case !found:
		return nil
	case separator != "" && bytes.Contains(rest, []byte(separator)):
		return fieldsOf(rest, f.fieldCoder(separator))
	}
	return format.SplitNameList(rest)
}

// withCSVHint adds a hint to the error for a name that a header's line lacks, if that line looks like a row of CSV.
func (f *Format) withCSVHint(err error, line []byte) error {
	if f.hasKeyNames(line, f.separatorOf(line)) {
		return err // the error has another cause
	}
	unquoted := bytes.ReplaceAll(line, []byte{'"'}, nil)
	for _, separator := range []string{",", ";", "\t", "|"} {
		cells := bytes.Split(unquoted, []byte(separator))
		fits := func(k format.Key) bool {
			return k.Name != "" && (format.HasColumns(cells, []format.Key{k}) || k.SuggestOptionsForHeader(cells) != "")
		}
		if len(cells) > 1 && separator != f.separatorOf(line) && slices.ContainsFunc(f.givenKeys, fits) {
			return fmt.Errorf("%w; the input looks like CSV, so use --csv", err)
		}
	}
	return err
}
