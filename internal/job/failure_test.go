package job

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/codec"
	"github.com/smoothsort/smoothsort/internal/files/spill"
	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// A faultInjector fails one I/O call out of all that a job makes.
type faultInjector struct {
	target      int64
	calls, open atomic.Int64
}

var errInjected = errors.New("injected fault")

func (s *faultInjector) call() error {
	if s.calls.Add(1) == s.target {
		return errInjected
	}
	return nil
}

type faultyStream struct {
	*faultInjector
	bytes.Buffer
}

func (s *faultyStream) Read(p []byte) (int, error) {
	if err := s.call(); err != nil {
		return 0, err
	}
	return s.Buffer.Read(p)
}

func (s *faultyStream) Write(p []byte) (int, error) {
	if err := s.call(); err != nil {
		return 0, err
	}
	return s.Buffer.Write(p)
}

// A hookedFile is a temporary file that lets a test change the result of each call.
type hookedFile struct {
	spill.File
	read   func(p []byte, n int) (int, error)
	write  func(end int64) error
	closed func() error
}

func (f hookedFile) ReadAt(p []byte, at int64) (int, error) {
	n, err := f.File.ReadAt(p, at)
	if err == nil && f.read != nil {
		return f.read(p, n)
	}
	return n, err
}

func (f hookedFile) WriteAt(p []byte, at int64) (int, error) {
	if f.write != nil {
		if err := f.write(at + int64(len(p))); err != nil {
			return 0, err
		}
	}
	return f.File.WriteAt(p, at)
}

func (f hookedFile) Close() error {
	if f.closed != nil {
		return errors.Join(f.File.Close(), f.closed())
	}
	return f.File.Close()
}

func (f hookedFile) create(dir string) (_ spill.File, err error) {
	if f.File, err = spill.Create(dir); err != nil {
		return nil, err
	}
	return f, nil
}

func (s *faultInjector) create(dir string) (spill.File, error) {
	if err := s.call(); err != nil {
		return nil, err
	}
	s.open.Add(1)
	return hookedFile{
		read: func(_ []byte, n int) (int, error) {
			if err := s.call(); err != nil {
				return 0, err
			}
			return n, nil
		},
		write:  func(int64) error { return s.call() },
		closed: func() error { s.open.Add(-1); return s.call() },
	}.create(dir)
}

func TestEachFailedCallIsReported(t *testing.T) {
	type work func(context.Context, io.Writer, []io.Reader, Options) (Stats, error)
	check := func(ctx context.Context, _ io.Writer, srcs []io.Reader, o Options) (Stats, error) {
		return Check(ctx, srcs[0], o)
	}
	text := numbered(permutation.Identity(1200))
	for name, c := range map[string]struct {
		do      work
		options Options
	}{
		"in memory": {Sort, Options{}},
		"spilling":  {Sort, Options{Memory: 16 << 10, BatchSize: 3}},
		"program":   {Sort, Options{Memory: 48 << 10, CompressProgram: "gzip"}},
		"count":     {Sort, Options{Memory: 32 << 10, Count: true, Header: 1}},
		"frequent":  {Sort, Options{Memory: 32 << 10, MostFrequent: true}},
		"top":       {Sort, Options{Memory: 32 << 10, Top: 2000}},
		"csv":       {Sort, Options{Memory: 64 << 10, CSV: true}},
		"encoding":  {Sort, Options{Encoding: "auto", Decompress: true, HeaderPrefixes: []string{"#"}}},
		"merge":     {Merge, Options{BatchSize: 2}},
		"check":     {check, Options{}},

		"no repeats":   {Sort, Options{Unique: true, InputOrder: true}},
		"input order":  {Sort, Options{Memory: 64 << 10, Unique: true, InputOrder: true}},
		"shuffle":      {Sort, Options{Memory: 96 << 10, KeepLast: true, Shuffle: true, Seed: "1"}},
		"hashed file":  {Sort, Options{InputOrder: true, Except: make([]io.Reader, 2)}},
		"sorted file":  {Sort, Options{Memory: 32 << 10, Intersect: make([]io.Reader, 1)}},
		"merge a file": {Merge, Options{Except: make([]io.Reader, 1)}},
	} {
		t.Run(name, func(t *testing.T) {
			defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
			c.options.TempDirs = []string{t.TempDir(), t.TempDir()}
			for target := int64(1); ; target++ {
				s := &faultInjector{target: target}
				var srcs []io.Reader
				for range 3 {
					srcs = append(srcs, &faultyStream{s, *bytes.NewBuffer(text)})
				}
				for _, files := range [][]io.Reader{c.options.Except, c.options.Intersect} {
					for i := range files {
						files[i] = &faultyStream{s, *bytes.NewBuffer(text[len(text)/2:])}
					}
				}
				c.options.CreateTemp = s.create
				_, err := c.do(t.Context(), &faultyStream{faultInjector: s}, srcs, c.options)
				injected := s.calls.Load() >= target
				if injected != errors.Is(err, errInjected) || !injected && err != nil || s.open.Load() != 0 {
					t.Fatalf("call %d of %d failed: got %v, with %d files open", target, s.calls.Load(), err, s.open.Load())
				}
				for _, dir := range c.options.TempDirs {
					if left, _ := os.ReadDir(dir); len(left) > 0 {
						t.Fatalf("call %d failed: left %v", target, left)
					}
				}
				if !injected {
					return
				}
			}
		})
	}
}

func TestDamagedSpillIsAnError(t *testing.T) {
	text := shuffled(20_000)
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		target, where, cut := 1+rng.Int64N(8), rng.Int(), seed%2 == 0
		var reads atomic.Int64
		file := hookedFile{read: func(p []byte, n int) (int, error) {
			if reads.Add(1) != target {
				return n, nil
			} else if cut {
				return where % n, io.EOF
			}
			p[where/8%n] ^= 1 << (where % 8)
			return n, nil
		}}
		options := Options{Memory: 64 << 10, Codec: codec.Kind(seed / 2 % 4), CreateTemp: file.create}
		if _, err := Sort(t.Context(), io.Discard, readers(text), options); !errors.Is(err, codec.ErrCorrupt) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestSpillMovesToTheNextDirectoryWhenOneIsFull(t *testing.T) {
	diskFull := syscall.ENOSPC
	if runtime.GOOS == "windows" {
		diskFull = 112 // ERROR_DISK_FULL
	}
	text, small, large := shuffled(30_000), t.TempDir(), t.TempDir()
	room := map[string]int64{small: 10_000, large: 1 << 30}
	options := Options{Memory: 64 << 10, TempDirs: []string{small, large}, CreateTemp: func(dir string) (spill.File, error) {
		return hookedFile{write: func(end int64) error {
			if end > room[dir] {
				return diskFull
			}
			return nil
		}}.create(dir)
	}}
	if got, _ := mustSort(t, text, options); !bytes.Equal(got, reference(t, Options{}, text)) {
		t.Error("wrong output")
	}

	room[large] = 20_000
	_, err := Sort(t.Context(), io.Discard, readers(text), options)
	if !errors.Is(err, diskFull) || !strings.Contains(err.Error(), "-T") || !strings.Contains(err.Error(), "--codec=zstd") ||
		!strings.Contains(err.Error(), small) && !strings.Contains(err.Error(), large) {
		t.Errorf("with all full: %v", err)
	}
}

func TestInputThatChangesWhileItIsRead(t *testing.T) {
	text := shuffled(400_000)
	for name, change := range map[string]func(f *os.File) error{
		"grows":   func(f *os.File) error { _, err := f.WriteAt([]byte("late\n"), int64(len(text))); return err },
		"shrinks": func(f *os.File) error { return f.Truncate(int64(len(text) / 2)) },
		"empties": func(f *os.File) error { return f.Truncate(0) },
	} {
		for _, memory := range []int64{0, 3 << 20} { // mapped, and read in parts
			f, err := os.OpenFile(writeFile(t, text), os.O_RDWR, 0)
			if err != nil {
				t.Fatal(err)
			}
			defer f.Close()
			changed := false
			got, err := viaFile(t, func(w io.Writer) (Stats, error) {
				return Sort(t.Context(), w, []io.Reader{File(f.Name())}, Options{Memory: memory, Progress: func(p Progress) {
					if p.Done > 64<<10 && !changed {
						err, changed = change(f), true
						if err != nil {
							t.Error(err)
						}
					}
				}})
			})
			// An error is fine. So is success, if what was read came out in order.
			if err == nil && (!changed || !bytes.Equal(got, reference(t, Options{}, got)) || bytes.Contains(got, []byte{0})) {
				t.Errorf("%s, budget %d: success with bad output", name, memory)
			}
			if name == "grows" && (err != nil || len(got) < len(text)) {
				t.Errorf("%s, budget %d: %v, %d bytes", name, memory, err, len(got))
			}
		}
	}
}

type shortWriter struct{}

func (shortWriter) Write(p []byte) (int, error) { return len(p) - 1, nil }

func TestShortWriteIsAnError(t *testing.T) {
	if _, err := Sort(t.Context(), shortWriter{}, readers([]byte("a\n")), Options{}); !errors.Is(err, io.ErrShortWrite) {
		t.Error(err)
	}
}

func needsMappedInputs(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("on Windows, inputs are read and never mapped")
	}
}

func TestMappedInputThatIsRewrittenIsAnError(t *testing.T) {
	needsMappedInputs(t)
	text := shuffled(400_000)
	other := bytes.ReplaceAll(text, []byte("00"), []byte("77"))
	changes := map[string][]byte{
		"larger":           slices.Concat(other, other),
		"same size":        other,
		"one byte, larger": slices.Concat(text[:len(text)/2], []byte("x"), text[len(text)/2+1:], text),
		"appended":         slices.Concat(text, other),
	}
	for name, changed := range changes {
		for _, phase := range []Phase{Reading, Writing} {
			path := writeFile(t, text)
			before, _ := os.Stat(path)
			rewrite := sync.OnceFunc(func() {
				f, _ := os.OpenFile(path, os.O_WRONLY, 0)
				f.Write(changed)
				f.Close()
				os.Chtimes(path, before.ModTime(), before.ModTime())
			})
			got, err := viaFile(t, func(w io.Writer) (Stats, error) {
				return Sort(t.Context(), w, []io.Reader{File(path)}, Options{Progress: func(p Progress) {
					if p.Phase == phase && p.Done > 64<<10 {
						rewrite()
					}
				}})
			})
			if name == "appended" && err != nil || err == nil && !bytes.Equal(got, reference(t, Options{}, text)) {
				t.Errorf("%s while %s: %v, with other output than the old contents", name, phase, err)
			}
		}
	}
}

func TestTouchingAMappedInputDoesNoHarm(t *testing.T) {
	text := shuffled(400_000)
	for _, phase := range []Phase{Reading, Writing} {
		path := writeFile(t, text)
		touched := false
		got, err := viaFile(t, func(w io.Writer) (Stats, error) {
			return Sort(t.Context(), w, []io.Reader{File(path)}, Options{Progress: func(p Progress) {
				if p.Phase == phase && p.Done > 64<<10 && !touched {
					later := time.Now().Add(time.Hour)
					touched = os.Chtimes(path, later, later) == nil
				}
			}})
		})
		if !touched || err != nil || !bytes.Equal(got, reference(t, Options{}, text)) {
			t.Errorf("while %s: touched %v, %d bytes, %v", phase, touched, len(got), err)
		}
	}
}
