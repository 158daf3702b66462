package effort

import (
	"math"
	"time"
)

// A compressor pays in two ways. Each byte that it saves is one less to write and to read
// back. And while the disk is busy with text that is packed already, the next could not be
// written anyway, so that much of its time is free. On a fast disk with few cores neither
// amounts to much. With a slow disk the first does, and with many cores the second, as they
// pack text sooner than any one file takes it.

// speed is what has lately been measured. Times are in nanoseconds.
type speed struct {
	disk    mean // time for each stored byte
	coded   mean // coded bytes for each of text
	backlog int  // stored bytes that are packed, and not yet written

	compressors [levels]compressor
}

// A compressor is what a level takes and leaves, for each coded byte.
type compressor struct{ time, size float64 }

// typical is what the levels do to logs and source code, and stands in until they are tried.
var typical = [levels]compressor{Lines: {0, 1}, S2: {2.5, 0.6}, Zstd: {5.5, 0.4}}

const (
	// diskMemory is the bytes over which writes are averaged. A kernel that holds writers
	// back does so in rare, long pauses.
	diskMemory = 32 << 20
	// textMemory is the same for what depends on the text.
	textMemory = 4 << 20
	// idleMemory is how much text passes before what is known of an unused compressor fades,
	// so that one which did badly on some text is tried again on other.
	idleMemory = 64 << 20

	// withUnpacking is a compressor's whole cost, for each unit of its time to pack.
	withUnpacking = 4.0 / 3
)

func newSpeed() speed { return speed{coded: mean{1, 1}, compressors: typical} }

// quickest returns the level, from least on, that should take the least time for some text.
func (s *speed) quickest(least Level, size int) (best Level) {
	coded := float64(size) * s.coded.value()
	disk := s.disk.value()
	free := float64(s.backlog) * disk
	bestTime := math.Inf(1)
	for level := least; level < levels; level++ {
		c := s.compressors[level]
		computing := max(coded*c.time*withUnpacking-free, 0)
		writingAndReading := 2 * coded * c.size * disk
		if total := computing + writingAndReading; total < bestTime {
			best, bestTime = level, total
		}
	}
	return best
}

// ratio returns the stored bytes for each of text, at a level.
func (s *speed) ratio(level Level) float64 { return s.coded.value() * s.compressors[level].size }

func (s *speed) packed(chosen Level, r Result) {
	if r.Coded == 0 {
		return
	}
	s.backlog += r.Stored
	coded := float64(r.Coded)
	s.coded.add(coded, float64(r.Text.Sum()), textMemory)
	for level := S2; level < levels; level++ {
		if level == chosen {
			measured := compressor{float64(r.Time) / coded, float64(r.Stored) / coded}
			s.compressors[level].approach(measured, coded/textMemory)
		} else {
			s.compressors[level].approach(typical[level], coded/idleMemory)
		}
	}
}

func (s *speed) wrote(stored int, took time.Duration) {
	s.backlog = max(s.backlog-stored, 0)
	s.disk.add(float64(took), float64(stored), diskMemory)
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
