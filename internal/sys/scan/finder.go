package scan

import "bytes"

// BatchSize is the most lines that a Finder finds at once. A Finder stops looking once it has BatchSize/2 lines,
// which leaves room for any further lines that end in the same Width bytes.
const BatchSize = 2 * Width

// A Finder finds the lines of a text, a batch at a time. The zero value is ready.
type Finder struct {
	ends           [BatchSize]uint32
	meanLineLength int // in the previous batch
}

// Find returns the next few lines of text, starting at offset from, without their delimiters. It stores them
// in dst, and finds at least one and at most len(dst). The text must end with a delimiter, be shorter than 4
// GiB, and have Width bytes of spare capacity.
func (f *Finder) Find(dst []Span, text []byte, from int, delimiter byte) []Span {
	ends := f.findEnds(text, from, min(len(dst), BatchSize/2), delimiter)
	ends = ends[:min(len(ends), len(dst))]
	dst = dst[:len(ends)]
	start := uint32(from)
	for i, end := range ends {
		dst[i] = Span{start, end}
		start = end + 1
	}
	f.meanLineLength = (int(start) - from) / len(dst)
	return dst
}

func (f *Finder) findEnds(text []byte, from, want int, delimiter byte) []uint32 {
	// For long lines bytes.IndexByte is faster, because it uses wider registers.
	const long = 384
	if f.meanLineLength < long {
		return f.ends[:Ends(f.ends[:], want, text, from, delimiter)]
	}
	ends := f.ends[:0]
	for at := from; at < len(text) && len(ends) < want; at++ {
		at += bytes.IndexByte(text[at:], delimiter)
		ends = append(ends, uint32(at))
	}
	return ends
}
