package location_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/location"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// draw returns a location problem in some disguise, and whether it has a flaw that makes it none.
func draw(s relaxationtest.Source) (p *wcsp.Problem, flawed bool) {
	p, sign := wcsp.New(), int64(1-2*s.IntN(2))
	p.SetMaximize(sign < 0)
	cost := func(odds int) wcsp.Cost {
		return arith.Scale(max(s.Number(), wcsp.If(s.IntN(odds) == 0, wcsp.Forbidden)), sign)
	}
	facilities, clients := 2+s.IntN(3), 1+s.IntN(4)
	order, closed := s.Perm(facilities+clients), make([]int, facilities+clients)
	var open []int
	for x, role := range order {
		size := 3 + s.IntN(2)
		if role < facilities {
			size, closed[x], open = 2, s.IntN(2), append(open, x)
		}
		costs := make([]wcsp.Cost, size)
		for a := range costs {
			if size > 2 || a != closed[x] || s.IntN(8) == 0 {
				costs[a] = cost(20)
			}
		}
		p.Add("", wcsp.Dense([]int{size}, costs), p.AddVariable("", size))
	}
	for x, role := range order {
		for a := 0; role >= facilities && a < p.Size(x); a += 1 + s.IntN(8)/7 {
			y := open[s.IntN(facilities)]
			if penalty := []wcsp.Cost{cost(1 + s.IntN(2))}; s.IntN(2) == 0 {
				p.Add("", wcsp.Sparse([]int{2, p.Size(x)}, 0, []int{closed[y], a}, penalty), y, x)
			} else {
				p.Add("", wcsp.Sparse([]int{p.Size(x), 2}, 0, []int{a, closed[y]}, penalty), x, y)
			}
			if s.IntN(60) == 0 {
				flawed = true
				p.Add("", wcsp.Sparse([]int{p.Size(x), 2}, 0, []int{a, s.IntN(2)}, []wcsp.Cost{s.Signed()}), x, open[0])
			}
		}
	}
	if s.IntN(4) == 0 {
		p.SetCutoff(sign * 2 * s.Number())
	}
	return p, flawed
}

func TestAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, flawed := draw(relaxationtest.NewSource(t))
		made := location.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 20})
		if (made == nil || !solvertest.Check(t, p, made.Work)) && !flawed {
			t.Fatal("it ended without a proof")
		}
	})
}

func warehouses(s relaxationtest.Source, facilities, clients int) gen.Warehouses {
	numbers := func(scale int64) (row []wcsp.Cost) {
		for range facilities {
			row = append(row, scale*(1+s.Number()/1000))
		}
		return row
	}
	data := gen.Warehouses{Opening: numbers(1 + s.Int64N(4))}
	for range clients {
		data.Supply = append(data.Supply, numbers(1))
	}
	return data
}

// With more facilities there is a tree, and the oracle tries each set of them.
func TestAgreesWithEverySetOfFacilities(t *testing.T) {
	const facilities = 10
	rapid.Check(t, func(t *rapid.T) {
		data, want := warehouses(relaxationtest.NewSource(t), facilities, 25), wcsp.Forbidden
		for set := 1; set < 1<<facilities; set++ {
			total := wcsp.Cost(0)
			for i, cost := range data.Opening {
				total += wcsp.If(set>>i&1 == 1, cost)
			}
			for _, costs := range data.Supply {
				least := wcsp.Forbidden
				for i, cost := range costs {
					least = min(least, max(cost, wcsp.If(set>>i&1 == 0, wcsp.Forbidden)))
				}
				total += least
			}
			want = min(want, total)
		}
		p, _ := data.Problem()
		host := solvertest.NewHost(p)
		host.Deaf, host.Hearing = rapid.Bool().Draw(t, "deaf"), want+1+want/50
		if location.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 20}).Work(host); !host.Proved() || host.Cutoff() != want {
			t.Fatalf("it found %d and proved %d, want %d", host.Cutoff(), host.Bound(), want)
		}
	})
}

func TestResumesFromItsMemo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, _ := warehouses(relaxationtest.NewSource(t), 8, 20).Problem()
		relaxationtest.InPieces(t, p, location.New)
	})
	data := warehouses(relaxationtest.Seeded(1, 1e6), 70, 120)
	data.Opening = slices.Repeat([]wcsp.Cost{2000}, len(data.Opening)) // that they are alike makes it hard
	p, _ := data.Problem()
	if whole, pieces := relaxationtest.InPieces(t, p, location.New); pieces > 2*whole {
		t.Errorf("one run takes %d, and pieces take %d", whole, pieces)
	}
}

func TestDeclinesAVariableWithTooManyValues(t *testing.T) {
	p, _ := warehouses(relaxationtest.Seeded(1, 1e6), 3, 3).Problem()
	if p.AddVariable("", 1<<16); location.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 20}) != nil {
		t.Error("it took the problem")
	}
}
