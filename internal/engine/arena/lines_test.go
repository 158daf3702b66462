package arena_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/arenatest"
	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
)

// Fetch and Write choose a method by the lengths and positions of the lines.
// Every method must give the same text.
func TestFetchAndWritePreserveLines(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, longest := range []int{1, 30, 200, 3 * arena.LongLine} {
		lines := make([]string, 500)
		for i := range lines {
			lines[i] = strings.Repeat(string(rune('a'+i%26)), rng.IntN(longest))
		}
		l, inOrder := arenatest.Build(lines)
		var refs []arena.Ref
		var want strings.Builder
		for _, i := range rng.Perm(len(lines)) {
			copies := rng.IntN(2) * rng.IntN(arena.MaxCopies+1)
			refs = append(refs, inOrder[i]+arena.Ref(copies)*arena.OneCopy)
			want.WriteString(strings.Repeat(lines[i]+"\n", 1+copies))
		}
		if l.Size(refs) != want.Len() || arena.Count(refs) != strings.Count(want.String(), "\n") || arenatest.Text(l, refs) != want.String() {
			t.Errorf("up to %d bytes: wrong size, count or text", longest)
		}
		for _, maxBytes := range []int{0, 1 << 20} {
			fetched := new(arena.Fetcher).Fetch(l, refs, maxBytes)
			if arenatest.Written(t, func(out *emit.Buffer) { fetched.Write(out, refs) }) != want.String() {
				t.Errorf("up to %d bytes, with a limit of %d: wrong text", longest, maxBytes)
			}
		}
	}
}

// A Ref does not record the whole length of such a line.
func TestFetchKeepsAllOfALineBeyondMaxLength(t *testing.T) {
	for _, length := range []int{arena.MaxLength - 1, arena.MaxLength, arena.MaxLength + 1, 3 * arena.MaxLength} {
		lines := append(slices.Repeat([]string{"short"}, 5000), strings.Repeat("x", length))
		l, refs := arenatest.Build(lines)
		slices.Reverse(refs)
		want := arenatest.Text(l, refs)
		fetched := new(arena.Fetcher).Fetch(l, refs, 2*arena.MaxLength)
		if got := arenatest.Text(fetched, refs); got != want {
			t.Errorf("a line of %d bytes: got %d bytes in all, want %d", length, len(got), len(want))
		}
	}
}

func TestSymbolsCompareLikeBytes(t *testing.T) {
	l, keys := arenatest.Build([]string{"", "\x00", "\x00\x00", "a", "a\x00", "abcdefg", "abcdefg\x00", "abcdefh", "\xff"})
	for i, key := range keys {
		symbol := key.Symbol(l.Text, 0)
		if i > 0 && symbol <= keys[i-1].Symbol(l.Text, 0) || arena.Continues(symbol) != (key.Length() > arena.SymbolSize) {
			t.Errorf("%q has the symbol %016x", l.Get(key), symbol)
		}
	}
}
