package index

import (
	"math"

	"github.com/smoothsort/smoothsort/internal/engine/frontcode"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// Extend indexes up to the given number of further lines. It stops sooner at
// the end of the text, when a buffer is full or, if x.StopAtSuspect is set,
// before a suspect line.
func (x *Index) Extend(c *Comparer, lines int) {
	b := &c.batch
	x.stoppedAtSuspect = false
	for x.End() < len(x.text) && !x.stoppedAtSuspect {
		limit := x.reserveEntries(lines)
		if limit == 0 {
			return
		}
		b.FindLines(x.text, x.End(), limit, c.Delimiter())
		x.findKeys(c, b)
		if len(b.Lines) == 0 {
			return
		}
		x.addBatch(c, b)
		lines -= len(b.Lines)
	}
}

// ExtendOutlined is like Extend without a limit, for a text whose last lines
// are described by outline, which may be empty. If all earlier lines are
// indexed already, the outline saves work: there is no search for line ends,
// copies of a line are skipped and, if each key is the whole line, neighbours
// are not compared.
func (x *Index) ExtendOutlined(c *Comparer, outline frontcode.Outline) {
	base := x.End()
	if len(outline) == 0 || int(outline[len(outline)-1].Stop) != len(x.text)-base {
		x.Extend(c, math.MaxInt)
		return
	}
	b := &c.batch
	for len(outline) > 0 {
		batch := outline[:x.reserveEntries(min(len(outline), scan.BatchSize/2))]
		b.linesFromOutline(batch, base, x.End())
		if c.shape.Whole && !x.Counted {
			b.stepsFromOutline(batch, x.text)
		} else {
			x.findKeys(c, b)
		}
		if len(b.Lines) == 0 {
			return
		}
		x.addBatch(c, b)
		outline = outline[len(b.Lines):]
	}
}

// reserveEntries returns how many of the given number of lines are sure to fit
// in the entry buffer.
func (x *Index) reserveEntries(lines int) (limit int) {
	limit = min(lines, cap(x.entries)-len(x.entries))
	// Another core may have read these entries last. Clearing many at once
	// takes ownership of their cache lines much faster than writing them one by
	// one.
	clear(x.entries[len(x.entries):][:min(limit, scan.BatchSize/2)])
	return limit
}

func (x *Index) findKeys(c *Comparer, b *Batch) {
	if x.Counted {
		b.skipCounts(x.text)
	}
	x.keys = b.FindKeys(c.Coder, x.text, x.keys, x.StopAtSuspect)
	x.stoppedAtSuspect = b.StoppedAtSuspect
}

// StoppedAtSuspect reports whether indexing has stopped before a suspect line,
// which happens only if x.StopAtSuspect is set.
func (x *Index) StoppedAtSuspect() bool { return x.stoppedAtSuspect }

// addBatch adds the lines of b to the index. It writes each line into the
// sentinel's slot, and advances to the next slot only if the line is a leader.
func (x *Index) addBatch(c *Comparer, b *Batch) {
	last := uint32(x.Len())
	entries := x.entries[:cap(x.entries)]
	stops, keys, steps := b.Stops[:len(b.Lines)], b.Keys[:len(b.Lines)], b.Comparisons[:len(b.Lines)]
	start := uint32(x.End())
	stepIsFromLeader := false // the previous line has the leader's key, so steps[i] compares with the leader
	for i, line := range b.Lines {
		e := unchecked.At(entries, last+1)
		key, keySize := keys[i].Start, min(keys[i].Len(), maxCodedSize)
		e.Start, e.HasDisorder = start, false
		e.size, e.countSize = uint32(line.Len()), uint8(line.Start-start)
		e.keyStart, e.keySize = key, uint16(keySize)
		start = stops[i]

		shared, rise := int(steps[i].Shared), steps[i].Rise*c.direction
		if stepIsFromLeader && rise >= c.minRise && shared < c.keyLimit {
			column := columnOf(shared)
			at := column * columnSize
			e.Code = c.keyCodes.code(column, columnValue(x.keyText, int(key)+at, keySize-at))
			last += uint32(-rise) >> 31 // adds 0 for an equal line; equal lines are too common to branch on
			continue
		}
		sameKey := stepIsFromLeader && rise == 0
		sign := x.compareWithLeader(c, e, unchecked.At(entries, last), sameKey)
		if sign > 0 {
			last++
		}
		stepIsFromLeader = sameKey || sign >= 0
	}
	x.setEnd(int(last), start)
	x.Lines += int64(len(b.Lines))
	c.linesIndexed += int64(len(b.Lines))
}

// compareWithLeader compares the line of e with the leader of last. sameKey
// says that their keys are known to be equal. If e is greater, it gets its
// code. If it is less, last.HasDisorder is set.
func (x *Index) compareWithLeader(c *Comparer, e, last *Entry, sameKey bool) (sign int) {
	var line, own Line
	x.Leader(&line, e)
	leader := &own
	if last == &x.entries[0] {
		leader = &x.droppedLeader
	} else {
		x.Leader(leader, last)
	}

	switch {
	case leader.Text == nil:
		sign, e.Code = 1, c.InitialCode(&line)
	case sameKey:
		sign, e.Code = c.compareLines(&line, leader, 0)
	default:
		sign, e.Code = c.compare(&line, leader)
	}
	if sign < 0 {
		last.HasDisorder = true
	}
	return sign
}

// setEnd makes last the final entry with a leader, and puts the sentinel after
// it at the given offset of the text.
func (x *Index) setEnd(last int, offset uint32) {
	x.entries = x.entries[:last+2]
	x.entries[last+1] = Entry{Start: offset}
	if x.keys != nil {
		e := &x.entries[last] // entry 0 has no key
		x.keys = x.keys[:e.keyStart+uint32(e.keySize)]
	}
}
