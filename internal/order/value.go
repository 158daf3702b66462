package order

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Placement says where missing values go, in either direction of the order.
type Placement uint8

// Unplaced leaves the orderings of GNU sort as they are, and for others means Last.
const (
	Unplaced Placement = iota
	First
	Last
)

// A Presence is whether a key's text has a value.
type Presence uint8

// An Unlisted value is text that a List key's list lacks.
const (
	Present Presence = iota
	Unlisted
	Missing
)

// markers are what people and programs write for a value that they lack.
var markers = []string{"na", "n/a", "#n/a", "null", `\n`, "-", "?", "***", "nan"}

// IsMarker reports whether text is one of the usual markers of a missing value.
func IsMarker(text []byte) bool {
	const longest = 4
	return len(text) <= longest && slices.ContainsFunc(markers, func(m string) bool { return bytes.EqualFold(text, []byte(m)) })
}

// rank returns the byte that starts the encoding of a part that may be missing. It is
// never inverted.
func (o *Order) rank(p Presence) byte {
	const present = 0x80
	if o.spec.Missing == First {
		return present - byte(p)
	}
	return present + byte(p)
}

func (o *Order) rankOfText(text []byte) byte {
	if len(text) == 0 {
		return o.rank(Missing)
	}
	return o.rank(Present)
}

// appendPresence appends the rank of text. Where finding that has read the value, it
// appends the value too, and reports that the part is whole.
func (c *Coder) appendPresence(dst []byte, p *part, text []byte, room int) (_ []byte, whole bool) {
	start := len(dst)
	dst = append(dst, 0)
	presence := Present
	if p.Flags.Has(Values | AsCell) {
		dst, presence = p.encode(c, dst, p, text, room)
	} else if c.lacksValue(p, text) {
		if mark := c.infinityMark(p, text); mark != 0 {
			return append(dst[:start], c.rank(Present), mark), true
		}
		presence = Missing
	}
	dst[start] = c.rank(presence)
	if presence == Missing && c.spec.Groups.Grouped() && c.spec.Records == nil { // the formats of records see to this themselves
		text = c.skipBlanks(text)
		dst = appendText(dst, text[:min(len(text), room)])
	}
	if presence != Present && p.Flags.Has(Values) && c.spec.ReportsMissing != nil && c.spec.ReportsMissing(presence) {
		c.unusual = true
	}
	if p.Flags.Has(Reverse) {
		dst = invert(dst, start+1)
	}
	return dst, presence != Present || p.Flags.Has(Values|AsCell)
}

// infinityMark returns the whole encoding of Infinity or -Infinity, which a format may give
// as a number, or 0 for any other text. No finite number starts with such a byte.
func (c *Coder) infinityMark(p *part, text []byte) byte {
	const lowest, highest = 0x01, 0xFE
	word, negative := bytes.CutPrefix(text, []byte{'-'})
	switch {
	case c.spec.Records == nil || p.method != byNumber || !bytes.EqualFold(word, []byte("Infinity")):
		return 0
	case negative == p.Flags.Has(Reverse):
		return highest
	}
	return lowest
}

// lacksValue reports whether text is nothing that one of GNU sort's orderings can read.
func (c *Coder) lacksValue(p *part, text []byte) bool {
	if p.Flags.Has(Numbers) && len(text) == 0 {
		return c.spec.Missing != Unplaced // or else it is what it is to GNU sort
	}
	if p.Flags.Has(Numbers) && isDigit(text[0]) {
		return false
	}
	if p.Flags.Has(Numbers | Month) {
		return c.valueLength(p, c.skipBlanks(text)) == 0
	}
	return len(text) == 0
}

func (c *Coder) appendTime(dst []byte, p *part, text []byte, _ int) ([]byte, Presence) {
	t, ok := c.readTime(p, text)
	if !ok {
		return dst, Missing
	}
	word, last := encodeTime(t)
	return append(binary.BigEndian.AppendUint64(dst, word), last), Present
}

// timeSize is five bytes of seconds and four of nanoseconds.
const timeSize = 9

// encodeTime returns those bytes: the first eight, and the last.
func encodeTime(t times.Instant) (word uint64, last byte) {
	const margin = 1 << 20 // an offset may put an instant before the start of all years
	return uint64(t.Seconds+margin)<<24 | uint64(t.Nanos>>8), byte(t.Nanos)
}

// readTime reads a time by the cheapest means that will do.
func (c *Coder) readTime(p *part, text []byte) (_ times.Instant, ok bool) {
	if t, length := c.spec.Times.Quick(text, p.bounded, &c.minute); length > 0 {
		c.noteTraits(c.minute.Traits)
		return t, true
	}
	if t, length := c.recent.ReadKey(text, p.bounded); length > 0 {
		c.noteTraits(c.recent.Traits)
		return t, true
	}
	v, ok := c.spec.Times.ParseBounded(text, p.bounded)
	c.noteTraits(v.Traits)
	switch {
	case !ok:
	case c.spec.ReportsMissing != nil && !c.spec.Times.Settled(&v):
		c.unusual = true
	case p.bounded || !c.recent.RememberStart(text, &v):
		c.recent.Remember(text, &v)
	}
	return v.Instant, ok
}

// noteTraits makes the line unusual if its time has traits that are heeded.
func (c *Coder) noteTraits(traits times.Traits) {
	c.latest = traits
	if traits&^c.unheeded != 0 {
		c.heed(traits)
	}
}

func (c *Coder) heed(traits times.Traits) {
	if c.spec.ReportsTime(traits) {
		c.unusual = true
	} else {
		c.unheeded |= traits
	}
}

// KeyBounds returns where key i is in line.
func (c *Coder) KeyBounds(line []byte, i int) Bounds {
	p := &c.parts[i]
	f := c.split(line)
	if p.wholeFields {
		if start, end, ok := p.pickFields(f.ends, len(line)); ok {
			return Bounds{start, end}
		}
	}
	start, end := c.bounds(p, f)
	return Bounds{start, max(start, end)}
}

// HasValue reports whether key i, which has one of GNU sort's orderings, can read anything in line.
func (c *Coder) HasValue(line []byte, i int) bool {
	p := &c.parts[i]
	text := c.locate(p, c.split(line))
	if p.filtered {
		text = c.filter(0, p, text, noLimit)
	}
	return !c.lacksValue(p, text)
}
