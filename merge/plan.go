package merge

import (
	"slices"
)

// maxFanIn is the default limit on the sources in one merge. Beyond it, the
// heap and the windows exceed the caches by so much that a second pass is no
// slower.
const maxFanIn = 1024

// passLimits limits how many sources can be merged at once.
type passLimits struct {
	memory  int64
	files   int // 0 for no limit
	sources int

	madeKeys bool // keys are not substrings of their lines, so each source needs a key buffer
}

// countThatFit returns how many sources from the start of srcs can be open
// together. It always allows two, or no merge could be done at all.
func (c passLimits) countThatFit(srcs []Source) int {
	var memory int64
	files := 0
	for i, s := range srcs {
		memory += s.Memory + int64(s.minBufferSizes(c.madeKeys).size())
		files += s.Files
		if i >= 2 && (i >= c.sources || memory > c.memory || c.files > 0 && files > c.files) {
			return i
		}
	}
	return len(srcs)
}

// mergePass merges batches of neighbouring sources, which keeps equal lines in
// order, and returns the new list of sources. It stops as soon as that list can
// be merged at once.
func (c passLimits) mergePass(srcs []Source, merge func([]Source) (Source, error)) (done []Source, err error) {
	for len(srcs) > 1 && !c.allFit(done, srcs) {
		// Assume that the result of a batch needs as much as its most demanding
		// source.
		n := c.countThatFit(srcs)
		result := Source{Run: true}
		for _, s := range srcs[:n] {
			result.LongestLine = max(result.LongestLine, s.LongestLine)
			result.Files = max(result.Files, s.Files)
		}
		// Merge no more sources than it takes to make the rest fit.
		after := append(slices.Clip(done), result)
		for n > 2 && c.allFit(after, srcs[n-1:]) {
			n--
		}
		result, err = merge(srcs[:n])
		if err != nil {
			return nil, err
		}
		done = append(done, result)
		srcs = srcs[n:]
	}
	return append(done, srcs...), nil
}

func (c passLimits) allFit(a, b []Source) bool {
	n := len(a) + len(b)
	return n <= c.sources && c.countThatFit(slices.Concat(a, b)) == n
}
