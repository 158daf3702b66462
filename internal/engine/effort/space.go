package effort

// A DiskSpace is what is known of the room for runs.
type DiskSpace struct {
	Free      int64 // bytes; negative if unknown
	InMemory  bool  // they are on a tmpfs
	InputSize int64 // the size of all the text that is expected; 0 if unknown
}

// Space comes before speed, so it sets the least level. What a light block, one without a
// compressor, costs over S2 is not known without trying, but it is less than its size. So
// all of them together are held to a share of the free space, however long the input proves.
type spacePolicy struct {
	measure        func() DiskSpace
	latest         DiskSpace // less what has been chosen for since
	validFor       int       // how much more text may go by that
	inputIsLarge   bool      // the input may come near the free space, which stays true as it is spilled
	linesOnlyBytes int64     // the size of the light blocks, counting those under way as their text
}

const (
	linesOnlyDivisor = 10 // light blocks may take one part in so many of the free space

	// Others write to the disk too, so a survey holds only for this much text.
	measureInterval = 16 << 20
)

// minLevel returns the least level for some more text, after so much, of which S2 leaves a ratio.
func (s *spacePolicy) minLevel(size int, done int64, s2Ratio float64) Level {
	if s.measure == nil {
		return Lines
	}
	if s.validFor < size {
		s.latest, s.validFor = s.measure(), measureInterval
	}
	s.validFor -= size
	if s.latest.Free < 0 {
		return S2
	}
	s.latest.Free = max(s.latest.Free-int64(size), 0)

	const margin = 1.25 // the rest of the input may compress less well
	free, remaining := s.latest.Free, max(s.latest.InputSize-done, 0)
	s.inputIsLarge = s.inputIsLarge || remaining > free/2
	switch {
	case float64(remaining)*s2Ratio*margin > float64(free):
		return Zstd
	case s.latest.InMemory, s.inputIsLarge, s.linesOnlyBytes+int64(size) > free/linesOnlyDivisor:
		return S2
	}
	return Lines
}
