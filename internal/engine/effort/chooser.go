package effort

import (
	"sync"
	"time"
)

// A Chooser picks the level for each stretch of text that is bound for one disk, and keeps
// count. It is safe for concurrent use.
type Chooser struct {
	fixed Level
	auto  bool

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

// Auto returns a Chooser that picks the quickest of the levels that the space allows, for
// so many workers. It calls survey now and then, one call at a time. A nil survey means no end
// of space.
func Auto(workers int, measure func() DiskSpace) *Chooser {
	return &Chooser{auto: true, speed: newSpeedModel(workers), space: spacePolicy{measure: measure}}
}

// Choose returns the level for so much text. Packed must follow.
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

// A PackResult is what became of the text that a level was chosen for.
type PackResult struct {
	Text          Totals        // by the level that it got, which is lower where it would not shrink
	Coded, Stored int           // its size before the compressor, and after
	Time          time.Duration // that the compressor took
}

// RecordPacked notes text that is ready to be written.
func (c *Chooser) RecordPacked(chosen Level, r PackResult) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for level, size := range r.Text {
		c.totals[level] += size
	}
	if !c.auto {
		return
	}
	c.speed.recordPacked(chosen, r)
	if chosen == Lines {
		c.space.linesOnlyBytes -= r.Text.Sum() - int64(r.Stored)
	}
}

// IsAdaptive reports whether c, which may be nil, has any use for RecordWrite.
func (c *Chooser) IsAdaptive() bool { return c != nil && c.auto }

// RecordWrite notes how long a write of packed text took, and how much of that it waited for the disk.
func (c *Chooser) RecordWrite(stored int, took, waited time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.speed.recordWrite(stored, took, waited)
}

// Totals returns the count so far.
func (c *Chooser) Totals() Totals {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.totals
}
