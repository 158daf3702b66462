package effort

import (
	"slices"
	"testing"
	"time"
)

const (
	chunk = 256 << 10
	mega  = 1 << 20
)

// A model simulates a machine that spills text through a Chooser. Its times are in nanoseconds per byte.
type model struct {
	*Chooser
	copyTime, diskTime float64
	queueLength        int // how many chunks are packed and unwritten whenever the next is begun
	costs              [numLevels]cost

	queue  []int
	stored int64
}

func newModel(measure func() DiskSpace) *model {
	return &model{Chooser: Auto(2, measure), copyTime: 0.4, queueLength: 1, costs: [numLevels]cost{Lines: {0, 1}, S2: {2.6, 0.7}, Zstd: {6, 0.48}}}
}

// spill simulates spilling size bytes of text, and returns how much was stored at each level.
func (m *model) spill(size int) (t Totals) {
	const coded = chunk * 4 / 5
	for range size / chunk {
		level := m.Choose(chunk)
		c := m.costs[level]
		r := PackResult{Coded: coded, Stored: int(coded * c.size), Time: time.Duration(coded * c.time)}
		r.Text[level] = chunk
		m.RecordPacked(level, r)
		t[level] += chunk
		m.stored += int64(r.Stored)
		for m.queue = append(m.queue, r.Stored); len(m.queue) > m.queueLength; m.queue = m.queue[1:] {
			size := float64(m.queue[0])
			m.RecordWrite(m.queue[0], time.Duration(size*(m.copyTime+m.diskTime)), time.Duration(size*m.diskTime))
		}
	}
	return t
}

// expect spills enough for the Chooser to adapt, and then checks that nearly all further text gets one level.
func (m *model) expect(t *testing.T, when string, want Level) {
	t.Helper()
	m.spill(200 * mega)
	if got := m.spill(200 * mega); got[want] < got.Sum()*9/10 {
		t.Errorf("%s: %v, want level %d", when, got, want)
	}
}

func TestEffortFollowsTheDisk(t *testing.T) {
	m := newModel(nil)
	for _, step := range []struct {
		when string
		disk float64
		want Level
	}{
		{"fast", 0, Lines}, {"slower", 2.5, S2}, {"slow", 10, Zstd}, {"less slow", 2.5, S2},
		{"fast again", 0, Lines}, {"slow at once", 10, Zstd}, {"fast at once", 0, Lines},
	} {
		m.diskTime = step.disk
		m.expect(t, step.when, step.want)
	}
}

func TestSlowCopyIsNotTakenForASlowDisk(t *testing.T) {
	m := newModel(nil)
	m.copyTime = 2.5
	m.expect(t, "with slow pages", Lines)
}

func TestTimingsReplaceMeasuredTimes(t *testing.T) {
	m := newModel(nil)
	m.UseTimings(&Timings{})
	m.diskTime = 10
	m.expect(t, "with a slow disk that is given as fast", Lines)

	m = newModel(nil)
	m.UseTimings(&Timings{DiskTimePerByte: 10 * time.Nanosecond})
	m.costs[S2].time, m.costs[Zstd].time = 1000, 1000
	m.expect(t, "with slow compressors and a fast disk that is given as slow", Zstd)
}

func TestIdleCoresCompress(t *testing.T) {
	for waiting, want := range map[int]Level{3: Lines, 15: S2, 63: Zstd} {
		m := newModel(nil)
		m.queueLength = waiting
		m.expect(t, "with text waiting for a fast disk", want)
	}
}

func TestUselessCompressorsAreSkippedAndRetried(t *testing.T) {
	m := newModel(nil)
	m.diskTime, m.queueLength = 10, 0
	useful := m.costs
	m.costs[S2].size, m.costs[Zstd].size = 1, 1
	m.spill(100 * mega)
	if got := m.spill(200 * mega); got[Lines] < got.Sum()*2/3 {
		t.Errorf("on noise: %v", got)
	}
	m.costs = useful
	m.expect(t, "on text again", Zstd)
}

func TestFreeSpaceSetsTheMinimumLevel(t *testing.T) {
	const plenty = 1 << 40
	for name, c := range map[string]struct {
		space DiskSpace
		want  Level
	}{
		"plenty":                  {DiskSpace{Free: plenty, InputSize: plenty / 3}, Lines},
		"a tmpfs":                 {DiskSpace{Free: plenty, InMemory: true}, S2},
		"unknown":                 {DiskSpace{Free: -1}, S2},
		"the input may come near": {DiskSpace{Free: plenty, InputSize: plenty * 2 / 3}, S2},
		"S2 would not do":         {DiskSpace{Free: plenty, InputSize: 2 * plenty}, Zstd},
	} {
		m := newModel(func() DiskSpace { return c.space })
		got := m.spill(100 * mega)
		if got[c.want] < got.Sum()*9/10 || slices.Max(got[:c.want]) > 0 {
			t.Errorf("%s: %v, want level %d", name, got, c.want)
		}
	}
}

func TestLargeInputIsCompressedToItsEnd(t *testing.T) {
	var m *model
	m = newModel(func() DiskSpace { return DiskSpace{Free: 1000*mega - m.stored, InputSize: 600 * mega} })
	if got := m.spill(600 * mega); got[Lines] > 0 {
		t.Error(got)
	}
}

func TestLinesOnlyBlocksTakeATenthOfTheSpaceAtMost(t *testing.T) {
	for _, capacity := range []int64{0, mega, 30 * mega, 2000 * mega} {
		var m *model
		m = newModel(func() DiskSpace { return DiskSpace{Free: max(capacity-m.stored, 0)} })
		linesOnly := m.spill(1000 * mega)[Lines] * 4 / 5
		if linesOnly > capacity/10 || linesOnly < capacity/12-chunk {
			t.Errorf("%d bytes of light blocks in a room of %d", linesOnly, capacity)
		}
	}
}

func TestChangesInFreeSpaceAreNoticed(t *testing.T) {
	free := int64(1 << 40)
	m := newModel(func() DiskSpace { return DiskSpace{Free: free} })
	m.expect(t, "with room", Lines)
	free = 100 * mega
	if got := m.spill(100 * mega); got[Lines] > measureInterval {
		t.Errorf("without room: %v", got)
	}
	free = 1 << 40
	m.expect(t, "with room again", Lines)
}

func TestFixedOnlyCounts(t *testing.T) {
	m := newModel(nil)
	m.Chooser, m.diskTime = Fixed(S2), 100
	m.spill(10 * mega)
	if got := m.Totals(); got != (Totals{S2: 10 * mega}) {
		t.Error(got)
	}
}
