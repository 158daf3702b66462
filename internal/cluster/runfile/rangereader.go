package runfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/merge"
)

// A rangeReader reads the lines of one run that fall in one key range. They lie in consecutive segments, of
// which the first and the last may also hold lines of other ranges.
type rangeReader struct {
	file     *File
	order    *order.Order
	from, to *Bound // nil leaves that end open

	Extent                // where the segments are in the file
	offset  int64         // where the next segment starts
	encoded *bufio.Reader // reads the stored segments
	text    io.Reader     // the current segment's text, or nil
}

const readSize = 64 << 10

// Range returns a source for each run that may have lines in the range with the given number. bounds must be
// the bounds that were passed to Layout.Locate.
func (f *File) Range(o *order.Order, bounds []Bound, number int) (sources []merge.Source, err error) {
	template := rangeReader{file: f, order: o}
	if number > 0 {
		template.from = &bounds[number-1]
	}
	if number < len(bounds) {
		template.to = &bounds[number]
	}
	for _, run := range f.Runs {
		s := template
		if err := s.findSegments(run, number); err != nil {
			return nil, err
		}
		if s.Start < s.End {
			memory := int64(readSize + min(f.LargestSegment, 2*MaxSegmentSize)) // the first and last segments are read whole
			sources = append(sources, merge.Source{Open: s.open, Run: true, LongestLine: f.longestLine(), Memory: memory})
		}
	}
	return sources, nil
}

// longestLine returns an upper bound on the length of a line if a long line has made some segment oversized,
// and otherwise 0.
func (f *File) longestLine() int {
	if f.LargestSegment <= 2*MaxSegmentSize {
		return 0
	}
	return min(f.LargestSegment, lineio.MaxLine)
}

// findSegments sets s.Extent to the segments that may hold lines of the range. The range starts in the last
// index page that starts before the range, and ends in the last page that does not start after the range.
func (s *rangeReader) findSegments(run Run, number int) error {
	firstPage, _ := slices.BinarySearch(run.Ranges, number)
	lastPage, _ := slices.BinarySearch(run.Ranges, number+1)
	entries, err := s.file.page(run, firstPage)
	if err != nil {
		return err
	}
	s.Start = entries[0].Start
	if s.from != nil {
		below, err := s.countBelow(entries, s.from)
		if err != nil {
			return err
		}
		s.Start = entries[max(below-1, 0)].Start
	}

	if lastPage != firstPage {
		if entries, err = s.file.page(run, lastPage); err != nil {
			return err
		}
	}
	below := len(entries)
	if s.to != nil {
		below, err = s.countBelow(entries, s.to)
	}
	s.End = entries[0].Start
	if below > 0 {
		s.End = entries[below-1].End
	}
	return err
}

// countBelow returns how many of the entries' segments start with a line that comes before the bound.
func (s *rangeReader) countBelow(entries []entry, b *Bound) (n int, err error) {
	r := boundComparer{order.NewCoder(s.order)}
	n, _ = slices.BinarySearchFunc(entries, b, func(e entry, b *Bound) int {
		var line []byte
		if err == nil {
			line, err = s.file.firstLine(e)
		}
		if err != nil {
			return 0
		}
		return r.compare(line, s.file.Number, e.Start, b)
	})
	return n, err
}

func (s rangeReader) open() (io.ReadCloser, error) {
	size := s.End - s.Start
	s.offset = s.Start
	s.encoded = bufio.NewReaderSize(io.NewSectionReader(s.file, s.Start, size), int(min(size, readSize)))
	return io.NopCloser(&s), nil
}

func (s *rangeReader) Read(p []byte) (int, error) {
	for {
		if s.text == nil {
			if err := s.nextSegment(); err != nil {
				return 0, err
			}
		}
		n, err := s.text.Read(p)
		if err != io.EOF {
			return n, err
		}
		s.text = nil
		if n > 0 {
			return n, nil
		}
	}
}

func (s *rangeReader) nextSegment() error {
	if s.offset == s.End {
		return io.EOF
	}
	var prefix [prefixSize]byte
	if _, err := io.ReadFull(s.encoded, prefix[:]); err != nil {
		return s.file.wrapTruncation(err)
	}
	size := int64(binary.LittleEndian.Uint32(prefix[:])) // not checksummed, but a wrong size makes decoding fail
	segment := s.offset
	s.offset += prefixSize + size
	if s.offset > s.End {
		return s.file.wrapError(codec.ErrCorrupt)
	}
	s.text = decoder{s.file, codec.NewReader(io.LimitReader(s.encoded, size))}

	cutsStart := segment == s.Start && s.from != nil
	cutsEnd := s.offset == s.End && s.to != nil
	if !cutsStart && !cutsEnd {
		return nil
	}
	text, err := io.ReadAll(s.text)
	if err != nil {
		return err
	}
	if cutsEnd {
		text = text[:s.sizeBelow(text, segment, s.to)]
	}
	if cutsStart {
		text = text[s.sizeBelow(text, segment, s.from):]
	}
	s.text = bytes.NewReader(text)
	return nil
}

// sizeBelow returns the total size of the lines in a segment's text that come before the bound.
func (s *rangeReader) sizeBelow(text []byte, segment int64, b *Bound) int {
	r := boundComparer{order.NewCoder(s.order)}
	low, high := 0, len(text) // lines before low precede the bound, and lines from high on do not
	for low < high {
		start, end := lineio.LineBounds(text, low+(high-low)/2, s.file.Delimiter)
		if r.compare(text[start:end], s.file.Number, segment, b) < 0 {
			low = end + 1
		} else {
			high = start
		}
	}
	return low
}
