// Cactus draws the plot of docs/benchmarks.md, instances proved against time,
// from the table of timings:
//
//	go run ./internal/cmd/cactus docs/benchmarks/race.csv docs/benchmarks/race.png
package main

import (
	"encoding/csv"
	"fmt"
	"image/color"
	"log"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Times are clamped to this range, and the upper end means "not proved".
const shortest, limit = 0.05, 20

var solvers = []struct {
	column, label string
	color         color.RGBA
	dashes        []vg.Length
}{
	{"softac_s", "softac, no flags", color.RGBA{0, 114, 178, 255}, nil},
	{"toulbar2_tuned_s", "toulbar2, best flags", color.RGBA{213, 94, 0, 255}, []vg.Length{6, 3}},
	{"toulbar2_default_s", "toulbar2, no flags", color.RGBA{90, 90, 90, 255}, []vg.Length{2, 2}},
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: cactus TIMINGS.csv PLOT.png")
	}
	if err := draw(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func draw(from, to string) error {
	f, err := os.Open(from)
	if err != nil {
		return err
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return err
	}
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "seconds on one core", "instances proved"
	p.Add(plotter.NewGrid())
	for _, solver := range solvers {
		points, err := proved(rows, solver.column)
		if err != nil {
			return err
		}
		line, err := plotter.NewLine(points)
		if err != nil {
			return err
		}
		line.StepStyle, line.Color, line.Dashes, line.Width = plotter.PostStep, solver.color, solver.dashes, 2
		p.Add(line)
		p.Legend.Add(solver.label, line)
	}
	var ticks plot.ConstantTicks
	for _, seconds := range []float64{shortest, 0.1, 0.2, 0.5, 1, 2, 5, 10, limit} {
		ticks = append(ticks, plot.Tick{Value: seconds, Label: fmt.Sprint(seconds)})
	}
	var counts plot.ConstantTicks
	for count := 0; count < len(rows); count += 5 {
		counts = append(counts, plot.Tick{Value: float64(count), Label: strconv.Itoa(count)})
	}
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, ticks
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = counts, 0, float64(len(rows))
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs = true, true, 4
	return p.Save(7*vg.Inch, 4*vg.Inch, to)
}

// proved returns the steps at which the count of proved instances rises.
func proved(rows [][]string, column string) (plotter.XYs, error) {
	if len(rows) == 0 || !slices.Contains(rows[0], column) {
		return nil, fmt.Errorf("the table has no column %s", column)
	}
	var times []float64
	for _, row := range rows[1:] {
		seconds, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
		if err != nil {
			return nil, err
		}
		if seconds < limit {
			times = append(times, max(seconds, shortest))
		}
	}
	slices.Sort(times)
	points := plotter.XYs{{X: shortest}}
	for i, seconds := range times {
		points = append(points, plotter.XY{X: seconds, Y: float64(i + 1)})
	}
	return append(points, plotter.XY{X: limit, Y: float64(len(times))}), nil
}
