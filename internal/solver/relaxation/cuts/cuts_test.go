package cuts_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/relaxation/cuts"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
)

// separators have a go at any solution, whether or not it is one of the relaxation.
var separators = map[string]func(*cuts.Separator, *program.Program, relaxationtest.Source){
	"rows":    func(s *cuts.Separator, _ *program.Program, _ relaxationtest.Source) { s.FromRows() },
	"cliques": func(s *cuts.Separator, _ *program.Program, _ relaxationtest.Source) { s.Cliques() },
	"gomory": func(s *cuts.Separator, p *program.Program, r relaxationtest.Source) {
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
					s := cuts.New(p, d, x, relaxationtest.Go)
					separate(s, p, r)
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
