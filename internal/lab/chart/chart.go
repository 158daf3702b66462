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

// colors are a green, a blue and a red that the colour-blind can tell apart.
var colors = [3]color.NRGBA{{0x00, 0x9E, 0x73, 0xFF}, {0x00, 0x72, 0xB2, 0xFF}, {0xD5, 0x5E, 0x00, 0xFF}}

func newPlot(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text = title
	p.X.Label.Text = x
	p.Y.Label.Text = y
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.Legend.TextStyle.Font,
		&p.X.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Label.TextStyle.Font, &p.Y.Tick.Label.Font,
	} {
		f.Variant = "Sans"
	}
	p.Legend.Top = true
	p.Legend.Left = true
	p.Legend.Padding = 4
	grid := plotter.NewGrid()
	grid.Vertical.Color = nil
	grid.Horizontal.Color = color.Gray{Y: 0xE0}
	p.Add(grid)
	return p
}

// save draws p with its legend in a column of the given width on the right.
func save(path string, p *plot.Plot, width, legendWidth vg.Length) error {
	const height, margin = 280, 10
	svg := vgsvg.New(width, height)
	page := draw.New(svg)
	page.SetColor(color.White) // the page that shows the chart may have a dark background
	page.Fill(page.Rectangle.Path())
	legend := p.Legend
	p.Legend = plot.NewLegend()
	p.Draw(draw.Crop(page, margin, -legendWidth-margin, margin, -margin))
	legend.Draw(draw.Crop(page, width-legendWidth, 0, 0, -3*margin))

	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = svg.WriteTo(f)
	return cmp.Or(err, f.Close())
}
