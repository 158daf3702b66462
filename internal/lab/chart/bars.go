package chart

import (
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Bars is a chart with a group of bars for each label.
type Bars struct {
	Axis   string
	Series []string // at most three
	labels []string
	values [len(colors)]plotter.Values
}

// Add adds a group, with a value for each series.
func (b *Bars) Add(label string, values ...float64) {
	b.labels = append(b.labels, label)
	for i, v := range values {
		b.values[i] = append(b.values[i], v)
	}
}

// Len returns the number of groups.
func (b *Bars) Len() int { return len(b.labels) }

// Save writes the chart.
func (b *Bars) Save(path string) error {
	const width vg.Length = 18
	p := newPlot("", "", b.Axis)
	for i, name := range b.Series {
		bars, err := plotter.NewBarChart(b.values[i], width)
		if err != nil {
			return err
		}
		bars.Color = colors[i]
		bars.LineStyle.Width = 0
		bars.Offset = width * vg.Length(2*i+1-len(b.Series)) / 2
		p.Add(bars)
		p.Legend.Add(name, bars)
	}
	p.NominalX(b.labels...)
	return save(path, p, 760, 100)
}
