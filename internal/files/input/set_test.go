package input

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/format"
	"github.com/smoothsort/smoothsort/internal/sys/quote"
)

// A layerFunc is a layer made of a function.
type layerFunc func(in *format.Input) error

func (f layerFunc) Open(in *format.Input) error { return f(in) }

func prepend(text string) layerFunc {
	return func(in *format.Input) error {
		in.Reader = io.MultiReader(strings.NewReader(text), in.Reader)
		return nil
	}
}

func newTestSet(t *testing.T, layers []format.Layer, sources ...io.Reader) *Set {
	s := NewSet(t.Context(), sources, Config{Layers: layers, Progress: func(int) {}})
	t.Cleanup(func() { s.Close() })
	return s
}

func tempFile(t *testing.T, text string) *File {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return &File{Path: path}
}

func readInput(s *Set, i int) (string, error) {
	stream, err := s.Open(i)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(stream)
	return string(text), errors.Join(err, stream.Close())
}

func TestInputsPassTheLayersInOrderAndOnce(t *testing.T) {
	s := newTestSet(t, []format.Layer{prepend("1"), prepend("2")}, tempFile(t, "a"), strings.NewReader("b"))
	if err := s.OpenEarly(0); err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"21a", "21b"} {
		if got, err := readInput(s, i); got != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestErrorsNameTheInput(t *testing.T) {
	file := tempFile(t, "a")
	refuse := layerFunc(func(*format.Input) error { return errors.New("refused") })
	for want, s := range map[string]*Set{
		"open failed: missing: No such file or directory": newTestSet(t, nil, &File{Path: "missing"}),
		"read failed: -: broken":                          newTestSet(t, nil, iotest.ErrReader(errors.New("broken"))),
		"read failed: -: timeout":                         newTestSet(t, nil, iotest.TimeoutReader(strings.NewReader("a"))),
		quote.UTF8.File(file.Path) + ": refused":          newTestSet(t, []format.Layer{refuse}, file),
	} {
		if _, err := readInput(s, 0); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOnlyALargeUnconvertedFileHasARawFile(t *testing.T) {
	large := strings.Repeat("line\n", 100_000)
	skipLine := layerFunc(func(in *format.Input) error {
		line, err := in.Lookahead().PeekLine(0, '\n', 100)
		in.Lookahead().Discard(len(line))
		return err
	})
	for name, c := range map[string]struct {
		source io.Reader
		layer  format.Layer
		raw    bool
	}{
		"below a header": {tempFile(t, "top\n"+large), skipLine, true},
		"small":          {tempFile(t, "top\nline\n"), skipLine, false},
		"converted":      {tempFile(t, large), prepend("x"), false},
		"no file":        {strings.NewReader(large), skipLine, false},
	} {
		stream, err := newTestSet(t, []format.Layer{c.layer}, c.source).Open(0)
		if err != nil {
			t.Fatal(err)
		}
		if file := stream.RawFile(); (file != nil) != c.raw {
			t.Errorf("%s: got %v", name, file)
		} else if c.raw {
			if rest, err := io.ReadAll(file); string(rest) != large {
				t.Errorf("%s: %v, or not at the first unread byte", name, err)
			}
		}
		stream.Close()
	}
}

func TestOnlyTheNullDeviceIsNull(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer w.Close()
	null, err := os.Open(os.DevNull)
	if err != nil {
		t.Fatal(err)
	}
	defer null.Close()
	for src, want := range map[io.Reader]bool{null: true, w: false, tempFile(t, ""): false} {
		if got := IsNull(Stat(src)); got != want {
			t.Errorf("%s: got %v", Name(src), got)
		}
	}
}
