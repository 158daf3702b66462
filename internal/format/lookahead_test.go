package format

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
)

func newLookahead(src io.Reader, newSpool func() io.ReadWriter) *Lookahead {
	in := &Input{Reader: src, SourceStalled: func() bool { return false }, NewSpool: newSpool}
	return in.Lookahead()
}

func memorySpool() io.ReadWriter { return new(bytes.Buffer) }

// useAtRandom makes random calls on l, whose unread text is want, and returns what is then unread.
func useAtRandom(t *testing.T, r *rand.Rand, l *Lookahead, want []byte, depth int) []byte {
	for range 8 {
		size := r.IntN(1 << r.IntN(20))
		expected := want[:min(size, len(want))]
		var got []byte
		switch r.IntN(6) {
		case 0:
			got, _ = l.Peek(size)
		case 1:
			got, _ = l.PeekLine(0, '\n', len(want))
			expected = bytes.SplitAfterN(want, []byte{'\n'}, 2)[0]
		case 2:
			got, _ = io.ReadAll(io.LimitReader(l, int64(size)))
			want = want[len(expected):]
		case 3:
			got, _ = io.ReadAll(io.LimitReader(l, int64(size)))
			l.Unread(bytes.Clone(got))
		case 4:
			got, _ = l.Peek(size)
			l.Discard(len(got))
			want = want[len(expected):]
		case 5:
			if depth == 2 {
				continue
			}
			start := r.IntN(len(l.Buffered()) + 1)
			_ = l.Scan(start, func(ahead *Lookahead) error {
				useAtRandom(t, r, ahead, want[start:], depth+1)
				return nil
			})
			continue
		}
		if !bytes.Equal(got, expected) {
			t.Fatalf("got %d bytes, which are not the %d that come next", len(got), len(expected))
		}
	}
	return want
}

func TestLookingAheadLosesAndRepeatsNothing(t *testing.T) {
	text := make([]byte, 4*maxScannedInMemory)
	_, _ = rand.NewChaCha8([32]byte{}).Read(text)
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		want := text[:r.IntN(len(text))]
		l := newLookahead(iotest.DataErrReader(bytes.NewReader(want)), memorySpool)
		want = useAtRandom(t, r, l, want, 0)
		if rest, err := io.ReadAll(l); err != nil || !bytes.Equal(rest, want) {
			t.Fatalf("seed %d: %v, or the wrong text was left", seed, err)
		}
	}
}

func TestAnErrorThatWasPeekedAtFollowsTheText(t *testing.T) {
	l := newLookahead(iotest.TimeoutReader(strings.NewReader("text")), memorySpool)
	if _, err := l.Peek(100); err != iotest.ErrTimeout {
		t.Fatal(err)
	}
	if text, err := io.ReadAll(l); string(text) != "text" || err != iotest.ErrTimeout {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestPeekLineHasALimit(t *testing.T) {
	l := newLookahead(strings.NewReader("a\nlong\n"), memorySpool)
	_, _ = l.Peek(2)
	if _, err := l.PeekLine(2, '\n', 3); err != lineio.ErrLineTooLong {
		t.Errorf("got %v", err)
	}
	if line, err := l.PeekLine(2, '\n', 4); string(line) != "long\n" || err != nil {
		t.Errorf("got %q, %v", line, err)
	}
}

type fullSpool struct{ io.Reader }

var errFull = errors.New("the disk is full")

func (fullSpool) Write([]byte) (int, error) { return 0, errFull }

func TestTextThatCouldNotBeSpooledIsAnError(t *testing.T) {
	l := newLookahead(bytes.NewReader(make([]byte, 2*maxScannedInMemory)), func() io.ReadWriter { return fullSpool{} })
	err := l.Scan(0, func(ahead *Lookahead) error {
		_, err := io.Copy(io.Discard, ahead)
		return err
	})
	if _, readErr := io.ReadAll(l); err != errFull || readErr != errFull {
		t.Errorf("the scan failed with %v, and the read with %v", err, readErr)
	}
}

func TestASpoolErrorThatWasPeekedAtIsNotLost(t *testing.T) {
	l := newLookahead(bytes.NewReader(make([]byte, 2*maxScannedInMemory)), func() io.ReadWriter {
		spool := new(bytes.Buffer)
		return struct {
			io.Reader
			io.Writer
		}{iotest.TimeoutReader(iotest.HalfReader(spool)), spool} // only its second read fails
	})
	_ = l.Scan(0, func(ahead *Lookahead) error {
		_, err := io.Copy(io.Discard, ahead)
		return err
	})
	_, peekErr := l.Peek(2 * maxScannedInMemory)
	if _, err := io.ReadAll(l); peekErr != iotest.ErrTimeout || err != iotest.ErrTimeout {
		t.Errorf("the peek failed with %v, and the read with %v", peekErr, err)
	}
}
