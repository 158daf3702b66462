package effort

// A Survey is what is known of the room for runs.
type Survey struct {
	Free     int64 // bytes; negative if unknown
	InMemory bool  // they are on a tmpfs
	Input    int64 // the size of all the text that is expected; 0 if unknown
}

// Space comes before speed, so it sets the least level. What a light block, one without a
// compressor, costs over S2 is not known without trying, but it is less than its size. So
// all of them together are held to a share of the free space, however long the input proves.
type space struct {
	survey func() Survey
	latest Survey // less what has been chosen for since
	credit int    // how much more text may go by that
	near   bool   // the input may come near the free space, which stays true as it is spilled
	light  int64  // the size of the light blocks, counting those under way as their text
}

const (
	lightShare = 10 // light blocks may take one part in so many of the free space

	// Others write to the disk too, so a survey holds only for this much text.
	surveyStride = 16 << 20
)

// least returns the least level for some more text, after so much, of which S2 leaves a ratio.
func (s *space) least(size int, done int64, ratio float64) Level {
	if s.survey == nil {
		return Lines
	}
	if s.credit < size {
		s.latest, s.credit = s.survey(), surveyStride
	}
	s.credit -= size
	if s.latest.Free < 0 {
		return S2
	}
	s.latest.Free = max(s.latest.Free-int64(size), 0)

	const margin = 1.25 // the rest of the input may compress less well
	free, rest := s.latest.Free, max(s.latest.Input-done, 0)
	s.near = s.near || rest > free/2
	switch {
	case float64(rest)*ratio*margin > float64(free):
		return Zstd
	case s.latest.InMemory, s.near, s.light+int64(size) > free/lightShare:
		return S2
	}
	return Lines
}
