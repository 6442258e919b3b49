package main

import (
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// A figure is panels side by side, which share a y axis and a legend.
type figure struct {
	yLabel      string
	logarithmic bool
	panels      []panel
}

type panel struct {
	title, xLabel string
	curves        []curve
}

type curve struct {
	algorithm string
	marks     []mark
}

type mark struct {
	x int
	estimate
	atLeast bool // whether the mean is only a lower bound
}

func curvesFor(algorithms []string) []curve {
	curves := make([]curve, len(algorithms))
	for i, algorithm := range algorithms {
		curves[i].algorithm = algorithm
	}
	return curves
}

// colorOf keeps an algorithm's colour the same in every figure. The palette is
// that of Okabe and Ito, for readers of any colour vision.
func colorOf(algorithm string) color.Color {
	rgb := map[string]uint32{
		tp: 0xd55e00, vanilla: 0xd55e00, tpOnOff: 0xe69f00, directional: 0xe69f00, printedTP: 0xcc79a7,
		vac: 0x009e73, edac: 0x0072b2, edacVAC: 0x56b4e9,
	}[algorithm]
	return color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

const width, height, legendWidth, padding vg.Length = 560, 290, 110, 6

// write draws the figure as a PNG image.
func (f figure) write(w io.Writer) error {
	plots, legend := make([]*plot.Plot, len(f.panels)), plot.NewLegend()
	low, high := math.Inf(1), math.Inf(-1)
	for i, view := range f.panels {
		p, err := f.plot(view)
		if err != nil {
			return err
		}
		plots[i], low, high = p, min(low, p.Y.Min), max(high, p.Y.Max)
	}
	if !(low < high) { // nothing finished, or all is one value
		low, high = 0.1, max(high, 1)
	}
	plots[0].Y.Label.Text = f.yLabel

	image := vgimg.New(width, height)
	canvas := draw.Crop(draw.New(image), padding, -padding, padding, -padding)
	for _, p := range plots {
		p.Y.Min, p.Y.Max = low, high
	}
	tiles := plot.Align([][]*plot.Plot{plots}, draw.Tiles{Rows: 1, Cols: len(plots), PadX: padding}, draw.Crop(canvas, 0, -legendWidth, 0, 0))
	for i, p := range plots {
		p.Draw(tiles[0][i])
	}
	f.explain(&legend)
	legend.Draw(draw.Crop(canvas, width-legendWidth, 0, 0, -3*padding))
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

func (f figure) explain(legend *plot.Legend) {
	legend.Top, legend.Left, legend.Padding = true, true, 3
	bounded := false
	for _, c := range f.panels[0].curves {
		legend.Add(c.algorithm, &plotter.Line{LineStyle: lineStyle(c.algorithm)})
		bounded = bounded || slices.ContainsFunc(c.marks, func(m mark) bool { return m.atLeast })
	}
	if bounded {
		legend.Add("at least", &plotter.Scatter{GlyphStyle: boundStyle(color.Gray{0x70})})
	}
}

func lineStyle(algorithm string) draw.LineStyle {
	return draw.LineStyle{Color: colorOf(algorithm), Width: 1.4}
}

func boundStyle(c color.Color) draw.GlyphStyle {
	return draw.GlyphStyle{Color: c, Radius: 4, Shape: draw.PyramidGlyph{}}
}

func (f figure) plot(view panel) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.X.Tick.Marker = view.title, view.xLabel, evenTicks(1)
	if f.logarithmic {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 1}
	} else {
		p.Y.Tick.Marker = evenTicks(0.2)
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{0xdd}
	p.Add(grid)
	for i, c := range view.curves {
		const apart = 0.04 // so that no mark hides another
		if err := f.addCurve(p, c, apart*(float64(i)-float64(len(view.curves)-1)/2)); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// evenTicks marks the multiples of a step.
type evenTicks float64

func (step evenTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	for i := math.Ceil(low / float64(step)); i*float64(step) <= high; i++ {
		at := float64(int(i)) * float64(step) // never -0
		ticks = append(ticks, plot.Tick{Value: at, Label: number(at)})
	}
	return ticks
}

// addCurve draws means as a line with error bars, and lower bounds as triangles.
func (f figure) addCurve(p *plot.Plot, c curve, shift float64) error {
	var bounds plotter.XYs
	var means struct {
		plotter.XYs
		plotter.YErrors
	}
	for _, m := range c.marks {
		at, below := plotter.XY{X: float64(m.x) + shift, Y: m.mean}, m.margin
		if f.logarithmic {
			below = min(below, 0.9*m.mean) // the axis has no 0
		}
		switch {
		case f.logarithmic && m.mean <= 0:
		case m.atLeast:
			bounds = append(bounds, at)
		default:
			means.XYs = append(means.XYs, at)
			means.YErrors = append(means.YErrors, struct{ Low, High float64 }{below, m.margin})
		}
	}
	p.Add(&plotter.Scatter{XYs: bounds, GlyphStyle: boundStyle(colorOf(c.algorithm))})
	if means.XYs == nil {
		return nil
	}
	bars, err := plotter.NewYErrorBars(means)
	if err != nil {
		return err
	}
	bars.Color, bars.Width, bars.CapWidth = colorOf(c.algorithm), 0.6, 3
	dots := draw.GlyphStyle{Color: colorOf(c.algorithm), Radius: 1.8, Shape: draw.CircleGlyph{}}
	p.Add(bars, &plotter.Scatter{XYs: means.XYs, GlyphStyle: dots})
	for i := 1; i < len(means.XYs); i++ {
		if pair := means.XYs[i-1 : i+1]; math.Round(pair[1].X-pair[0].X) == 1 {
			p.Add(&plotter.Line{XYs: pair, LineStyle: lineStyle(c.algorithm)})
		}
	}
	return nil
}
