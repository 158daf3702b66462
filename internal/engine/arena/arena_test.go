package arena

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// filledArena returns an Arena that has read all of src, a few slabs at a time.
func filledArena(t *testing.T, src io.Reader, total int, mapped bool) *Arena {
	t.Helper()
	pool := parallel.NewPool(3)
	a := New('\n', Budget{Total: total, LineCost: RefSize})
	t.Cleanup(func() {
		a.Free(pool)
		pool.Close()
	})
	if file, ok := AsFile(src); ok && mapped {
		a.Map(file)
	}
	for result := (ReadResult{}); !result.EOF; {
		var err error
		if result, err = a.Read(t.Context(), pool, src, 3*SlabSize+5, 0, nil); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := a.FinishLine(t.Context(), pool); err != nil {
		t.Fatal(err)
	}
	return &a
}

func tempFile(t *testing.T, text string) *os.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

// unevenText returns text that has empty lines, a line longer than MaxLength,
// and no final delimiter.
func unevenText() string {
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&text, "%s\n", strings.Repeat(fmt.Sprint(i), rng.IntN(20)))
	}
	return text.String() + strings.Repeat("x", MaxLength+7) + "\nend"
}

func TestEveryWayOfReadingFindsTheSameLines(t *testing.T) {
	text := unevenText()
	for name, a := range map[string]*Arena{
		"stream":            filledArena(t, iotest.HalfReader(strings.NewReader(text)), 16<<20, false),
		"file":              filledArena(t, tempFile(t, text), 16<<20, false),
		"mapped":            filledArena(t, tempFile(t, text), 16<<20, true),
		"beyond the budget": filledArena(t, strings.NewReader(text), 1<<10, false),
	} {
		l := a.Lines()
		var got []string
		for _, r := range a.Refs() {
			got = append(got, string(l.Get(r)))
		}
		if !slices.Equal(got, strings.Split(text, "\n")) || a.Len() != len(text)+1 || a.Longest() != MaxLength+7 {
			t.Errorf("%s: %d lines in %d bytes, the longest of %d", name, len(got), a.Len(), a.Longest())
		}
	}
}

func TestResetKeepsTheUnfinishedLine(t *testing.T) {
	pool, src := parallel.NewPool(1), strings.NewReader("ash\nelm\noak\n")
	a := New('\n', Budget{Total: 100, LineCost: RefSize})
	defer a.Free(pool)
	for _, want := range []string{"ash\n", "elm\noak\n"} {
		_, err := a.Read(t.Context(), pool, src, 6, 0, nil)
		l := a.Lines()
		if got := l.Append(nil, a.Refs()); err != nil || string(got) != want {
			t.Errorf("got %q, %v", got, err)
		}
		a.Reset(pool)
	}
}

func TestOptimisticReadStopsWithinTheBudget(t *testing.T) {
	pool, f := parallel.NewPool(1), tempFile(t, strings.Repeat("\n", 2<<20))
	a := New('\n', Budget{Total: 8 << 20, LineCost: RefSize})
	defer a.Free(pool)
	result, err := a.Read(t.Context(), pool, f, 1, 2<<20, nil)
	at, _ := f.Seek(0, io.SeekCurrent)
	if err != nil || result.Bytes < SlabSize || a.Available() < 0 || at != int64(result.Bytes) {
		t.Errorf("%+v, %v, with %d bytes of room, at %d", result, err, a.Available(), at)
	}
}

func TestAMappedFileMayGrowButNotChange(t *testing.T) {
	text := unevenText()
	size := int64(len(text))
	write := func(f *os.File, at int64) error {
		_, err := f.WriteAt([]byte("new"), at)
		return err
	}
	for name, c := range map[string]struct {
		change func(*os.File) error
		want   error
	}{
		"left alone": {func(*os.File) error { return nil }, nil},
		"grown":      {func(f *os.File) error { return write(f, size) }, nil},
		"rewritten":  {func(f *os.File) error { return write(f, size/2) }, errChanged},
		"both":       {func(f *os.File) error { return errors.Join(write(f, 9), write(f, size)) }, errChanged},
		"cut":        {func(f *os.File) error { return f.Truncate(size - 1) }, errChanged},
	} {
		f := tempFile(t, text)
		a := filledArena(t, f, 16<<20, true)
		if !a.Mapped() {
			t.Skip("files cannot be mapped here")
		}
		if err := c.change(f); err != nil {
			t.Fatal(err)
		}
		if err := a.CheckUnchanged(); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// The second read exceeds the budget, so the words must move to a larger region.
func TestScratchWordsKeepTheirValuesWhenMoreLinesAreRead(t *testing.T) {
	pool := parallel.NewPool(1)
	a := New('\n', Budget{Total: 1 << 10, LineCost: LineCostWithScratch})
	defer a.Free(pool)
	var want []uint64
	for _, lines := range []int{10, 5000} {
		if _, err := a.Read(t.Context(), pool, strings.NewReader(strings.Repeat("a\n", lines)), 2*lines, 0, nil); err != nil {
			t.Fatal(err)
		}
		words, err := a.ScratchWords()
		if err != nil || len(words) != len(want)+lines || !slices.Equal(words[:len(want)], want) {
			t.Fatalf("after %d more lines: %d words, error %v, or the earlier words have changed", lines, len(words), err)
		}
		for i := len(want); i < len(words); i++ {
			words[i] = uint64(i + 1)
		}
		want = slices.Clone(words)
	}
}

func TestSideWorkIsDoneForAStreamButNotForAFile(t *testing.T) {
	text := strings.Repeat("a line\n", 1<<20)
	pool := parallel.NewPool(3)
	defer pool.Close()
	for name, src := range map[string]io.Reader{"stream": strings.NewReader(text), "file": tempFile(t, text)} {
		a := New('\n', Budget{Total: 64 << 20, LineCost: RefSize})
		defer a.Free(pool)
		var wanted, done atomic.Int64
		meanwhile := func(context.Context) (parallel.Work, error) {
			wanted.Add(5)
			return parallel.Work{Tasks: 5, Do: func(_, _ int) { done.Add(1) }}, nil
		}
		for result := (ReadResult{}); !result.EOF; {
			var err error
			if result, err = a.Read(t.Context(), pool, src, 4*SlabSize, 0, meanwhile); err != nil {
				t.Fatal(err)
			}
		}
		if a.Len() != len(text) || done.Load() != wanted.Load() || (done.Load() > 0) != (name == "stream") {
			t.Errorf("%s: read %d of %d bytes, and did %d of %d tasks", name, a.Len(), len(text), done.Load(), wanted.Load())
		}
	}
}
