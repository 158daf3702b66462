package effort

import (
	"math"
	"time"
)

// The quickest level is the one that takes the least of the workers' time, and a compressor
// pays in two ways. Each byte that it saves is one less to write and to read back. And while
// the disk is busy with text that is packed already, the next could not be written anyway, so
// that much of its time is free. On a fast disk with few cores neither amounts to much. With
// a slow disk the first does, and with many cores the second, as they pack text sooner than
// any one file takes it.

// speed is what has lately been measured. Times are in nanoseconds.
type speed struct {
	workers int
	writing mean    // time for each stored byte
	waiting mean    // how much of that is for the disk
	coded   mean    // coded bytes for each of text
	usual   float64 // the size of text that a level is chosen for
	backlog int     // stored bytes that are packed, and not yet written

	// How many times the typical time and size a compressor has had. What it shows of the
	// text and the cores holds about as well for the other, which so need not be tried.
	scale compressor
}

// A compressor is what a level takes and leaves, for each coded byte.
type compressor struct{ time, size float64 }

// typical is what the levels do to logs and source code.
var typical = [levels]compressor{Lines: {0, 1}, S2: {2.8, 0.62}, Zstd: {7, 0.44}}

var unscaled = compressor{1, 1}

const (
	// diskMemory is the bytes over which writes are averaged. A kernel that holds writers
	// back does so in rare, long pauses.
	diskMemory = 32 << 20
	// textMemory is the same for what depends on the text.
	textMemory = 4 << 20
	// idleMemory is how much text passes without a compressor before the scale fades, so that
	// one which did badly on some text is tried again on other.
	idleMemory = 64 << 20

	// withUnpacking is a compressor's whole cost, for each unit of its time to pack.
	withUnpacking = 4.0 / 3
)

func newSpeed(workers int) speed {
	// The first write also creates a file, so it is not taken for the disk's speed by itself.
	quick := mean{bytes: 1 << 20}
	return speed{workers: workers, writing: quick, waiting: quick, coded: mean{1, 1}, scale: unscaled}
}

// quickest returns the level, from least on, that should take the least time for some text.
func (s *speed) quickest(least Level, size int) (best Level) {
	// Any backlog would make a scrap of text free, but compressing that saves nothing.
	s.usual += (float64(size) - s.usual) / 8
	coded := max(float64(size), s.usual) * s.coded.value()
	free := float64(s.backlog) * s.writing.value()
	bestTime := math.Inf(1)
	for level := least; level < levels; level++ {
		c := s.expect(level)
		computing := max(coded*c.time*withUnpacking-free, 0)
		storing := coded * c.size * s.price()
		if total := computing + storing; total < bestTime {
			best, bestTime = level, total
		}
	}
	return best
}

// expect returns what a level should do to the next text.
func (s *speed) expect(level Level) compressor {
	if level == Lines {
		return typical[Lines]
	}
	return compressor{typical[level].time * s.scale.time, typical[level].size * s.scale.size}
}

// price returns the workers' time for each stored byte. A copy to the cache takes one of them.
// The disk itself holds up all, and will again when the byte is read. That counts for more than
// twice, as reads and writes never overlap with work as well as they might.
func (s *speed) price() float64 {
	const waits = 3
	copying := s.writing.value() - s.waiting.value()
	return copying + waits*float64(s.workers)*s.waiting.value()
}

// ratio returns the stored bytes for each of text, at a level.
func (s *speed) ratio(level Level) float64 { return s.coded.value() * s.expect(level).size }

func (s *speed) packed(chosen Level, r Result) {
	if r.Coded == 0 {
		return
	}
	s.backlog += r.Stored
	coded := float64(r.Coded)
	s.coded.add(coded, float64(r.Text.Sum()), textMemory)
	if chosen == Lines {
		s.scale.approach(unscaled, coded/idleMemory)
		return
	}
	time, size := float64(r.Time)/coded, float64(r.Stored)/coded
	s.scale.approach(compressor{time / typical[chosen].time, size / typical[chosen].size}, coded/textMemory)
}

func (s *speed) wrote(stored int, took, waited time.Duration) {
	s.backlog = max(s.backlog-stored, 0)
	s.writing.add(float64(took), float64(stored), diskMemory)
	s.waiting.add(float64(waited), float64(stored), diskMemory)
}

// approach moves c a share of the way to another.
func (c *compressor) approach(to compressor, share float64) {
	share = min(share, 1)
	c.time += share * (to.time - c.time)
	c.size += share * (to.size - c.size)
}

// A mean is an amount for each byte, in which recent bytes count most.
type mean struct{ amount, bytes float64 }

// add lets what came before fade, by about two thirds for each memory bytes.
func (m *mean) add(amount, bytes, memory float64) {
	kept := memory / (memory + bytes)
	m.amount = m.amount*kept + amount
	m.bytes = m.bytes*kept + bytes
}

func (m *mean) value() float64 { return m.amount / max(m.bytes, 1) }
