package csv

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A reader turns one input's records into the engine's lines.
type reader struct {
	scanner
	table      *Format
	frame      *format.Frame
	keys       []format.Key
	width      int    // of the header; 0 without one
	ownLineEnd string // for a last record that has none
	lineEnd    string // what Restore supplies
	convention convention

	warn                      func(error)
	warnedWidth, warnedNumber bool

	record  record
	numeral numeral
	clean   []byte
}

func (r *reader) next(dst []byte) (_ []byte, err error) {
	for len(dst) < bufferSize {
		if err := r.scanner.next(&r.record); err != nil {
			return dst, err
		}
		r.record.end = cmp.Or(r.record.end, r.ownLineEnd)
		if raw := r.record.raw; (len(raw) == 0 || raw[0] <= ' ' || raw[0] == r.separator) && r.record.blank() {
			r.frame.AddBlankRow(string(raw) + r.record.end)
		} else if dst, err = r.appendLine(mem.Grow(dst, 3*len(raw))); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (r *reader) appendLine(dst []byte) (_ []byte, err error) {
	rec := &r.record
	r.checkWidth()
	for _, k := range r.keys {
		if !k.Flags.Has(order.Numbers) {
			dst = appendTextKey(k, dst, rec.cells)
		} else if dst, err = r.appendNumber(dst, k); err != nil {
			return nil, err
		}
		dst = append(dst, endOfField)
	}

	clean := rec.raw
	if rec.quoted || r.separator != ',' {
		r.clean = appendClean(r.clean[:0], rec.cells)
		clean = r.clean
	}
	same := !r.table.config.Numbered && rec.end == r.lineEnd && bytes.Equal(clean, rec.raw)
	if same || r.table.breaksTies() {
		dst = appendEscaped(dst, clean)
	}
	dst = append(dst, endOfField)
	if !same {
		dst = appendEscaped(dst, rec.raw)
		if r.table.config.Numbered {
			dst = strconv.AppendInt(append(dst, endOfField), int64(rec.line), 10)
		} else {
			dst = append(dst, rec.end...)
		}
	}
	return append(dst, endOfLine), nil
}

// checkWidth warns of a record whose cells may not be under their columns.
func (r *reader) checkWidth() {
	n := len(r.record.cells)
	if n == r.width || r.width == 0 || r.warnedWidth {
		return
	}
	extra := record{cells: r.record.cells[min(r.width, n):]}
	r.warnedWidth = extra.filled() > 0 || slices.ContainsFunc(r.keys, func(k format.Key) bool { return k.Start.Field > n })
	if r.warnedWidth {
		r.warn(fmt.Errorf("line %d: %d cells where the header has %d", r.record.line, n, r.width))
	}
}

func appendClean(dst []byte, cells [][]byte) []byte {
	for i, cell := range cells {
		if i > 0 {
			dst = append(dst, ',')
		}
		if bytes.ContainsAny(cell, ",\"\r\n") {
			dst = append(append(append(dst, '"'), bytes.ReplaceAll(cell, []byte(`"`), []byte(`""`))...), '"')
		} else {
			dst = append(dst, cell...)
		}
	}
	return dst
}

// within returns the part of a cell that lies within k.
func within(k format.Key, field int, cell []byte) []byte {
	offset := func(chars int, skipBlanks bool) int {
		if skipBlanks {
			chars += len(cell) - len(bytes.TrimLeft(cell, " \t"))
		}
		return min(chars, len(cell))
	}
	start := 0
	end := len(cell)
	if field == k.Start.Field {
		start = offset(max(k.Start.Char-1, 0), k.Flags.Has(order.StartBlanks))
	}
	if field == k.End.Field && k.End.Char > 0 {
		end = offset(k.End.Char, k.Flags.Has(order.EndBlanks))
	}
	return cell[start:max(start, end)]
}

func firstCell(k format.Key, cells [][]byte) []byte {
	if k.Start.Field > len(cells) || k.End.Field > 0 && k.End.Field < k.Start.Field {
		return nil
	}
	return within(k, k.Start.Field, cells[k.Start.Field-1])
}

func appendTextKey(k format.Key, dst []byte, cells [][]byte) []byte {
	for field := k.Start.Field; field <= min(cmp.Or(k.End.Field, len(cells)), len(cells)); field++ {
		if field > k.Start.Field {
			dst = append(dst, endOfCell)
		}
		dst = appendEscaped(dst, within(k, field, cells[field-1]))
	}
	return dst
}

func (r *reader) appendNumber(dst []byte, k format.Key) ([]byte, error) {
	cell := bytes.TrimSpace(firstCell(k, r.record.cells))
	if len(cell) == 0 {
		if !r.warnedNumber {
			r.warnedNumber = true
			r.warn(fmt.Errorf("line %d: %s is empty, not a number; such cells sort as they do without --csv", r.record.line, describe(k)))
		}
		return dst, nil
	}
	number := cell
	unit := ""
	if k.Flags.Has(order.Human) {
		number, unit = cutUnit(cell, k.Flags.Has(order.Fold))
	}
	err := errNotANumber
	if r.numeral.parse(number) {
		var point byte
		if point, err = r.convention.markFor(&r.numeral); err == nil {
			return append(r.numeral.appendPlain(dst, point), unit...), nil
		}
	} else if k.Flags.Has(order.General) && order.IsFloat(cell) {
		return append(dst, cell...), nil
	}
	return nil, fmt.Errorf("line %d: %.60q in %s %w", r.record.line, cell, describe(k), err)
}

// cutUnit splits "1.5 GiB" into "1.5" and "G".
func cutUnit(cell []byte, fold bool) (number []byte, unit string) {
	number = bytes.TrimSuffix(bytes.TrimSuffix(cell, []byte("B")), []byte("i"))
	if last := len(number) - 1; last >= 0 {
		unit = string(number[last:])
		if fold {
			unit = strings.ToUpper(unit)
		}
		if order.IsUnit(unit[0]) {
			return number[:last], unit
		}
	}
	return number, ""
}

func describe(k format.Key) string {
	if k.Name != "" {
		return fmt.Sprintf("column %q", k.Name)
	}
	return fmt.Sprintf("column %d", k.Start.Field)
}
