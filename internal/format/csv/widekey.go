package csv

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A wide key is a text key that may span several cells, such as -k2, or the whole record if no key
// is given. Storing it could double the memory that a table uses. If it is the only key, it is
// therefore made from the record whenever the engine needs it. A wide key is always given by column
// numbers, so it does not depend on an input's header. When files are compared it may, and a table of
// counts does not keep the record, so the key is stored in those two cases.

func (f *Format) hasWideKey() bool {
	k, fields := &f.keys[0], f.keys[0].Fields()
	const encoded = value.TypedOrderings | order.Length | order.Version | order.Random
	mustBeStored := f.config.ComparesFiles || f.config.CountName != ""
	return len(f.keys) == 1 && fields.End.Field != fields.Start.Field && !k.Flags.Has(encoded) && !mustBeStored
}

// appendWideKey appends the wide key of a payload's record. It is the format's order.Records.KeyText.
func (f *Format) appendWideKey(dst, payload []byte, limit int) []byte {
	k, tagged := &f.keys[0].Key, payload[f.keyedLines.TagStart():]
	if dst, ok := appendRegularWideKey(dst, k, tagged, limit); ok {
		return dst
	}
	s := splitters.Get().(*splitter)
	defer splitters.Put(s)
	s.split(tagged)
	s.keyCells = k.Find(s.keyCells[:0], (*row)(&s.record), k.Flags)
	return appendJoined(dst, s.keyCells, limit)
}

// appendRegularWideKey is a fast path for a key that runs from the start of a cell to the end of a
// regular record. It reads only as many cells as it needs to reach limit. It appends nothing and
// reports false for any other key or record, and if a cell has a doubled quote or a byte that a key
// must escape.
func appendRegularWideKey(dst []byte, k *order.Key, tagged []byte, limit int) (_ []byte, ok bool) {
	kind, separator := tagged[0], tagged[1]
	fields := k.Fields()
	if kind >= generalKind || fields.Start.Field < 0 || fields.Start.Char > 1 || fields.Bounded() || k.Flags.Has(order.StartBlanks) {
		return dst, false
	}
	record := regularText(tagged)
	key, at := mem.Grow(dst, min(len(record), limit)+mem.Slack), 0
	for field := 1; at <= len(record) && len(key)-len(dst) < limit; field++ {
		cell := record[at:]
		if kind == quotesEnclose && len(cell) > 0 && cell[0] == '"' {
			cell = cell[1:]
			cell = cell[:bytes.IndexByte(cell, '"')]
			at += len(`""`)
			if end := at + len(cell); end < len(record) && record[end] == '"' {
				return dst, false // that was a doubled quote
			}
		} else if size := bytes.IndexByte(cell, separator); size >= 0 {
			cell = cell[:size]
		}
		at += len(cell) + 1
		if field > fields.Start.Field {
			key = append(key, format.EndOfCell)
		}
		if field >= fields.Start.Field {
			key = append(key, cell...)
		}
	}
	if !format.IsKeyText(record[:min(at, len(record))]) {
		return dst, false
	}
	return key, true
}
