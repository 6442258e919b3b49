package main

import (
	"fmt"
	"html"
)

// A bar is a job that runs.
type bar struct {
	name                string
	start, end, workers int
}

// gantt returns a chart in SVG, with a row for each job and a column for each day.
func gantt(bars []bar, days int) []byte {
	const names, day, row = 130, 30, 26 // in pixels
	width, height := names+day*(days+1), row*(len(bars)+1)
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13">`+"\n", width, height)
	svg = append(svg, `<path d="M0 0H9999V9999H0" fill="white"/>`+"\n"...)
	for d := range days + 1 {
		svg = fmt.Appendf(svg, `<path d="M%d 20V%d" stroke="lightgrey"/><text x="%[1]d" y="15" text-anchor="middle">%[3]d</text>`+"\n", names+day*d, height, d)
	}
	for i, b := range bars {
		x, y := names+day*b.start, row*(i+1)
		svg = fmt.Appendf(svg, `<text x="4" y="%d">%s</text>`, y+15, html.EscapeString(b.name))
		svg = fmt.Appendf(svg, `<rect x="%d" y="%d" width="%d" height="20" rx="3" fill="steelblue"/>`, x, y, day*(b.end-b.start))
		svg = fmt.Appendf(svg, `<text x="%d" y="%d" fill="white">%d of %d</text>`+"\n", x+6, y+15, b.workers, crew)
	}
	return append(svg, "</svg>\n"...)
}
