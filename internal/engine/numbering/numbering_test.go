package numbering

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/smoothsort/smoothsort/internal/order/keyed"
	"github.com/smoothsort/smoothsort/internal/sys/scan"
)

func sortedWithoutPrefixes(text []byte, size int, delimiter byte) []byte {
	lines := slices.SortedFunc(scan.Lines(text, delimiter), bytes.Compare)
	return CutPrefixes(nil, bytes.Join(append(lines, nil), []byte{delimiter}), size, delimiter)
}

func TestNumbersRestoreTheOrderUnderEveryDelimiter(t *testing.T) {
	for _, delimiter := range []byte{'\n', 0, keyed.Delimiter} {
		var text []byte
		for i := range 20_000 {
			text = append(append(text, bytes.Repeat([]byte{'z' - byte(i%26)}, i%200)...), delimiter)
		}
		numbered := slices.SortedFunc(scan.Lines(AddSuffixes(delimiter)(nil, text, 1<<42-10_000), delimiter), bytes.Compare)
		prefixed := SuffixesToPrefixes(delimiter)(nil, bytes.Join(append(numbered, nil), []byte{delimiter}), 0)
		if !bytes.Equal(sortedWithoutPrefixes(prefixed, Size, delimiter), text) {
			t.Errorf("delimiter %#x: the order was not restored", delimiter)
		}
	}
}

func TestShufflePrefixesDoNotDependOnWhereAChunkStarts(t *testing.T) {
	add := AddShufflePrefixes([16]byte{7}, ForOutput, '\n')
	text := bytes.Repeat([]byte("a\n"), 600)
	want := add(nil, text, 0)
	for _, cut := range []int{1, 2, 127, 128, 129, 599} {
		if got := add(add(nil, text[:2*cut], 0), text[2*cut:], int64(cut)); !bytes.Equal(got, want) {
			t.Errorf("a chunk that starts at line %d gets other prefixes", cut)
		}
	}
}

func TestEveryOrderIsEquallyLikely(t *testing.T) {
	const orders, expected = 24, 500 // of four lines
	seen := map[string]float64{}
	for i := range orders * expected {
		prefixed := AddShufflePrefixes([16]byte{byte(i), byte(i >> 8)}, ForOutput, '\n')(nil, []byte("a\nb\nc\nd\n"), 0)
		seen[string(sortedWithoutPrefixes(prefixed, ShufflePrefixSize, '\n'))]++
	}
	chiSquared := 0.0
	for _, n := range seen {
		chiSquared += math.Pow(n-expected, 2) / expected
	}
	const limit = 49.7 // a fair shuffle exceeds this once in a thousand times
	if len(seen) != orders || chiSquared > limit {
		t.Errorf("%d orders, with a chi-squared of %.1f", len(seen), chiSquared)
	}
}
