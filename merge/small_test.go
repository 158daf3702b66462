package merge

import (
	"errors"
	"io"
	"strings"
	"testing"
)

// A countedSource is a source of known size that counts how often it is opened and closed.
type countedSource struct {
	*strings.Reader
	opened, closed int
}

func (c *countedSource) open() (io.ReadCloser, error) {
	c.opened++
	return c, nil
}

func (c *countedSource) Close() error {
	c.closed++
	return nil
}

// A few sources are opened before the budget is known, and many only when their pass starts.
func TestEachSourceIsOpenedAndClosedOnce(t *testing.T) {
	refused := errors.New("refused")
	for _, n := range []int{2, fewStreams, fewStreams + 1} {
		for _, wantErr := range []error{nil, refused} {
			counted := make([]countedSource, n)
			srcs := make([]Source, n)
			for i := range srcs {
				counted[i].Reader = strings.NewReader("a\nb\n")
				srcs[i].Open = counted[i].open
			}
			want := strings.Repeat("a\n", n) + strings.Repeat("b\n", n)
			if wantErr != nil {
				srcs[n-1].Open = func() (io.ReadCloser, error) { return nil, wantErr }
				counted, want = counted[:n-1], ""
			}
			var out strings.Builder
			if _, err := Merge(t.Context(), &out, srcs, Options{}); err != wantErr || out.String() != want {
				t.Errorf("%d sources: got %q and error %v, want %q and error %v", n, out.String(), err, want, wantErr)
			}
			for i, c := range counted {
				if c.opened != 1 || c.closed != 1 {
					t.Errorf("source %d of %d was opened %d times and closed %d times", i, n, c.opened, c.closed)
				}
			}
		}
	}
}

func TestASmallMergeKeepsToALowerRequest(t *testing.T) {
	var m merger
	source := countedSource{Reader: strings.NewReader("a\n")}
	if err := m.open([]Source{{Open: source.open}}); err != nil {
		t.Fatal(err)
	}
	for request, want := range map[int64]int64{0: 32 << 20, 8 << 20: 8 << 20, 1 << 40: 32 << 20} {
		if got := m.budget(request); got != want {
			t.Errorf("a request of %d got %d, want %d", request, got, want)
		}
	}
}

func TestAMergeOfSpilledRunsIsNeverSmall(t *testing.T) {
	var m merger
	source := countedSource{Reader: strings.NewReader("a\n")}
	if err := m.open([]Source{{Open: source.open, Run: true}}); err != nil || m.isSmall() {
		t.Errorf("small: %v, error: %v", m.isSmall(), err)
	}
}
