package order

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// A Ranker makes two byte strings of a line, which let the lines of a group be found and compared without
// a sort. The first comes from the keys that define the group. The second, called the rank, comes
// from the keys that order the lines within a group. A keyed line already holds both:
//
//	--group-by=city --by=amount:n     | o s l o 00 | 80 82 2A 00 | 5 | 7,oslo,42 |
//	                                    the group    the rank
//
// A Ranker holds scratch buffers, so each goroutine needs its own.
type Ranker struct {
	coder        *Coder
	rankParts    []part // the parts of the rank; for a keyed line, only a field that is not the group's own
	settlesOrder bool
	buffer       []byte
}

// RankSize is how many bytes of a rank a Ranker makes, at least.
const RankSize = 16

// NewRanker returns a Ranker for the lines of o.
func NewRanker(o *Order) *Ranker {
	r := &Ranker{coder: NewCoder(o)}
	later := o.parts[o.groupParts:]
	switch {
	case len(later) == 0 || o.groupPrefixValues > 0:
	case o.keyedFields == 0: // the encodings of several parts compare as bytes only within one stage
		r.rankParts = o.parts[o.groupParts:o.stageEnd(o.groupParts)]
	case later[0].source == inKeyedField && later[0].method == byBytes:
		r.rankParts = later[:1]
	}
	endsWithCollation := len(later) > 0 && later[len(later)-1].method == byCollation
	r.settlesOrder = len(r.rankParts) == len(later) && !endsWithCollation
	return r
}

// SettlesOrder reports whether two lines of a group compare equal if their ranks are equal, and shorter than RankSize.
func (r *Ranker) SettlesOrder() bool { return r.settlesOrder }

// Split returns the group and the rank of a line, which are valid until the next call. The group never
// contains keyed.Delimiter.
//
// Lines for which Split returns the same group are in the same group, although the reverse need not be
// true. If their ranks differ within RankSize bytes, such lines compare as the bytes of their ranks do.
func (r *Ranker) Split(line []byte) (group, rank []byte) {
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

// encode is Split for a line without fields. The group consists of the texts of its keys, which are cheaper to
// get than their encodings.
func (r *Ranker) encode(line []byte) (group, rank []byte) {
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
