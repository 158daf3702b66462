package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

// recordOrders are orderings for the lines that logRecords makes. Under the last two, most lines tie.
var recordOrders = []string{"", "-r", "-f", "-k1,2", "-k1,2r", "-r -k1,2", "-t\t -k2", "-k4,4n", "-k4,4nr", "-k3,3 -k4,4n", "-k2.4,2.8", "-k3,3", "-k2,2n"}

// logRecords returns lines of about the given size in all, each with a time, a level, a number
// and a message. Times, numbers and messages all repeat.
func logRecords(s awkward.Source, size, width int) (text []byte) {
	words := strings.Fields("the The of a é merge heap Heap run, runs key 1 10 - x")
	for len(text) < size {
		ms := s.IntN(100_000)
		text = fmt.Appendf(text, "2024-05-01 10:%02d:%02d,%03d %s %d\t", ms/60_000, ms/1000%60, ms%1000, awkward.Pick(s, "INFO", "WARN"), s.IntN(20_000)-5000)
		for end := len(text) + s.IntN(2*width); len(text) < end; {
			text = append(append(text, awkward.Pick(s, words...)...), ' ')
		}
		text = append(text, '\n')
	}
	return text
}

// These inputs take several rounds of a merge or a check, and many ranges in each.
func TestDifferentialOnMegabytes(t *testing.T) {
	t.Parallel()
	oracle, ours := gnutest.Sort(t), binary(t)
	cases := *caseCount / 15
	if testing.Short() {
		cases = max(cases/3, 3)
	}
	for seed := *firstSeed; seed < *firstSeed+cases; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			s := awkward.New(uint64(seed))
			c := invocation{dir: t.TempDir(), env: randomLocale(s)}
			c.args = strings.FieldsFunc(recordOrders[seed%len(recordOrders)], func(r rune) bool { return r == ' ' })
			if locales, err := gnutest.BuildLocales(); err == nil && slices.Contains(c.args, "-k2,2n") {
				c.env = []string{"LOCPATH=" + locales, "LC_ALL=en_US.UTF-8"} // with so many ties, the merge lengthens its keys
			}
			if s.OneIn(4) {
				c.args = append(c.args, "-s")
			}
			files := awkward.Pick(s, 1, 2, 3, 8, 40)
			width := awkward.Pick(s, 5, 70, 70, 2000)
			var paths []string
			for i := range files {
				sorter := c
				sorter.stdin = logRecords(s, (5<<20)/files, width)
				lines := awkward.Lines([]byte(sorter.run(t, ours).stdout), '\n')
				switch seed % 3 {
				case 1:
					s.Nudge(lines)
				case 2:
					s.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
				}
				paths = append(paths, writeFile(t, c.dir, fmt.Sprint(i), bytes.Join(append(lines, nil), []byte{'\n'})))
			}
			if s.OneIn(3) {
				c.args = append(c.args, "-u")
			}

			for _, mode := range [][]string{append([]string{"-m"}, paths...), {"-c", paths[0]}} {
				job := c
				job.args = slices.Concat(c.args, mode)
				want := job.run(t, oracle)
				for _, tuning := range [][]string{nil, randomTuning(s)} {
					if got := job.run(t, ours, tuning...); got != want {
						got, want = fromFirstDifference(got, want)
						t.Fatalf("%q sort %q %q on %d files\ngot  %v\nwant %v", c.env, job.args[:len(c.args)+1], tuning, files, got, want)
					}
				}
			}
		})
	}
}
