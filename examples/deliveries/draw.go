package main

import (
	"fmt"
	"math"
)

// draw returns a picture of the routes in SVG. The depot is the larger dot.
func (d *day) draw(routes [][]int) []byte {
	const side, margin = 800, 10
	left, right, bottom, top := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, s := range d.sites {
		left, right, bottom, top = min(left, s.x), max(right, s.x), min(bottom, s.y), max(top, s.y)
	}
	scale := (side - 2*margin) / max(right-left, top-bottom, 1)
	at := func(s site) (x, y float64) { return margin + scale*(s.x-left), margin + scale*(top-s.y) }

	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %[1]d"><rect width="100%%" height="100%%" fill="white"/>`+"\n", side)
	for truck, stops := range routes {
		if len(stops) == 0 {
			continue
		}
		x, y := at(d.sites[0])
		svg = fmt.Appendf(svg, `<polygon fill="none" stroke="hsl(%d, 70%%, 45%%)" stroke-width="1.5" points="%.1f,%.1f`, truck*137%360, x, y)
		for _, stop := range stops {
			x, y := at(d.customers()[stop])
			svg = fmt.Appendf(svg, " %.1f,%.1f", x, y)
		}
		svg = append(svg, "\"/>\n"...)
	}
	radius := 7
	for _, s := range d.sites {
		x, y := at(s)
		svg, radius = fmt.Appendf(svg, `<circle cx="%.1f" cy="%.1f" r="%d"/>`+"\n", x, y, radius), 2
	}
	return append(svg, "</svg>\n"...)
}
