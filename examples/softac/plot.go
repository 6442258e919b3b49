package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// The plot is written by hand because a plotting library would add to the
// start-up time of every run. These are its size, and the edges of its frame.
const (
	plotWidth, plotHeight                        = 720, 420
	frameLeft, frameRight, frameTop, frameBottom = 100, 690, 40, 370
)

// A history is how the best objective and the bound moved.
type history struct {
	clock       func() float64
	best, bound []sample
}

type sample struct {
	seconds float64
	cost    wcsp.Cost
}

// record adds to the hooks what keeps a history.
func record(hooks *search.Hooks, clock func() float64) *history {
	h, logged := &history{clock: clock}, hooks.Solution
	hooks.Bound = func(bound wcsp.Cost) search.Action { return h.note(&h.bound, bound) }
	hooks.Solution = func(cost wcsp.Cost, assignment []int) search.Action {
		if logged != nil {
			logged(cost, assignment)
		}
		return h.note(&h.best, cost)
	}
	return h
}

func (h *history) note(curve *[]sample, cost wcsp.Cost) search.Action {
	if finite(cost) {
		*curve = append(*curve, sample{h.clock(), cost})
	}
	return search.Continue
}

// plot ends the history with the result, and writes it as an SVG file.
func (h *history) plot(name string, p *wcsp.Problem, res search.Result) error {
	h.note(&h.best, res.Cost)
	h.note(&h.bound, res.Bound)
	c := canvas{end: max(h.clock(), 1e-6), unit: math.Pow10(p.Decimals())}
	c.fit(h.best, h.bound)
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="white"/>
`, plotWidth, plotHeight)
	c.axes()
	c.text(frameRight, frameTop-14, "end", "black", fmt.Sprintf("%v (%v)", res.Status, res.Reason))
	c.curve(h.best, "#d55e00", frameLeft, "best "+shown(p, res.Cost))
	c.curve(h.bound, "#0072b2", frameLeft+200, "bound "+shown(p, res.Bound))
	c.WriteString("</svg>\n")
	return os.WriteFile(name, c.Bytes(), 0o666)
}

// A canvas is an SVG file in the making, with its scales.
type canvas struct {
	bytes.Buffer
	end       float64 // in seconds
	low, high float64 // in the problem's units
	unit      float64
}

// fit chooses the range of costs. The first solutions and bounds can be far off,
// so if a curve has many samples, its first tenth may lie outside the frame.
func (c *canvas) fit(curves ...[]sample) {
	var costs []float64
	for _, curve := range curves {
		for _, s := range curve[len(curve)/10:] {
			costs = append(costs, float64(s.cost)/c.unit)
		}
	}
	if costs != nil {
		c.low, c.high = slices.Min(costs), slices.Max(costs)
	}
	margin := max((c.high-c.low)/20, 0.5/c.unit, math.Abs(c.high)*1e-9)
	c.low, c.high = c.low-margin, c.high+margin
}

func (c *canvas) x(seconds float64) float64 { return frameLeft + (frameRight-frameLeft)*seconds/c.end }

func (c *canvas) y(cost float64) float64 {
	return frameBottom - (frameBottom-frameTop)*min(max((cost-c.low)/(c.high-c.low), 0), 1)
}

func (c *canvas) axes() {
	for _, t := range ticks(0, c.end) {
		fmt.Fprintf(c, `<path d="M%.1f %d V%d" stroke="#ddd"/>`+"\n", c.x(t), frameTop, frameBottom)
		c.text(c.x(t), frameBottom+18, "middle", "black", strconv.FormatFloat(t, 'g', 11, 64))
	}
	for _, t := range ticks(c.low, c.high) {
		fmt.Fprintf(c, `<path d="M%d %.1f H%d" stroke="#ddd"/>`+"\n", frameLeft, c.y(t), frameRight)
		c.text(frameLeft-6, c.y(t)+4, "end", "black", strconv.FormatFloat(t, 'g', 11, 64))
	}
	fmt.Fprintf(c, `<path d="M%d %d V%d H%d" fill="none" stroke="black"/>`+"\n", frameLeft, frameTop, frameBottom, frameRight)
	c.text((frameLeft+frameRight)/2, frameBottom+40, "middle", "black", "seconds")
}

// ticks returns a few round numbers from low to high.
func ticks(low, high float64) (all []float64) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/8)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (high-low)/step > 8 {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high; i++ {
		all = append(all, i*step+0) // which is never -0
	}
	return all
}

// curve draws samples as steps, at most one for each pixel, under a legend.
func (c *canvas) curve(samples []sample, colour string, legendAt float64, legend string) {
	if len(samples) == 0 {
		return
	}
	c.text(legendAt, frameTop-14, "start", colour, legend)
	fmt.Fprintf(c, `<path fill="none" stroke="%s" stroke-width="2" d="M%.1f %.1f`, colour, c.x(samples[0].seconds), c.y(float64(samples[0].cost)/c.unit))
	for i, s := range samples {
		if x := c.x(s.seconds); i+1 == len(samples) || int(c.x(samples[i+1].seconds)) > int(x) {
			fmt.Fprintf(c, " H%.1f V%.1f", x, c.y(float64(s.cost)/c.unit))
		}
	}
	fmt.Fprintf(c, ` H%d"/>`+"\n", frameRight)
}

func (c *canvas) text(x, y float64, anchor, colour, words string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, words)
}
