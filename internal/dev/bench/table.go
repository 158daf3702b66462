package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// A row is one job of a table: its name, and its command line in the syntax of bench.parse.
type row struct{ name, line string }

func (r row) withProgram(program string) string { return strings.Replace(r.line, "SORT", program, 1) }

func (b *bench) selectRows(table string, rows []row) (chosen []row) {
	for _, r := range rows {
		name := table + "/" + r.name
		if !b.filter.MatchString(name) {
			continue
		}
		if reason := missingInputReason(r.line); reason != "" {
			fmt.Fprintf(os.Stderr, "bench: skipping %s: %s\n", name, reason)
			continue
		}
		chosen = append(chosen, r)
	}
	return chosen
}

// startTable starts a table, which appears only if it gets a row.
func (b *bench) startTable(columns ...string) {
	b.heading = "\n| " + strings.Join(columns, " | ") + " |\n" + strings.Repeat("|---", len(columns)) + "|\n"
}

func (b *bench) printRow(cells ...string) {
	fmt.Printf("%s| %s |\n", b.heading, strings.Join(cells, " | "))
	b.heading = ""
}

// recordSpeedup records, for printSpeedups, the ratio of the base commit's time for a row to the current time.
func (b *bench) recordSpeedup(table string, r row, ratio float64) {
	b.speedups = append(b.speedups, []string{table + "/" + r.name, formatRatio(ratio)})
}

// printSpeedups prints the speedups over the base commit. They have a table of their own because the other
// tables are copied into the docs, which describe only the current code.
func (b *bench) printSpeedups() {
	b.startTable("row", "times as fast as "+b.base)
	for _, cells := range b.speedups {
		b.printRow(cells...)
	}
}

func formatRatio(ratio float64) string {
	if ratio < 2 {
		return fmt.Sprintf("%.2f×", ratio)
	}
	return fmt.Sprintf("%.1f×", ratio)
}

func formatCommand(line string) string {
	return "`" + strings.NewReplacer("@", "", "|", `\|`).Replace(line) + "`"
}

// saveChart saves a chart, if charts are wanted.
func (b *bench) saveChart(name string, save func(path string) error) error {
	if b.charts == "" {
		return nil
	}
	return save(filepath.Join(b.charts, "speed-"+name+".svg"))
}
