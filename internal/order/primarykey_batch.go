package order

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// BatchSize is the maximum number of lines in a call of LocatePrimaryKeys or
// AppendPrimaryKeys. The text of the lines must have mem.Slack bytes of spare
// capacity.
const BatchSize = scan.BatchSize

// LocatePrimaryKeys sets primaryKeys[i] to the position in text of the first
// part of lines[i]. If Shape.InLine is true, that part is the whole primary
// key.
func (c *Coder) LocatePrimaryKeys(primaryKeys, lines []scan.Span, text []byte) {
	p := &c.primaryKey.parts[0]
	switch {
	case p.wholeLine:
		copy(primaryKeys, lines)
		return
	case p.source == inKeyedField:
		c.locateFirstFields(primaryKeys, lines, text)
		return
	case p.isPrefix() && c.spec.IgnoredSuffix == 0:
		for i, line := range lines {
			primaryKeys[i] = scan.Span{Start: line.Start, End: line.Start + uint32(min(line.Len(), p.fields.End.Char))}
		}
		return
	case !p.wholeFields || c.spec.Separator == "" && len(c.rareBlanks) > 0:
		for i, line := range lines {
			primaryKeys[i] = c.locatePrimaryKey(line, text)
		}
		return
	}

	masks := c.masks[:len(lines)]
	scan.MasksAt(masks, text, lines, c.fieldDelimiters[0], c.fieldDelimiters[1])
	if c.spec.Separator == "" {
		for i, blanks := range masks {
			masks[i] = blanks &^ (blanks<<1 | 1) // a field ends at a blank that follows a non-blank
		}
	}
	primaryKeys = primaryKeys[:len(lines)]
	for i, line := range lines {
		start, end, ok := p.pickFields(masks[i], line.Len())
		primaryKeys[i] = scan.Span{Start: line.Start + uint32(start), End: line.Start + uint32(end)}
		if !ok {
			primaryKeys[i] = c.locateBeyondMask(p, splitLine{line.In(text), masks[i]}, line.Start)
		}
	}
}

// isPrefix reports whether p is the first few bytes of the line, as -k1.1,1.10 is.
func (p *part) isPrefix() bool {
	return p.fields.StartsRecord() && p.fields.End.Field == 1 && p.fields.End.Char > 0 && !p.Flags.Has(Blanks)
}

// locateBeyondMask locates a key of whole fields that ends beyond the first 64
// bytes of its line. offset is where the line starts in its text. For a key of
// one field it searches on from the start of the field, to avoid counting the
// preceding fields twice.
func (c *Coder) locateBeyondMask(p *part, f splitLine, offset uint32) scan.Span {
	start, end := c.offset(f, p.fields.Start.Field, 0, false), 0
	if p.fields.End.Field == p.fields.Start.Field && c.spec.Separator != "" {
		end = bytes.IndexByte(f.line[start:], c.spec.Separator[0])
		end = start + int(min(uint(end), uint(len(f.line)-start))) // to the line's end if there is none
	} else {
		end = c.end(p.fields.End, p.Flags, f)
	}
	return scan.Span{Start: offset + uint32(start), End: offset + uint32(max(start, end))}
}

func (c *Coder) locatePrimaryKey(line scan.Span, text []byte) scan.Span {
	start, end := c.bounds(&c.primaryKey.parts[0], c.split(line.In(text)))
	return scan.Span{Start: line.Start + uint32(start), End: line.Start + uint32(max(start, end))}
}

// PrimaryKeySpace is the spare capacity that AppendPrimaryKeys needs to make
// one more key. It allows for encoders that write a little past MaxKey before
// the key is truncated, and leaves mem.Slack bytes free.
const PrimaryKeySpace = 2 * MaxKey

// AppendPrimaryKeys appends the primary key of each line to dst, truncated to
// MaxKey bytes, and sets primaryKeys[i] to the position in dst of the key of
// lines[i]. It never reallocates dst: it stops when dst is full, and n is the
// number of keys made.
//
// If stopAtSuspect is set, it also stops before a suspect line, which the
// format must validate first. A line is suspect if Spec.ReportsMissing or
// Spec.ReportsTime returns true for one of its values, or if it has a time
// whose interpretation is not yet settled.
func (c *Coder) AppendPrimaryKeys(dst []byte, primaryKeys, lines []scan.Span, text []byte, stopAtSuspect bool) (_ []byte, n int, suspect bool) {
	if c.primaryKey.oneNumber {
		dst, n = c.appendNumbers(dst, primaryKeys, lines, text)
		return dst, n, false
	}
	if c.primaryKey.oneTime {
		return c.appendTimes(dst, primaryKeys, lines, text, stopAtSuspect)
	}
	if c.primaryKey.oneSubstring && !c.primaryKey.parts[0].Flags.Has(Reverse) {
		dst, n = c.appendSubstrings(dst, primaryKeys, lines, text)
		return dst, n, false
	}
	if c.primaryKey.oneCell {
		dst, n = c.appendCells(dst, primaryKeys, lines, text)
		return dst, n, false
	}
	var previous []byte
	c.suspect = false
	for i := range lines {
		line := lines[i].In(text)
		if i > 0 && isDuplicate(line, previous) {
			primaryKeys[i] = primaryKeys[i-1] // saves making a costly key again in input with many duplicates
			continue
		}
		previous = line
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i, false
		}
		dst = c.appendPrimaryKey(dst, line)
		if stopAtSuspect {
			c.checkTruncatedValues(line)
		}
		if stopAtSuspect && (c.suspect || len(dst)-start == MaxKey) { // truncation may hide a suspect value
			return dst[:start], i, true
		}
		primaryKeys[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines), false
}

// appendSubstrings implements AppendPrimaryKeys for keys that only have to be
// copied from their lines.
func (c *Coder) appendSubstrings(dst []byte, primaryKeys, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(primaryKeys, lines, text)
	for i, primary := range primaryKeys[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		key := primary.In(text)
		dst = appendUnterminated(dst, key[:min(len(key), MaxKey)])
		primaryKeys[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// appendPrimaryKey appends the primary key of line to dst, which must have
// PrimaryKeySpace bytes of spare capacity.
func (c *Coder) appendPrimaryKey(dst, line []byte) []byte {
	spare := dst[len(dst):]
	primary := c.appendParts(spare, c.primaryKey.parts, line, MaxKey)
	if cap(primary) != cap(spare) { // the key was reallocated before it was truncated
		return append(dst, primary...)
	}
	return dst[:len(dst)+len(primary)]
}

// isDuplicate reports whether two lines are identical. Sorted neighbours of
// equal length usually differ in their last eight bytes, so testing those first
// saves a call.
func isDuplicate(a, b []byte) bool {
	last := len(a) - 8
	return len(a) == len(b) && (last < 0 || loadWord(a, last) == loadWord(b, last)) && string(a) == string(b)
}
