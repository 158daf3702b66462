package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/lab"
	"github.com/smoothsort/smoothsort/internal/lab/chart"
)

const csvHeader = "experiment,x,heap,links,comparisons,links_min,links_max,comparisons_min,comparisons_max"

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func writeCSV(out io.Writer, e lab.Experiment, points []lab.Point) {
	for _, p := range points {
		for h, kind := range lab.Heaps {
			l, c := p.Links[h], p.Comparisons[h]
			fmt.Fprintf(out, "%s,%s,%v,%s,%s,%.0f,%.0f,%.0f,%.0f\n", e.Name, formatNumber(p.X), kind, formatNumber(l.Mean), formatNumber(c.Mean), l.Min, l.Max, c.Min, c.Max)
		}
	}
}

// writeTable prints the counts at the experiment's last point, which is the point that the paper reports.
func writeTable(out io.Writer, e lab.Experiment, points []lab.Point) {
	p := points[len(points)-1]
	published := e.Published
	fmt.Fprintf(out, "%s: %s (%s: %s; mean of %d)\n", e.Name, e.Title, e.Parameter, formatNumber(p.X), e.Repeats)
	row := func(label, format string, measured func(h int) float64, published []float64) {
		line := fmt.Sprintf("  %-28s", label)
		for h, figure := range published {
			cell := fmt.Sprintf(format, measured(h))
			if figure != 0 {
				cell += fmt.Sprintf(" ["+strings.Replace(format, ".1", ".0", 1)+"]", figure)
			}
			line += fmt.Sprintf("%-14s", cell)
		}
		fmt.Fprintln(out, strings.TrimRight(line, " "))
	}
	fmt.Fprintf(out, "  %-28s%-14v%-14v%v\n", "measured [published]", lab.Heaps[0], lab.Heaps[1], lab.Heaps[2])
	row("links per key", "%.1f", func(h int) float64 { return p.Links[h].Mean / float64(p.Keys) }, published.Links[:])
	row("comparisons per key", "%.1f", func(h int) float64 { return p.Comparisons[h].Mean / float64(p.Keys) }, published.Comparisons[:])
	row("pairing's links over it", "%+.0f%%", p.ExtraLinks, published.ExtraLinks[:])
	row("comparisons over pairing's", "%+.0f%%", p.ExtraComparisons, published.ExtraComparisons[:])
	fmt.Fprintln(out)
}

// plot saves a chart of the experiment in dir, in the paper's style: comparisons are solid lines and links
// are dashed lines, each within a band from the least to the greatest count.
func plot(dir string, e lab.Experiment, points []lab.Point, asPublished bool) error {
	c := chart.Lines{Title: e.Title, X: e.Parameter, Y: "count per key", Doubling: e.Doubling}
	if asPublished {
		c.Title += ", as published"
	}
	for h, kind := range lab.Heaps {
		comparisons := chart.Line{Name: kind.String() + " comparisons", Color: h}
		links := chart.Line{Name: kind.String() + " links", Color: h, Dashed: true}
		for _, p := range points {
			comparisons.Points = append(comparisons.Points, perKey(p, p.Comparisons[h]))
			links.Points = append(links.Points, perKey(p, p.Links[h]))
		}
		if h == len(lab.Heaps)-1 { // a pairing heap makes one comparison for each link
			comparisons.Name = kind.String() + ", both"
			c.Lines = append(c.Lines, comparisons)
		} else {
			c.Lines = append(c.Lines, comparisons, links)
		}
	}
	return c.Save(filepath.Join(dir, e.Name+".svg"))
}

func perKey(p lab.Point, s lab.Summary) chart.Point {
	n := float64(p.Keys)
	return chart.Point{X: p.X, Y: s.Mean / n, Low: s.Min / n, High: s.Max / n}
}
