package logs

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/jsonl"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// This file implements --group-by. Its keys are parsed by package value, like the cells of a table. In the
// entry's keyed line (see package keyed), their values come before the time.

// A groupText is the text of an entry in which the keys of --group-by are found. It has no colour codes.
type groupText struct {
	fields []byte // for fields and names: the line that has the time, or all of a record that a Splitter has found
	entry  []byte // for patterns: the whole entry; may be nil if no key is a pattern
}

// groupFlags returns the flags of the values that a groupWriter adds for each key.
func (f *Format) groupFlags() (flags [][]order.Flags) {
	for i, k := range f.groupKeys {
		values := []order.Flags{f.values.KeyFlags(k.Flags) | order.MayBeMissing}
		if k.Pattern() != nil {
			values = f.values.MatchFlags(i, k.Flags, false)
		} else if k.Flags.Has(value.TypedOrderings) {
			values = append(values, value.SpellingFlags(k.Flags))
		}
		flags = append(flags, append(values, f.values.FinishFlags(i)...))
	}
	return flags
}

// A keyFinder finds one key of --group-by in the lines of one input.
type keyFinder struct {
	fields *order.Coder // nil unless the key is a field or a column of the header

	// Any other key is the name in name=value, or a member of a JSON line.
	label string
	path  jsonl.Path
	json  jsonl.Finder
}

func (f *Format) newKeyFinder(k format.Key, header []byte) (*keyFinder, error) {
	key, isLabelledValue, err := f.resolveField(k, header)
	if err != nil {
		return nil, err
	}
	if isLabelledValue {
		return &keyFinder{fields: f.newCoder(key)}, nil
	}
	path, err := jsonl.ParsePath(k.Name)
	return &keyFinder{label: strings.TrimPrefix(k.Name, ".") + "=", path: path}, err
}

// find returns the text of the key in a line, and reports whether the line has the key.
func (k *keyFinder) find(line []byte) (text []byte, ok bool) {
	if k.fields != nil {
		bounds := k.fields.KeyBounds(line, 0)
		return line[skipPadding(line[:bounds.End], bounds.Start):bounds.End], bounds.End > bounds.Start // logs pad their fields
	}
	if member, ok := k.json.Find(line, k.path); ok {
		return k.json.Text(line, member), true
	}
	if start := endOfName(line, k.label); start >= 0 {
		return labelledValue(line[start:]), true
	}
	return nil, false
}

// labelledValue returns the value with which text starts: a string in quotes, without them, or else a word.
func labelledValue(text []byte) []byte {
	if byteAt(text, 0) != '"' {
		end := bytes.IndexAny(text, " \t\n")
		if end < 0 {
			return text
		}
		return text[:end]
	}
	end := 1
	for end < len(text) && text[end] != '"' {
		if text[end] == '\\' {
			end++
		}
		end++
	}
	return text[1:min(end, len(text))]
}

// A groupWriter writes the sort keys of each entry of one input: the values of --group-by, and then the time.
type groupWriter struct {
	*Format
	finders    []*keyFinder
	writer     *order.KeyWriter
	cell       value.Cell
	convention value.Convention
	scratch    []byte
	countRow   []byte // under --count=NAME, the cells of the latest entry's keys
}

func (f *Format) newGroupWriter(in *format.Input) (_ *groupWriter, err error) {
	w := &groupWriter{Format: f}
	w.convention.AssumePoint = true
	w.cell = value.Cell{Convention: &w.convention, Chunk: in.NewOrderedChunk()}
	for _, k := range f.groupKeys {
		finder, err := f.newKeyFinder(k, in.Header.Text)
		if err != nil {
			return nil, err
		}
		w.finders = append(w.finders, finder)
	}
	w.writer, err = f.lines.NewWriter(w.cell.Chunk)
	return w, err
}

// appendSortKeys appends the sort keys of an entry, given its time, its text, and the number of its first line.
func (w *groupWriter) appendSortKeys(dst []byte, t times.Instant, kind timeKind, text groupText, number int) ([]byte, error) {
	w.writer.Lines, w.countRow = dst, w.countRow[:0]
	w.cell.Chunk.LinesParsed = number - 1
	for i := range w.groupKeys {
		if err := w.addKey(i, text); err != nil {
			return dst, err
		}
		w.values.FinishKey(w.writer, &w.cell, i, text.entry)
		if w.CountName != "" {
			w.countRow = format.AppendCell(w.countRow, w.cell.Text, '\t')
		}
	}
	if w.cell.Chunk.Provisional {
		return dst, w.cell.Chunk.RecordError("a date of --group-by may have the day or the month first; choose with --date-order")
	}
	w.scratch = putKey(slices.Grow(w.scratch[:0], 2*keyField), t, kind)
	w.writer.Add(w.scratch[keyField-keySize:])
	return w.writer.Lines, nil
}

// addKey adds the values of key i, and leaves its text in w.cell.
func (w *groupWriter) addKey(i int, source groupText) error {
	k := &w.groupKeys[i]
	w.cell.Key, w.cell.Index = k, i
	if k.Pattern() != nil {
		return w.values.AddMatch(w.writer, &w.cell, source.entry)
	}
	text, found := w.finders[i].find(source.fields)
	w.cell.Text = text
	switch {
	case k.Flags.Has(value.TypedOrderings):
		if err := w.values.AddKey(w.writer, &w.cell); err != nil {
			return err
		}
		value.AddSpelling(w.writer, &w.cell)
		return nil
	case k.Flags.Has(order.Length) && !found:
		w.writer.Add([]byte(value.Unreadable))
	case k.Flags.Has(order.Length):
		w.writer.Add(strconv.AppendInt(w.scratch[:0], int64(w.Config.Spec.Length(text)), 10))
	default:
		w.writer.Add(format.KeyText(text, &w.scratch))
	}
	if !found {
		return w.values.WarnAbsent(&w.cell)
	}
	return w.values.NoteValue(&w.cell)
}

// appendCountRow appends the payload of the latest entry for --count=NAME. It takes the place of the
// entry's lines.
func (w *groupWriter) appendCountRow(dst []byte) []byte { return keyed.AppendEscaped(dst, w.countRow) }

// setUpCountTable makes the header for --count=NAME, whose table has tabs between its cells.
func (f *Format) setUpCountTable() (err error) {
	var names [][]byte
	for _, k := range f.groupKeys {
		names = append(names, bytes.TrimPrefix(k.ColumnName(), []byte(".")))
	}
	f.lines.AfterCount = "\n"
	f.countHeader, err = format.CellWriter(format.AppendCell).CountHeader(names, f.CountName, '\t')
	f.countHeader = append(f.countHeader, '\n')
	return err
}

// CountHeader implements driver.CountTable.
func (f *Format) CountHeader() []byte { return f.countHeader }
