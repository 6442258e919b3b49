package program_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
)

func drawChange(t *rapid.T, p *program.Program) program.Change {
	j := rapid.IntRange(0, len(p.Upper)-1).Draw(t, "column")
	lower := rapid.Int64Range(0, p.Upper[j]).Draw(t, "lower")
	return program.Change{Column: int32(j), Lower: lower, Upper: rapid.Int64Range(lower, p.Upper[j]).Draw(t, "upper")}
}

func keeps(changes []program.Change, point []int64) bool {
	return !slices.ContainsFunc(changes, func(c program.Change) bool { return point[c.Column] < c.Lower || point[c.Column] > c.Upper })
}

func TestPropagationKeepsEveryPoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := relaxationtest.Program(t)
		d := program.NewDomain(p)
		possible, mark := d.Propagate(), d.Mark()
		for range 4 {
			changes := []program.Change{drawChange(t, p), drawChange(t, p)}
			alive := possible && d.Apply(changes...)
			for point := range relaxationtest.Points(p) {
				if keeps(changes, point) && (!alive || !relaxationtest.Within(d, point)) {
					t.Fatalf("it lost %v", point)
				}
			}
			d.Undo(mark)
		}
	})
}

func TestPresolveKeepsAnOptimumAndAddsNoPoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := relaxationtest.Program(t)
		p.Exact = rapid.Bool().Draw(t, "exact")
		key := func(point []int64) (k [16]int64) { copy(k[:], point); return k }
		costs, want, got, count := map[[16]int64]int64{}, int64(math.MaxInt64), int64(math.MaxInt64), 0
		for point, cost := range relaxationtest.Points(p) {
			costs[key(point)], want = cost, min(want, cost)
		}
		if q := p.Presolve(program.NewDomain(p), relaxationtest.Go); q != nil {
			for point, cost := range relaxationtest.Points(q) {
				assignment := q.Assignment(point)
				if original, ok := costs[key(p.Point(assignment))]; !ok || original != cost || !slices.Equal(q.Point(assignment), point) {
					t.Fatalf("%v at %d stands for %v at %d", point, cost, assignment, original)
				}
				got, count = min(got, cost), count+1
			}
		}
		if got != want || !p.Exact && count != len(costs) {
			t.Fatalf("%d points from %d are left of %d from %d", count, got, len(costs), want)
		}
	})
}

func TestAnObjectiveColumnIsSubstituted(t *testing.T) {
	p := &program.Program{
		Upper: []int64{1, 1, 1, 100}, Cost: []int64{0, 0, 0, 1}, Decisive: 4,
		Rows: []program.Row{
			{Terms: []program.Term{{Column: 0, Coefficient: 6}, {Column: 1, Coefficient: 9}, {Column: 2, Coefficient: 12}, {Column: 3, Coefficient: -1}}},
			{Terms: []program.Term{{Column: 0, Coefficient: 1}, {Column: 1, Coefficient: 1}, {Column: 2, Coefficient: 1}}, Lower: 1, Upper: 3},
		},
		Assignment: func(point []int64) []int { return []int{int(point[3])} },
	}
	q := p.Presolve(program.NewDomain(p), relaxationtest.Go)
	if total := q.Assignment([]int64{1, 0, 1})[0]; len(q.Upper) != 3 || len(q.Rows) != 1 || q.Step() != 3 || total != 18 {
		t.Errorf("the program is %+v, with the total %d", q, total)
	}
}

func TestACapacityCountsOnlyIfItsBinIsOpen(t *testing.T) {
	const open = 3
	p := &program.Program{Upper: []int64{1, 1, 1, 1}, Cost: []int64{-3, -4, -5, 6}}
	load := program.Row{Upper: 12}
	for j := range int32(open) {
		load.Terms = append(load.Terms, program.Term{Column: j, Coefficient: int64(5 + j)})
		p.Rows = append(p.Rows, program.AtMost(1, []program.Literal{program.LiteralOf(j, 1), program.LiteralOf(open, 0)}))
	}
	p.Rows = append(p.Rows, load)
	rows := p.Presolve(program.NewDomain(p), relaxationtest.Go).Rows
	if !slices.ContainsFunc(rows, func(row program.Row) bool { return len(row.Terms) == 4 && row.Upper == 0 }) {
		t.Errorf("the rows are %v", rows)
	}
}

func TestPairwiseExclusionsBecomeOneRow(t *testing.T) {
	const n = 6
	p := &program.Program{Upper: slices.Repeat([]int64{1}, n), Cost: slices.Repeat([]int64{-1}, n)}
	for i := range int32(n) {
		for j := range i {
			p.Rows = append(p.Rows, program.AtMost(1, []program.Literal{program.LiteralOf(i, 1), program.LiteralOf(j, 1)}))
		}
	}
	if rows := p.Presolve(program.NewDomain(p), relaxationtest.Go).Rows; len(rows) != 1 || len(rows[0].Terms) != n {
		t.Errorf("the rows are %v", rows)
	}
}

func TestAnyMultipliersCertifyOnlyWhatIsTrue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, s := relaxationtest.Program(t), relaxationtest.NewSource(t)
		pathCost := func([]int64) int64 { return 0 }
		if s.IntN(2) == 0 {
			pathCost = withBlock(p, s)
		}
		d, c := program.NewDomain(p), program.NewCertificate(p)
		d.Narrow(drawChange(t, p))
		multipliers := make([]float64, len(p.Rows))
		for i, row := range p.Rows {
			term := row.Terms[s.IntN(len(row.Terms))]
			ratio := float64(p.Cost[term.Column]) / float64(term.Coefficient)
			multipliers[i] = []float64{0, 0, 0, ratio, ratio, ratio * s.Float64(), float64(s.Signed()), 1 / float64(s.Signed())}[s.IntN(8)]
		}
		if s.IntN(8) == 0 {
			multipliers[0] = []float64{math.NaN(), math.Inf(-1), 1e300, 1e19, -1e18}[s.IntN(5)]
		}
		refuted, bound := c.Refutes(d, multipliers), c.Bound(d, multipliers)
		var penalties program.Penalties
		if bound != arith.Forbidden {
			penalties = c.Penalties(d)
		}
		for point, cost := range relaxationtest.Points(p) {
			if cost = arith.Add(cost, pathCost(point)); cost == arith.Forbidden || !relaxationtest.Within(d, point) {
				continue
			}
			if fixings := penalties.Fixings(nil, cost); refuted || cost < bound || !keeps(fixings, point) {
				t.Fatalf("%v costs %d; refuted: %v, with bound %d and fixings %v", point, cost, refuted, bound, fixings)
			}
		}
	})
}

func TestACertificateIsTightAtLargeCoefficients(t *testing.T) {
	const large = 1e15
	p := &program.Program{
		Upper: []int64{1, 1}, Cost: []int64{large + 1, large + 3},
		Rows: []program.Row{{Terms: []program.Term{{Column: 0, Coefficient: large}, {Column: 1, Coefficient: large}}, Lower: large, Upper: 2 * large}},
	}
	d, c := program.NewDomain(p), program.NewCertificate(p)
	bound := c.Bound(d, []float64{(large + 1) / large})
	if fixings := c.Penalties(d).Fixings(nil, bound); bound != large+1 || !slices.Contains(fixings, program.Change{Column: 1}) {
		t.Errorf("the bound is %d, with fixings %v", bound, fixings)
	}
}

// withBlock makes a block of the first 0-1 columns, in pairs. It returns what a point's path costs.
func withBlock(p *program.Program, s relaxationtest.Source) (pathCost func(point []int64) int64) {
	var grid program.Grid
	for j := 0; j+1 < len(p.Upper) && len(grid) < 3; j++ {
		if p.Upper[j] == 1 && p.Upper[j+1] == 1 {
			grid = append(grid, []int32{int32(j), int32(j + 1)})
			j++
		}
	}
	costs, magnitude := make([]int64, 1<<len(grid)), int64(0)
	for k := range costs {
		if costs[k] = arith.Forbidden; s.IntN(6) > 0 {
			costs[k] = s.Signed()
			magnitude = max(magnitude, costs[k], -costs[k])
		}
	}
	diagram := sweep.Dense(slices.Repeat([]int{2}, len(grid)), costs)
	p.Blocks = []program.Block{{Diagram: diagram, Columns: grid, Magnitude: 4 * magnitude}}
	return func(point []int64) int64 {
		index := int64(0)
		for _, columns := range grid {
			if point[columns[0]] == point[columns[1]] {
				return arith.Forbidden
			}
			index = 2*index + point[columns[1]]
		}
		return costs[index]
	}
}
