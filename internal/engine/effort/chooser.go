package effort

import (
	"sync"
	"time"
)

// A Chooser picks the compression level for the text that is written to one disk, and counts how much text is
// stored at each level. It is safe for concurrent use.
type Chooser struct {
	fixed   Level
	auto    bool
	timings *Timings // nil to use the measured times

	mu     sync.Mutex
	totals Totals
	speed  speedModel
	space  spacePolicy
}

// Totals is how much text has been stored at each level.
type Totals [numLevels]int64

// Sum returns the size of all the text.
func (t Totals) Sum() (sum int64) {
	for _, size := range t {
		sum += size
	}
	return sum
}

// Fixed returns a Chooser that always picks the same level.
func Fixed(level Level) *Chooser { return &Chooser{fixed: level} }

// Auto returns an adaptive Chooser, which picks the fastest level that the free space allows, assuming that
// the given number of workers compress. It calls measure from time to time, never concurrently, to learn the
// free space. If measure is nil, space is taken to be unlimited.
func Auto(workers int, measure func() DiskSpace) *Chooser {
	return &Chooser{auto: true, speed: newSpeedModel(workers), space: spacePolicy{measure: measure}}
}

// SetWriters tells an adaptive Chooser how many workers can write at once, which by default is 1. It must be called
// before Choose.
func (c *Chooser) SetWriters(writers int) { c.speed.writers = writers }

// Timings replaces the times that an adaptive Chooser is told about, so that a test does not depend on the speed
// or the load of its machine. Each compressor takes its typical time, and a write only waits for the disk.
type Timings struct {
	DiskTimePerByte time.Duration // how long a write waits for each stored byte
}

// UseTimings makes c use t instead of measured times, unless t is nil. It must be called before Choose.
func (c *Chooser) UseTimings(t *Timings) { c.timings = t }

// Choose returns the level for the next size bytes of text. The caller must then call RecordPacked.
func (c *Chooser) Choose(size int) Level {
	if !c.auto {
		return c.fixed
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	minLevel := c.space.minLevel(size, c.totals.Sum(), c.speed.storedRatio(S2))
	level := c.speed.fastestLevel(minLevel, size)
	if level == Lines {
		c.space.linesOnlyBytes += int64(size)
	}
	return level
}

// A PackResult describes the packing of the text of one call of Choose.
type PackResult struct {
	Text          Totals        // its size by actual level, which is lower than chosen if a step saved nothing
	Coded, Stored int           // its size before and after the compressor (S2 or zstd)
	Time          time.Duration // the time spent in the compressor
}

// RecordPacked records that text has been packed at the chosen level and is waiting to be written.
func (c *Chooser) RecordPacked(chosen Level, r PackResult) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for level, size := range r.Text {
		c.totals[level] += size
	}
	if !c.auto {
		return
	}
	if c.timings != nil {
		r.Time = time.Duration(float64(r.Coded) * typicalCosts[chosen].time)
	}
	c.speed.recordPacked(chosen, r)
	if chosen == Lines {
		c.space.linesOnlyBytes -= r.Text.Sum() - int64(r.Stored)
	}
}

// IsAdaptive reports whether c was made by Auto, and so needs calls of RecordWrite. c may be nil.
func (c *Chooser) IsAdaptive() bool { return c != nil && c.auto }

// RecordWrite records a write of stored bytes: how long it took, and how much of that time it waited for the
// disk.
func (c *Chooser) RecordWrite(stored int, took, waited time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timings != nil {
		waited = time.Duration(stored*c.speed.writers) * c.timings.DiskTimePerByte // the writers share the disk
		took = waited
	}
	c.speed.recordWrite(stored, took, waited)
}

// Totals returns how much text has been packed at each level so far.
func (c *Chooser) Totals() Totals {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.totals
}
