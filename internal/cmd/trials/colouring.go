package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/softac-go/softac/wcsp"
)

// colouring gives the vertices of a graph the fewest colours such that neighbours differ.
func colouring(r io.Reader) (*wcsp.Problem, checker, error) {
	g, err := readGraph(r)
	if err != nil {
		return nil, nil, err
	}
	p, palette := wcsp.New(), upTo(1+slices.Max(g.degrees))
	colours := make([]wcsp.Var[int], len(g.degrees))
	for v := range colours {
		colours[v] = wcsp.NewVar(p, fmt.Sprint("vertex ", v+1), palette...)
	}
	for _, e := range g.edges {
		wcsp.AllDifferent(p, "neighbours differ", wcsp.Forbidden, []wcsp.Var[int]{colours[e[0]], colours[e[1]]})
	}
	wcsp.Pay(p, "colours", 1, wcsp.Distinct(colours...))
	return p, func(assignment []int) (wcsp.Cost, error) { return g.check(valuesOf(colours, assignment)) }, nil
}

// A graph numbers its vertices from 0.
type graph struct {
	degrees []int
	edges   [][2]int
}

// readGraph reads the DIMACS format: a line "p edge VERTICES EDGES", and "e U V" for each edge.
func readGraph(r io.Reader) (g graph, err error) {
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		var u, v int
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "p "):
			if _, err := fmt.Sscanf(line, "p %s %d", new(string), &v); err != nil || v < 1 || v > mostCount {
				return g, fmt.Errorf("%q does not count the vertices", line)
			}
			g = graph{degrees: make([]int, v)}
		case strings.HasPrefix(line, "e "):
			if _, err := fmt.Sscanf(line, "e %d %d", &u, &v); err != nil || min(u, v) < 1 || max(u, v) > len(g.degrees) {
				return g, fmt.Errorf("%q is not an edge", line)
			}
			g.edges = append(g.edges, [2]int{u - 1, v - 1})
			g.degrees[u-1]++
			g.degrees[v-1]++
		}
	}
	if g.degrees == nil {
		return g, errors.New("no line counts the vertices")
	}
	return g, lines.Err()
}

func (g graph) check(colours []int) (wcsp.Cost, error) {
	for _, e := range g.edges {
		if colours[e[0]] == colours[e[1]] {
			return 0, fmt.Errorf("the neighbours %d and %d have one colour", e[0]+1, e[1]+1)
		}
	}
	return wcsp.Cost(len(slices.Compact(slices.Sorted(slices.Values(colours))))), nil
}
