//go:build cgo

package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smoothsort/smoothsort/internal/dev/awkward"
	"github.com/smoothsort/smoothsort/internal/dev/gnu/gnutest"
)

// nearlyEqualLines returns lines that differ only in case, accents, indentation and
// punctuation, some of them in stretches that are sorted by their bytes.
func nearlyEqualLines(s awkward.Source) []byte {
	spellings := [][]string{{"resume", "Resume", "RESUME", "re-sume"}, {"cote", "Cote", "co te", "cote_"}, {"if x {", "If X", "if (x)"}, {"}", ""}}
	if s.OneIn(2) {
		spellings[0] = append(spellings[0], "résumé", "Résumé", "re\u0301sume")
		spellings[1] = append(spellings[1], "côte", "coté", "CÔTÉ")
	}
	var lines []string
	for range 1 + s.IntN(4) {
		start := len(lines)
		for range awkward.Pick(s, 50, 600, 4000) {
			line := awkward.Pick(s, "", "", " ", "\t", "\t\t", "    ")
			for range 1 + s.IntN(3) {
				line += awkward.Pick(s, awkward.Pick(s, spellings...)...) + awkward.Pick(s, " ", "", ".")
			}
			lines = append(lines, line+"\n")
		}
		if s.OneIn(2) {
			slices.Sort(lines[start:])
		}
	}
	return []byte(strings.Join(lines, ""))
}

func TestNearlyEqualLinesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	oracle := gnutest.Sort(t)
	locales := gnutest.Locales(t)
	for seed := *firstSeed; seed < *firstSeed+*caseCount/30; seed++ {
		s := awkward.New(uint64(seed))
		c := invocation{
			args:   strings.Fields(awkward.Pick(s, "", "", "-u", "-f", "-fu", "-r", "-b", "-d", "-s -k1,1", "-k2", "-k2b,2 -k1,1r", "-u -k1,1")),
			tuning: strings.Fields(awkward.Pick(s, "", "-S64K", "-S300K --parallel=3")),
			env:    []string{"LOCPATH=" + locales, "LC_ALL=" + awkward.Pick(s, "en_US.UTF-8", "en_US.UTF-8", "en_US.UTF-8", "C")},
			stdin:  nearlyEqualLines(s),
		}
		if got, want := c.run(t, binary(t), c.tuning...), c.run(t, oracle); got != want {
			got, want = fromFirstDifference(got, want)
			t.Errorf("-seed=%d -cases=30: %q sort %q %q\ngot  %v\nwant %v", seed, c.env, c.args, c.tuning, got, want)
		}
	}
}

// In a locale, lines with the same hash need not be equal, and equal lines need not be identical.
func TestHashingAndComparingFilesAgreeWithGNUInALocale(t *testing.T) {
	t.Parallel()
	oracle := gnutest.Sort(t)
	env := []string{"LOCPATH=" + gnutest.Locales(t), "LC_ALL=en_US.UTF-8"}
	for seed := *firstSeed; seed < *firstSeed+*caseCount/30; seed++ {
		s := awkward.New(uint64(seed))
		keys := awkward.Pick(s, "", "", "-f", "-d", "-k1,1", "-k2b,2 -k1,1r")
		tuning := strings.Fields(awkward.Pick(s, "", "-S300K --parallel=3"))
		sorted := func(program, args string, text []byte, tuning ...string) string {
			return invocation{args: strings.Fields(keys + " " + args), env: env, stdin: text}.run(t, program, tuning...).stdout
		}
		// Some lines differ only after the length at which keys are truncated.
		text := bytes.ReplaceAll(nearlyEqualLines(s), []byte("\nIf X"), []byte("\n"+strings.Repeat("Long", 600)))
		want := sorted(oracle, "-u", text)
		if got := sorted(oracle, "-s", []byte(sorted(binary(t), "-u --input-order", text, tuning...))); got != want {
			t.Errorf("seed %d: %s %s -u --input-order keeps %d bytes, want %d", seed, keys, tuning, len(got), len(want))
		}

		// The other file is the first half of text, so -u keeps the same line for each group that both have.
		other := text[:bytes.LastIndexByte(text[:len(text)/2], '\n')+1]
		old := strings.SplitAfter(sorted(oracle, "-u", other), "\n")
		want = strings.Join(slices.DeleteFunc(strings.SplitAfter(want, "\n"), func(line string) bool { return slices.Contains(old, line) }), "")
		dir := t.TempDir()
		writeFile(t, dir, "other", other)
		if got := sorted(binary(t), "-u --except="+filepath.Join(dir, "other"), text, tuning...); got != want {
			t.Errorf("seed %d: %s -u --except keeps other lines than it should", seed, keys)
		}
	}
}

// In a locale, text keys are not compared as bytes, which limits what can be dropped before the sort.
func TestTheBestRowOfEachGroupAgreesWithGNUInALocale(t *testing.T) {
	t.Parallel()
	oracle := gnutest.Sort(t)
	env := []string{"LOCPATH=" + gnutest.Locales(t), "LC_ALL=en_US.UTF-8"}
	s := awkward.New(uint64(*firstSeed))
	var table []byte
	for i := range 3000 {
		// A CSV key of five bytes or more is stored as a reference to its cell, which is the same for all words of one length.
		word := func() string {
			return awkward.Pick(s, "a", "A", "ab", "é", "e", "London", "london", "Berlin", "Zürich", "Zurich ")
		}
		table = fmt.Appendf(table, "%s,%s,%d,%d,1s\n", word(), word(), s.IntN(30), i)
	}
	for _, c := range []struct{ groups, others string }{
		{"-k1,1", "-k3,3nr"},
		{"-k1,1", "-k2,2"},
		{"-k1,1f", "-k3,3n -k2,2r"},
		{"-k3,3n", "-k1,1"},
		{"-k1,1 -k2,2", "-k3,3n"},
		{"-k1,1 -k3,3n", "-k4,4nr"},
		{"-k3,3n -k1,1", "-k2,2r"},
		{"-k2,2 -k3,3n -k1,1", "-k4,4n"},
	} {
		run := func(program, args string, text string) string {
			return invocation{args: strings.Fields("-t, " + args), env: env, stdin: []byte(text)}.run(t, program).stdout
		}
		want := run(oracle, "-u "+c.groups, run(oracle, "-s "+c.groups+" "+c.others, string(table)))
		// Plain lines are pruned only if a key needs validating. The duration in field 5 does, and is the same in all rows.
		for _, format := range []string{"--csv --header=0", "--group-by=5,5D"} {
			args := format + " -u " + strings.ReplaceAll(c.groups, "-k", "--group-by=") + " " + c.others
			if got := run(binary(t), args, string(table)); got != want {
				t.Errorf("%s: got %q, want %q", args, got, want)
			}
		}
	}
}
