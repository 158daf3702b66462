package runs

import (
	"bytes"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/order"
)

// sortStream sorts text in one run. It also returns how many lines were distributed before the end of the text.
func sortStream(t *testing.T, options Options, text []byte) (sorted []byte, early int, _ Stats) {
	t.Helper()
	b := NewBuilder(options)
	defer b.Close()
	if full, err := b.Fill(t.Context(), bytes.NewReader(text)); full || err != nil {
		t.Fatal(full, err)
	}
	early = b.linesDistributedEarly()
	var out bytes.Buffer
	if err := b.Flush(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), early, b.Stats()
}

// longStream returns enough lines for distributeEarly. Each has a number from key, and one of two letters.
func longStream(key func(i int) int) (text []byte) {
	for i := range 2 * minLinesToDistributeEarly {
		text = strconv.AppendInt(text, int64(key(i)), 10)
		text = append(text, ' ', 'a'+byte(i/3%2), '\n')
	}
	return text
}

// One worker never distributes early, so it supplies the expected output. The last lines have keys that the first do not.
func TestDistributingEarlyDoesNotChangeTheOutput(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	text := longStream(func(i int) int {
		if i > minLinesToDistributeEarly*7/4 {
			return 1e6 + rng.IntN(1000)
		}
		return rng.IntN(1e6) >> rng.IntN(20)
	})
	for name, o := range map[string]*order.Order{
		"bytes":           nil,
		"stable numbers":  ordertest.Compile(t, order.Spec{Stable: true}, "1,1n"),
		"first of groups": ordertest.Compile(t, order.Spec{Groups: order.KeepFirst}, "1,1r"),
		"counted":         ordertest.Compile(t, order.Spec{Groups: order.CountLines}),
	} {
		want, _, _ := sortStream(t, Options{Order: o, Memory: 256 << 20, Workers: 1}, text)
		got, early, _ := sortStream(t, Options{Order: o, Memory: 256 << 20, Workers: 2}, text)
		if !bytes.Equal(got, want) || early < minLinesToDistributeEarly {
			t.Errorf("%s: the output differs, or only %d lines were distributed early", name, early)
		}
	}
}

func TestAPresortedStreamIsNotDistributedEarly(t *testing.T) {
	text := longStream(func(i int) int { return 1e6 + i })
	got, early, stats := sortStream(t, Options{Memory: 256 << 20, Workers: 2}, text)
	if !bytes.Equal(got, text) || early != 0 || stats.Blocks != 1 || stats.Links != 0 {
		t.Errorf("the output differs, or %d lines were distributed early, with %+v", early, stats)
	}
}
