package job

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
)

// repeatingLines returns more than a megabyte of lines, of which about half are repeats. One line is longer
// than the part of a mapped file that a worker takes.
func repeatingLines(seed uint64) (text []byte) {
	const count = 30_000
	s := awkward.New(seed)
	for i := range count {
		text = fmt.Appendf(text, "%d and a remark of some length\n", s.IntN(count/2))
		if i == count/2 {
			text = append(text, strings.Repeat("long", 100_000)...)
		}
	}
	return text
}

// A hash set points into a large file, and copies the lines of a stream.
func TestAMappedSetGivesTheSameResultAsACopiedOne(t *testing.T) {
	const unfinished = "the last line has no end"
	repeating, other := append(repeatingLines(1), unfinished...), append(repeatingLines(2), unfinished...)
	distinct := shuffled(300_000)
	for name, c := range map[string]struct {
		text    []byte
		options Options
	}{
		"no repeats":            {repeating, Options{Unique: true, InputOrder: true}},
		"a key, a header":       {repeating, Options{Unique: true, InputOrder: true, Keys: []Key{Field("1.2,1n")}, Header: 1}},
		"except":                {repeating, Options{Unique: true, Except: make([]io.Reader, 1)}},
		"intersect a key":       {repeating, Options{InputOrder: true, Keys: []Key{Field("1,1")}, Intersect: make([]io.Reader, 1)}},
		"nothing to drop":       {distinct, Options{Unique: true, InputOrder: true}},
		"no room for the table": {distinct, Options{Unique: true, InputOrder: true, Memory: 14 << 20, Parallel: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := func(source func([]byte) io.Reader) (_ []byte, stats Stats, read int64) {
				options := c.options
				options.Except = slices.Repeat([]io.Reader{source(other)}, len(options.Except))
				options.Intersect = slices.Repeat([]io.Reader{source(other)}, len(options.Intersect))
				options.Progress = func(p Progress) {
					if p.Phase == Reading {
						read = p.Done
					}
				}
				got, err := viaFile(t, func(w io.Writer) (_ Stats, err error) {
					stats, err = Sort(t.Context(), w, []io.Reader{source(c.text)}, options)
					return stats, err
				})
				if err != nil {
					t.Fatal(err)
				}
				return got, stats, read
			}
			want, wantStats, _ := run(func(text []byte) io.Reader { return bytes.NewReader(text) })
			got, stats, read := run(func(text []byte) io.Reader { return File(writeFile(t, text)) })
			if !bytes.Equal(got, want) || len(got) == 0 {
				t.Errorf("%d bytes of output from files, and %d from streams", len(got), len(want))
			}
			if stats.Lines != wantStats.Lines || stats.Bytes != wantStats.Bytes || stats.InputBytes != wantStats.InputBytes || read != int64(len(c.text)) {
				t.Errorf("from files: %+v, with progress for %d bytes; from streams: %+v", stats, read, wantStats)
			}
		})
	}
}

func TestASetWhoseMappedFileChangesGivesTheOldResultOrAnError(t *testing.T) {
	needsMappedInputs(t)
	text, input := repeatingLines(1), repeatingLines(2)
	other := bytes.ReplaceAll(text, []byte("1"), []byte("7"))
	for role, run := range map[string]func(w io.Writer, file io.Reader, progress func(Progress)) (Stats, error){
		"input": func(w io.Writer, file io.Reader, progress func(Progress)) (Stats, error) {
			return Sort(t.Context(), w, []io.Reader{file}, Options{Unique: true, InputOrder: true, Progress: progress})
		},
		"reference": func(w io.Writer, file io.Reader, progress func(Progress)) (Stats, error) {
			return Sort(t.Context(), w, readers(input), Options{Except: []io.Reader{file}, Progress: progress})
		},
	} {
		want, err := viaFile(t, func(w io.Writer) (Stats, error) { return run(w, bytes.NewReader(text), nil) })
		if err != nil {
			t.Fatal(err)
		}
		for change, changed := range map[string][]byte{
			"rewritten":   slices.Concat(other, other),
			"no line end": bytes.ReplaceAll(text, []byte("\n"), []byte(" ")),
			"truncated":   text[:100],
			"appended":    slices.Concat(text, other),
		} {
			for _, phase := range []Phase{Reading, Writing} {
				path := writeFile(t, text)
				rewrite := sync.OnceFunc(func() {
					f, _ := os.OpenFile(path, os.O_WRONLY, 0)
					f.Write(changed)
					f.Truncate(int64(len(changed)))
					f.Close()
				})
				got, err := viaFile(t, func(w io.Writer) (Stats, error) {
					return run(w, File(path), func(p Progress) {
						if p.Phase == phase && p.Done > 64<<10 {
							rewrite()
						}
					})
				})
				// A reference file is of no further use once the output has begun.
				isHarmless := change == "appended" || role == "reference" && phase == Writing
				if err == nil && !bytes.Equal(got, want) || err != nil && (isHarmless || !strings.Contains(err.Error(), "the file changed")) {
					t.Errorf("%s %s while %s: %d bytes instead of %d, and error %v", role, change, phase, len(got), len(want), err)
				}
			}
		}
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestAWriteErrorIsNotBlamedOnAReferenceFileThatChangedAfterItsUse(t *testing.T) {
	path := writeFile(t, repeatingLines(1))
	dst := writerFunc(func([]byte) (int, error) { return 0, cmp.Or(os.Truncate(path, 0), errInjected) })
	if _, err := Sort(t.Context(), dst, readers([]byte("a\n")), Options{Except: []io.Reader{File(path)}}); !errors.Is(err, errInjected) {
		t.Error(err)
	}
}
