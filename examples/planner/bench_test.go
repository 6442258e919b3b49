package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// filled returns a solution that gives each shift in turn to its best choice.
func filled(w *ward) *plan.Plan {
	roster := must(plan.New(w.problem, slices.Repeat([]int{len(w.names)}, len(w.shifts))))
	for _, s := range w.shifts {
		must(roster.Apply(must(roster.Rank(s.who.Index()))[0].Edit))
	}
	return roster
}

// BenchmarkPlan times the calls of a rostering service, on the ward and on one of ten times the days.
func BenchmarkPlan(b *testing.B) {
	for _, days := range []int{28, 280} {
		b.Run(fmt.Sprint(days, " days"), func(b *testing.B) {
			w := newWard(days)
			roster := filled(w)
			old := roster.Assignment()
			each := func(name string, call func(s shift, nurse string)) {
				b.Run(name, func(b *testing.B) {
					for i := 0; b.Loop(); i++ {
						call(w.shifts[37*i%len(w.shifts)], w.names[i%len(w.names)])
					}
				})
			}
			each("Evaluate", func(shift, string) { must(w.problem.Evaluate(old)) })
			each("New", func(shift, string) { must(plan.New(w.problem, old)) })
			each("Try", func(s shift, nurse string) { must(roster.Try(s.who.Is(nurse))) })
			each("Apply and Undo", func(s shift, nurse string) {
				must(roster.Apply(s.who.Is(nurse)))
				roster.Undo()
			})
			each("Rank", func(s shift, _ string) { must(roster.Rank(s.who.Index())) })
			each("Violations", func(shift, string) { roster.Violations() })
			each("first repair", func(s shift, _ string) {
				q := w.problem.Clone()
				w.sick(q, s.who.In(old), s.day, s.day+6)
				wcsp.Stay(q, "changes", 1, old)
				opts := &search.Options{Start: old, Assume: roster.Pin(w.before(s.day)...), Workers: 1}
				opts.Hooks.Solution = func(wcsp.Cost, []int) search.Action { return search.Stop }
				if res := must(search.Solve(b.Context(), q, opts)); res.Assignment == nil {
					b.Fatal(res.Status)
				}
			})
		})
	}
}
