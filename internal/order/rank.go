package order

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Ranker derives two byte strings from a line, which let the lines of a group be found and compared
// without a sort. The group key comes from the keys that define the group. The rank comes from the keys
// that order the lines within a group. A keyed line (see record.go) already holds both. For the record
// 7,oslo,42 under --group-by=city --by=amount:n, it is:
//
//	| o s l o 00 | 80 82 2A 00   | 5                     | 7,oslo,42 |
//	  group key    rank (for 42)   size of the group key   payload
//
// A Ranker holds scratch buffers, so each goroutine needs its own.
type Ranker struct {
	coder *Coder
	// rankParts holds the parts that the rank comes from. For a keyed line, it is the one field that follows
	// the group's fields, or nil if the rank is in the group's last field.
	rankParts        []part
	ranksAreComplete bool
	buffer           []byte
}

// RankSize is the size after which a rank may be truncated.
const RankSize = 16

// NewRanker returns a Ranker for the lines of o.
func NewRanker(o *Order) *Ranker {
	r := &Ranker{coder: NewCoder(o)}
	later := o.parts[o.groupParts:]
	switch {
	case len(later) == 0 || o.groupPrefixValues > 0: // there is no rank, or it is in the group's last field
	case o.keyedFields == 0: // the encodings of several parts compare as bytes only within one stage
		r.rankParts = o.parts[o.groupParts:o.stageEnd(o.groupParts)]
	case later[0].source == inKeyedField && later[0].method == byBytes:
		r.rankParts = later[:1]
	}
	// Different texts can have the same collation key.
	endsWithCollation := len(later) > 0 && later[len(later)-1].method == byCollation
	r.ranksAreComplete = len(r.rankParts) == len(later) && !endsWithCollation
	return r
}

// RanksAreComplete reports whether equal ranks of fewer than RankSize bytes imply that two lines of a
// group compare equal.
func (r *Ranker) RanksAreComplete() bool { return r.ranksAreComplete }

// Split returns the group key and the rank of a line, which are valid until the next call. The group key
// never contains keyed.Delimiter.
//
// Lines with the same group key are in one group. If their ranks differ within RankSize bytes, they
// compare as the bytes of their ranks do. A group may have several group keys, as for the numbers 1 and 01.
func (r *Ranker) Split(line []byte) (groupKey, rank []byte) {
	c := r.coder
	if c.keyedFields == 0 {
		return r.encode(line)
	}
	last := c.groupParts - 1
	start, end := keyed.FindField(line, last, c.keyedFields)
	switch {
	case c.groupPrefixValues > 0:
		fieldEnd := end
		end = start + c.groupPrefixSize(line)
		rank = line[end:fieldEnd]
	case r.rankParts != nil:
		rankStart, rankEnd := keyed.FindField(line, last+1, c.keyedFields)
		rank = line[rankStart:rankEnd]
	}
	if last == 0 {
		return line[start:end], rank
	}
	// The fields cannot be used as they stand in the line, because one may be only a reference to the payload.
	// Each but the last gets its size in front, so that "ab","c" differs from "a","bc".
	buffer := r.buffer[:0]
	for i := range last {
		from, to := keyed.FindField(line, i, c.keyedFields)
		buffer = append(keyed.AppendNumberField(buffer, to-from), line[from:to]...)
	}
	r.buffer = append(buffer, line[start:end]...)
	return r.buffer, rank
}

// encode is Split for a line that has no key stored in it, such as a plain line. The group key consists of
// the texts of the keys, which are cheaper to get than their encodings.
func (r *Ranker) encode(line []byte) (groupKey, rank []byte) {
	c, buffer := r.coder, r.buffer[:0]
	split := c.split(line)
	for i := range c.parts[:c.groupParts] {
		text := line
		if p := &c.parts[i]; !p.wholeLine {
			text = c.locate(p, split)
		}
		buffer = keyed.AppendField(buffer, text)
	}
	groupSize := len(buffer)
	r.buffer = slices.Grow(c.appendParts(buffer, r.rankParts, line, groupSize+RankSize), mem.Slack)
	return r.buffer[:groupSize], r.buffer[groupSize:]
}
