package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Lines is a chart of lines, each within a shaded band.
type Lines struct {
	Title, X, Y string
	Doubling    bool // each X is twice the one before, so the axis is logarithmic
	Lines       []Line
}

// A Line is one series of a chart. Its Color is 0 for green, 1 for blue or 2 for red.
type Line struct {
	Name   string
	Color  int
	Dashed bool
	Points []Point
}

// A Point is a point of a Line. At X, the line's shaded band reaches from Low to High.
type Point struct{ X, Y, Low, High float64 }

// Save writes the chart.
func (c Lines) Save(path string) error {
	p := newPlot(c.Title, c.X, c.Y)
	for _, l := range c.Lines {
		var middle, low, high plotter.XYs
		for _, point := range l.Points {
			middle = append(middle, plotter.XY{X: point.X, Y: point.Y})
			low = append(low, plotter.XY{X: point.X, Y: point.Low})
			high = append(high, plotter.XY{X: point.X, Y: point.High})
		}
		slices.Reverse(high)
		shade := colors[l.Color]
		shade.A = 0x28
		line := &plotter.Line{XYs: middle}
		line.Color = colors[l.Color]
		line.Width = 1.5
		if l.Dashed {
			line.Dashes = []vg.Length{5, 3}
		}
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(low, high...)}, Color: shade}, line)
		p.Legend.Add(l.Name, line)
	}
	p.Y.Min = 0
	if c.Doubling {
		p.X.Scale = plot.LogScale{}
		p.X.Tick.Marker = plot.TickerFunc(doublingTicks)
	}
	return save(path, p, 620, 170)
}

// doublingTicks labels every other doubling.
func doublingTicks(least, greatest float64) (ticks []plot.Tick) {
	for x := least; x <= greatest; x *= 4 {
		ticks = append(ticks, plot.Tick{Value: x, Label: fmt.Sprint(x)}, plot.Tick{Value: 2 * x})
	}
	return ticks
}
