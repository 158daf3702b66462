package blocks

import (
	"fmt"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/dev/ordertest"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
)

// counting returns n lines with the numbers from, from+step, and so on.
func counting(n, from, step int) (lines []string) {
	for i := range n {
		lines = append(lines, fmt.Sprintf("%07d", from+i*step))
	}
	return lines
}

func find(t *testing.T, o *order.Order, lines []string) []Block {
	t.Helper()
	pool := parallel.NewPool(3)
	defer pool.Close()
	l, refs := arenatest.Build(lines)
	found, err := NewFinder(pool, o).Find(t.Context(), l, refs, 0)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestBlockBoundsAreExact(t *testing.T) {
	zigzag := slices.Repeat([]string{"0", "9"}, 333)
	for name, c := range map[string]struct {
		lines []string
		want  []Block
	}{
		"sorted":    {counting(5000, 0, 1), []Block{{0, 5000, rises}}},
		"reversed":  {counting(5000, 9000, -1), []Block{{0, 5000, falls}}},
		"the same":  {counting(5000, 7, 0), []Block{{0, 5000, repeats}}},
		"none":      {zigzag, nil},
		"too short": {slices.Concat(zigzag, counting(minTileSize/2, 1, 1), zigzag), nil},
		"two":       {slices.Concat(counting(1000, 500, 1), counting(1000, 0, 1)), []Block{{0, 1000, rises}, {1000, 2000, rises}}},
		"amid":      {slices.Concat(zigzag, counting(1000, 1, 1), zigzag), []Block{{666, 1666, rises}}},
	} {
		if got := find(t, nil, c.lines); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestLinesThatTieAreNeverReversed(t *testing.T) {
	var lines []string
	for _, key := range counting(1000, 9000, -1) {
		lines = append(lines, key+" b", key+" a")
	}
	if got := find(t, ordertest.Compile(t, order.Spec{Stable: true}, "1,1"), lines); len(got) > 0 {
		t.Errorf("stably: got %v", got)
	}
	if got := find(t, ordertest.Compile(t, order.Spec{}, "1,1"), lines); !slices.Equal(got, []Block{{0, 2000, falls}}) {
		t.Errorf("with the last resort: got %v", got)
	}
}
