package runs

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

func orderOf(t *testing.T, global order.Flags, key string) *order.Order {
	t.Helper()
	k, err := order.ParseKey(key)
	if err != nil {
		t.Fatal(err)
	}
	o, err := order.New(order.Spec{Global: global, Keys: []order.Key{k}})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestAKeyTakesNoRoomForItsLine(t *testing.T) {
	line := "42 key " + strings.Repeat("x", 500)
	l := &arena.Lines{Text: append([]byte(line+"\n"), make([]byte, mem.Slack)...), Delimiter: '\n'}
	for key, most := range map[string]int{"2,2": 0, "2": 0, "1,1n": 32, "2,2r": 32} {
		k := newSorter(Options{Order: orderOf(t, 0, key)}).keyer(0)
		k.keysOf(make([]arena.Ref, 1), []arena.Ref{arena.NewRef(0, len(line))}, l, order.MaxKey)
		if len(k.made) > most {
			t.Errorf("-k%s made %q", key, k.made)
		}
	}
}

func TestKeysAreFoundInLinesThatLieFarApart(t *testing.T) {
	text, err := mem.MapSparse(9 << 30)
	if err != nil {
		t.Skip(err)
	}
	defer mem.Unmap(text)
	var refs []arena.Ref
	for i, at := range []int{8 << 30, 0, 100, 1 << 30, 2<<30 + 100, 5 << 30, 4<<30 - 3, 200} {
		refs = append(refs, arena.NewRef(at, copy(text[at:], fmt.Sprintf("a %d z\n", i))-1))
	}
	k := newSorter(Options{Order: orderOf(t, 0, "2,2")}).keyer(0)
	keys, in := k.keysOf(make([]arena.Ref, len(refs)), refs, &arena.Lines{Text: text, Delimiter: '\n'}, order.MaxKey)
	for i, key := range keys {
		if got := string(key.In(in)); got != fmt.Sprint(" ", i) {
			t.Errorf("line %d has the key %q", i, got)
		}
	}
}

// A key with few values must not leave the last resort to one worker, or to a search.
func TestTiesAreDividedByTheLastResort(t *testing.T) {
	const n, ranges = 40_000, 40
	rng := rand.New(rand.NewPCG(5, 6))
	texts := make([]string, n)
	for i := range texts {
		texts[i] = fmt.Sprint("the same start, ", rng.IntN(n), ", ", []int{7, 7, 7, 70, rng.IntN(200)}[rng.IntN(5)])
	}
	for _, key := range []string{"5", "5n", "5,5r"} {
		for _, global := range []order.Flags{0, order.Reverse} {
			options := Options{Order: orderOf(t, global, key)}
			b := filled(t, options, strings.Join(texts, "\n")+"\n")
			s := b.sorters[0]
			s.lines, s.room = b.arena.Lines(), 1<<20
			c := s.newClassifier(b.arena.Refs(), ranges)
			ids := make([]uint16, n)
			s.classify(ids, nil, b.arena.Refs(), c)
			sizes := make([]int, len(c.ranges))
			for _, id := range ids {
				sizes[id]++
			}
			if len(c.searches) > 0 || slices.Max(sizes) > rangeSpread*n/ranges {
				t.Errorf("-k%s: %d searches, and ranges of %v", key, len(c.searches), sizes)
			}

			want := inBlocks(texts, 1, func(a, b string) int { return s.coder.Compare([]byte(a), []byte(b)) })
			if got, _ := sortLines(t, options, slices.Concat(texts, texts)); got != doubled(want) {
				t.Errorf("-k%s: wrong output", key)
			}
		}
	}
}

func doubled(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line + "\n" + line + "\n")
	}
	return text.String()
}
