package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

type row struct{ name, line string }

func (r row) with(program string) string { return strings.Replace(r.line, "SORT", program, 1) }

func (b *bench) chosen(table string, rows []row) (chosen []row) {
	for _, r := range rows {
		name := table + "/" + r.name
		if !b.only.MatchString(name) {
			continue
		}
		if reason := whyNot(r.line); reason != "" {
			fmt.Fprintf(os.Stderr, "bench: skipping %s: %s\n", name, reason)
			continue
		}
		chosen = append(chosen, r)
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

// noteChange keeps how many times as long a row takes the base as it takes us.
func (b *bench) noteChange(table string, r row, ratio float64) {
	b.changes = append(b.changes, []string{table + "/" + r.name, times(ratio)})
}

// printChanges gives those a table of their own, as the docs take all the others.
func (b *bench) printChanges() {
	b.table("row", "times as fast as "+b.base)
	for _, cells := range b.changes {
		b.print(cells...)
	}
}

func times(ratio float64) string {
	if ratio < 2 {
		return fmt.Sprintf("%.2f×", ratio)
	}
	return fmt.Sprintf("%.1f×", ratio)
}

func code(line string) string {
	return "`" + strings.NewReplacer("@", "", "|", `\|`).Replace(line) + "`"
}

// draw saves a chart, if charts are wanted.
func (b *bench) draw(name string, save func(path string) error) error {
	if b.charts == "" {
		return nil
	}
	return save(filepath.Join(b.charts, "speed-"+name+".svg"))
}
