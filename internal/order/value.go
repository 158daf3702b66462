package order

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
)

// A Placement says where missing values go, regardless of whether the order is
// reversed.
type Placement uint8

// DefaultPlacement leaves the orderings of GNU sort unchanged, and means Last for the
// other orderings.
const (
	DefaultPlacement Placement = iota
	First
	Last
)

// A Presence says whether a key's text holds a value.
type Presence uint8

// Unlisted is for a text that is not in the list of a List key.
const (
	Present Presence = iota
	Unlisted
	Missing
)

// missingMarkers are the texts that people and programs commonly write in place
// of a missing value.
var missingMarkers = []string{"na", "n/a", "#n/a", "null", `\n`, "-", "?", "***", "nan", "-nan", "+nan"}

// IsMissingMarker reports whether text is one of the usual markers of a missing value.
func IsMissingMarker(text []byte) bool {
	const longest = 4
	return len(text) <= longest && slices.ContainsFunc(missingMarkers, func(m string) bool { return bytes.EqualFold(text, []byte(m)) })
}

// presenceByte returns the byte that starts the encoding of a part that may be
// missing. It is not inverted for a descending part.
func (o *Order) presenceByte(p Presence) byte {
	const present = 0x80
	if o.spec.Missing == First {
		return present - byte(p)
	}
	return present + byte(p)
}

func (o *Order) presenceByteOfText(text []byte) byte {
	if len(text) == 0 {
		return o.presenceByte(Missing)
	}
	return o.presenceByte(Present)
}

// appendPresence appends the presence byte of text. If that takes parsing the
// value, or if there is no value, it also appends the rest of the part's
// encoding, and reports that the encoding is complete.
func (c *Coder) appendPresence(dst []byte, p *part, text []byte, limit int) (_ []byte, complete bool) {
	start := len(dst)
	dst = append(dst, 0)
	presence := Present
	if p.Flags.Has(ValueOrderings | AsCell) {
		dst, presence = p.encode(c, dst, p, text, limit)
	} else if c.lacksValue(p, text) {
		if mark := c.infinityMark(p, text); mark != 0 {
			return append(dst[:start], c.presenceByte(Present), mark), true
		}
		presence = Missing
	}
	dst[start] = c.presenceByte(presence)
	if presence == Missing && p.definesGroup && c.spec.readsAsInLines() { // other formats do this themselves
		text = c.skipBlanks(text)
		dst = appendText(dst, text[:min(len(text), limit)])
	}
	if presence != Present && p.Flags.Has(ValueOrderings) && c.spec.ReportsMissing != nil && c.spec.ReportsMissing(presence) {
		c.suspect = true
	}
	if p.Flags.Has(Reverse) {
		dst = invert(dst, start+1)
	}
	return dst, presence != Present || p.Flags.Has(ValueOrderings|AsCell)
}

// infinityMark returns the one-byte encoding of Infinity or -Infinity, which a
// record format may give as a number, or 0 for any other text. The encoding of
// a finite number never starts with either byte.
func (c *Coder) infinityMark(p *part, text []byte) byte {
	const lowest, highest = 0x01, 0xFE
	word, negative := bytes.CutPrefix(text, []byte{'-'})
	switch {
	case c.spec.readsAsInLines() || p.method != byNumber || !bytes.EqualFold(word, []byte("Infinity")):
		return 0
	case negative == p.Flags.Has(Reverse):
		return highest
	}
	return lowest
}

// lacksValue reports whether p, which has one of GNU sort's orderings, finds no
// value in text.
func (c *Coder) lacksValue(p *part, text []byte) bool {
	if p.Flags.Has(Numbers) && len(text) == 0 {
		return c.spec.Missing != DefaultPlacement // by default it counts as it does in GNU sort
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

// timeSize is the length of an encoded time: five bytes of seconds and four of
// nanoseconds.
const timeSize = 9

// encodeTime returns the encoding of t, as its first eight bytes and its last
// byte.
func encodeTime(t times.Instant) (word uint64, last byte) {
	const margin = 1 << 20 // a zone offset can put an instant before the earliest year
	return uint64(t.Seconds+margin)<<24 | uint64(t.Nanos>>8), byte(t.Nanos)
}

// readTime parses a time. It tries the fast parsers before the general one.
func (c *Coder) readTime(p *part, text []byte) (_ times.Instant, ok bool) {
	if t, length := c.spec.Times.ParseRFC3339(text, p.bounded, &c.minute); length > 0 {
		c.checkProperties(c.minute.Properties)
		return t, true
	}
	if t, length := c.template.ReadKey(text, p.bounded); length > 0 {
		c.checkProperties(c.template.Properties)
		return t, true
	}
	v, ok := c.spec.Times.ParseBounded(text, p.bounded)
	c.checkProperties(v.Properties)
	switch {
	case !ok:
	case c.spec.ReportsMissing != nil && !c.spec.Times.Settled(&v):
		c.suspect = true
	case p.bounded || !c.template.RememberStart(text, &v):
		c.template.Remember(text, &v)
	}
	return v.Instant, ok
}

// checkProperties records the properties of the time that was just parsed, and marks
// the line as suspect if the format wants to see a time with those properties.
func (c *Coder) checkProperties(props times.Properties) {
	c.lastProperties = props
	if props&^c.ignoredProperties != 0 {
		c.reportProperties(props)
	}
}

// reportProperties asks Spec.ReportsTime about props. It either marks the line as
// suspect, or remembers not to ask about these properties again.
func (c *Coder) reportProperties(props times.Properties) {
	if c.spec.ReportsTime(props) {
		c.suspect = true
	} else {
		c.ignoredProperties |= props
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
