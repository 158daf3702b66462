package order

import (
	"bytes"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A record format, such as CSV, gives a KeyWriter one value for each of
// Spec.Keys, and gets a keyed line (see package keyed). Most values are encoded
// immediately. Adjacent encoded values share one field, which the engine only
// has to compare as bytes:
//
//	--by=city --by=amount:n     | o s l o 00 | 80 82 2A 00 | 7,oslo,42 |
//	                              the city     the number 42  payload
//	                              └──────── one field ──────┘
//
// Two kinds of value stay text, in a field of their own, and the engine treats
// them like the keys of plain lines. One is text that a locale collates, since
// different texts can have the same collation key, and are then compared by the
// C library. The other is a text that is the only key, since its field can then
// refer to the payload, and takes no memory. If there are no keys at all, a line
// has no fields, and is ordered by its payload.
//
// The values that define a record's group are encoded in the same way whatever
// other keys follow, so that the groups of two files can be compared. If they end
// within a field, a further field at the end says after how many bytes:
//
//	--group-by=city --by=amount:n     | o s l o 00 | 80 82 2A 00 | 5 | 7,oslo,42 |
//
// Records with equal keys are ordered by their tie text, as plain lines are by
// the whole line. The tie text is not stored: Records.TieText makes it when it
// is needed. A format may add its first four bytes to the finished key, which
// settles most ties.

// Records describes the keyed lines of a format. Spec.Keys then has a key for each value, of which
// only the flags count and, under AsInLines, whether it is Bounded.
type Records struct {
	// AsInLines says that each value is a key's text as it stands in the record, and is to be read just
	// as in a plain line. Otherwise the format has checked and rewritten the values, and has set
	// MayBeMissing where Spec.Missing applies.
	AsInLines bool

	// TieText appends to dst the text by which records with equal keys are ordered, given a
	// line's payload. It may stop once it has appended limit bytes. It must be safe for concurrent use.
	// If TieText is nil, the text is the payload itself.
	TieText func(dst, payload []byte, limit int) []byte

	// KeyText, if not nil, appends the text of the only key, with the same arguments and rules as TieText.
	// That key is then not stored, and the KeyWriter is given no values. It is for a text key that would
	// be as long as the record.
	KeyText func(dst, payload []byte, limit int) []byte

	// TiePrefix says that the format calls KeyWriter.AddTiePrefix whenever KeyWriter.WantsTiePrefix
	// reports true.
	TiePrefix bool
}

// A source is where the text of a part comes from.
type source uint8

const (
	inLine        source = iota // a substring of a plain line
	inKeyedField                // the field of a keyed line that has the part's index
	inGroupPrefix               // the start of that field, up to the end of the values that define the group
	inTieText                   // Records.TieText makes it
	inKeyText                   // Records.KeyText makes it
)

// A recordValue describes one of the values that a KeyWriter is given for each
// record.
type recordValue struct {
	part                    [1]part // how to encode it; an array because appendParts takes a slice
	staysText               bool    // it is not encoded, and has a field of its own
	opensField, closesField bool    // it is the first in its field, or the last
}

// addKeyedParts sets up the values for a KeyWriter, and a part for each field that it makes.
func (o *Order) addKeyedParts(keys []Key) {
	if len(keys) == 0 {
		o.parts, o.groupParts = []part{o.newTiePart()}, 1
		o.plain = o.linesAreKeys()
		return
	}
	if o.spec.Records.KeyText != nil {
		p := o.newPart(Key{WholeLine, keys[0].Flags &^ Blanks}, 0)
		p.source, p.filtered = inKeyText, true
		o.parts = append(o.parts, p)
		o.groupParts = 1
	} else {
		o.addValues(keys)
	}
	if o.spec.BreaksTies() {
		o.parts = append(o.parts, o.newTiePart())
	}
}

// addValues sets up a value for each key that is stored, and a part for each field that holds them.
func (o *Order) addValues(keys []Key) {
	for i, k := range keys {
		p := o.newValuePart(k.Flags&^Blanks, i)
		p.bounded = o.spec.Records.AsInLines && k.Bounded()
		// Under -V, a key that runs to the end of its record would be larger than the record once encoded.
		isLongVersion := o.spec.Records.AsInLines && p.Flags.Has(Version) && !p.bounded
		isOnlyKey := len(keys) == 1 && o.spec.GroupKeys == 0
		staysText := p.method == byCollation || isOnlyKey && (p.method == byBytes || isLongVersion)
		o.values = append(o.values, recordValue{part: [1]part{p}, staysText: staysText})
	}
	tie := o.newValuePart(o.lastResort().Flags, len(keys))
	wholeFieldIsGroup := o.spec.Groups.Grouped() && o.spec.GroupKeys == 0
	o.tiePrefix = o.spec.Records.TiePrefix && o.spec.BreaksTies() && tie.method == byBytes && !o.values[len(keys)-1].staysText && !wholeFieldIsGroup
	if o.tiePrefix {
		o.values = append(o.values, recordValue{part: [1]part{tie}})
	}
	for i := range o.values {
		v := &o.values[i]
		v.opensField = i == 0 || v.staysText || o.values[i-1].staysText
		v.closesField = i == len(o.values)-1 || v.staysText || o.values[i+1].staysText
		v.part[0].unterminated = v.closesField && !v.part[0].Flags.Has(Reverse) && i >= o.spec.GroupKeys
		if v.opensField {
			o.parts = append(o.parts, o.newFieldPart(v))
		}
		if i < o.spec.NumGroupKeys() {
			o.groupParts = len(o.parts)
		}
	}
	o.keyedFields = len(o.parts)
	if n := o.spec.GroupKeys; n > 0 && !o.values[n-1].closesField {
		o.groupPrefixValues = n
		o.keyedFields++
	}
}

// newValuePart returns the part that encodes value i from its text.
func (o *Order) newValuePart(flags Flags, i int) part {
	p := o.newPart(Key{WholeLine, flags}, i)
	p.wholeLine = true // the text has no suffix, even if the lines have one
	return p
}

// newFieldPart returns the part that orders the field which starts with v.
func (o *Order) newFieldPart(v *recordValue) part {
	p := part{method: byBytes}
	if v.staysText {
		p = v.part[0]
		// Escapes keep the order of bytes, but any other ordering must see the text without them.
		p.filtered = p.filtered || p.method != byBytes
	}
	p.index, p.source = len(o.parts), inKeyedField
	p.wholeLine, p.unterminated = false, false
	return p
}

// newTiePart returns the last resort for keyed lines.
func (o *Order) newTiePart() part {
	p := o.newPart(o.lastResort(), len(o.parts))
	allEncoded := o.spec.Records.KeyText == nil && !slices.ContainsFunc(o.values, func(v recordValue) bool { return v.staysText })
	if o.spec.Records.TieText == nil && allEncoded && p.method == byBytes {
		return p // equal keys then have the same fields, so whole lines compare as their payloads do
	}
	p.source, p.filtered = inTieText, true
	return p
}

// textOfKeyed returns the unescaped text of a part of a keyed line, or at least limit bytes of it.
// text is the part's field, or the whole line if the part has no field. The result may be in the
// Coder's buffer for the given side of a comparison.
func (c *Coder) textOfKeyed(side int, p *part, text []byte, limit int) []byte {
	buffer := &c.extracted[side]
	if p.source == inKeyText {
		if p.Flags.Has(ignoreFlags) {
			limit = noLimit // any number of its bytes may be ignored
		}
		*buffer = c.spec.Records.KeyText((*buffer)[:0], text, limit)
		return *buffer
	}
	if p.source == inTieText {
		text = text[keyed.SkipFields(text, c.keyedFields):]
		if tieText := c.spec.Records.TieText; tieText != nil {
			*buffer = tieText((*buffer)[:0], text, limit)
			return *buffer
		}
	}
	if !keyed.HasEscapes(text) {
		return text
	}
	*buffer = keyed.AppendUnescaped((*buffer)[:0], text)
	return *buffer
}

// shortTieText is how much of a tie text is made at first. It usually covers a leading ID column, and
// is a multiple of the seven bytes that the sort compares in one pass.
const shortTieText = 14

// isTieBytes reports whether p is a tie text that is compared as bytes, in a line without an ignored suffix.
func (p *part) isTieBytes() bool { return p.source == inTieText && p.method == byBytes && p.wholeLine }

// appendTieKey appends up to limit bytes of the key of a part for which isTieBytes is true. Where it
// can, it has the format write straight to dst.
func (c *Coder) appendTieKey(dst []byte, p *part, line []byte, limit int) []byte {
	stop := len(dst) + limit
	tieText := c.spec.Records.TieText
	if tieText == nil || !p.unterminated {
		return c.appendParts(dst, c.parts[p.index:], line, stop)
	}
	dst = tieText(dst, line[keyed.SkipFields(line, c.keyedFields):], limit)
	return dst[:min(len(dst), stop)]
}

// compareTieTexts orders two lines by their tie texts, as bytes. It makes more of the
// two texts only while they agree.
func (c *Coder) compareTieTexts(p *part, a, b []byte) int {
	if p.Flags.Has(Reverse) {
		a, b = b, a
	}
	const growth = 8
	for limit := shortTieText; ; limit *= growth {
		x, y := c.textOfKeyed(0, p, a, limit), c.textOfKeyed(1, p, b, limit)
		result := bytes.Compare(x[:min(len(x), limit)], y[:min(len(y), limit)])
		if result != 0 || len(x) < limit {
			return result
		}
	}
}

// locateFirstFields sets primaryKeys[i] to the position in text of the first
// field of the keyed line lines[i].
func (c *Coder) locateFirstFields(primaryKeys, lines []scan.Span, text []byte) {
	primaryKeys = primaryKeys[:len(lines)]
	for i, line := range lines {
		if size := text[line.Start]; keyed.IsShortField(size) {
			primaryKeys[i] = scan.Span{Start: line.Start + 1, End: line.Start + 1 + uint32(size)}
			continue
		}
		start, end := keyed.FindField(line.In(text), 0, c.keyedFields)
		primaryKeys[i] = scan.Span{Start: line.Start + uint32(start), End: line.Start + uint32(end)}
	}
}

// groupPrefixBounds returns the bounds of a part whose source is inGroupPrefix.
func (o *Order) groupPrefixBounds(p *part, line []byte) (start, end int) {
	start, _ = keyed.FindField(line, p.index, o.keyedFields)
	return start, start + o.groupPrefixSize(line)
}

// groupPrefixSize returns the number in a line's last field. It requires groupPrefixValues > 0.
func (o *Order) groupPrefixSize(line []byte) int {
	start, end := keyed.FindField(line, o.keyedFields-1, o.keyedFields)
	return keyed.Number(line[start:end])
}

// KeyedFields returns the number of fields before the payload of an order's keyed lines.
func KeyedFields(o *Order) int { return o.keyedFields }
