package lineio

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestFillTellsAnEndFromAFailure(t *testing.T) {
	bytewise := func(text string) io.Reader { return iotest.OneByteReader(strings.NewReader(text)) }
	for name, c := range map[string]struct {
		src  io.Reader
		want string
		err  error
	}{
		"enough":    {bytewise("abcdef"), "abcd", nil},
		"ended":     {bytewise("ab"), "ab", io.EOF},
		"cut short": {io.MultiReader(bytewise("ab"), ErrReader(io.ErrUnexpectedEOF)), "ab", io.ErrUnexpectedEOF},
		"too many":  {readerFunc(func(p []byte) (int, error) { return len(p) + 1, nil }), "", ErrBadCount},
		"negative":  {readerFunc(func([]byte) (int, error) { return -1, nil }), "", ErrBadCount},
	} {
		p := make([]byte, 4, 100)
		if n, err := Fill(t.Context(), c.src, p); string(p[:n]) != c.want || err != c.err {
			t.Errorf("%s: got %q, %v", name, p[:n], err)
		}
	}
}

func TestFillIsCancelledBetweenReads(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	src := readerFunc(func([]byte) (int, error) { cancel(); return 1, nil })
	if n, err := Fill(ctx, src, make([]byte, 4)); n != 1 || err != context.Canceled {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestEachByteBelongsToOneLine(t *testing.T) {
	text := []byte("ab\n\nc\n")
	for at, want := range [][2]int{{0, 2}, {0, 2}, {0, 2}, {3, 3}, {4, 5}, {4, 5}} {
		if start, end := LineBounds(text, at, '\n'); [2]int{start, end} != want {
			t.Errorf("byte %d is in %d to %d", at, start, end)
		}
	}
}

func TestStrictWriterReportsShortWrites(t *testing.T) {
	writes := 0
	w := StrictWriter{writerFunc(func(p []byte) (int, error) { writes++; return len(p) - 1, nil })}
	if _, err := w.Write(nil); err != nil || writes > 0 {
		t.Errorf("an empty write: %v, after %d", err, writes)
	}
	if _, err := w.Write([]byte("ab")); err != io.ErrShortWrite {
		t.Errorf("got %v", err)
	}
}
