package job

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

// A callHook counts the calls that a job makes to its caller's code, and runs action during the
// call whose number is target.
type callHook struct {
	target int64
	calls  atomic.Int64
	action func()
}

func (t *callHook) call() {
	if t.calls.Add(1) == t.target {
		t.action()
	}
}

func (t *callHook) Write(p []byte) (int, error) {
	t.call()
	return len(p), nil
}

type hookedReader struct {
	*callHook
	src io.Reader
}

func (r hookedReader) Read(p []byte) (int, error) {
	r.call()
	return r.src.Read(p)
}

// forEachHookedCall runs jobs of several kinds repeatedly, each time with action run at a later
// call to the caller's code. Each job runs in a goroutine of its own, and check gets its error or
// the value that it panicked with.
func forEachHookedCall(t *testing.T, action func(), check func(err error, panicked any) bool) {
	text := append([]byte("\xEF\xBB\xBF"), numbered(permutation.Identity(60_000))...) // the BOM causes a warning
	for name, c := range map[string]struct {
		do      func(context.Context, io.Writer, []io.Reader, Options) (Stats, error)
		options Options
	}{
		"in memory":  {Sort, Options{Ordering: "r"}},
		"compressed": {Sort, Options{Compression: "gzip"}},
		"spilling":   {Sort, Options{Memory: 1 << 20, CompressProgram: "gzip"}},
		"csv":        {Sort, Options{CSV: true}},
		"top":        {Sort, Options{Top: 5}},
		"merge":      {Merge, Options{BatchSize: 2}},
	} {
		for target := int64(1); ; target += 1 + target/2 {
			hook := &callHook{target: target, action: action}
			c.options.Parallel = 4
			c.options.Progress = func(Progress) { hook.call() }
			c.options.Warn = func(error) { hook.call() }
			srcs := readers(text, text, text)
			for i, src := range srcs {
				srcs[i] = hookedReader{hook, src}
			}
			err := parallel.ErrExited
			panicked := make(chan any)
			go func() {
				defer func() { panicked <- recover() }()
				_, err = c.do(t.Context(), hook, srcs, c.options)
			}()
			if value := <-panicked; hook.calls.Load() < target {
				break
			} else if !check(err, value) {
				t.Errorf("%s, call %d: got %v and the panic %v", name, target, err, value)
			}
		}
	}
	goleak.VerifyNone(t, goleak.IgnoreCurrent())
}

func TestPanicReachesTheCaller(t *testing.T) {
	value := new(int)
	forEachHookedCall(t, func() { panic(value) }, func(_ error, panicked any) bool { return panicked == value })
}

func TestRuntimeErrorKeepsItsStack(t *testing.T) {
	defer func() {
		if bug, ok := recover().(runtime.Error); !ok || !strings.Contains(bug.Error(), "hookedReader.Read") {
			t.Errorf("got %v", bug)
		}
	}()
	Sort(t.Context(), io.Discard, []io.Reader{hookedReader{}}, Options{})
}

// An endlessReader never ends, and cancels its job at the third read.
type endlessReader struct {
	reads  int
	cancel func()
}

func (e *endlessReader) Read(p []byte) (int, error) {
	e.reads++
	if e.reads == 3 {
		e.cancel()
	}
	return copy(p, "#comment\n"), nil
}

func TestCancellationStopsTheLookAhead(t *testing.T) {
	for _, options := range []Options{{HeaderPrefixes: []string{"#"}}, {CSV: true}, {Encoding: "auto"}, {HeaderPrefixes: []string{"#"}, Keys: []Key{Column("a")}}} {
		ctx, cancel := context.WithCancel(t.Context())
		src := &endlessReader{cancel: cancel}
		if _, err := Sort(ctx, io.Discard, []io.Reader{src}, options); err != context.Canceled || src.reads != 3 {
			t.Errorf("%+v: %v after %d reads", options, err, src.reads)
		}
	}
}

type overcountingReader struct{}

func (overcountingReader) Read(p []byte) (int, error) { return len(p) + 1, nil }

func TestMisuseGetsAClearError(t *testing.T) {
	for want, c := range map[string]struct {
		dst io.Writer
		src io.Reader
	}{
		"source is nil":      {io.Discard, nil},
		"destination is nil": {nil, bytes.NewReader(nil)},
		"impossible count":   {io.Discard, overcountingReader{}},
	} {
		if _, err := Sort(t.Context(), c.dst, []io.Reader{c.src}, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// A duplex is a source and a destination in one, which is not safe for concurrent use.
type duplex struct {
	source     io.Reader
	written    bytes.Buffer
	busy       sync.Mutex
	overlapped atomic.Bool
}

func (d *duplex) Read(p []byte) (int, error)  { return d.exclusively(d.source.Read, p) }
func (d *duplex) Write(p []byte) (int, error) { return d.exclusively(d.written.Write, p) }

func (d *duplex) exclusively(do func([]byte) (int, error), p []byte) (int, error) {
	if !d.busy.TryLock() {
		d.overlapped.Store(true)
		d.busy.Lock()
	}
	defer d.busy.Unlock()
	time.Sleep(time.Millisecond) // gives an overlapping call time to arrive
	return do(p)
}

func TestMergeWritesWhileItReadsOnlyToAFile(t *testing.T) {
	text := append([]byte("id\n"), numbered(permutation.Identity(1_000_000))...)
	options := Options{Header: 1, Parallel: 2}
	both := &duplex{source: bytes.NewReader(text)}
	_, err := Merge(t.Context(), both, []io.Reader{both}, options)
	if err != nil || both.overlapped.Load() || !bytes.Equal(both.written.Bytes(), text) {
		t.Errorf("%v, wrong output, or a write during a read: %v", err, both.overlapped.Load())
	}

	file, err := os.Create(filepath.Join(t.TempDir(), "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	_, err = Merge(t.Context(), file, []io.Reader{bytes.NewReader(text)}, options)
	if got, _ := os.ReadFile(file.Name()); err != nil || !bytes.Equal(got, text) {
		t.Errorf("to a file: %v, or wrong output", err)
	}
}
