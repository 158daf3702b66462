package main

import (
	"bufio"
	"encoding/csv"
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func heaplab(t *testing.T, args ...string) string {
	t.Helper()
	var text strings.Builder
	out := bufio.NewWriter(&text)
	if err := run(out, args); err != nil {
		t.Fatal(err)
	}
	out.Flush()
	return text.String()
}

func TestTableShowsPublishedFigures(t *testing.T) {
	got := heaplab(t, "dense", "--as-published")
	if !regexp.MustCompile(`pairing's links over it +\+\d+% \[\+22%\] +\+\d+% \[\+14%\]\n`).MatchString(got) {
		t.Error(got)
	}
}

func TestCSVAndPlot(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	text := heaplab(t, "--format=csv", "dense", "--plot", dir)
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) != 1+21*3 || !strings.HasPrefix(text, "experiment,x,heap,links,comparisons,") ||
		!slices.Equal(rows[10][:3], []string{"dense", "0.15", "smooth"}) {
		t.Errorf("%v in %.300s", err, text)
	}
	if text != heaplab(t, "dense", "--format=csv") {
		t.Error("a second run differs")
	}
	svg, _ := os.ReadFile(filepath.Join(dir, "dense.svg"))
	if err := xml.Unmarshal(svg, new(struct{})); err != nil || !strings.Contains(string(svg), "smooth links") {
		t.Errorf("%v in %.300s", err, svg)
	}
}

func TestGenWritesAPermutation(t *testing.T) {
	for family := range families {
		lines := strings.Fields(heaplab(t, "gen", family, "1000"))
		sorted := slices.Compact(slices.Sorted(slices.Values(lines)))
		if len(sorted) != 1000 || sorted[0] != "000" || sorted[999] != "999" || slices.Equal(lines, sorted) {
			t.Errorf("%s: %.100q", family, strings.Join(lines, " "))
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for _, line := range []string{
		"sparse", "--format=xml", "--seed=x", "--plot", "gen", "gen dense 5", "gen uniform -- -1", "gen uniform 1e99",
		"gen blocks 9 --block=0", "gen localized 9 --epsilon=nan",
	} {
		if _, err := parse(strings.Fields(line)); err == nil {
			t.Errorf("%q was accepted", line)
		}
	}
}
