package problems

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A family is a kind of problem. It is built by calls, or else written as a file.
type family struct {
	name  string
	suits solver.Technique
	// The most that its size is for brute force, and for a fraction of a second of search.
	small, large int
	fill         func(d *draft, n int)
	write        func(d *draft, n int) string
	scales       bool // whether its optimum is in proportion to the unit of time
}

// families has a problem for each solver and each kind of constraint.
var families = []family{
	{name: "banded", suits: solver.AndOr, small: 9, large: 70, fill: (*draft).banded},
	{name: "selection", suits: solver.RussianDolls, small: 9, large: 70, fill: (*draft).selection},
	{name: "pairs", suits: solver.Quadratic, small: 12, large: 60, fill: func(d *draft, n int) { d.booleans(n, 2) }},
	{name: "booleans", suits: solver.LookAhead, small: 12, large: 36, fill: func(d *draft, n int) { d.booleans(n, 4) }},
	{name: "grid", suits: solver.Triples, small: 8, large: 56, fill: (*draft).grid},
	{name: "parts", suits: solver.Components, small: 8, large: 36, fill: (*draft).parts},
	{name: "links", suits: solver.Reordering, small: 3, large: 9, fill: (*draft).links},
	{name: "cliques", suits: solver.Cliques, small: 12, large: 60, fill: (*draft).cliques},
	{name: "location", suits: solver.Relaxation, small: 4, large: 18, fill: (*draft).location},
	{name: "permutation", suits: solver.Relaxation, small: 5, large: 9, fill: (*draft).permutation},
	{name: "exams", suits: solver.Relaxation, small: 6, large: 12, fill: (*draft).exams},
	{name: "model", suits: solver.Moves, small: 5, large: 24, fill: (*draft).model},
	{name: "logic", suits: solver.Learning, small: 12, large: 32, fill: (*draft).logic},
	{name: "tour", suits: solver.Relaxation, small: 5, large: 13, fill: (*draft).tour},
	{name: "roster", suits: solver.Relaxation, small: 4, large: 10, fill: (*draft).roster},
	{name: "packing", suits: solver.Learning, small: 7, large: 15, fill: (*draft).packing},
	{name: "schedule", suits: solver.Learning, small: 4, large: 12, fill: (*draft).schedule, scales: true},
	{name: "expressions", suits: solver.Learning, small: 5, large: 12, fill: (*draft).expressions},
	{name: string(format.WCNF), suits: solver.Learning, small: 12, large: 44, write: (*draft).wcnf},
	{name: string(format.OPB), suits: solver.Relaxation, small: 12, large: 36, write: (*draft).opb},
	{name: string(format.LP), suits: solver.Relaxation, small: 7, large: 26, write: (*draft).lp},
}

// A Sample is a problem of one of many families.
type Sample struct {
	*wcsp.Problem
	Family string
	// Suits is the technique that its family is there for.
	Suits solver.Technique
	// File is the text that the problem was read from, if its family is a format.
	File string

	seed  uint64
	large bool
	unit  int
}

// Small returns the sample of a seed that brute force can solve.
func Small(seed uint64) Sample { return sample(seed, false, false) }

// Large returns the sample of a seed that takes a good solver up to a fraction of a second.
// Seeds that follow each other go through the families in turn.
func Large(seed uint64) Sample { return sample(seed, true, false) }

// sample draws a unit of time, which is 1 if narrow is set.
func sample(seed uint64, large, narrow bool) Sample {
	f := families[seed%uint64(len(families))]
	size := f.small
	if large {
		size = f.large
	}
	d, n := newDraft(seed, size)
	if drawn := []int{1, 1, 20, 1_000_000}[d.IntN(4)]; f.scales && !narrow {
		d.unit = drawn
	}
	switch {
	case large && f.write != nil: // within what other solvers take exactly
		d.most = min(d.most, 10_000)
	case !large && d.most == 1<<40 && d.oneIn(2): // as near to wcsp.MaxTotal as every family allows
		d.most <<= 8
	}
	s := Sample{Problem: d.Problem, Family: f.name, Suits: f.suits, seed: seed, large: large, unit: d.unit}
	if f.fill != nil {
		if f.fill(d, n); !f.scales && d.oneIn(3) {
			d.twist()
		}
		if !f.scales && d.oneIn(3) {
			d.prioritise()
		}
		return s
	}
	var err error
	s.File = f.write(d, n)
	if s.Problem, err = format.Read(context.Background(), strings.NewReader(s.File), &format.Options{Format: format.Format(f.name)}); err != nil {
		panic(err)
	}
	return s
}

// GoString returns the call that makes the sample again.
func (s Sample) GoString() string {
	call := "Small"
	if s.large {
		call = "Large"
	}
	return fmt.Sprintf("problems.%s(%d) /* %s */", call, s.seed, s.Family)
}

// Optimum returns that of a small sample, by brute force on the variables that no
// expression derives. A schedule on wide ranges has it from its twin in whole units.
func (s Sample) Optimum() wcsp.Cost {
	if s.unit > 1 {
		return arith.Scale(sample(s.seed, s.large, true).Optimum(), int64(s.unit))
	}
	sizes := slices.Repeat([]int{1}, s.NumVariables())
	for x := range sizes {
		if s.Complete(make([]int, x))[x] == wcsp.Unassigned {
			sizes[x] = s.Size(x)
		}
	}
	best := wcsp.Forbidden
	for own, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, own) {
		cost, err := s.Evaluate(s.Complete(own))
		if err != nil {
			panic(err)
		}
		if s.Better(cost, best) {
			best = cost
		}
	}
	return best
}
