package kway

import (
	"slices"

	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A cursor is at one line of a span. It reads a batch of lines ahead, in a loop of
// its own: finding a line's end and its code is a long chain of loads, which would
// otherwise stand between each of the heap's mispredicted branches and the next.
//
// Entry 0 is the last of the batch before, as the base of entry 1, and the entry
// after the batch only tells where the unread text starts.
type cursor struct {
	Span
	at, end   uint // the current entry, and the one after the batch
	batchSize uint // for the next batch; it grows while all of each is used
	based     bool // there is an entry 0

	keys    []byte // Text, if lines are their own keys
	entries [batchLimit]entry
	counts  [batchLimit]int64 // if repeats are counted, how many lines each entry stands for
}

// batchLimit is a power of two, so that reducing an index by it spares a bounds check.
const (
	batchLimit   = 32
	largestBatch = batchLimit - 2
)

// An entry is a line, and the copies of it that follow in its span.
type entry struct {
	code          code // for the entry before as base
	start, key    int  // the offsets of the line, after any count, and of its key
	size, keySize int32
}

func (c *cursor) entry(i uint) *entry { return &c.entries[i%batchLimit] }

func (c *cursor) key() []byte {
	e := c.entry(c.at)
	return c.keys[e.key : e.key+int(e.keySize)]
}

func (c *cursor) line() []byte {
	e := c.entry(c.at)
	return c.Text[e.start : e.start+int(e.size)]
}

// seek forgets the batch, so that the next line is the one at an offset, and has
// no base.
func (c *cursor) seek(offset int) {
	c.at, c.end = 0, 1
	c.entries[0] = entry{}
	c.entries[1].start = offset
	c.based = false
	c.batchSize = 1
}

// advance moves c to its next entry, and reports false if there is none.
func (m *Merger) advance(c *cursor) bool {
	c.at++
	return c.at < c.end || m.readBatch(c)
}

func (m *Merger) readBatch(c *cursor) bool {
	unread := c.entry(c.end).start
	if unread == len(c.Text) {
		return false
	}
	c.entries[0] = *c.entry(c.end - 1)
	if m.coder.Plain() && m.coder.Repeats() != order.Count {
		c.keys = c.Text
		c.end, unread = c.readPlain(unread, m.coder.Delimiter())
	} else {
		c.end, unread = c.readAny(unread, m.coder)
	}
	c.entry(c.end).start = unread
	c.at = 1
	if !c.based {
		c.entries[1].code = newCode(c.key(), 0)
		c.based = true
	}
	c.batchSize = min(2*c.batchSize, m.batchSize)
	return true
}

// readPlain is readAny for the usual case: lines that are their own keys, uncounted.
func (c *cursor) readPlain(at int, delimiter byte) (end uint, unread int) {
	text := c.Text
	above := c.entries[0].start
	for end = 1; end <= c.batchSize && at < len(text); {
		shared, size := scan.Follow(text, above, at, delimiter)
		keySize := min(size, longestKey)
		e := c.entry(end)
		e.start, e.key = at, at
		e.size, e.keySize = int32(size), int32(keySize)
		e.code = codeAt(text, at, keySize, min(shared, keySize)) & unlessSame(shared, keySize)
		above = at
		at += size + 1
		// A copy's entry is left to be overwritten, which takes no branch.
		if shared <= size || end == 1 {
			end++
		}
	}
	return end, at
}

// unlessSame returns a mask that makes a code sameKey if its whole key is shared.
func unlessSame(shared, keySize int) uint64 { return uint64(int64(shared-keySize) >> 63) }

// readAny fills the batch with lines from an offset on. It returns the index that
// follows the last entry, and the offset that follows its lines.
func (c *cursor) readAny(at int, coder *order.Coder) (end uint, unread int) {
	text := c.Text
	keys := c.restartKeys(coder)
	for end = 1; end <= c.batchSize && at < len(text); {
		above := c.entry(end - 1)
		count := int64(1)
		if c.Counted {
			var line []byte
			count, line = emit.CutCount(text[at:])
			at = len(text) - len(line)
		}
		shared, size := scan.Follow(text, above.start, at, coder.Delimiter())
		start := at
		at += size + 1
		if shared > size && end > 1 {
			c.counts[(end-1)%batchLimit] += count
			continue
		}

		c.counts[end%batchLimit] = count
		e := c.entry(end)
		end++
		e.start, e.size = start, int32(size)
		if coder.Plain() {
			keySize := min(size, longestKey)
			e.key, e.keySize = start, int32(keySize)
			e.code = codeAt(text, start, keySize, min(shared, keySize)) & unlessSame(shared, keySize)
			continue
		}
		e.key = len(keys)
		keys = coder.AppendKey(keys, text[start:start+size], 0, order.MaxKey)
		e.keySize = int32(len(keys) - e.key)
		keys = slices.Grow(keys, keySlack)
		e.code = codeFor(keys[e.key:], keys[above.key:above.key+int(above.keySize)])
		if len(keys) > int(c.batchSize)*keyRoom {
			break
		}
	}
	c.keys = keys
	return end, at
}

const (
	// keyRoom is the mean length of key at which a batch ends early, to bound its memory.
	keyRoom = 128
	// keySlack is room for the next key to be made by the quickest means.
	keySlack = 2 * mem.Slack
)

// restartKeys returns the text for a new batch's keys, which holds that of entry 0.
func (c *cursor) restartKeys(coder *order.Coder) []byte {
	if coder.Plain() {
		return c.Text
	}
	base := &c.entries[0]
	keys := append(c.keys[:0], c.keys[base.key:base.key+int(base.keySize)]...)
	base.key = 0
	return slices.Grow(keys, keySlack)
}
