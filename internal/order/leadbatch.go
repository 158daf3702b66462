package order

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Batch is the maximum number of lines in a call of LocatePrimaryKeys or
// AppendPrimaryKeys. The text of the lines must have mem.Slack bytes of spare
// capacity.
const Batch = scan.Batch

// LocatePrimaryKeys sets primaryKeys[i] to the position in text of the first
// part of lines[i]. If Shape.InLine is true, that part is the whole primary
// key.
func (c *Coder) LocatePrimaryKeys(leads, lines []scan.Span, text []byte) {
	p := &c.lead.parts[0]
	switch {
	case p.whole:
		copy(leads, lines)
		return
	case p.source == inKeyedField:
		c.locateFirstFields(leads, lines, text)
		return
	case p.isPrefix():
		for i, line := range lines {
			leads[i] = scan.Span{Start: line.Start, End: line.Start + uint32(min(line.Len(), p.fields.End.Char))}
		}
		return
	case !p.wholeFields || c.spec.Separator == "" && len(c.rareBlanks) > 0:
		for i, line := range lines {
			leads[i] = c.locateLead(line, text)
		}
		return
	}

	masks := c.masks[:len(lines)]
	scan.MasksAt(masks, text, lines, c.enders[0], c.enders[1])
	if c.spec.Separator == "" {
		for i, blanks := range masks {
			masks[i] = blanks &^ (blanks<<1 | 1) // as in fieldEnds
		}
	}
	leads = leads[:len(lines)]
	for i, line := range lines {
		start, end, ok := p.pickFields(masks[i], line.Len())
		leads[i] = scan.Span{Start: line.Start + uint32(start), End: line.Start + uint32(end)}
		if !ok {
			leads[i] = c.locateFar(p, fields{line.In(text), masks[i]}, line.Start)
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
func (c *Coder) locateFar(p *part, f fields, offset uint32) scan.Span {
	start, end := c.offset(f, p.fields.Start.Field, 0, false), 0
	if p.fields.End.Field == p.fields.Start.Field && c.spec.Separator != "" {
		end = bytes.IndexByte(f.line[start:], c.spec.Separator[0])
		end = start + int(min(uint(end), uint(len(f.line)-start))) // to the line's end if there is none
	} else {
		end = c.end(p.fields.End, p.Flags, f)
	}
	return scan.Span{Start: offset + uint32(start), End: offset + uint32(max(start, end))}
}

func (c *Coder) locateLead(line scan.Span, text []byte) scan.Span {
	start, end := c.bounds(&c.lead.parts[0], c.split(line.In(text)))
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
func (c *Coder) AppendPrimaryKeys(dst []byte, leads, lines []scan.Span, text []byte, wary bool) (_ []byte, n int, unusual bool) {
	if c.lead.oneNumber {
		dst, n = c.appendNumbers(dst, leads, lines, text)
		return dst, n, false
	}
	if c.lead.oneTime {
		return c.appendTimes(dst, leads, lines, text, wary)
	}
	if c.lead.oneStretch && !c.lead.parts[0].Flags.Has(Reverse) {
		dst, n = c.appendStretches(dst, leads, lines, text)
		return dst, n, false
	}
	if c.lead.oneCell {
		dst, n = c.appendCells(dst, leads, lines, text)
		return dst, n, false
	}
	var above []byte
	c.unusual = false
	for i := range lines {
		line := lines[i].In(text)
		if i > 0 && isCopy(line, above) {
			leads[i] = leads[i-1] // saves making a costly key again in input with many duplicates
			continue
		}
		above = line
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i, false
		}
		dst = c.appendLead(dst, line)
		if wary {
			c.noteRests(line)
		}
		if wary && (c.unusual || len(dst)-start == MaxKey) { // truncation may hide a suspect value
			return dst[:start], i, true
		}
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines), false
}

// appendSubstrings implements AppendPrimaryKeys for keys that only have to be
// copied from their lines.
func (c *Coder) appendStretches(dst []byte, leads, lines []scan.Span, text []byte) (_ []byte, n int) {
	c.LocatePrimaryKeys(leads, lines, text)
	for i, lead := range leads[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i
		}
		key := lead.In(text)
		dst = appendBare(dst, key[:min(len(key), MaxKey)])
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines)
}

// appendPrimaryKey appends the primary key of line to dst, which must have
// PrimaryKeySpace bytes of spare capacity.
func (c *Coder) appendLead(dst, line []byte) []byte {
	room := dst[len(dst):]
	lead := c.appendParts(room, c.lead.parts, line, MaxKey)
	if cap(lead) != cap(room) { // the key was reallocated before it was truncated
		return append(dst, lead...)
	}
	return dst[:len(dst)+len(lead)]
}

// isDuplicate reports whether two lines are identical. Sorted neighbours of
// equal length usually differ in their last eight bytes, so testing those first
// saves a call.
func isCopy(a, b []byte) bool {
	last := len(a) - 8
	return len(a) == len(b) && (last < 0 || loadWord(a, last) == loadWord(b, last)) && string(a) == string(b)
}
