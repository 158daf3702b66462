package csv

import (
	"math"
	"slices"
	"strconv"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// appendLine adds the keyed line for the current record.
func (cp *chunkParser) appendLine() error {
	r := &cp.record
	escaped := cp.needsEscapes && keyed.NeedsEscapes(r.Raw)
	for i := range cp.storedKeys {
		if err := cp.addKey(i, escaped); err != nil {
			return err
		}
		cp.values.FinishKey(cp.writer, &cp.cell, i, r.Raw)
	}
	if cp.values.WatchesEmptyKeys() && cp.groupKeysAreEmpty() {
		cp.cell.Key = &cp.inputKeys[0]
		if err := cp.values.NoteEmptyKeys(&cp.cell); err != nil {
			return err
		}
	}
	if cp.writer.WantsTiePrefix() {
		cp.writer.AddTiePrefix(cp.tiePrefix())
	}

	dst := mem.Grow(cp.writer.Lines, r.Size()+mem.Slack)
	if cp.config.Checking {
		if err := cp.RequireInOrder(); err != nil {
			return err
		}
		dst = format.AppendLineNumber(dst, cp.LineNumber())
	}
	switch {
	case cp.countTable != nil:
		dst = cp.appendCountRow(dst)
	case cp.regular && !escaped:
		dst = append(dst, cp.regularTag[0], cp.regularTag[1])
		dst = append(dst, r.Raw[:r.Size()]...)
	default:
		dst = cp.appendGeneralPayload(dst)
	}
	cp.writer.Lines = append(dst, keyed.Delimiter)
	return nil
}

// groupKeysAreEmpty reports whether each key that defines the groups is an empty text in the current record.
func (cp *chunkParser) groupKeysAreEmpty() bool {
	isFilled := func(cell []byte) bool { return len(cell) > 0 }
	for i := range cp.config.Spec.NumGroupKeys() {
		if !value.CanBeEmptyText(&cp.inputKeys[i]) || slices.ContainsFunc(cp.findKey(i), isFilled) {
			return false
		}
	}
	return true
}

// appendGeneralPayload appends the tag and the text of a record that is not regular, or that needs
// escapes.
func (cp *chunkParser) appendGeneralPayload(dst []byte) []byte {
	r := &cp.record
	addedEnd := ""
	if len(r.End) == 0 {
		addedEnd = cp.lineEnd
	}
	tag := generalTag(cp.Dialect, len(addedEnd))
	dst = append(dst, tag[:]...)
	dst = keyed.AppendEscaped(dst, r.Raw[:r.Size()])
	return append(dst, addedEnd...)
}

// addKey gives the writer the current record's value for key i. escaped means that the record is
// stored with escapes, in which case the key cannot refer to the record's text.
func (cp *chunkParser) addKey(i int, escaped bool) error {
	k := &cp.inputKeys[i]
	if k.Pattern() != nil {
		cp.cell.Key, cp.cell.Index = k, i
		return cp.values.AddMatch(cp.writer, &cp.cell, cp.record.Raw)
	}
	cells := cp.findKey(i)
	switch {
	case k.Flags.Has(value.TypedOrderings):
		cp.cell.Key, cp.cell.Index = k, i
		cp.cell.Text = cp.joinValue(cells)
		if err := cp.values.AddKey(cp.writer, &cp.cell); err != nil {
			return err
		}
		if i < cp.spelledKeys {
			value.AddSpelling(cp.writer, &cp.cell)
		}
	case k.Flags.Has(order.Length):
		cp.keyBuffer = strconv.AppendInt(cp.keyBuffer[:0], int64(cp.length(cells)), 10)
		cp.writer.Add(cp.keyBuffer)
	case len(cells) != 1 || escaped:
		cp.keyBuffer = appendJoined(cp.keyBuffer[:0], cells, math.MaxInt)
		cp.writer.Add(cp.keyBuffer)
	default:
		cp.addCell(format.KeyText(cells[0], &cp.keyBuffer))
	}
	return nil
}

// addCell adds the text of a key. If the text will appear unchanged in the payload, only a reference to
// it is stored.
func (cp *chunkParser) addCell(text []byte) {
	if offset := cp.record.Offset(text); offset >= 0 && cp.countTable == nil {
		cp.writer.AddFromPayload(text, cp.keyedLines.TagStart()+tagSize+offset)
	} else {
		cp.writer.Add(text)
	}
}

// findKey returns the cells of key i in the current record. The result is valid until the next
// call.
func (cp *chunkParser) findKey(i int) [][]byte {
	k := &cp.inputKeys[i]
	// A key that is one whole cell, as a named key usually is, can be found without interface
	// calls.
	if column := cp.keyColumns[i]; 0 < column && column <= cp.record.Width() {
		cp.keyCells[0] = cp.record.Cell(column - 1)
		return cp.keyCells[:1]
	}
	found := k.Find(cp.keyCells[:0], (*row)(&cp.record), k.Flags)
	cp.keyCells = found[:cap(found)]
	return found
}

// wholeCellColumn returns k's column number if k is exactly one whole cell, and otherwise 0.
func wholeCellColumn(k format.Key) int {
	if k.Fields() != order.OneField(k.Column()) || k.Flags.Has(order.StartBlanks) {
		return 0
	}
	return k.Column()
}

// joinValue joins cells with spaces, for a value that is spread over several cells, such as a date
// and a time of day.
func (cp *chunkParser) joinValue(cells [][]byte) []byte {
	if len(cells) == 1 {
		return cells[0]
	}
	cp.keyBuffer = cp.keyBuffer[:0]
	for i, cell := range cells {
		if i > 0 {
			cp.keyBuffer = append(cp.keyBuffer, ' ')
		}
		cp.keyBuffer = append(cp.keyBuffer, cell...)
	}
	return cp.keyBuffer
}

// appendJoined appends the text of a key that may span several cells. It may stop once it has
// appended limit bytes.
func appendJoined(dst []byte, cells [][]byte, limit int) []byte {
	start := len(dst)
	for i := 0; i < len(cells) && len(dst)-start < limit; i++ {
		if i > 0 {
			dst = append(dst, format.EndOfCell)
		}
		dst = format.AppendKeyText(dst, cells[i])
	}
	return dst
}

// length counts the characters of a key's cells, and the separators between them.
func (cp *chunkParser) length(cells [][]byte) int {
	chars := max(len(cells)-1, 0)
	for _, cell := range cells {
		chars += cp.config.Spec.Length(cell)
	}
	return chars
}
