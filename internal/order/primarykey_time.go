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
func (c *Coder) checkTruncatedTime(rest []byte) {
	if c.ignoredProperties&times.Truncated == 0 && c.lastProperties != 0 && times.MayContinue(rest, c.lastProperties) {
		c.reportProperties(times.Truncated)
	}
}

// checkTruncatedValues marks the line as suspect if any time or duration in its
// primary key may continue past the end of its part.
func (c *Coder) checkTruncatedValues(line []byte) {
	for i := range c.primaryKey.parts {
		switch p := &c.primaryKey.parts[i]; {
		case !p.bounded:
		case p.Flags.Has(Time):
			c.checkTruncatedTime(line[c.KeyBounds(line, i).End:])
		case p.Flags.Has(Duration) && c.ignoredProperties&times.Truncated == 0 && c.spec.LongerDuration(line, c.KeyBounds(line, i)) > 0:
			c.reportProperties(times.Truncated)
		}
	}
}

// appendTimes does the work of AppendPrimaryKeys when the primary key is a single time.
func (c *Coder) appendTimes(dst []byte, primaryKeys, lines []scan.Span, text []byte, stopAtSuspect bool) (_ []byte, n int, suspect bool) {
	c.LocatePrimaryKeys(primaryKeys, lines, text)
	p := &c.primaryKey.parts[0]
	present, flip, bounded := c.presenceByte(Present), p.reverseMask(), p.bounded
	c.suspect = false
	for i, primary := range primaryKeys[:len(lines)] {
		start := len(dst)
		if cap(dst)-start < PrimaryKeySpace {
			return dst, i, false
		}
		if t, length := c.spec.Times.ParseRFC3339(primary.In(text), bounded, &c.minute); length > 0 {
			word, last := encodeTime(t)
			dst = dst[:start+1+timeSize]
			dst[start] = present
			storeBigEndian(dst, start+1, word^flip)
			dst[start+timeSize] = last ^ byte(flip)
			c.checkProperties(c.minute.Properties)
		} else if primary.Len() < MaxKey/4 { // the key then needs no truncation, even if it includes the text
			dst, _ = c.appendPresence(dst, p, primary.In(text), MaxKey)
		} else {
			dst = c.appendPrimaryKey(dst, lines[i].In(text))
		}
		if stopAtSuspect && bounded {
			c.checkTruncatedTime(text[primary.End:lines[i].End])
		}
		if stopAtSuspect && c.suspect {
			return dst[:start], i, true
		}
		primaryKeys[i] = scan.Span{Start: uint32(start), End: uint32(len(dst))}
	}
	return dst, len(lines), false
}
