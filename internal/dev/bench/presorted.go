package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/smoothsort/smoothsort/internal/job"
	"github.com/smoothsort/smoothsort/internal/lab/chart"
)

// Each row of presorted names two inputs with the same lines: the order to measure, and the order to compare
// it with.
var presorted = []row{
	{"sorted, with 1% appended", "@urls.appended → @urls.sorted"},
	{"12 sorted files in the wrong order", "@urls.files → @urls.sorted"},
	{"reversed", "@urls.reversed → @urls.sorted"},
	{"2 blocks that interleave", "@urls.blocks2 → @urls"},
	{"12 blocks that interleave", "@urls.blocks12 → @urls"},
}

func (b *bench) presorted() error {
	b.startTable("the lines of `urls`", "time", "compared with", "**as long**", "links, against shuffled", "over GNU sort")
	for _, p := range b.selectRows("presorted", presorted) {
		input, other, _ := strings.Cut(p.line, " → ")
		r, err := b.measure("sort "+input, "smoothsort "+input, "smoothsort "+other, "base-smoothsort "+input)
		if err != nil {
			return err
		}
		links, err := b.linksPerLine(input)
		shuffled, shuffledErr := b.linksPerLine("@urls")
		if err := cmp.Or(err, shuffledErr); err != nil {
			return err
		}
		b.printRow(p.name, r[1].formatTime(), formatCommand(other), "**"+formatRatio(r[1].timeRatio(r[2]))+"**",
			fmt.Sprintf("%.0f%%", 100*links/shuffled), formatRatio(r[0].timeRatio(r[1])))
		b.recordSpeedup("presorted", p, r[3].timeRatio(r[1]))
	}
	return nil
}

// linksPerLine runs smoothsort with args, and returns the mean number of links that its heaps made for a line.
func (b *bench) linksPerLine(args string) (float64, error) {
	p, err := b.parse("smoothsort --stats=json " + args)
	if err != nil {
		return 0, err
	}
	var printed bytes.Buffer
	p.stderr = &printed
	if _, err := p.run(nil); err != nil {
		return 0, err
	}
	var stats job.Stats
	err = json.Unmarshal(printed.Bytes(), &stats)
	return float64(stats.Sort.Links+stats.Merge.Links) / float64(max(stats.Lines, 1)), err
}

// blocks charts time and links against the number of sorted blocks that interleave.
func (b *bench) blocks() error {
	if !b.filter.MatchString("blocks/") {
		return nil
	}
	b.startTable("blocks", "smooth", "slim", "pairing", "GNU sort", "links a line: smooth", "slim", "pairing")
	const axis = "sorted blocks that interleave"
	seconds := chart.Lines{Title: "Time", X: axis, Y: "seconds", Doubling: true}
	links := chart.Lines{Title: "Links", X: axis, Y: "links a line", Doubling: true}
	for i, name := range []string{"smooth", "slim", "pairing"} {
		seconds.Lines = append(seconds.Lines, chart.Line{Name: name, Color: i})
		links.Lines = append(links.Lines, chart.Line{Name: name, Color: i})
	}
	seconds.Lines = append(seconds.Lines, chart.Line{Name: "GNU sort", Color: 2, Dashed: true})

	for n := 1; n <= 256; n *= 2 {
		input := fmt.Sprintf(" @urls.blocks%d", n)
		plot := func(line *chart.Line, y float64) {
			line.Points = append(line.Points, chart.Point{X: float64(n), Y: y, Low: y, High: y})
		}
		results, err := b.measure("smoothsort"+input, "smoothsort --heap=slim"+input, "smoothsort --heap=pairing"+input, "sort"+input)
		if err != nil {
			return err
		}
		cells := []string{strconv.Itoa(n)}
		for i, r := range results {
			plot(&seconds.Lines[i], r.seconds())
			cells = append(cells, r.formatTime())
		}
		for i, line := range links.Lines {
			count, err := b.linksPerLine("--run-heap=" + line.Name + input)
			if err != nil {
				return err
			}
			plot(&links.Lines[i], count)
			cells = append(cells, fmt.Sprintf("%.2f", count))
		}
		b.printRow(cells...)
	}
	return cmp.Or(b.saveChart("blocks-time", seconds.Save), b.saveChart("blocks-links", links.Save))
}
