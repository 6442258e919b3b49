package cuts_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/relaxation/cuts"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
)

// separators have a go at any solution, whether or not it is one of the relaxation.
var separators = map[string]func(*cuts.Separator, *program.Program, *program.Domain, relaxationtest.Source){
	"rows":    func(s *cuts.Separator, _ *program.Program, _ *program.Domain, _ relaxationtest.Source) { s.FromRows() },
	"cliques": func(s *cuts.Separator, _ *program.Program, d *program.Domain, _ relaxationtest.Source) { s.Cliques(d) },
	"gomory": func(s *cuts.Separator, p *program.Program, _ *program.Domain, r relaxationtest.Source) {
		multipliers := make([]float64, len(p.Rows))
		for range 5 {
			for i, row := range p.Rows {
				a := float64(row.Terms[r.IntN(len(row.Terms))].Coefficient)
				multipliers[i] = []float64{0, 0, 1 / a, -1 / a, 0.5 / a, r.NormFloat64() / a}[r.IntN(6)]
			}
			s.Gomory(multipliers)
		}
	},
}

func TestCutsKeepEveryPoint(t *testing.T) {
	for name, separate := range separators {
		t.Run(name, func(t *testing.T) {
			found := 0
			rapid.Check(t, func(t *rapid.T) {
				p, r := relaxationtest.Program(t), relaxationtest.NewSource(t)
				d, j := program.NewDomain(p), r.IntN(len(p.Upper))
				if !d.Apply(program.Change{Column: int32(j), Lower: int64(r.IntN(2)), Upper: p.Upper[j]}) {
					return
				}
				var rows []program.Row
				for range 20 {
					x := make([]float64, len(p.Upper))
					for j := range x {
						x[j] = float64(d.Lower[j]) + float64(d.Upper[j]-d.Lower[j])*[]float64{0, 1, r.Float64(), r.Float64()}[r.IntN(4)]
					}
					s := cuts.New(p, d.Box, x, relaxationtest.Go)
					separate(s, p, d, r)
					rows = append(rows, s.Best(100, 1000)...)
				}
				found += len(rows)
				for point := range relaxationtest.Points(p) {
					for _, row := range rows {
						if relaxationtest.Within(d, point) && !relaxationtest.Holds(row, point) {
							t.Fatalf("%v cuts off %v", row, point)
						}
					}
				}
			})
			if found == 0 {
				t.Error("it found no cut")
			}
		})
	}
}

// cycleCover draws a next for each position, of which none is itself, and reports whether they make one cycle.
func cycleCover(r relaxationtest.Source, n int) (next []int, isTour bool) {
	order, next, first, isTour := r.Perm(n), make([]int, n), 0, true
	for k, at := range order {
		switch {
		case k == n-1:
			next[at] = order[first]
		case k > first && k < n-2 && r.IntN(4) == 0:
			next[at], first, isTour = order[first], k+1, false
		default:
			next[at] = order[k+1]
		}
	}
	return next, isTour
}

// lightestCut returns the least that a solution sends out of a set of positions.
func lightestCut(x []float64, n int) float64 {
	least := math.Inf(1)
	for set := 1; set < 1<<n-1; set++ {
		out := 0.0
		for j, share := range x {
			out += share * float64(set>>(j/n)&^(set>>(j%n))&1)
		}
		least = min(least, out)
	}
	return least
}

func TestSubtoursAreFoundAndKeepEveryTour(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, n := relaxationtest.NewSource(t), rapid.IntRange(4, 9).Draw(t, "positions")
		circuit, x, covers := make(program.Circuit, n), make([]float64, n*n), 1+r.IntN(3)
		for j := range x {
			circuit[j/n] = append(circuit[j/n], int32(j))
		}
		for range covers {
			next, _ := cycleCover(r, n)
			for k, to := range next {
				x[k*n+to] += 1 / float64(covers)
			}
		}
		rows := cuts.Subtours(circuit, x, relaxationtest.Go)
		if lightest := lightestCut(x, n); (lightest < 0.9) != (len(rows) > 0) {
			t.Fatalf("it found %v, and the lightest cut is %v", rows, lightest)
		}
		for range 100 {
			next, isTour := cycleCover(r, n)
			point := make([]int64, n*n)
			for k, to := range next {
				point[k*n+to] = 1
			}
			if isTour && slices.ContainsFunc(rows, func(row program.Row) bool { return !relaxationtest.Holds(row, point) }) {
				t.Fatalf("%v cut off %v", rows, next)
			}
		}
	})
}
