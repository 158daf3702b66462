package lines

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// checkTruncatedTime warns of a time that was read only in part. Either the key ends too soon, as
// -k1,1t does in "2024-05-01 12:00:00", or the parser did not understand the rest of the time.
func (ci *chunkInspector) checkTruncatedTime(cell *value.Cell) error {
	unfinished := cell.Properties&times.Unfinished != 0
	if !unfinished && !times.MayContinue(ci.line[ci.keyBounds.End:], cell.Properties) {
		return nil
	}
	longer, ok := ci.spec.Times.Parse(ci.line[ci.keyBounds.Start:])
	truncated := ok && longer.Length > len(cell.Text)
	if !truncated && !unfinished {
		return nil
	}

	read, _ := ci.spec.Times.ParseBounded(cell.Text, cell.Key.Bounded()) // Inspect has just parsed it without error
	ci.fields = ci.coder.Fields(ci.fields[:0], ci.line)
	if truncated && longer.Instant != read.Instant && !ci.endIsIntended(cell.Key) {
		return ci.warnTruncated(cell, "time", longer.Length)
	}
	if !unfinished {
		return nil
	}
	return ci.truncatedWarning.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("only %.60q of %.60q is read as a time, though more of it seems to follow; %s",
			bytes.TrimSpace(cell.Text[:read.Length]), bytes.TrimSpace(cell.Text), ci.unfinishedTimeHint(cell, read.Length))
	})
}

// checkTruncatedDuration warns of a key that ends within a duration, as -k1,1D does in "1h 30m".
func (ci *chunkInspector) checkTruncatedDuration(cell *value.Cell) error {
	length := ci.spec.LongerDuration(ci.line, ci.keyBounds)
	if length == 0 {
		return nil
	}
	ci.fields = ci.coder.Fields(ci.fields[:0], ci.line)
	if ci.endIsIntended(cell.Key) {
		return nil
	}
	return ci.warnTruncated(cell, "duration", length)
}

// warnTruncated warns of a key that covers only the start of a value. length is the size of the
// whole value in bytes, and noun says what kind of value it is.
func (ci *chunkInspector) warnTruncated(cell *value.Cell, noun string, length int) error {
	return ci.truncatedWarning.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("the key has only %.60q of the %s %.60q; to sort by all of it, use %s",
			bytes.TrimSpace(cell.Text), noun, bytes.TrimSpace(ci.line[ci.keyBounds.Start:][:length]), ci.keyOptionForLength(cell, length))
	})
}

// endIsIntended reports whether the field after k is another key, or a column with its own name. If
// so, the user probably meant k to end where it does.
func (ci *chunkInspector) endIsIntended(k *format.Key) bool {
	end := k.Fields().End
	follows := func(other format.Key) bool { return end.Char == 0 && other.Column() == end.Field+1 }
	return slices.ContainsFunc(ci.keys, follows) || k.Name != "" && (ci.layout.table != nil || len(ci.fields) <= len(ci.ownLayout.names))
}

// unfinishedTimeHint returns a hint for a time of which only the first length bytes were
// understood.
func (ci *chunkInspector) unfinishedTimeHint(cell *value.Cell, length int) string {
	hint := "describe all of it with --time-format"
	next := fieldEndingAt(ci.fields, ci.keyBounds.Start+length)
	if next < len(ci.fields) {
		// An ambiguous clock, such as the 12.50 of "2024-05-02 12.50", is read only if the key ends
		// with it.
		text := ci.line[ci.keyBounds.Start:ci.fields[next].End]
		if v, ok := ci.spec.Times.ParseBounded(text, true); ok && v.Length == len(text) {
			hint = "to read that too, use " + ci.keyOptionForLength(cell, len(text))
		}
	}
	if ci.fields[next-1].End > ci.keyBounds.Start+length+len("]") {
		return hint
	}
	return hint + ", or if it is not part of the time, use " + ci.keyOptionForLength(cell, length)
}

// keyOptionForLength returns the -k option for a key that starts where a cell's key does, and has
// enough fields to cover length bytes.
func (ci *chunkInspector) keyOptionForLength(cell *value.Cell, length int) string {
	start := cell.Key.Fields().Start
	last := fieldEndingAt(ci.fields, ci.keyBounds.Start+length)
	if start.Field < 0 {
		last += start.Field - fieldEndingAt(ci.fields, ci.keyBounds.Start+1)
	}
	return keyOption(cell, start, last)
}

// checkDetachedUnit warns of a size such as "12 MB", whose unit is outside the key because blanks
// separate the fields.
func (ci *chunkInspector) checkDetachedUnit(cell *value.Cell) error {
	const maxUnitSize = len(" bytes ")
	last := len(cell.Text) - 1
	if last < 0 || cell.Text[last]-'0' > 9 || !bytes.HasPrefix(ci.line[ci.keyBounds.End:], []byte{' '}) {
		return nil
	}
	unit, _, _ := bytes.Cut(ci.line[ci.keyBounds.End+1:min(ci.keyBounds.End+maxUnitSize, len(ci.line))], []byte{' '})
	if !bytes.HasSuffix(bytes.TrimSpace(unit), []byte{'B'}) || value.KindOf(slices.Concat(cell.Text, unit)) != value.Size {
		return nil
	}
	return ci.truncatedWarning.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("%s has %.60q without its unit, %q, because blanks separate the fields; %s",
			cell.Key.Describe(), cell.Text, unit, separatorHint)
	})
}
