package check

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
)

func run(t *testing.T, o *order.Order, workers int, src io.Reader) (Result, error) {
	pool := parallel.NewPool(workers)
	defer pool.Close()
	var coders []*order.Coder
	for range workers {
		coders = append(coders, order.NewCoder(o))
	}
	return Stream(t.Context(), src, pool, coders)
}

func referenceCheck(c *order.Coder, lines [][]byte) (r Result) {
	for i, line := range lines {
		if i > 0 {
			sign := c.Compare(lines[i-1], line)
			if sign > 0 || sign == 0 && c.Groups() == order.KeepFirst {
				r.Disorder = line
				break
			}
		}
		r.Lines++
		r.Bytes += int64(len(line) + 1)
	}
	return r
}

func (r Result) String() string {
	return fmt.Sprintf("%d lines, %d bytes, disorder %v in %.80q", r.Lines, r.Bytes, r.Disorder != nil, r.Disorder)
}

func TestTheFirstDisorderIsFound(t *testing.T) {
	for seed := range uint64(400) {
		s := awkward.New(seed)
		compiled := ordertest.Random(t, s, awkward.Pick(s, order.KeepAll, order.KeepAll, order.KeepFirst))
		c := order.NewCoder(compiled)
		lines := awkward.Lines(s.Text(s.Vocabulary(), awkward.Pick(s, 0, 1, 2, 300), '\n'), '\n')
		slices.SortFunc(lines, c.Compare)
		if c.Groups() == order.KeepFirst {
			lines = slices.CompactFunc(lines, func(a, b []byte) bool { return c.Compare(a, b) == 0 })
		}
		if len(lines) > 0 && !s.OneIn(4) {
			at := s.IntN(len(lines))
			lines = slices.Insert(lines, at+1, lines[max(at-s.IntN(3), 0)])
		}
		got, err := run(t, compiled, 1+s.IntN(3), bytes.NewReader(bytes.Join(append(lines, nil), []byte{'\n'})))
		if want := referenceCheck(c, lines); err != nil || got.String() != want.String() {
			t.Fatalf("seed %d: %v, %v; want %v", seed, got, err, want)
		}
	}
}

func TestNoPairIsMissedBetweenPartsOrRounds(t *testing.T) {
	for _, width := range []int{3000, partBytes, roundBytes / 3, 2 * roundBytes} {
		var lines [][]byte
		for i := range max(roundBytes*5/2/width, 4) {
			lines = append(lines, fmt.Appendf(bytes.Repeat([]byte{'0'}, width-6), "%05d", i))
		}
		text := bytes.Join(append(lines, nil), []byte{'\n'})
		for i := 1; i < len(lines); i++ {
			first := &text[i*width]
			*first = '!'
			got, err := run(t, nil, 1, bytes.NewReader(text))
			if err != nil || got.Lines != int64(i) || got.Bytes != int64(i*width) || !bytes.Equal(got.Disorder, text[i*width:][:width-1]) {
				t.Fatalf("line %d of width %d: %v, %v", i, width, got, err)
			}
			*first = '0'
		}
	}
}

func TestAFailedReadIsNotTheEnd(t *testing.T) {
	broken := errors.New("broken")
	for _, size := range []int{10, roundBytes, 3 * roundBytes} {
		src := io.MultiReader(strings.NewReader(strings.Repeat("a\n", size/2)), iotest.ErrReader(broken))
		if _, err := run(t, nil, 1, src); err != broken {
			t.Errorf("after %d bytes: %v", size, err)
		}
	}
}
