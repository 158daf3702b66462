package arena

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/lineio"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
)

// A depositor is a lineio.Depositor that stores each chunk of its text in a
// separate goroutine.
type depositor struct{ text string }

func (d *depositor) Read(p []byte) (int, error) {
	if d.text == "" {
		return 0, io.EOF
	}
	n := copy(p, d.text)
	d.text = d.text[n:]
	return n, nil
}

func (d *depositor) Deposits() bool { return true }

func (d *depositor) Deposit(sink lineio.Sink) error {
	var storing sync.WaitGroup
	defer storing.Wait()
	for d.text != "" {
		size := min(50_000, len(d.text)-1)
		if len(d.text)%2 == 0 || size < 50_000 { // otherwise the deposit ends within a line
			size += strings.IndexByte(d.text[size:], '\n') + 1
		}
		text := []byte(d.text[:size])
		store := sink.Reserve(size, strings.Count(d.text[:size], "\n"), size-1-strings.LastIndexByte(d.text[:size], '\n'))
		if store == nil {
			return nil
		}
		storing.Go(func() { store(text) })
		d.text = d.text[size:]
	}
	return io.EOF
}

// The last part of each run is too small for a deposit and arrives through
// Read. That leaves an unfinished line, which the next deposit must continue.
func TestDepositsFillEachRunWithinTheBudget(t *testing.T) {
	var text, got strings.Builder
	const longest = 40_000
	for i := 0; text.Len() < 4*SmallBudget; i++ {
		fmt.Fprintf(&text, "%0*d\n", []int{6, 90, 300, longest}[i%3+i%100/99], i)
	}
	src, pool := &depositor{text.String()}, parallel.NewPool(1)
	a := New('\n', Budget{Total: SmallBudget + 1, LineCost: LineCostWithScratch})
	defer a.Free(pool)
	for result := (ReadResult{}); !result.EOF; a.Reset(pool) {
		for !result.EOF && a.Available() > 100*LineCostWithScratch {
			var err error
			if result, err = a.Read(t.Context(), pool, src, a.Available()/(1+LineCostWithScratch), 0, nil); err != nil || a.Available() < 0 {
				t.Fatalf("%v, with %d bytes of room", err, a.Available())
			}
		}
		lines, wantLongest := a.Lines(), 0
		for _, r := range a.Refs() {
			fmt.Fprintf(&got, "%s\n", lines.Get(r))
			wantLongest = max(wantLongest, r.Length())
		}
		if a.Longest() != wantLongest {
			t.Errorf("the longest line has %d bytes, want %d", a.Longest(), wantLongest)
		}
	}
	if got.String() != text.String() {
		t.Errorf("got %d bytes of %d, or other lines", got.Len(), text.Len())
	}
}
