package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/smoothsort/smoothsort/internal/lab/chart"
)

// In these command lines SORT stands for each program in turn. Where smoothsort
// replaces a pipeline, its own command line follows an arrow.

const inLocale = "LC_ALL=" + locale + " "

var realText = []row{
	{"sources", "SORT @sources"},
	{"sources, unique", "SORT -u @sources"},
	{"paths", "SORT @paths"},
	{"paths as versions", "SORT -V @paths"},
	{"word list", "SORT @dictionary"},
	{"sources, locale", inLocale + "SORT @sources"},
	{"words, locale", inLocale + "SORT -f @words"},
	{"word list, locale", inLocale + "SORT @dictionary"},
	{"paths, locale", inLocale + "SORT @paths"},
	{"column, locale", inLocale + `SORT -t\t -k3,3 @tsv`},
}

var workloads = []row{
	{"random", "SORT @random"},
	{"urls", "SORT @urls"},
	{"ints", "SORT -n @ints"},
	{"floats", "SORT -g @floats"},
	{"bed", "SORT -k1,1 -k2,2n @bed"},
	{"csv", "SORT -t, -k3,3 -k4,4nr @csv"},
	{"dups", "SORT -u @dups"},
	{"sorted", "SORT @sorted"},
	{"blocks", "SORT @blocks"},
	{"separable", "SORT @separable"},
	{"records", "SORT -S64M @records"},
	{"prose", inLocale + "SORT @prose"},
}

var spills = []row{
	{"sources", "SORT -S16M @sources"},
	{"sources, locale", inLocale + "SORT -S16M @sources"},
	{"logs", "SORT -S64M @log"},
	{"logs by key", "SORT -S64M -k1,2 @log"},
	{"logs by time", "SORT -S64M -k1,2 @log → SORT -S64M -k1,2t @log"},
	{"logs by key, in memory", "SORT -k1,2 @log"},
	{"logs by time, in memory", "SORT -k1,2 @log → SORT --sort=time @log"},
	{"table by its last field", `SORT -S16M -t\t -k3 @table`},
	{"wide", "SORT -S64M @wide"},
	{"Linux", "SORT -S64M @linux"},
	{"Linux by a field", "SORT -S64M -k2 @linux"},
	{"Linux counted", "SORT -S64M @linux | uniq -c → SORT -S64M --count @linux"},
	{"Linux to a file", "SORT -S64M @linux >file"},
}

var merges = []row{
	{"logs", "SORT -m @logs"},
	{"logs by key", "SORT -m -k1,2 @logs"},
	{"logs by time", "SORT -m -k1,2 @logs → SORT -m -k1,2t @logs"},
	{"table in 2", "SORT -m @table.dealt2"},
	{"table and a few more", "SORT -m @table.sorted @table.ordered50000"},
	{"table in 8", "SORT -m @table.dealt8"},
	{"table in 200", "SORT -m @table.dealt200"},
	{"table by its last field", `SORT -m -t\t -k3 @table.dealt8.remark`},
	{"ints", "SORT -m -n @ints.dealt8.numeric"},
	{"bed", "SORT -m -k1,1 -k2,2n @bed.dealt8.position"},
	{"wide", "SORT -m @wide.dealt8"},
	{"huge", "SORT -m @huge.dealt8"},
	{"short lines in 16", "SORT -m @random.dealt16"},
	{"short lines in 256", "SORT -m @random.dealt256"},
	{"paths in 1,000", "SORT -m @paths.dealt1000"},
	{"paths in 10,000", "SORT -m @paths.dealt10000"},
	{"logs to a file", "SORT -m @logs >file"},
	{"logs into a pipe", "SORT -m @logs | cat"},
	{"check short lines", "SORT -c @random.sorted"},
	{"check ints", "SORT -c -n @ints.sorted.numeric"},
	{"check table", "SORT -c @table.sorted"},
	{"check table by its last field", `SORT -c -t\t -k3 @table.sorted.remark`},
	{"check wide", "SORT -c @wide.sorted"},
	{"check huge", "SORT -c @huge.sorted"},
}

var small = []row{
	{"10 lines", "SORT @paths.pick10"},
	{"1,000 lines", "SORT @paths.pick1000"},
	{"10,000 lines", "SORT @paths.pick10000"},
	{"30,000 lines", "SORT @paths.pick30000"},
	{"100,000 lines", "SORT @paths.pick100000"},
	{"merge 2 MB", "SORT -m @table.halved24000"},
	{"merge 8 MB", "SORT -m @table.halved96000"},
	{"merge 32 MB", "SORT -m @table.halved384000"},
	{"check 2 MB", "SORT -c @table.ordered24000"},
	{"check 8 MB", "SORT -c @table.ordered96000"},
	{"check 32 MB", "SORT -c @table.ordered384000"},
}

var jobs = []row{
	{"to a file", "SORT @random >file"},
	{"from a pipe", "cat @random | SORT"},
	{"versions", "SORT -V @urls"},
	{"folded case", "SORT -f @prose"},
	{"sizes", "SORT -h @ints"},
	{"count", "SORT @dups | uniq -c → SORT --count @dups"},
	{"top", "SORT @random | head -n 100 → SORT --top=100 @random"},
	{"gzip", "zcat @random.gz | SORT → SORT @random.gz"},
	{"16 gzip files", "zcat @random.packed16 | SORT → SORT @random.packed16"},
}

// againstGNU prints a table that compares smoothsort with GNU sort and with the fastest of all installed sorts, and
// records each row's speedup over the base commit. If mean is set, it also prints the geometric means of the ratios and
// saves a chart.
func (b *bench) againstGNU(table string, rows []row, mean bool) error {
	b.startTable(table, "command", "GNU sort", "smoothsort", "**ratio**", "fastest other sort", "**ratio to it**", "our peak")
	bars := chart.Bars{Axis: "times as fast as GNU sort"}
	gnuProduct, fastestProduct := 1.0, 1.0
	for _, r := range b.selectRows(table, rows) {
		lines := strings.Split(r.line, " → ")
		theirs, ours := row{r.name, lines[0]}, row{r.name, lines[len(lines)-1]}
		others, err := b.contendingSorts(theirs)
		if err != nil {
			return err
		}
		commands := []string{theirs.withProgram("sort"), ours.withProgram("smoothsort"), ours.withProgram("base-smoothsort")}
		for _, name := range others {
			commands = append(commands, theirs.withProgram(name))
		}
		results, err := b.measure(commands...)
		if err != nil {
			return err
		}
		gnu, now, base := results[0], results[1], results[2]
		fastest, fastestName := gnu, b.gnuName
		for i, other := range results[3:] {
			if other.timeRatio(now) < fastest.timeRatio(now) {
				fastest, fastestName = other, others[i]
			}
		}
		b.printRow(r.name, formatCommand(theirs.withProgram("sort")), gnu.formatTime(), now.formatTime(), "**"+formatRatio(gnu.timeRatio(now))+"**",
			strings.Replace(fastestName, "-", " ", 1), "**"+formatRatio(fastest.timeRatio(now))+"**", now.formatPeak())
		b.recordSpeedup(table, r, base.timeRatio(now))
		bars.Add(r.name, gnu.timeRatio(now))
		gnuProduct *= gnu.timeRatio(now)
		fastestProduct *= fastest.timeRatio(now)
	}
	if !mean || bars.Len() == 0 {
		return nil
	}
	formatMean := func(product float64) string { return formatRatio(math.Pow(product, 1/float64(bars.Len()))) }
	fmt.Printf("\nThe geometric mean of the ratios is %s to GNU sort, and %s to the fastest other sort.\n", formatMean(gnuProduct), formatMean(fastestProduct))
	return b.saveChart(table, bars.Save)
}

// againstPipelines prints a table for rows of the form "pipeline → the command that replaces it".
func (b *bench) againstPipelines(table string, rows []row) error {
	b.startTable(table, "pipeline", "its time", "smoothsort alone", "**ratio**")
	for _, c := range b.selectRows(table, rows) {
		piped, alone, _ := strings.Cut(c.line, " → ")
		r, err := b.measure(piped, alone)
		if err != nil {
			return err
		}
		b.printRow(c.name, formatCommand(piped), r[0].formatTime(), r[1].formatTime(), "**"+formatRatio(r[0].timeRatio(r[1]))+"**")
	}
	return nil
}
