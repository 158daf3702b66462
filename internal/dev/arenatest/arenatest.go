// Package arenatest makes lines for the tests of the run builder's parts.
package arenatest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/engine/arena"
	"github.com/smoothsort/smoothsort/internal/engine/emit"
	"github.com/smoothsort/smoothsort/internal/engine/parallel"
	"github.com/smoothsort/smoothsort/internal/order"
	"github.com/smoothsort/smoothsort/internal/sys/mem"
)

// Shapes holds generators of random lines, by name. Each stresses a radix split in a different way.
var Shapes = map[string]func(rng *rand.Rand) string{
	"uniform": func(rng *rand.Rand) string { return fmt.Sprintf("%016x", rng.Uint64()) },
	"decimal": func(rng *rand.Rand) string { return fmt.Sprint(rng.IntN(1e9)) },
	"skewed": func(rng *rand.Rand) string {
		return fmt.Sprint("https://example/", int(rng.ExpFloat64()*3), "/", rng.Int())
	},
	"few values":    func(rng *rand.Rand) string { return strings.Repeat("\x00", rng.IntN(20)) },
	"few symbols":   func(rng *rand.Rand) string { return fmt.Sprint("/usr/", rng.IntN(40), "/share/", rng.Int()) },
	"deep prefixes": func(rng *rand.Rand) string { return fmt.Sprint(strings.Repeat("a", 100*rng.IntN(5)), rng.IntN(5000)) },
}

// Generate returns n lines from one of the Shapes. Every call with the same arguments returns the same lines.
func Generate(shape string, n int) []string {
	rng := rand.New(rand.NewPCG(1, 2))
	lines := make([]string, n)
	for i := range lines {
		lines[i] = Shapes[shape](rng)
	}
	return lines
}

// Build returns the text of lines as an arena would hold it, and a reference to each line.
func Build(lines []string) (arena.Lines, []arena.Ref) {
	var text []byte
	var refs []arena.Ref
	for _, line := range lines {
		refs = append(refs, arena.NewRef(len(text), len(line)))
		text = append(text, line...)
		text = append(text, '\n')
	}
	text = append(text, make([]byte, mem.Slack)...)
	return arena.Lines{Text: text, Delimiter: '\n'}, refs
}

// Sorted returns a copy of refs that is sorted stably by the standard library, for use as the expected result.
func Sorted(l arena.Lines, refs []arena.Ref, coder *order.Coder) []arena.Ref {
	compare := func(a, b arena.Ref) int { return coder.Compare(l.Get(a), l.Get(b)) }
	return slices.SortedStableFunc(slices.Values(refs), compare)
}

// Written calls write with an output buffer, and returns the text that it wrote.
func Written(t testing.TB, write func(out *emit.Buffer)) string {
	t.Helper()
	var text strings.Builder
	err := emit.NewQueue(parallel.NewPool(1)).Run(t.Context(), &text, 1, 4<<10, func(_, _ int, out *emit.Buffer) { write(out) })
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// Text returns the lines that refs stand for.
func Text(l arena.Lines, refs []arena.Ref) string { return string(l.Append(nil, refs)) }
