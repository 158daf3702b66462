package spill

import (
	"math"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/effort"
)

// FixedEffort returns a Chooser that always picks the level of the given codec. codec.Auto becomes S2, for
// callers that know nothing about the disk.
func FixedEffort(kind codec.Kind) *effort.Chooser {
	switch kind {
	case codec.None:
		return effort.Fixed(effort.None)
	case codec.Zstd:
		return effort.Fixed(effort.Zstd)
	}
	return effort.Fixed(effort.S2)
}

func (s *Store) newChooser() *effort.Chooser {
	if s.config.Codec == codec.Auto {
		chooser := effort.Auto(s.config.Workers(), s.diskSpace)
		chooser.SetWriters(s.laneCount())
		chooser.UseTimings(s.config.Timings)
		return chooser
	}
	return FixedEffort(s.config.Codec)
}

// diskSpace reports the free space of the fullest directory. The directories are not added up, because they
// receive runs in turn, and several of them may be on one disk.
func (s *Store) diskSpace() effort.DiskSpace {
	space := effort.DiskSpace{Free: math.MaxInt64, InputSize: s.inputSize()}
	s.mu.Lock()
	defer s.mu.Unlock()
	volumes := s.openLane(0).volumes
	for i := range volumes {
		v := &volumes[i] // not a copy, since a worker may be writing to it
		space.Free = min(space.Free, s.config.FreeSpace(v.dir))
		if v.inMemory {
			space.InMemory = true
			space.Free = min(space.Free, s.config.headroom())
		}
	}
	return space
}

// Efforts returns how much text has been stored at each level. Runs that went through a compress program are
// not counted.
func (s *Store) Efforts() effort.Totals {
	if s.StoredBytes == 0 {
		return effort.Totals{}
	}
	return s.chooser().Totals()
}
