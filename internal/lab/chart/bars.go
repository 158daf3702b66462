package chart

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Bars is a chart with a bar for each label.
type Bars struct {
	Axis   string
	labels []string
	values plotter.Values
}

// Add adds a bar.
func (b *Bars) Add(label string, value float64) {
	b.labels = append(b.labels, label)
	b.values = append(b.values, value)
}

// Len returns the number of bars.
func (b *Bars) Len() int { return len(b.labels) }

// Save writes the chart.
func (b *Bars) Save(path string) error {
	const width vg.Length = 30
	bars, err := plotter.NewBarChart(b.values, width)
	if err != nil {
		return err
	}
	bars.Color = colors[0]
	bars.LineStyle.Width = 0
	p := newPlot("", "", b.Axis)
	p.Add(bars)
	p.NominalX(b.labels...)
	return save(path, p, 760, 0)
}
