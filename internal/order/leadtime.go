package order

import (
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Parsing a log's timestamp takes less time than locating it in the line and
// reaching the parser through the general code for keys. So when the primary
// key is a single time, appendTimes locates a whole batch of them at once.

// isOneTime reports whether a primary key with these parts is a single
// unfiltered time.
func isOneTime(parts []part) bool {
	return len(parts) == 1 && parts[0].Flags.Has(Time) && !parts[0].filtered
}

// checkTruncatedTime marks the line as suspect if the time that was just parsed
// may continue in rest, the text after its key.
func (c *Coder) noteRest(rest []byte) {
	if c.unheeded&times.Cut == 0 && c.latest != 0 && times.MayGoOn(rest, c.latest) {
		c.heed(times.Cut)
	}
}

// checkTruncatedValues marks the line as suspect if any time or duration in its
// primary key may continue past the end of its part.
func (c *Coder) noteRests(line []byte) {
	for i := range c.lead.parts {
		switch p := &c.lead.parts[i]; {
		case !p.bounded:
		case p.Flags.Has(Time):
			c.noteRest(line[c.KeyBounds(line, i).End:])
		case p.Flags.Has(Duration) && c.unheeded&times.Cut == 0 && c.spec.LongerDuration(line, c.KeyBounds(line, i)) > 0:
			c.heed(times.Cut)
		}
	}
}

// appendTimes implements AppendPrimaryKeys when isOneTime is true.
func (c *Coder) appendTimes(dst []byte, leads, lines []scan.Span, text []byte, wary bool) (_ []byte, n int, unusual bool) {
	c.LocatePrimaryKeys(leads, lines, text)
	p := &c.lead.parts[0]
	present, flip, bounded := c.rank(Present), p.flip(), p.bounded
	c.unusual = false
	for i, lead := range leads[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i, false
		}
		if t, length := c.spec.Times.Quick(lead.In(text), bounded, &c.minute); length > 0 {
			word, last := encodeTime(t)
			dst = dst[:start+1+timeSize]
			dst[start] = present
			storeBigEndian(dst, start+1, word^flip)
			dst[start+timeSize] = last ^ byte(flip)
			c.noteTraits(c.minute.Traits)
		} else if lead.Len() < MaxKey/4 { // the key then needs no truncation, even if it includes the text
			dst, _ = c.appendPresence(dst, p, lead.In(text), MaxKey)
		} else {
			dst = c.appendLead(dst, lines[i].In(text))
		}
		if wary && bounded {
			c.noteRest(text[lead.End:lines[i].End])
		}
		if wary && c.unusual {
			return dst[:start], i, true
		}
		leads[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines), false
}
