// Package chart draws the SVG charts of the benchmark and of heaplab, in one style.
package chart

import (
	"cmp"
	"image/color"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// colors can be told apart with any kind of colour blindness.
var colors = []color.NRGBA{{0x00, 0x72, 0xB2, 0xFF}, {0xE6, 0x9F, 0x00, 0xFF}, {0x00, 0x9E, 0x73, 0xFF}}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.Legend.TextStyle.Font,
		&p.X.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Label.TextStyle.Font, &p.Y.Tick.Label.Font,
	} {
		f.Variant = "Sans"
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 0xE0}
	p.Add(grid)
	return p
}

// save draws plots side by side.
func save(path string, plots ...*plot.Plot) error {
	const width, height, margin = 720, 280, 8
	svg := vgsvg.New(width, height)
	page := draw.New(svg)
	page.SetColor(color.White) // the page behind may be dark
	page.Fill(page.Rectangle.Path())
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 3 * margin, PadLeft: margin, PadRight: 2 * margin, PadTop: margin, PadBottom: margin}
	for i, tile := range plot.Align([][]*plot.Plot{plots}, tiles, page)[0] {
		plots[i].Draw(tile)
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = svg.WriteTo(f)
	return cmp.Or(err, f.Close())
}

// Bars is a chart with a group of bars for each label.
type Bars struct {
	Axis   string
	Series []string // at most three
	labels []string
	values [3]plotter.Values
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
	const width vg.Length = 20
	p := newPlot("", "", b.Axis)
	for i, name := range b.Series {
		bars, err := plotter.NewBarChart(b.values[i], width)
		if err != nil {
			return err
		}
		bars.Color, bars.LineStyle.Width, bars.Offset = colors[i], 0, width*vg.Length(2*i+1-len(b.Series))/2
		p.Add(bars)
		p.Legend.Add(name, bars)
	}
	p.Legend.Top = true
	p.NominalX(b.labels...)
	return save(path, p)
}
