package runfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/codec"
)

// A memoryFile counts its reads.
type memoryFile struct {
	stored []byte
	reads  int
}

func (f *memoryFile) Size() int64 { return int64(len(f.stored)) }

func (f *memoryFile) Write(p []byte) (int, error) {
	f.stored = append(f.stored, p...)
	return len(p), nil
}

func (f *memoryFile) ReadAt(p []byte, at int64) (int, error) {
	f.reads++
	return bytes.NewReader(f.stored).ReadAt(p, at)
}

// A testFile is a file of one run, cut into ranges.
type testFile struct {
	File
	memory *memoryFile
	bounds []Bound
	text   string
}

func newTestFile(t *testing.T, lines []string, ranges int) *testFile {
	slices.Sort(lines)
	text := strings.Join(lines, "\n") + "\n"
	files, bounds := filesOf(t, nil, []string{text}, ranges, false)
	return &testFile{File: files[0], memory: files[0].ReaderAt.(*memoryFile), bounds: bounds, text: text}
}

// readAll returns the text of all ranges in order, and the most reads that it took to find any one range.
func (s *testFile) readAll() (text string, mostReads int, err error) {
	var all strings.Builder
	for number := range len(s.bounds) + 1 {
		s.memory.reads = 0
		sources, err := s.Range(nil, s.bounds, number)
		if err != nil {
			return "", 0, err
		}
		mostReads = max(mostReads, s.memory.reads)
		for _, source := range sources {
			r, _ := source.Open()
			if _, err := io.Copy(&all, r); err != nil {
				return "", 0, err
			}
		}
	}
	return all.String(), mostReads, nil
}

func TestARangeIsFoundInAtMostTwoReads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, line := range map[string]func() string{
		"distinct": func() string { return fmt.Sprint(random.Uint64()) },
		"few":      func() string { return strings.Repeat("x", random.IntN(4)*9) },
		"one":      func() string { return "the same line" },
	} {
		lines := make([]string, 20_000)
		for i := range lines {
			lines[i] = line()
		}
		for _, ranges := range []int{1, 3, 100} {
			s := newTestFile(t, lines, ranges)
			text, reads, err := s.readAll()
			if err != nil || text != s.text || reads > 2 || len(s.bounds) != ranges-1 || len(s.Runs[0].Ranges) < 4 {
				t.Errorf("%s in %d: %v, with %d of %d bytes after %d reads, and %v", name, ranges, err, len(text), len(s.text), reads, s.Layout)
			}
		}
	}
}

func TestLongLinesKeepTheIndexSmall(t *testing.T) {
	lines := []string{strings.Repeat("5", 2*maxIndexedLine)}
	for i := range 2000 {
		lines = append(lines, fmt.Sprint(i, strings.Repeat(" ", 3000)))
	}
	s := newTestFile(t, lines, 7)
	pages := s.Runs[0].Pages
	index := pages[len(pages)-1] - pages[0]
	if text, _, err := s.readAll(); err != nil || text != s.text || index > int64(len(s.text)/4) {
		t.Errorf("%v, with %d of %d bytes, and an index of %d", err, len(text), len(s.text), index)
	}
}

func TestAnyFlippedBitIsDamage(t *testing.T) {
	s := newTestFile(t, strings.Fields(strings.Repeat("ash elm fir oak yew ", 15)), 3)
	for at := range s.memory.stored {
		s.memory.stored[at] ^= 1 << (at % 8)
		text, _, err := s.readAll()
		if _, named := errors.AsType[*ReadError](err); text != s.text && (!named || !errors.Is(err, codec.ErrCorrupt)) {
			t.Errorf("byte %d: %v, and %q", at, err, text)
		}
		s.memory.stored[at] ^= 1 << (at % 8)
	}
}

func FuzzPage(f *testing.F) {
	f.Add(entry{Extent{3, 300}, 1000, []byte("line")}.append(entry{}.append(nil)))
	f.Fuzz(func(t *testing.T, page []byte) {
		entries, err := parsePage(appendChecksum(page))
		if err != nil {
			return
		}
		var again []byte
		for _, e := range entries {
			again = e.append(again)
		}
		if same, err := parsePage(appendChecksum(again)); err != nil || fmt.Sprint(same) != fmt.Sprint(entries) {
			t.Errorf("%v came back as %v, %v", entries, same, err)
		}
	})
}
