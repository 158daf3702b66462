package arena

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// These tests compare each kernel with its twin in Go. Their inputs are large enough to get AVX-512 where there is one.

// eachShuffledText calls test with random texts, and the refs of their lines in a random order. The lines are often
// equal or share long prefixes, and their lengths are often near a multiple of 64.
func eachShuffledText(test func(rng *rand.Rand, l *Lines, refs []Ref)) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		l := Lines{Delimiter: byte(rng.IntN(2))}
		var refs []Ref
		shortest, spread := rng.IntN(2)*rng.IntN(200), 1+rng.IntN(4)
		for len(l.Text) < 8<<10 || len(refs) < 200 {
			line := bytes.Repeat([]byte{'a'}, shortest+rng.IntN(spread)*63+rng.IntN(4))
			if len(line) > 0 && rng.IntN(100) < spread*spread-1 {
				line[rng.IntN(len(line))] = 0xFF
			}
			refs = append(refs, NewRef(len(l.Text), len(line)))
			l.Text = append(append(l.Text, line...), l.Delimiter)
		}
		l.Text = append(l.Text, bytes.Repeat([]byte{'a'}, mem.Slack)...)
		rng.Shuffle(len(refs), func(i, j int) { refs[i], refs[j] = refs[j], refs[i] })
		test(rng, &l, refs)
	}
}

func addCopies(rng *rand.Rand, refs []Ref) {
	for i := range refs {
		refs[i] += Ref(rng.IntN(2)*rng.IntN(MaxCopies+1)) * OneCopy
	}
}

func TestFetchLinesMatchesTheGoTwin(t *testing.T) {
	eachShuffledText(func(rng *rand.Rand, l *Lines, refs []Ref) {
		refs = refs[:rng.IntN(len(refs))]
		addCopies(rng, refs)
		size := totalSize(refs)
		got, want, wantRefs := make([]byte, size+mem.Slack+1), make([]byte, size+mem.Slack), slices.Clone(refs)
		Prefetch(l.Text, refs)
		fetchLines(got[:size+mem.Slack], l.Text, refs)
		portableFetchLines(want, l.Text, wantRefs)
		if !bytes.Equal(got[:size], want[:size]) || !slices.Equal(refs, wantRefs) || got[size+mem.Slack] != 0 {
			t.Fatalf("got %q and %x, want %q and %x", got, refs, want, wantRefs)
		}
	})
}

func TestCopyShortMatchesTheGoTwin(t *testing.T) {
	eachShuffledText(func(rng *rand.Rand, l *Lines, refs []Ref) {
		addCopies(rng, refs)
		room := rng.IntN(2 * l.Size(refs))
		got, want := make([]byte, room+1), make([]byte, room)
		n, size := copyShort(got[:room], l.Text, refs, shortLine)
		wantN, wantSize := portableCopyShort(want, l.Text, refs, shortLine)
		if n != wantN || !bytes.Equal(got[:size], want[:wantSize]) || got[room] != 0 {
			t.Fatalf("got %d refs as %q, want %d as %q", n, got[:size], wantN, want[:wantSize])
		}
	})
}

func TestFoldMatchesTheGoTwin(t *testing.T) {
	total := 0
	eachShuffledText(func(rng *rand.Rand, l *Lines, refs []Ref) {
		const firsts = 3 // few, so that some reach MaxCopies
		var pairs []Pair
		for i := firsts; i < len(refs); i++ {
			pairs = append(pairs, Pair{rng.Uint32N(firsts), uint32(i)})
		}
		want := slices.Clone(refs)
		n, wantN := l.Fold(refs, pairs), portableFold(l, want, pairs)
		if n != wantN || !slices.Equal(refs, want) {
			t.Fatalf("folded %d to %x, want %d to %x", n, refs, wantN, want)
		}
		total += n
	})
	if total == 0 {
		t.Error("no line was folded")
	}
}

func TestCommonPrefixMatchesTheGoTwin(t *testing.T) {
	eachShuffledText(func(rng *rand.Rand, l *Lines, refs []Ref) {
		for _, n := range []int{1, 2, 3, 10, len(refs)} {
			want := portableCommonPrefix(refs[:n], l.Text, 0)
			depth := rng.IntN(want + 1)
			if got := CommonPrefix(refs[:n], l.Text, depth); got != want {
				t.Fatalf("%x from %d in %q: got %d, want %d", refs[:n], depth, l.Text, got, want)
			}
		}
	})
}
