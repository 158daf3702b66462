package runs

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/smoothsort/smoothsort/internal/order"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// filledBuilder returns a Builder that holds text.
func filledBuilder(t *testing.T, options Options, text string) *Builder {
	t.Helper()
	b := NewBuilder(options)
	t.Cleanup(b.Close)
	if _, err := b.Fill(t.Context(), strings.NewReader(text)); err != nil {
		t.Fatal(err)
	}
	return b
}

var large = strings.Repeat("b\na\n", 300_000)

func TestKeptTextOutlivesTheBuilder(t *testing.T) {
	b := filledBuilder(t, Options{}, large)
	text, ok, err := b.Keep(t.Context())
	b.Close()
	if want := strings.Repeat("a\n", 300_000) + strings.Repeat("b\n", 300_000); !ok || err != nil || string(text) != want {
		t.Errorf("%v, %v, or wrong text", ok, err)
	}
}

func TestEmptyBuilderWritesNothing(t *testing.T) {
	flushed := filledBuilder(t, Options{}, "b\na\n")
	if err := flushed.Flush(t.Context(), io.Discard); err != nil {
		t.Fatal(err)
	}
	unused := NewBuilder(Options{})
	defer unused.Close()
	for name, b := range map[string]*Builder{"unused": unused, "filled with nothing": filledBuilder(t, Options{}, ""), "flushed": flushed} {
		var out strings.Builder
		if err := b.Flush(t.Context(), &out); err != nil || out.Len() > 0 {
			t.Errorf("%s: Flush wrote %q, with error %v", name, out.String(), err)
		}
		if text, ok, err := b.Keep(t.Context()); len(text) > 0 || !ok || err != nil {
			t.Errorf("%s: Keep returned %q, %v, %v", name, text, ok, err)
		}
	}
}

func TestMisuseReturnsDescriptiveErrors(t *testing.T) {
	flush := func(b *Builder) error { return b.Flush(t.Context(), io.Discard) }
	for want, misuse := range map[string]func() error{
		"not from smoothsort.NewOrder": func() error { return flush(NewBuilder(Options{Order: new(order.Order)})) },
		"not created by NewBuilder":    func() error { return flush(new(Builder)) },
		"negative":                     func() error { return flush(NewBuilder(Options{Workers: -1})) },
		"unknown heap":                 func() error { return flush(NewBuilder(Options{Heap: 9})) },
		"destination is nil":           func() error { return filledBuilder(t, Options{}, "a").Flush(t.Context(), nil) },
		"after Keep": func() error {
			b := filledBuilder(t, Options{}, large)
			b.Keep(t.Context())
			return flush(b)
		},
		"is closed": func() error {
			b := filledBuilder(t, Options{}, large)
			b.Close()
			return flush(b)
		},
		"has failed": func() error {
			b := filledBuilder(t, Options{}, large)
			b.Flush(t.Context(), writerFunc(func([]byte) (int, error) { return 0, io.ErrClosedPipe }))
			return flush(b)
		},
		"its own reader, writer or callback": func() error {
			b := filledBuilder(t, Options{}, large)
			return b.Flush(t.Context(), writerFunc(func(p []byte) (int, error) {
				b.Close()
				return bytes.Count(p, nil), flush(b)
			}))
		},
	} {
		if err := misuse(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShortWriteIsAnError(t *testing.T) {
	short := writerFunc(func(p []byte) (int, error) { return len(p) - 1, nil })
	for _, text := range []string{"b\na\n", large, strings.Repeat("a\n", 300_000), strings.Repeat("long", 300_000)} {
		if err := filledBuilder(t, Options{}, text).Flush(t.Context(), short); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%.8q: %v", text, err)
		}
	}
}

// Optimistic reads are sized by the mean line length so far, so here they
// contain far more lines than expected.
func TestRunsKeepTheBudgetWhenLinesGetShorter(t *testing.T) {
	const memory = 12 << 20
	text := strings.Repeat(strings.Repeat("x", 999)+"\n", 3000) + strings.Repeat("\n", 3_000_000) + "end"
	path := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	b := NewBuilder(Options{Memory: memory, Workers: 2})
	defer b.Close()
	var out bytes.Buffer
	for full := true; full; {
		if full, err = b.Fill(t.Context(), f); err != nil || b.arena.Available() < 0 {
			t.Fatalf("%v, with %d bytes of room", err, b.arena.Available())
		}
		if err := b.Flush(t.Context(), &out); err != nil {
			t.Fatal(err)
		}
	}
	if out.Len() != len(text)+1 || b.Stats().Lines != 3_003_001 {
		t.Errorf("%d bytes of %d, in %d lines", out.Len(), len(text)+1, b.Stats().Lines)
	}
}
