package order

import (
	"bytes"

	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Batch is the most lines whose leads are found or made in one call. Their text must have
// mem.Slack bytes of spare capacity.
const Batch = scan.Batch

// LocatePrimaryKeys sets leads to where in text the first key of each of some lines is. If leads are
// InLine, those are the leads.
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

// locateFar returns where a key of whole fields is, if it ends beyond the first 64 bytes of its line.
// offset is where that line starts in its text. A key of one field needs no second count of the fields
// before it.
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

// PrimaryKeySpace is the capacity that AppendPrimaryKeys needs to make one more lead. Encodings run a
// little past their cut, and mem.Slack bytes are left.
const PrimaryKeySpace = 2 * MaxKey

// AppendPrimaryKeys appends the leads of some lines to dst, each cut at MaxKey bytes, and sets
// leads to where they are. It never moves dst, and returns how many it had room for.
//
// If wary, it also stops before a line that is unusual: one with a value that Spec.Heeds,
// or with a time whose reading is not settled. Its format must see that first.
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
			leads[i] = leads[i-1] // which spares a costly key in text that has many copies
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
		if wary && (c.unusual || len(dst)-start == MaxKey) { // a value may lie beyond the cut
			return dst[:start], i, true
		}
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines), false
}

// appendStretches does the work of AppendPrimaryKeys for leads that only have to be copied from their lines.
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

// appendLead appends a line's lead to dst, which has PrimaryKeySpace.
func (c *Coder) appendLead(dst, line []byte) []byte {
	room := dst[len(dst):]
	lead := c.appendParts(room, c.lead.parts, line, MaxKey)
	if cap(lead) != cap(room) { // it outgrew the room before it was cut
		return append(dst, lead...)
	}
	return dst[:len(dst)+len(lead)]
}

// isCopy reports whether two lines are the same. Sorted neighbours of one length mostly
// differ in their last word, which spares a call.
func isCopy(a, b []byte) bool {
	last := len(a) - 8
	return len(a) == len(b) && (last < 0 || loadWord(a, last) == loadWord(b, last)) && string(a) == string(b)
}
