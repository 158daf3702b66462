package order

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/times"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// MaxKey is the length at which keys that are made one at a time are truncated.
// Lines whose keys agree for longer are rare, and are compared directly.
const MaxKey = 1024

const noLimit = math.MaxInt / 2

// A Coder makes keys and compares lines. It holds scratch buffers, so each
// goroutine needs its own. Lines are passed without their delimiter.
type Coder struct {
	*Order
	extracted, recoded, filtered, encoded [2][]byte // one for each side of a comparison
	scratch, cell                         []byte
	template                              times.Template
	minute                                times.MinuteCache

	keyIsInLine       bool // the KeyMethod of the first stage is InLine
	primaryKey        primaryKey
	masks             [BatchSize]uint64 // scratch space for LocatePrimaryKeys
	guessedDigits     int               // the length that appendNumbers expects of the next number
	suspect           bool              // set when a value makes the current line suspect; see AppendPrimaryKeys
	lastProperties    times.Properties  // the properties of the time that was parsed last
	ignoredProperties times.Properties  // the properties that are known not to make a line suspect

	_ [64]byte // keeps the next worker's Coder off this cache line
}

// NewCoder returns a Coder for o. A nil o means lines that end with a newline,
// ordered by their bytes.
func NewCoder(o *Order) *Coder {
	if o == nil {
		o, _ = New(Spec{}) // the zero Spec is valid
	}
	c := &Coder{Order: o, primaryKey: newPrimaryKey(o.parts, len(o.stages[0]))}
	c.keyIsInLine = c.KeyMethod(0) == InLine
	if o.spec.ReportsTime == nil {
		c.ignoredProperties = ^c.ignoredProperties
	}
	return c
}

// Delimiter returns the byte that ends a line.
func (c *Coder) Delimiter() byte { return c.delimiter }

// Groups returns the policy for lines with equal keys.
func (c *Coder) Groups() GroupPolicy { return c.spec.Groups }

// Plain reports whether lines are their own keys.
func (c *Coder) Plain() bool { return c.plain }

// AppendKey appends the first limit bytes of line's key for a stage.
func (c *Coder) AppendKey(dst, line []byte, stage, limit int) []byte {
	parts := c.stages[stage]
	if parts[0].isTieBytes() {
		return c.appendTieKey(dst, &parts[0], line, limit)
	}
	return c.appendParts(dst, parts, line, len(dst)+limit)
}

// appendParts appends the encodings of the parts, and truncates dst at a length
// of stop. It runs for every line that is sorted, so it calls the encoders of
// text and numbers directly.
func (c *Coder) appendParts(dst []byte, parts []part, line []byte, stop int) []byte {
	var ends uint64
	if c.usesFields {
		ends = c.fieldEnds(line, 0)
	}
	for i := range parts {
		p := &parts[i]
		text := line
		start := len(dst)
		if !p.wholeLine {
			text = c.locate(p, splitLine{line, ends})
		}
		if p.filtered {
			text = c.filterPart(p, text, stop-start)
		}
		if p.Flags.Has(MayBeMissing) {
			var complete bool
			dst, complete = c.appendPresence(dst, p, text, stop-start)
			start++
			if start >= stop || complete && len(dst) >= stop {
				return dst[:stop]
			} else if complete {
				continue
			}
		}
		switch {
		case p.method == byNumber:
			dst = c.appendNumber(dst, text, stop-start)
		case p.method != byBytes:
			dst, _ = p.encode(c, dst, p, text, stop-start)
		case p.unterminated:
			dst = appendUnterminated(dst, text[:min(len(text), stop-start)])
		default:
			dst = appendText(dst, text[:min(len(text), stop-start)])
		}
		if p.Flags.Has(Reverse) {
			dst = invert(dst, start)
		}
		if len(dst) >= stop {
			return dst[:stop]
		}
	}
	return dst
}

// filterPart applies p's filters to text. If p is compared as bytes, it may
// stop after limit bytes of output, since the key has no room for more.
func (c *Coder) filterPart(p *part, text []byte, limit int) []byte {
	if p.method != byBytes {
		limit = noLimit
	}
	return c.filter(0, p, text, limit)
}

// appendCollated is the encoder of text in a locale.
func (c *Coder) appendCollated(dst []byte, _ *part, text []byte, limit int) ([]byte, Presence) {
	return append(c.spec.Locale.Collator.AppendPrimary(dst, text, limit, &c.scratch), 0), Present
}

// Compare returns the order of two lines, in the manner of cmp.Compare.
func (c *Coder) Compare(a, b []byte) int {
	if c.plain {
		return bytes.Compare(a, b)
	}
	return c.compareParts(c.parts, a, b)
}

// CollatedText returns the filtered text of the collated part that ends a
// stage. The stage must not be Exact. The text is either a slice of line or is
// appended to buffer. The second result is the updated buffer.
func (c *Coder) CollatedText(line []byte, stage int, buffer []byte) (text, _ []byte) {
	p := &c.stages[stage][len(c.stages[stage])-1]
	text = line
	if !p.wholeLine {
		text = c.locate(p, c.split(line))
	}
	if !p.filtered {
		return text, buffer
	}
	text = c.filter(0, p, text, noLimit)
	buffer = append(mem.Grow(buffer, len(text)), text...)
	return buffer[len(buffer)-len(text):], buffer
}

// CompareCollated is like CompareStage, but takes the CollatedText of two
// lines. The lines' keys for the stage must be equal and not truncated.
func (c *Coder) CompareCollated(a, b []byte, stage int) int {
	if parts := c.stages[stage]; parts[len(parts)-1].Flags.Has(Reverse) {
		a, b = b, a
	}
	return c.spec.Locale.Collator.Compare(a, b, &c.scratch)
}

// CompareStage is like Compare, but compares only the parts of one stage.
func (c *Coder) CompareStage(a, b []byte, stage int) int {
	return c.compareParts(c.stages[stage], a, b)
}

func (c *Coder) compareParts(parts []part, a, b []byte) int {
	if bytes.Equal(a, b) {
		return 0
	}
	for i := range parts {
		if order := c.comparePart(parts[i:i+1], a, b); order != 0 {
			return order
		}
	}
	return 0
}

func (c *Coder) comparePart(one []part, a, b []byte) int {
	p := &one[0]
	if p.method != byBytes && p.method != byCollation {
		c.encoded[0] = c.appendParts(c.encoded[0][:0], one, a, noLimit)
		c.encoded[1] = c.appendParts(c.encoded[1][:0], one, b, noLimit)
		return bytes.Compare(c.encoded[0], c.encoded[1])
	}
	if p.isTieBytes() {
		return c.compareTieTexts(p, a, b)
	}
	if !p.wholeLine {
		a = c.locate(p, c.split(a))
		b = c.locate(p, c.split(b))
	}
	if p.filtered {
		a = c.filter(0, p, a, noLimit)
		b = c.filter(1, p, b, noLimit)
	}
	if p.Flags.Has(MayBeMissing) && (len(a) == 0 || len(b) == 0) {
		return cmp.Compare(c.presenceByteOfText(a), c.presenceByteOfText(b))
	}
	if p.Flags.Has(Reverse) {
		a, b = b, a
	}
	if p.method == byCollation {
		return c.spec.Locale.Collator.Compare(a, b, &c.scratch)
	}
	return bytes.Compare(a, b)
}

// A LineWithKey is a line together with its key for the first stage. It saves making
// the key again when a line is compared more than once.
type LineWithKey struct {
	Line, Key []byte
	buffer    []byte
}

// Load stores line and its key in k, reusing k's memory.
func (c *Coder) Load(k *LineWithKey, line []byte) {
	k.Line, k.Key = line, line
	if !c.plain {
		c.encode(k)
	}
}

func (c *Coder) encode(k *LineWithKey) {
	if c.keyIsInLine {
		key := c.locate(&c.parts[0], c.split(k.Line))
		k.Key = key[:min(len(key), MaxKey)]
		return
	}
	k.buffer = slices.Grow(c.AppendKey(k.buffer[:0], k.Line, 0, MaxKey), 8) // room for Word
	k.Key = k.buffer
}

// CompareLoaded is like Compare, for lines that Load has prepared.
func (c *Coder) CompareLoaded(a, b *LineWithKey) int {
	order := bytes.Compare(a.Key, b.Key)
	switch {
	case order != 0 || c.plain:
		return order
	case len(a.Key) < MaxKey:
		return c.CompareTied(a.Line, b.Line)
	}
	return c.compareParts(c.parts, a.Line, b.Line)
}

// IsTotal reports whether only identical lines compare equal.
func (c *Coder) IsTotal() bool {
	last := &c.parts[len(c.parts)-1]
	return last.wholeLine && last.method == byBytes && !last.filtered
}

// Foldable reports whether the duplicates of a line in lines may be moved up
// next to its first occurrence. That is not allowed if a different line between
// them could compare equal, because the move would change the order of equal
// lines.
func (c *Coder) Foldable(lines []byte) bool {
	if c.spec.Groups.KeepsOnlyFirst() || c.IsTotal() {
		return true
	}
	last := &c.parts[len(c.parts)-1]
	return last.wholeLine && last.method == byCollation && !last.filtered && c.spec.Locale.Collator.Distinguishes(lines)
}
