package effort

// DiskSpace describes the space that is available for runs, and how much text is to go there.
type DiskSpace struct {
	Free      int64 // in bytes; negative if unknown
	InMemory  bool  // runs are stored on a tmpfs
	InputSize int64 // the size of all the text that is expected; 0 if unknown
}

// A spacePolicy sets the minimum level from the free space, because not running out of space matters more
// than speed.
//
// How much space a block wastes at level Lines, compared with S2, is unknown without compressing it, but the
// waste is less than the block's size. So all blocks at level Lines together are limited to a fraction of the
// free space. That bounds the waste however long the input turns out to be.
type spacePolicy struct {
	measure        func() DiskSpace
	latest         DiskSpace // the last measurement, minus the text seen since
	validFor       int       // how much more text may pass before the next measurement
	inputIsLarge   bool      // the remaining input has exceeded half of the free space; never reset
	linesOnlyBytes int64     // the stored size of all blocks at level Lines, or the text size until packed
}

const (
	linesOnlyDivisor = 10 // blocks at level Lines may take a tenth of the free space

	// Other programs write to the disk too, so the free space is measured again after this much text.
	measureInterval = 16 << 20
)

// minLevel returns the lowest level allowed for the next size bytes of text. done is how much text has been
// packed so far, and s2Ratio is the expected number of stored bytes per byte of text at level S2.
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
