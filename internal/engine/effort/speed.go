package effort

import (
	"math"
	"time"
)

// The fastest level is the one that takes the least of the workers' time. A compressor can pay for itself in
// two ways:
//
//	1. Each byte that it saves is one less to write and to read back.
//	2. While the disk is busy with text that is already packed, the next text could not be written
//	   anyway, so that much of the compressor's time costs nothing.
//
// On a fast disk with few cores, neither amounts to much. The first matters on a slow disk. The second
// matters with many cores, which pack text faster than the files can accept it.

// A speedModel predicts the time that each level would take, from recent measurements. Times are in
// nanoseconds.
type speedModel struct {
	workers     int
	writers     int           // how many of the workers can write at once
	writeTime   movingAverage // the time to write one stored byte
	waitTime    movingAverage // the part of writeTime that is spent waiting for the disk
	codedRatio  movingAverage // coded bytes per byte of text
	averageSize float64       // the average size passed to Choose
	backlog     int           // stored bytes that are packed but not yet written

	// scale is the ratio of the measured costs to typicalCosts. It reflects the text and the processor, which
	// affect S2 and zstd about equally, so measuring one compressor also predicts the other.
	scale cost
}

// A cost is the compression time and the stored size of a level, per coded byte.
type cost struct{ time, size float64 }

// typicalCosts holds the cost of each level on logs and source code.
var typicalCosts = [numLevels]cost{Lines: {0, 1}, S2: {2.8, 0.62}, Zstd: {7, 0.44}}

var unscaled = cost{1, 1}

const (
	// diskWindow is the number of bytes over which write times are averaged. It is large because a kernel
	// that throttles writers does so in rare, long pauses.
	diskWindow = 32 << 20
	// textWindow is the number of bytes over which the measurements that depend on the text are averaged.
	textWindow = 4 << 20
	// idleWindow is the number of bytes at level Lines over which the scale fades back to 1. A compressor
	// that did badly on some text is thus tried again on later text.
	idleWindow = 64 << 20

	// roundTripFactor is the time to compress and later decompress, relative to the time to compress.
	roundTripFactor = 4.0 / 3
)

func newSpeedModel(workers int) speedModel {
	// The first write also creates a file, and so is slow. The averages start as if 1 MiB had been written in
	// no time, so that this write alone does not make the disk look slow.
	initial := movingAverage{bytes: 1 << 20}
	return speedModel{workers: workers, writers: 1, writeTime: initial, waitTime: initial, codedRatio: movingAverage{1, 1}, scale: unscaled}
}

// fastestLevel returns the level, no lower than minLevel, that should take the least time for size bytes of
// text.
func (s *speedModel) fastestLevel(minLevel Level, size int) (best Level) {
	// A very short text is treated as one of average size. Otherwise any backlog would make it look free to
	// compress, although compressing it saves nothing.
	s.averageSize += (float64(size) - s.averageSize) / 8
	coded := max(float64(size), s.averageSize) * s.codedRatio.value()
	idleTime := float64(s.backlog) * s.writeTime.value() / float64(s.writers)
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

// expectedCost predicts the cost of a level for the next text.
func (s *speedModel) expectedCost(level Level) cost {
	if level == Lines {
		return typicalCosts[Lines]
	}
	return cost{typicalCosts[level].time * s.scale.time, typicalCosts[level].size * s.scale.size}
}

// timePerStoredByte returns how much of the workers' time one stored byte costs. Copying it to the page cache
// occupies one worker. Waiting for the disk holds up all workers, and does so again when the byte is read
// back. The wait counts three times rather than twice, because I/O never overlaps perfectly with other work.
// Writers that share a disk also wait for each other, so each measures a multiple of the disk's own time.
func (s *speedModel) timePerStoredByte() float64 {
	const waitWeight = 3
	copying := s.writeTime.value() - s.waitTime.value()
	return copying + waitWeight*float64(s.workers)*s.waitTime.value()/float64(s.writers)
}

// storedRatio predicts the number of stored bytes per byte of text at a level.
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

// moveToward moves c the given fraction of the way to target.
func (c *cost) moveToward(target cost, fraction float64) {
	fraction = min(fraction, 1)
	c.time += fraction * (target.time - c.time)
	c.size += fraction * (target.size - c.size)
}

// A movingAverage is an average amount per byte, in which recent bytes have the most weight.
type movingAverage struct{ amount, bytes float64 }

// add adds a sample. Earlier samples lose about two thirds of their weight for every window bytes that are
// added.
func (m *movingAverage) add(amount, bytes, window float64) {
	kept := window / (window + bytes)
	m.amount = m.amount*kept + amount
	m.bytes = m.bytes*kept + bytes
}

func (m *movingAverage) value() float64 { return m.amount / max(m.bytes, 1) }
