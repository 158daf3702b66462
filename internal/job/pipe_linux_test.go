package job

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

func makeFIFO(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "fifo")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// openPipe returns a pipe that holds text, and whose writer stays open.
func openPipe(t *testing.T, text string) (r, w *os.File) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { r.Close(); w.Close() })
	w.WriteString(text)
	return r, w
}

func TestASlowPipeIsSortedWithinASmallBudget(t *testing.T) {
	t.Parallel()
	const lines = 1_000_000
	r, w := openPipe(t, "")
	go func() {
		defer w.Close()
		for chunk := range slices.Chunk(shuffled(lines), 100_000) {
			w.Write(chunk)
			time.Sleep(3 * time.Millisecond)
		}
	}()
	var got bytes.Buffer
	stats, err := Sort(t.Context(), &got, []io.Reader{r}, Options{Memory: 8 << 20})
	if err != nil || stats.Runs < 4 || !bytes.Equal(got.Bytes(), numbered(permutation.Identity(lines))) {
		t.Errorf("%v, or wrong output from %d runs", err, stats.Runs)
	}
}

func TestMergeOfPipesWithOneWriter(t *testing.T) {
	// The writer opens the pipes in the opposite order, and writes more than their buffers hold.
	paths := []string{makeFIFO(t), makeFIFO(t)}
	text := numbered(permutation.Identity(100_000))
	for _, size := range []int{22, len(text)} {
		go func() {
			second, _ := os.OpenFile(paths[1], os.O_WRONLY, 0)
			first, _ := os.OpenFile(paths[0], os.O_WRONLY, 0)
			for chunk := range slices.Chunk(text[:size], 8000) {
				io.MultiWriter(first, second).Write(chunk)
			}
			first.Close()
			second.Close()
		}()
		var got bytes.Buffer
		_, err := Merge(t.Context(), &got, []io.Reader{File(paths[0]), File(paths[1])}, Options{Unique: true, Decompress: true})
		if err != nil || !bytes.Equal(got.Bytes(), text[:size]) {
			t.Errorf("%d bytes: %v, or wrong output", size, err)
		}
	}
}

// A chanWriter sends what it is given.
type chanWriter chan string

func (c chanWriter) Write(p []byte) (int, error) {
	c <- string(p)
	return len(p), nil
}

func TestPipesAreMergedAsTheyArrive(t *testing.T) {
	for _, keys := range [][]Key{nil, {Field("1,1t")}} {
		a, toA := openPipe(t, "2001\n2003\n")
		b, toB := openPipe(t, "2002\n2006\n")
		written := make(chanWriter)
		go func() {
			defer close(written)
			if _, err := Merge(t.Context(), written, []io.Reader{a, b}, Options{Keys: keys}); err != nil {
				t.Error(err)
			}
		}()
		expect := func(want string) {
			for got := ""; got != want; {
				select {
				case text := <-written:
					got += text
				case <-time.After(time.Minute):
					t.Fatalf("keys %v: got %q, and no more of %q", keys, got, want)
				}
				if !strings.HasPrefix(want, got) {
					t.Fatalf("keys %v: got %q, want %q", keys, got, want)
				}
			}
		}
		expect("2001\n2002\n2003\n")
		toA.WriteString("2000\n") // out of order, so nothing can come before it
		expect("2000\n")
		toA.WriteString("2005\n2004\n2007\n")
		expect("2005\n2004\n2006\n")
		toB.Close()
		expect("2007\n")
		toA.WriteString("soon\n") // a suspect line, since it has no time
		expect("soon\n")
		toA.Close()
		if rest, open := <-written; open {
			t.Errorf("keys %v: %q after the end", keys, rest)
		}
	}
}

func TestCheckDoesNotWaitForMoreThanTheDisorder(t *testing.T) {
	for _, options := range []Options{{Decompress: true}, {Header: 1}, {HeaderPrefixes: []string{"a long prefix"}}} {
		file, _ := openPipe(t, "c\nb\na\n")
		plain, w := io.Pipe()
		go io.WriteString(w, "c\nb\na\n")
		for _, src := range []io.Reader{file, plain} {
			if _, err := Check(t.Context(), src, options); !errors.As(err, new(*DisorderError)) {
				t.Errorf("%+v: %v", options, err)
			}
		}
	}
}

func TestCancellationEndsTheWaitForAWriter(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := Sort(ctx, io.Discard, []io.Reader{File(makeFIFO(t))}, Options{}); err != context.DeadlineExceeded {
		t.Error(err)
	}
}

func TestOnePipeAtATimeIsWidened(t *testing.T) {
	var pipes []*os.File
	var srcs []io.Reader
	for range 4 {
		r, w := openPipe(t, "")
		pipes = append(pipes, r)
		srcs = append(srcs, r)
		go func() {
			w.Write(bytes.Repeat([]byte("line\n"), 1<<19))
			w.Close()
		}()
	}
	wide := func() (n int) {
		for _, p := range pipes {
			if size, _ := unix.FcntlInt(p.Fd(), unix.F_GETPIPE_SZ, 0); size > 16*os.Getpagesize() {
				n++
			}
		}
		return n
	}
	most := 0
	_, err := Merge(t.Context(), io.Discard, srcs, Options{Progress: func(Progress) { most = max(most, wide()) }})
	if err != nil || most > 1 || wide() > 0 {
		t.Errorf("%v; %d were wide at once, and %d still are", err, most, wide())
	}
}

func TestMergesShareScarceDescriptors(t *testing.T) {
	text := numbered(permutation.Identity(5000))
	path := writeFile(t, text)
	var old unix.Rlimit
	unix.Getrlimit(unix.RLIMIT_NOFILE, &old)
	defer unix.Setrlimit(unix.RLIMIT_NOFILE, &old)
	if err := unix.Setrlimit(unix.RLIMIT_NOFILE, &unix.Rlimit{Cur: 256, Max: old.Max}); err != nil {
		t.Skip(err)
	}
	var merges sync.WaitGroup
	for range 3 {
		merges.Go(func() {
			var srcs []io.Reader
			for range 200 {
				srcs = append(srcs, File(path))
			}
			var got bytes.Buffer
			if _, err := Merge(t.Context(), &got, srcs, Options{Unique: true}); err != nil || !bytes.Equal(got.Bytes(), text) {
				t.Errorf("%v, or wrong output", err)
			}
		})
	}
	merges.Wait()
}

func TestLogsAreMergedAsTheyArrive(t *testing.T) {
	first, firstWriter := openPipe(t, "10:00:01 a\n trace\n10:00:03 a\n10:00:05 a\n")
	second, secondWriter := openPipe(t, "[10:00:02] b\n[10:00:04] b\n")
	out := make(chanWriter, 10)
	go func() {
		defer close(out)
		if _, err := Merge(t.Context(), out, []io.Reader{first, second}, Options{Log: true}); err != nil {
			t.Error(err)
		}
	}()
	got := ""
	for want := "10:00:01 a\n trace\n[10:00:02] b\n"; got != want; {
		select {
		case text := <-out:
			got += text
		case <-time.After(10 * time.Second):
			t.Fatalf("while the pipes are open: %q, want %q", got, want)
		}
	}
	secondWriter.WriteString(" late\n")
	firstWriter.Close()
	secondWriter.Close()
	for text := range out {
		got += text
	}
	if want := "10:00:03 a\n[10:00:04] b\n late\n10:00:05 a\n"; !strings.HasSuffix(got, want) {
		t.Errorf("got %q, which should end with %q", got, want)
	}
}
