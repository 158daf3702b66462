package lines

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/format/value"
	"github.com/smoothsort/smoothsort/internal/order/times"
)

// checkWhole warns of a time that was read only in part.
func (s *pass) checkWhole(cell *value.Cell) error {
	unfinished := cell.Properties&times.Unfinished != 0
	if !unfinished && !times.MayContinue(s.line[s.key.End:], cell.Properties) {
		return nil
	}
	longer, ok := s.spec.Times.Parse(s.line[s.key.Start:])
	cut := ok && longer.Length > len(cell.Text)
	if !cut && !unfinished {
		return nil
	}

	read, _ := s.spec.Times.ParseBounded(cell.Text, cell.Key.Bounded()) // as it was just now
	s.fields = s.coder.Fields(s.fields[:0], s.line)
	if cut && longer.Instant != read.Instant && !s.endIsMeant(cell.Key) {
		return s.warnOfCut(cell, "time", longer.Length)
	}
	if !unfinished {
		return nil
	}
	return s.cut.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("only %.60q of %.60q is read as a time, though more of it seems to follow; %s",
			bytes.TrimSpace(cell.Text[:read.Length]), bytes.TrimSpace(cell.Text), s.cureUnfinished(cell, read.Length))
	})
}

// checkWholeDuration warns of a key that ends within a duration.
func (s *pass) checkWholeDuration(cell *value.Cell) error {
	length := s.spec.LongerDuration(s.line, s.key)
	if length == 0 {
		return nil
	}
	s.fields = s.coder.Fields(s.fields[:0], s.line)
	if s.endIsMeant(cell.Key) {
		return nil
	}
	return s.warnOfCut(cell, "duration", length)
}

// warnOfCut warns of a key that has only the start of a value of some length.
func (s *pass) warnOfCut(cell *value.Cell, noun string, length int) error {
	return s.cut.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("the key has only %.60q of the %s %.60q; to sort by all of it, use %s",
			bytes.TrimSpace(cell.Text), noun, bytes.TrimSpace(s.line[s.key.Start:][:length]), s.keyUpTo(cell, length))
	})
}

// endIsMeant reports whether what follows a key is another key, or a column with its own name.
func (s *pass) endIsMeant(k *format.Key) bool {
	end := k.Fields().End
	follows := func(other format.Key) bool { return end.Char == 0 && other.Column() == end.Field+1 }
	return slices.ContainsFunc(s.keys, follows) || k.Name != "" && len(s.fields) <= s.columns
}

// cureUnfinished returns advice for a time of which so much was read.
func (s *pass) cureUnfinished(cell *value.Cell, length int) string {
	cure := "describe all of it with --time-format"
	next := fieldAt(s.fields, s.key.Start+length)
	if next < len(s.fields) {
		// A doubtful clock is read if the key ends with it.
		text := s.line[s.key.Start:s.fields[next].End]
		if v, ok := s.spec.Times.ParseBounded(text, true); ok && v.Length == len(text) {
			cure = "to read that too, use " + s.keyUpTo(cell, len(text))
		}
	}
	if s.fields[next-1].End > s.key.Start+length+len("]") {
		return cure
	}
	return cure + ", or if it is no part of the time, use " + s.keyUpTo(cell, length)
}

// keyUpTo returns the option for a key that starts as a cell's does, and takes in so many bytes.
func (s *pass) keyUpTo(cell *value.Cell, length int) string {
	start := cell.Key.Fields().Start
	last := fieldAt(s.fields, s.key.Start+length)
	if start.Field < 0 {
		last += start.Field - fieldAt(s.fields, s.key.Start+1)
	}
	return keyOption(cell, start, last)
}

// checkUnit warns of a size whose unit a blank has made a field of its own.
func (s *pass) checkUnit(cell *value.Cell) error {
	const reach = len(" bytes ")
	last := len(cell.Text) - 1
	if last < 0 || cell.Text[last]-'0' > 9 || !bytes.HasPrefix(s.line[s.key.End:], []byte{' '}) {
		return nil
	}
	unit, _, _ := bytes.Cut(s.line[s.key.End+1:min(s.key.End+reach, len(s.line))], []byte{' '})
	if !bytes.HasSuffix(bytes.TrimSpace(unit), []byte{'B'}) || value.KindOf(slices.Concat(cell.Text, unit)) != value.Size {
		return nil
	}
	return s.cut.ForRecord(cell.Chunk, func() string {
		return fmt.Sprintf("%s has %.60q without its unit, %q, as blanks set off the fields; separate the columns by tabs, or name the separator with -t",
			cell.Key.Describe(), cell.Text, unit)
	})
}
