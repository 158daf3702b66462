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

// speedModel is what has lately been measured. Times are in nanoseconds.
type speedModel struct {
	workers     int
	writeTime   movingAverage // time for each stored byte
	waitTime    movingAverage // how much of that is for the disk
	codedRatio  movingAverage // coded bytes for each of text
	averageSize float64       // the size of text that a level is chosen for
	backlog     int           // stored bytes that are packed, and not yet written

	// How many times the typical time and size a compressor has had. What it shows of the
	// text and the cores holds about as well for the other, which so need not be tried.
	scale cost
}

// A cost is what a level takes and leaves, for each coded byte.
type cost struct{ time, size float64 }

// typicalCosts is what the levels do to logs and source code.
var typicalCosts = [numLevels]cost{Lines: {0, 1}, S2: {2.8, 0.62}, Zstd: {7, 0.44}}

var unscaled = cost{1, 1}

const (
	// diskWindow is the bytes over which writes are averaged. A kernel that holds writers
	// back does so in rare, long pauses.
	diskWindow = 32 << 20
	// textWindow is the same for what depends on the text.
	textWindow = 4 << 20
	// idleWindow is how much text passes without a compressor before the scale fades, so that
	// one which did badly on some text is tried again on other.
	idleWindow = 64 << 20

	// roundTripFactor is a compressor's whole cost, for each unit of its time to pack.
	roundTripFactor = 4.0 / 3
)

func newSpeedModel(workers int) speedModel {
	// The first write also creates a file, so it is not taken for the disk's speed by itself.
	initial := movingAverage{bytes: 1 << 20}
	return speedModel{workers: workers, writeTime: initial, waitTime: initial, codedRatio: movingAverage{1, 1}, scale: unscaled}
}

// fastestLevel returns the level, from least on, that should take the least time for some text.
func (s *speedModel) fastestLevel(minLevel Level, size int) (best Level) {
	// Any backlog would make a scrap of text free, but compressing that saves nothing.
	s.averageSize += (float64(size) - s.averageSize) / 8
	coded := max(float64(size), s.averageSize) * s.codedRatio.value()
	idleTime := float64(s.backlog) * s.writeTime.value()
	bestTime := math.Inf(1)
	for level := minLevel; level < numLevels; level++ {
		c := s.expectedCost(level)
		computing := max(coded*c.time*roundTripFactor-idleTime, 0)
		storing := coded * c.size * s.timePerStoredByte()
		if total := computing + storing; total < bestTime {
			best, bestTime = level, total
		}
	}
	return best
}

// expectedCost returns what a level should do to the next text.
func (s *speedModel) expectedCost(level Level) cost {
	if level == Lines {
		return typicalCosts[Lines]
	}
	return cost{typicalCosts[level].time * s.scale.time, typicalCosts[level].size * s.scale.size}
}

// timePerStoredByte returns the workers' time for each stored byte. A copy to the cache takes one of them.
// The disk itself holds up all, and will again when the byte is read. That counts for more than
// twice, as reads and writes never overlap with work as well as they might.
func (s *speedModel) timePerStoredByte() float64 {
	const waitWeight = 3
	copying := s.writeTime.value() - s.waitTime.value()
	return copying + waitWeight*float64(s.workers)*s.waitTime.value()
}

// storedRatio returns the stored bytes for each of text, at a level.
func (s *speedModel) storedRatio(level Level) float64 {
	return s.codedRatio.value() * s.expectedCost(level).size
}

func (s *speedModel) recordPacked(chosen Level, r PackResult) {
	if r.Coded == 0 {
		return
	}
	s.backlog += r.Stored
	coded := float64(r.Coded)
	s.codedRatio.add(coded, float64(r.Text.Sum()), textWindow)
	if chosen == Lines {
		s.scale.moveToward(unscaled, coded/idleWindow)
		return
	}
	time, size := float64(r.Time)/coded, float64(r.Stored)/coded
	s.scale.moveToward(cost{time / typicalCosts[chosen].time, size / typicalCosts[chosen].size}, coded/textWindow)
}

func (s *speedModel) recordWrite(stored int, took, waited time.Duration) {
	s.backlog = max(s.backlog-stored, 0)
	s.writeTime.add(float64(took), float64(stored), diskWindow)
	s.waitTime.add(float64(waited), float64(stored), diskWindow)
}

// moveToward moves c a share of the way to another.
func (c *cost) moveToward(target cost, fraction float64) {
	fraction = min(fraction, 1)
	c.time += fraction * (target.time - c.time)
	c.size += fraction * (target.size - c.size)
}

// A movingAverage is an amount for each byte, in which recent bytes count most.
type movingAverage struct{ amount, bytes float64 }

// add lets what came before fade, by about two thirds for each memory bytes.
func (m *movingAverage) add(amount, bytes, window float64) {
	kept := window / (window + bytes)
	m.amount = m.amount*kept + amount
	m.bytes = m.bytes*kept + bytes
}

func (m *movingAverage) value() float64 { return m.amount / max(m.bytes, 1) }
