package job

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/heap"
	"github.com/smoothsort/smoothsort/internal/lab/permutation"
	"github.com/smoothsort/smoothsort/internal/order/locale"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var allHeaps = []heap.Kind{heap.Smooth, heap.Slim, heap.Pairing}

func readers(texts ...[]byte) (srcs []io.Reader) {
	for _, text := range texts {
		srcs = append(srcs, bytes.NewReader(text))
	}
	return srcs
}

func mustSort(t *testing.T, text []byte, options Options) ([]byte, Stats) {
	t.Helper()
	var out bytes.Buffer
	stats, err := Sort(t.Context(), &out, readers(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), stats
}

// numbered returns a line of fixed width for each number.
func numbered(numbers []int) (text []byte) {
	for _, n := range numbers {
		text = fmt.Appendf(text, "%010d\n", n)
	}
	return text
}

func shuffled(n int) []byte { return numbered(rand.New(rand.NewPCG(1, 2)).Perm(n)) }

func TestEachInputGetsItsFinalNewline(t *testing.T) {
	var out bytes.Buffer
	stats, err := Sort(t.Context(), &out, readers([]byte("b\nd"), nil, []byte("c"), []byte("\na")), Options{})
	if want := "\na\nb\nc\nd\n"; out.String() != want || err != nil || stats.Lines != 5 || stats.Runs != 1 {
		t.Errorf("got %q, %+v, %v; want %q", &out, stats, err, want)
	}
}

func TestOnlyInputBeyondTheBudgetSpills(t *testing.T) {
	text, missing := shuffled(50_000), []string{filepath.Join(t.TempDir(), "missing")}
	if _, stats := mustSort(t, text, Options{Memory: 2 * int64(len(text)), TempDirs: missing}); stats.Runs != 1 || stats.Spill.RawBytes != 0 {
		t.Errorf("with room: %+v", stats)
	}
	_, stats := mustSort(t, text, Options{Memory: 64 << 10})
	if stats.Runs < 10 || stats.Merge.Passes != 1 || stats.Spill.StoredBytes == 0 || stats.Spill.StoredBytes >= stats.Spill.RawBytes {
		t.Errorf("without room: %+v", stats)
	}
	if _, stats := mustSort(t, text, Options{Memory: 64 << 10, BatchSize: 2}); stats.Merge.Passes < 4 {
		t.Errorf("two at a time: %+v", stats)
	}
}

func TestNoSplitCountsAreThoseOfSortingMode(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, p := range map[string][]int{
		"uniform": rng.Perm(20_000), "separable": permutation.Separable(rng, 1<<14), "blocks": permutation.Blocks(rng, 10_000, 2000),
	} {
		keys := make([]uint64, len(p))
		for i, n := range p {
			keys[i] = uint64(n)
		}
		for _, kind := range allHeaps {
			kernel := heap.NewKernel(kind)
			kernel.Sort(keys, nil)
			_, stats := mustSort(t, numbered(p), Options{NoSplit: true, Parallel: 1, RunHeap: kind})
			if stats.Sort.Counts != kernel.Counts() || stats.Sort.MeanHeapSize != float64(len(p)) {
				t.Errorf("%s, %v: %+v, want %+v", name, kind, stats.Sort, kernel.Counts())
			}
		}
	}
}

func TestHeapsDoTheOrdering(t *testing.T) {
	if _, stats := mustSort(t, shuffled(256), Options{}); stats.Sort.MeanHeapSize != 256 {
		t.Errorf("256 lines were split: %+v", stats.Sort)
	}
	if _, stats := mustSort(t, shuffled(200_000), Options{}); stats.Sort.MeanHeapSize < 8 || stats.Sort.Links < stats.Lines {
		t.Errorf("little was left to the heaps: %+v", stats.Sort)
	}
}

func TestShapesTakeFewComparisons(t *testing.T) {
	const n = 20_000
	long := strings.Repeat("x", 1<<20)
	for _, shape := range []struct {
		name  string
		lines int
		line  func(i int) string
	}{
		{"equal", n, func(int) string { return "same old line" }},
		{"empty", n, func(int) string { return "" }},
		{"reversed", n, func(i int) string { return fmt.Sprintf("%06d", n-i) }},
		{"organ pipe", n, func(i int) string { return fmt.Sprintf("%06d", min(i, n-i)) }},
		{"nested prefixes", 3000, func(i int) string { return long[:i*7%3000] }},
		{"trailing NULs", 2000, func(i int) string { return strings.Repeat("\x00", i*7%2000) }},
		{"megabyte prefix", 12, func(i int) string { return fmt.Sprint(long, i*5%12) }},
		{"longer than a ref can say", 3, func(i int) string { return fmt.Sprint(strings.Repeat(long, 2), 3-i) }},
	} {
		var text []byte
		for i := range shape.lines {
			text = append(append(text, shape.line(i)...), '\n')
		}
		for _, options := range []Options{{}, {Keys: []Key{Field("1r")}}, {Memory: 128 << 10}, {Unique: true, Memory: 128 << 10}} {
			got, stats := mustSort(t, text, options)
			if !bytes.Equal(got, reference(t, options, text)) {
				t.Errorf("%s, %+v: wrong output", shape.name, options)
			}
			// A comparison looks either at eight bytes or at whole lines, and only n log n look at
			// whole lines.
			if made := stats.Sort.Comparisons + stats.Merge.Comparisons; made > 50*stats.Lines+stats.Bytes/8 {
				t.Errorf("%s, %+v: %d comparisons for %d lines", shape.name, options, made, stats.Lines)
			}
		}
	}
}

func TestAllocationsDoNotGrowWithTheLineCount(t *testing.T) {
	const lines = 200_000
	text := shuffled(lines)
	for _, options := range []Options{{}, {Ordering: "n"}, {Ordering: "g", Memory: 2 << 20}} {
		allocations := testing.AllocsPerRun(1, func() {
			if _, err := Sort(t.Context(), io.Discard, readers(text), options); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > lines/40 {
			t.Errorf("%+v: %v allocations", options, allocations)
		}
	}
}

func TestCancellationStopsEachPhase(t *testing.T) {
	text := shuffled(300_000)
	for _, phase := range []Phase{Reading, Merging, Writing} {
		ctx, cancel := context.WithCancel(t.Context())
		var out bytes.Buffer
		_, err := Sort(ctx, &out, readers(text), Options{Memory: 256 << 10, BatchSize: 4, Progress: func(p Progress) {
			if p.Phase == phase {
				cancel()
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) || out.Len() == len(text) {
			t.Errorf("%s: %v after %d bytes", phase, err, out.Len())
		}
	}
}

func TestProgressNeverGoesBack(t *testing.T) {
	text := shuffled(100_000)
	var phases []Phase
	var last Progress
	mustSort(t, text, Options{Memory: 256 << 10, Progress: func(p Progress) {
		if p.Phase == last.Phase && p.Done < last.Done {
			t.Errorf("%+v after %+v", p, last)
		}
		last, phases = p, slices.Compact(append(phases, p.Phase))
	}})
	if size := int64(len(text)); last != (Progress{Writing, size, size}) || !slices.Equal(phases, []Phase{Reading, Writing}) {
		t.Errorf("phases %v, ending with %+v", phases, last)
	}
}

func TestProgressAndInputBytesCountTheUsersText(t *testing.T) {
	var table, log, packed bytes.Buffer
	table.WriteString("\"id\";\"name\"\r\n\r\n")
	for _, n := range rand.New(rand.NewPCG(1, 2)).Perm(30_000) {
		fmt.Fprintf(&table, "\"%d\";\"the name of this row\"\r\n", n)
		fmt.Fprintf(&log, "2024-05-01 10:00:00.%06d INFO and a message\n", n)
	}
	packer := gzip.NewWriter(&packed)
	if _, err := packer.Write(table.Bytes()); cmp.Or(err, packer.Close()) != nil {
		t.Fatal(err)
	}
	byID := Options{CSV: true, Keys: []Key{Column("id:n")}, Decompress: true}
	for name, c := range map[string]struct {
		options    Options
		file, text []byte
	}{
		"lines":      {Options{}, log.Bytes(), log.Bytes()},
		"a header":   {Options{Header: 1}, log.Bytes(), log.Bytes()},
		"a log":      {Options{Log: true}, log.Bytes(), log.Bytes()},
		"a table":    {byID, table.Bytes(), table.Bytes()},
		"compressed": {byID, packed.Bytes(), table.Bytes()},
	} {
		last := map[Phase]Progress{}
		c.options.Progress = func(p Progress) { last[p.Phase] = p }
		stats, err := Sort(t.Context(), io.Discard, []io.Reader{File(writeFile(t, c.file))}, c.options)
		stored, size := int64(len(c.file)), int64(len(c.text))
		if err != nil || stats.InputBytes != size || last[Writing] != (Progress{Writing, size, size}) || last[Reading] != (Progress{Reading, stored, stored}) {
			t.Errorf("%s: %v, %d bytes and %+v; want %d bytes, stored as %d", name, err, stats.InputBytes, last, size, stored)
		}
		if stats, err := Merge(t.Context(), io.Discard, readers(c.file, c.file), c.options); err != nil || stats.InputBytes != 2*size {
			t.Errorf("%s, merged with itself: %v, and %d bytes; want %d", name, err, stats.InputBytes, 2*size)
		}
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for want, options := range map[string]Options{
		"one byte":             {Separator: "::"},
		"negative":             {Memory: -1},
		"at least 2":           {BatchSize: 1},
		"unknown heap":         {RunHeap: 9},
		"unknown ordering":     {Ordering: "nx"},
		"'-gn' are incompat":   {Ordering: "ng"},
		"field number is zero": {Keys: []Key{Field("0")}},
		"needs a header":       {Keys: []Key{Column("price")}},
		"unknown encoding":     {Encoding: "ebcdic"},
		"'-u --count'":         {Unique: true, Count: true},
		"end of file":          {Ordering: "R", RandomSalt: strings.NewReader("short")},
		`locale "xx_XX"`:       {Locale: locale.Names{Collate: "xx_XX"}},
	} {
		if _, err := Sort(t.Context(), io.Discard, readers([]byte("a\n")), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q", options, err, want)
		}
	}
}

// lineWriter fails a write that does not end with a line.
type lineWriter struct{ bytes.Buffer }

func (w *lineWriter) Write(p []byte) (int, error) {
	if !bytes.HasSuffix(p, []byte{'\n'}) {
		return 0, errors.New("a write ends within a line")
	}
	return w.Buffer.Write(p)
}

// The encoders of the output rely on whole lines, so the short cut for sorted input must write
// whole lines too.
func TestSortedInputIsWrittenInWholeLines(t *testing.T) {
	text := numbered(permutation.Identity(100_000))
	var out lineWriter
	if _, err := Sort(t.Context(), &out, readers(text), Options{}); err != nil || !bytes.Equal(out.Bytes(), text) {
		t.Errorf("%v, or wrong output", err)
	}
	var western []byte
	for i := range 20_000 {
		western = fmt.Appendf(western, "%06d%s\x00", i, strings.Repeat("\x80", 30))
	}
	if got, _ := mustSort(t, western, Options{ZeroTerminated: true, Encoding: "windows-1252"}); !bytes.Equal(got, western) {
		t.Error("characters changed on the way through")
	}
}
