package lineset

import (
	"bytes"
	"hash/maphash"
	"slices"
	"sync"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/unchecked"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

// A hashedLine is the position of a line in a chunk, and the hash of its key. It has two words, so
// that it is passed in registers.
type hashedLine struct {
	bounds uint64 // its start in the upper half, and its end in the lower half
	hash   uint64
}

func packBounds(start, end uint32) uint64 { return uint64(start)<<32 | uint64(end) }

func (l hashedLine) start() int { return int(l.bounds >> 32) }

func (l hashedLine) len() int { return int(uint32(l.bounds)) - l.start() }

// in returns the line, without its delimiter, given the text of its chunk.
func (l hashedLine) in(text []byte) []byte { return text[l.start():uint32(l.bounds)] }

// A hasher finds the lines of a chunk and hashes their keys, for one goroutine.
type hasher struct {
	lines []hashedLine // the result for the latest chunk

	coder  *order.Coder
	seed   maphash.Seed
	finder scan.Finder
	batch  [scan.BatchSize]scan.Span

	// In real text, a few lines such as "" and "}" make up much of the whole. If dropsCopies is set, a
	// line is left out if it is identical to a recent one of the same chunk. Two small direct-mapped
	// caches find those copies on all workers, without any access to main memory.
	dropsCopies   bool
	batchesToSkip int                    // how many calls of dropAdjacentCopies will keep all their lines without looking at them
	recentShort   [1 << cacheBits]uint64 // lines of up to maxShort bytes, each packed into a word with its length
	recentLong    [1 << cacheBits]uint32 // indexes in lines; an entry from an earlier chunk is harmless, since its line is compared
}

const (
	cacheBits = 12
	maxShort  = 7
)

func newHasher(o *order.Order, seed maphash.Seed, dropsCopies bool) *hasher {
	return &hasher{coder: order.NewCoder(o), seed: seed, dropsCopies: dropsCopies}
}

// hash sets h.lines for a chunk, which must have mem.Slack bytes of spare capacity.
func (h *hasher) hash(text []byte) {
	h.lines = h.lines[:0]
	clear(h.recentShort[:])
	for at := 0; at < len(text); {
		found := h.finder.Find(h.batch[:], text, at, h.coder.Delimiter())
		at = int(found[len(found)-1].End) + 1
		if h.dropsCopies {
			found = h.dropAdjacentCopies(found, text)
			found = h.dropShortCopies(found, text)
		}
		start := len(h.lines)
		h.lines = slices.Grow(h.lines, len(found))[:start+len(found)]
		h.hashBatch(h.lines[start:], found, text)
		if h.dropsCopies {
			h.dropLongCopies(start, text)
		}
	}
}

func (h *hasher) hashBatch(dst []hashedLine, lines []scan.Span, text []byte) {
	for i, line := range lines {
		dst[i].bounds = packBounds(line.Start, line.End)
	}
	if h.coder.Plain() {
		hashPlainLines(dst, text, h.seed)
		return
	}
	for i := range dst {
		dst[i].hash = maphash.Bytes(h.seed, h.coder.WholeKey(dst[i].in(text)))
	}
}

// hashPlainLines is a function of its own so that its loop keeps few values on the stack. Within
// hashBatch, the same loop took four times as long.
//
//go:noinline
func hashPlainLines(lines []hashedLine, text []byte, seed maphash.Seed) {
	for i := range lines {
		lines[i].hash = maphash.Bytes(seed, lines[i].in(text))
	}
}

// dropAdjacentCopies returns lines without those that are identical to the line before them. That is the
// cheapest test for an input that repeats one line many times in a row, as a log may repeat a message.
// Other inputs would only lose time, so the test pauses whenever it drops few lines.
func (h *hasher) dropAdjacentCopies(lines []scan.Span, text []byte) []scan.Span {
	if h.batchesToSkip > 0 {
		h.batchesToSkip--
		return lines
	}
	kept := lines[:1]
	previous := lines[0].In(text)
	for _, line := range lines[1:] {
		if current := line.In(text); !bytes.Equal(current, previous) {
			kept, previous = append(kept, line), current
		}
	}
	if len(kept) > len(lines)/2 {
		const pause = 31
		h.batchesToSkip = pause
	}
	return kept
}

// dropShortCopies returns lines without those that are in h.recentShort, and puts the other short
// lines there. The processor could not predict whether a line is short or a copy, so both conditions
// are written such that they compile to conditional moves.
func (h *hasher) dropShortCopies(lines []scan.Span, text []byte) []scan.Span {
	const fibonacciMultiplier = 0x9E3779B97F4A7C15 // multiplying by it mixes all bits of a word into the top bits
	kept := 0
	for _, line := range lines {
		size := uint64(min(line.Len(), maxShort))
		word := unchecked.LoadLittle(text, int(line.Start))&(1<<(8*size%64)-1) | (size+1)<<(8*maxShort)
		entry := &h.recentShort[word*fibonacciMultiplier>>(64-cacheBits)]
		old, keep := *entry, 1
		if old == word {
			keep = 0
		}
		if line.Len() > maxShort {
			word, keep = old, 1
		}
		*entry = word
		lines[kept] = line
		kept += keep
	}
	return lines[:kept]
}

// dropLongCopies removes from h.lines[start:] the lines that h.recentLong shows to be copies.
func (h *hasher) dropLongCopies(start int, text []byte) {
	kept := start
	for _, line := range h.lines[start:] {
		entry := &h.recentLong[line.hash%(1<<cacheBits)]
		if i := int(*entry); i < kept && h.lines[i].hash == line.hash && bytes.Equal(h.lines[i].in(text), line.in(text)) {
			continue
		}
		*entry = uint32(kept)
		h.lines[kept] = line
		kept++
	}
	h.lines = h.lines[:kept]
}

// DropCopies returns a Transform that drops most of the lines that are identical to a line shortly
// before them. It needs no Set, and saves a sort under -u much of its work on repetitive text. byBytes
// is the order that compares the lines as bytes.
func DropCopies(byBytes *order.Order) lineio.Transform {
	seed := maphash.MakeSeed()
	hashers := sync.Pool{New: func() any { return newHasher(byBytes, seed, true) }}
	return func(dst, text []byte, _ int64) []byte {
		h := hashers.Get().(*hasher)
		defer hashers.Put(h)
		h.hash(text)
		dst = mem.Grow(dst, len(text)+mem.Slack)
		for _, line := range h.lines {
			dst = mem.AppendFixed(dst, line.in(text)[:line.len()+1], mem.Slack)
		}
		return dst
	}
}
