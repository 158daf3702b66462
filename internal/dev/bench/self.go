package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/smoothsort/smoothsort/internal/lab/chart"
)

type row struct{ name, line string }

// In these command lines SORT stands for each program in turn.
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
	{"prose", "LC_ALL=" + locale + " SORT @prose"},
}

func (r row) with(program string) string { return strings.Replace(r.line, "SORT", program, 1) }

// options returns what sets a row apart, other than its input.
func (r row) options() string {
	options, _, _ := strings.Cut(r.with(""), "@")
	options = strings.TrimSpace(options)
	if options == "" {
		return ""
	}
	return code(options)
}

func (b *bench) workloads() error {
	b.table("workload", "options", "GNU sort", "smoothsort", "**ratio**", "uutils' ratio", "floor", "GNU's peak", "our peak")
	bars := chart.Bars{Axis: "times as fast as GNU sort", Series: []string{"smoothsort", "uutils sort"}}
	product := 1.0
	for _, w := range b.chosen("workloads", workloads) {
		contenders := []string{w.with("sort"), w.with("smoothsort"), "cat @" + w.name}
		if b.programs["uutils"] != "" {
			contenders = append(contenders, w.with("uutils"))
		}
		r, err := b.race(contenders...)
		if err != nil {
			return err
		}
		gnu := r[0]
		ours := r[1]
		floor := r[2]
		uutils, uutilsRatio := "not installed", 0.0
		if len(r) > 3 && r[3].agrees {
			uutils = times(gnu.over(r[3]))
			uutilsRatio = gnu.over(r[3])
		} else if len(r) > 3 {
			uutils = "other output"
		}
		b.print(w.name, w.options(), gnu.time(), ours.time(), "**"+times(gnu.over(ours))+"**", uutils, floor.time(), gnu.peak(), ours.peak())
		bars.Add(w.name, gnu.over(ours), uutilsRatio)
		product *= gnu.over(ours)
	}
	if bars.Len() > 0 {
		fmt.Printf("\nThe geometric mean of the ratios is %s.\n", times(math.Pow(product, 1/float64(bars.Len()))))
	}
	if b.chart == "" || bars.Len() == 0 {
		return nil
	}
	return bars.Save(b.chart)
}

// Where smoothsort replaces a pipeline, its own command line follows the arrow.
var jobs = []row{
	{"to a file", "SORT @random >file"},
	{"from a pipe", "cat @random | SORT"},
	{"versions", "SORT -V @urls"},
	{"folded case", "SORT -f @prose"},
	{"sizes", "SORT -h @ints"},
	{"merge of 16", "SORT -m @random.16"},
	{"merge of 256", "SORT -m @random.256"},
	{"check", "SORT -c @random.sorted"},
	{"count", "SORT @dups | uniq -c → SORT --count @dups"},
	{"top", "SORT @random | head -n 100 → SORT --top=100 @random"},
	{"gzip", "zcat @random.gz | SORT → SORT @random.gz"},
	{"ten lines", "SORT @random.ten"},
}

func (b *bench) jobs() error {
	b.table("job", "command", "GNU sort", "smoothsort", "**ratio**")
	for _, j := range b.chosen("jobs", jobs) {
		lines := strings.Split(j.line, " → ")
		theirs := row{line: lines[0]}
		ours := row{line: lines[len(lines)-1]}
		r, err := b.race(theirs.with("sort"), ours.with("smoothsort"))
		if err != nil {
			return err
		}
		b.print(j.name, code(theirs.with("sort")), r[0].time(), r[1].time(), "**"+times(r[0].over(r[1]))+"**")
	}
	return nil
}

var variants = []row{
	{"pipe", "smoothsort @random → cat @random | smoothsort"},
	{"one core", "smoothsort @random → taskset 1 smoothsort @random"},
	{"one core, spilling", "smoothsort -S64M @records → taskset 1 smoothsort -S64M @records"},
	{"zstd spills", "smoothsort -S64M @records → smoothsort -S64M --codec=zstd @records"},
	{"raw spills", "smoothsort -S64M @records → smoothsort -S64M --codec=none @records"},
}

func (b *bench) variants() error {
	b.table("variant", "command", "time", "against the usual")
	for _, v := range b.chosen("variants", variants) {
		usual, variant, _ := strings.Cut(v.line, " → ")
		r, err := b.race(usual, variant)
		if err != nil {
			return err
		}
		b.print(v.name, code(variant), r[1].time(), fmt.Sprintf("%.2f× as long", r[1].over(r[0])))
	}
	return nil
}

func (b *bench) heaps() error {
	b.table("workload", "`--heap=smooth`", "`--heap=slim`", "`--heap=pairing`")
	for _, w := range b.chosen("heaps", workloads) {
		r, err := b.race(w.with("smoothsort --heap=smooth"), w.with("smoothsort --heap=slim"), w.with("smoothsort --heap=pairing"))
		if err != nil {
			return err
		}
		b.print(w.name, r[0].time(), fmt.Sprintf("%.2f× as long", r[1].over(r[0])), fmt.Sprintf("%.2f× as long", r[2].over(r[0])))
	}
	return nil
}

func (b *bench) chosen(table string, rows []row) (chosen []row) {
	for _, r := range rows {
		if b.only.MatchString(table + "/" + r.name) {
			chosen = append(chosen, r)
		}
	}
	return chosen
}

// table starts a table, which appears only if it gets a row.
func (b *bench) table(columns ...string) {
	b.heading = "\n| " + strings.Join(columns, " | ") + " |\n" + strings.Repeat("|---", len(columns)) + "|\n"
}

func (b *bench) print(cells ...string) {
	fmt.Printf("%s| %s |\n", b.heading, strings.Join(cells, " | "))
	b.heading = ""
}

func times(ratio float64) string {
	if ratio < 1 {
		return fmt.Sprintf("%.2f×", ratio)
	}
	return fmt.Sprintf("%.1f×", ratio)
}

func code(line string) string {
	return "`" + strings.NewReplacer("@", "", "|", `\|`).Replace(line) + "`"
}
