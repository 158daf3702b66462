package order

import (
	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A log's time is read in less than it takes to find it in its line, and to get to it through
// the calls that serve any key. So leads that are one time are found a batch at once.

// isOneTime reports whether a lead with these parts is of that kind.
func isOneTime(parts []part) bool {
	return len(parts) == 1 && parts[0].Flags.Has(Time) && !parts[0].filtered
}

// noteRest makes the line unusual if its time may go on past its key, in rest.
func (c *Coder) noteRest(rest []byte) {
	if c.unheeded&times.Cut == 0 && c.latest != 0 && times.MayGoOn(rest, c.latest) {
		c.heed(times.Cut)
	}
}

// noteRests is noteRest for any lead, and for its durations too.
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

// appendTimes is AppendPrimaryKeys for such leads.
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
		} else if lead.Len() < MaxKey/4 { // so that the lead needs no cut, even if it spells the text out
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
