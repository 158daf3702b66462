// Package workload generates the inputs of the benchmark.
package workload

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/smoothsort/smoothsort/internal/lab/permutation"
)

type generator struct {
	*rand.Rand
	out   *bufio.Writer // keeps its first error for Flush
	lines int
}

var kinds = map[string]func(generator){
	"random": generator.random, "ints": generator.ints, "floats": generator.floats, "urls": generator.urls,
	"bed": generator.bed, "csv": generator.csv, "dups": generator.dups, "prose": generator.prose,
	"separable": generator.separable, "records": generator.records,
	"sorted": func(g generator) { g.logs(1) },
	"blocks": func(g generator) { g.logs(16) },
}

// Write writes about the given number of lines of a kind of input.
func Write(w io.Writer, kind string, lines int, seed uint64) error {
	generate := kinds[kind]
	if generate == nil {
		return fmt.Errorf("unknown workload %q; there are %s", kind, strings.Join(slices.Sorted(maps.Keys(kinds)), ", "))
	}
	g := generator{rand.New(rand.NewPCG(seed, 0)), bufio.NewWriterSize(w, 1<<20), lines}
	generate(g)
	return g.out.Flush()
}

const lowercase = "abcdefghijklmnopqrstuvwxyz"

func (g generator) text(alphabet string, shortest, longest int) string {
	b := make([]byte, shortest+g.IntN(longest-shortest+1))
	for i := range b {
		b[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(b)
}

// vocabulary returns a source of words with Zipf frequencies.
func (g generator) vocabulary(size int, skew float64) func() string {
	words := make([]string, size)
	for i := range words {
		words[i] = g.text("eeeettaaooiinnsshrdlcumwfgypbvk", 3, 11)
	}
	z := rand.NewZipf(g.Rand, skew, 2, uint64(size-1))
	return func() string { return words[z.Uint64()] }
}

func (g generator) random() {
	for range g.lines {
		fmt.Fprintln(g.out, g.text(lowercase+"0123456789", 8, 40))
	}
}

func (g generator) ints() {
	for range g.lines {
		fmt.Fprintln(g.out, g.Int64N(2e12)-1e12)
	}
}

func (g generator) floats() {
	for range g.lines {
		fmt.Fprintf(g.out, "%.6e\n", g.NormFloat64()*float64(int64(1)<<g.IntN(40)))
	}
}

func (g generator) urls() {
	host := g.vocabulary(2000, 1.3)
	word := g.vocabulary(50000, 1.1)
	for range g.lines {
		fmt.Fprintf(g.out, "https://www.%s.example/%s/%s?id=%d\n", host(), word(), word(), g.IntN(1e6))
	}
}

func (g generator) bed() {
	for i := range g.lines {
		start := g.IntN(2e8)
		fmt.Fprintf(g.out, "chr%d\t%d\t%d\tread%d\t%d\n", 1+g.IntN(22), start, start+50+g.IntN(500), i, g.IntN(61))
	}
}

func (g generator) csv() {
	name := g.vocabulary(100000, 1.05)
	city := g.vocabulary(300, 1.1)
	for i := range g.lines {
		fmt.Fprintf(g.out, "%d,%s,%s,%d.%02d,%s\n", i, name(), city(), g.IntN(10000), g.IntN(100), g.text(lowercase, 4, 16))
	}
}

func (g generator) dups() {
	word := g.vocabulary(1000000, 1.1)
	for range g.lines {
		fmt.Fprintln(g.out, word())
	}
}

func (g generator) prose() {
	word := g.vocabulary(200000, 1.05)
	accent := strings.NewReplacer("e", "é", "u", "ü", "n", "ñ")
	for range g.lines {
		first := word()
		switch g.IntN(10) {
		case 0, 1, 2:
			first = strings.ToUpper(first[:1]) + first[1:]
		case 3:
			first = accent.Replace(first)
		}
		fmt.Fprintf(g.out, "%s %s, %s-%s\n", first, word(), word(), word())
	}
}

// logs writes the logs of several hosts, one after another. Each is sorted, and all cover the same period.
func (g generator) logs(hosts int) {
	word := g.vocabulary(5000, 1.2)
	for host := range hosts {
		t := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
		for range g.lines / hosts {
			t = t.Add(time.Duration(1+g.IntN(400000)) * time.Microsecond)
			fmt.Fprintf(g.out, "%s host%02d %s %s id=%d\n", t.Format("2006-01-02T15:04:05.000000Z"), host, word(), word(), g.IntN(1e6))
		}
	}
}

func (g generator) separable() {
	for _, n := range permutation.Separable(g.Rand, g.lines) {
		fmt.Fprintf(g.out, "%010d\n", n)
	}
}

// records writes lines of 100 bytes, each of which starts with a random key of ten bytes.
func (g generator) records() {
	printable := make([]byte, 95)
	for i := range printable {
		printable[i] = byte(' ' + i)
	}
	for i := range g.lines {
		fmt.Fprintf(g.out, "%s  %032X  ", g.text(string(printable), 10, 10), i)
		for range 13 {
			g.out.WriteString(strings.Repeat(g.text("0123456789ABCDEF", 1, 1), 4))
		}
		g.out.WriteString(" \n")
	}
}
