package format

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/order/locale"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// RecordSpec returns the order of a format's keyed lines (see package keyed). For each record, the
// format gives an order.KeyWriter one or more values for each key. flags[i] has the flags of the
// values of key i. The format writes numbers as the C locale does.
func RecordSpec(spec order.Spec, flags [][]order.Flags, records order.Records) order.Spec {
	l := *spec.Locale
	numbers := locale.Default()
	l.DecimalPoint = numbers.DecimalPoint
	l.ThousandsSeparator = numbers.ThousandsSeparator

	spec.GroupKeys = len(slices.Concat(flags[:spec.GroupKeys]...))
	spec.Keys = nil
	for _, f := range slices.Concat(flags...) {
		spec.Keys = append(spec.Keys, order.Key{Finder: order.WholeLine, Flags: f})
	}
	spec.Locale = &l
	spec.Separator = ""
	spec.Records = &records
	return spec
}

// KeyedLines makes the keyed lines of one driver.Format, and extracts the records from them again.
// Its methods may be called only once the format's Spec is final.
type KeyedLines struct {
	PayloadLayout
	compile func() (*order.Order, error)
}

// PayloadLayout describes the payloads of a format. Each has the following parts, of which all but the
// record may be absent:
//
//	| line number | tag | record |
type PayloadLayout struct {
	Numbered     bool // the payload has the record's line number, which a check needs
	TagSize      int  // the tag holds the format's own data about a record, and never needs escapes
	OmitsLineEnd bool // records are stored without their last byte, LineEnd, which Restore adds
	LineEnd      byte
	Separated    bool // Restore writes a blank line before each record (see appendSeparator)
	Counted      bool // each line that is restored starts with a count

	// AfterCount is empty unless the output is a table of counts. Restore then writes the record,
	// which holds only the keys of a group, and after it the count and this text.
	AfterCount string
}

const lineNumberSize = 8

// NewKeyedLines returns the KeyedLines for a format, given its Spec method.
func NewKeyedLines(formatSpec func() (order.Spec, bool), payloads PayloadLayout) *KeyedLines {
	compile := func() (*order.Order, error) {
		spec, _ := formatSpec()
		return order.New(spec)
	}
	return &KeyedLines{PayloadLayout: payloads, compile: sync.OnceValues(compile)}
}

// TagStart returns the offset of the tag in a payload, or of the record if there is no tag.
func (p *PayloadLayout) TagStart() int {
	if p.Numbered {
		return lineNumberSize
	}
	return 0
}

// AppendLineNumber appends the line number with which a Numbered payload starts.
func AppendLineNumber(dst []byte, number int) []byte {
	return keyed.AppendNumber(dst, number, lineNumberSize)
}

// NewWriter returns a KeyWriter that appends to a chunk's Lines. When it is done, the caller must copy
// the writer's Lines back to the chunk.
func (k *KeyedLines) NewWriter(c *Chunk) (*order.KeyWriter, error) {
	compiled, err := k.compile()
	if err != nil {
		return nil, err
	}
	if c.isLong() { // its payload will most likely stay in place
		return order.NewKeyWriter(compiled, c.Lines), nil
	}
	return order.NewKeyWriter(compiled, mem.Grow(c.Lines, linesCapacity(len(c.Text))+mem.Slack)), nil
}

// Payload returns the part of a keyed line that follows its fields.
func (k *KeyedLines) Payload(line []byte) []byte {
	return line[keyed.SkipFields(line, k.fieldCount()):]
}

func (k *KeyedLines) fieldCount() int {
	compiled, _ := k.compile() // there would be no lines if it had failed
	return order.KeyedFields(compiled)
}

// CutLineNumber returns the number in a Numbered line, and the rest of its payload, still escaped.
func (k *KeyedLines) CutLineNumber(line []byte) (number int64, rest []byte) {
	payload := k.Payload(line)
	return int64(keyed.Number(payload[:lineNumberSize])), payload[lineNumberSize:]
}

// Restore appends to dst the records in lines, each after its count if repeats are counted.
func (k *KeyedLines) Restore(dst, lines []byte) []byte {
	dst = mem.Grow(dst, len(lines)+mem.Slack) // a record is seldom longer than its line
	var (
		finder scan.Finder
		spans  [emit.LineBatch]scan.Span
		batch  [emit.LineBatch][]byte
	)
	// A Finder reads past the end of its text, so the last few lines are left to scan.Lines.
	head := lines[:scan.LastIndex(lines[:max(min(len(lines), math.MaxInt32)-scan.Width, 0)], keyed.Delimiter)+1]
	for at := 0; at < len(head); {
		found := finder.Find(spans[:], head, at, keyed.Delimiter)
		for i, span := range found {
			batch[i] = span.In(head)
		}
		dst = k.RestoreLines(dst, batch[:len(found)])
		at = int(found[len(found)-1].End) + 1
	}
	return k.RestoreLines(dst, slices.AppendSeq(batch[:0], scan.Lines(lines[len(head):], keyed.Delimiter)))
}

// RestoreLines appends the records of lines that are given as separate slices, without their delimiters.
func (k *KeyedLines) RestoreLines(dst []byte, lines [][]byte) []byte {
	if k.AfterCount != "" {
		return k.restoreCountRows(dst, lines)
	}
	fields, skipped := k.fieldCount(), k.TagStart()+k.TagSize
	restored := len(dst)
	for _, line := range lines {
		if k.Separated || k.Counted { // most jobs have neither, and save the call
			dst, line = k.AppendSeparatorAndCount(dst, line)
		}
		var start int
		if fields == 1 && keyed.IsShortField(line[0]) { // as most keys are
			start = 1 + int(line[0]) + skipped
		} else {
			start = keyed.SkipFields(line, fields) + skipped
		}
		dst = mem.AppendFixed(dst, line[start:], mem.Slack)
		if k.OmitsLineEnd {
			dst = append(dst, k.LineEnd)
		}
	}
	// Keys have escapes far more often than records do, so only the records are searched.
	if records := dst[restored:]; keyed.HasEscapes(records) {
		dst = keyed.AppendUnescaped(dst[:restored], records)
	}
	return dst
}

// SplitRestored returns what RestoreLines would append for a line, in three parts of which the second is a
// slice of the line. It saves copying a long record. It reports false if the record has to be rewritten.
func (k *KeyedLines) SplitRestored(line []byte) (parts [3][]byte, ok bool) {
	before, line := k.AppendSeparatorAndCount(nil, line)
	var after []byte
	if k.OmitsLineEnd {
		after = append(after, k.LineEnd)
	}
	record := k.Payload(line)[k.TagStart()+k.TagSize:]
	return [3][]byte{before, record, after}, k.AfterCount == "" && !keyed.HasEscapes(record)
}

// AppendSeparatorAndCount appends what the output has before the record of a line: a blank line if records
// are Separated, and the count if they are Counted. It also returns the line without that count.
func (k *KeyedLines) AppendSeparatorAndCount(dst, line []byte) (_, uncounted []byte) {
	if k.Separated {
		dst = appendSeparator(dst, line)
	}
	if !k.Counted {
		return dst, line
	}
	_, uncounted = emit.CutCount(line)
	return append(dst, line[:len(line)-len(uncounted)]...), uncounted
}

// appendSeparator appends the blank line that goes before a paragraph in the output. It is CRLF if the
// paragraph ends with CRLF, and otherwise LF. The paragraph may lack its last LF.
//
// Paragraphs are restored on several cores, none of which knows whether it has the first. So each gets a
// separator, and the job removes the one at the start of the output.
func appendSeparator(dst, paragraph []byte) []byte {
	if bytes.HasSuffix(paragraph, []byte("\r")) || bytes.HasSuffix(paragraph, []byte("\r\n")) {
		dst = append(dst, '\r')
	}
	return append(dst, '\n')
}

func (k *KeyedLines) restoreCountRows(dst []byte, lines [][]byte) []byte {
	for _, counted := range lines {
		count, line := emit.CutCountText(counted)
		dst = keyed.AppendUnescaped(dst, k.Payload(line)[k.TagSize:])
		dst = append(append(dst, count...), k.AfterCount...)
	}
	return dst
}
