package relaxation_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/relaxationtest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

// A posted is a function of all of a problem's variables that makes one call of a Model.
type posted struct {
	wcsp.Function
	post func(constraint.Model)
}

func (f posted) Post(m constraint.Model, _ []int) bool {
	f.post(m)
	return true
}

// A draft adds such functions to a problem that minimises.
type draft struct {
	*wcsp.Problem
	relaxationtest.Source
	sizes []int
}

func newDraft(s relaxationtest.Source, sizes ...int) draft {
	d := draft{wcsp.New(), s, sizes}
	for _, size := range sizes {
		d.AddVariable("", size)
	}
	return d
}

// add costs the weight for each of some units, of which there are at most so many.
func (d draft) add(weight, most int64, units func(values []int) int64, post func(constraint.Model)) {
	cost := func(values []int) wcsp.Cost {
		if n := units(values); n > 0 {
			return arith.Scale(weight, n)
		}
		return 0
	}
	scope := make([]int, len(d.sizes))
	for x := range scope {
		scope[x] = x
	}
	d.Add("", posted{wcsp.Computed(d.sizes, 0, wcsp.If(weight != wcsp.Forbidden, weight*most), cost), post}, scope...)
}

func (d draft) require(holds func(values []int) bool, post func(constraint.Model)) {
	d.add(wcsp.Forbidden, 1, func(values []int) int64 { return wcsp.If(!holds(values), int64(1)) }, post)
}

func (d draft) conditions(count int) (conditions []constraint.Condition) {
	for range count {
		x := d.IntN(len(d.sizes))
		op := []run.Op{run.Equal, run.NotEqual, run.AtMost, run.Above}[d.IntN(4)]
		conditions = append(conditions, constraint.Condition{Var: x, Value: d.IntN(d.sizes[x]+2) - 1, Op: op})
	}
	return conditions
}

func allHold(conditions []constraint.Condition, values []int) bool {
	return !slices.ContainsFunc(conditions, func(c constraint.Condition) bool { return !c.Allows(values[c.Var]) })
}

func (d draft) clause(weight int64, conditions ...constraint.Condition) {
	d.add(weight, 1, func(values []int) int64 {
		return wcsp.If(!slices.ContainsFunc(conditions, func(c constraint.Condition) bool { return c.Allows(values[c.Var]) }), int64(1))
	}, func(m constraint.Model) { m.Clause(weight, conditions...) })
}

func totalOf(sum constraint.Sum, values []int) (total int64) {
	for _, t := range sum.Multiples {
		total += t.Factor * int64(values[t.Var])
	}
	for _, a := range sum.Amounts {
		total += wcsp.If(values[a.Var] == a.Value, a.Amount)
	}
	return total
}

func (d draft) sum(weight int64, sum constraint.Sum) {
	d.add(weight, 1<<55, func(values []int) int64 {
		total := totalOf(sum, values)
		return wcsp.If(allHold(sum.If, values), max(sum.Lower, total)-min(sum.Upper, total))
	}, func(m constraint.Model) { m.Sum(weight, sum) })
}

func (d draft) anySum() {
	sum, inside := constraint.Sum{If: d.conditions(d.IntN(3))}, make([]int, len(d.sizes))
	for x, size := range d.sizes {
		if inside[x] = d.IntN(size); d.IntN(2) == 0 {
			sum.Multiples = append(sum.Multiples, constraint.Multiple{Var: x, Factor: d.Signed() / int64(size)})
		}
		for range d.IntN(3) {
			sum.Amounts = append(sum.Amounts, constraint.Amount{Var: x, Value: d.IntN(size), Amount: d.Signed()})
		}
	}
	total := totalOf(sum, inside)
	sum.Lower, sum.Upper = []int64{math.MinInt64, total, total - d.Number()}[d.IntN(3)], []int64{math.MaxInt64, total + d.Number()}[d.IntN(2)]
	d.sum([]int64{wcsp.Forbidden, 1}[d.IntN(2)], sum)
}

func (d draft) disjoint() {
	x, y, conditions := d.IntN(len(d.sizes)), d.IntN(len(d.sizes)), d.conditions(d.IntN(2))
	lengthX, lengthY := d.IntN(d.sizes[y]+1)-1, d.IntN(d.sizes[x])
	d.require(func(v []int) bool { return !allHold(conditions, v) || v[x]+lengthX <= v[y] || v[y]+lengthY <= v[x] },
		func(m constraint.Model) { m.Disjoint(x, int64(lengthX), y, int64(lengthY), conditions...) })
}

func (d draft) cumulative() {
	jobs, capacity := make([]constraint.Job, 2+d.IntN(3)), d.Number()+d.Number()
	for k := range jobs {
		x := d.IntN(len(d.sizes))
		jobs[k] = constraint.Job{Start: x, Offset: d.Int64N(5) - 2, Length: 1 + d.Int64N(int64(d.sizes[x])), Demand: d.Number(), If: d.conditions(d.IntN(3))}
	}
	d.require(func(values []int) bool {
		return !slices.ContainsFunc(jobs, func(starting constraint.Job) bool {
			time, load := int64(values[starting.Start])+starting.Offset, int64(0)
			for _, job := range jobs {
				start := int64(values[job.Start]) + job.Offset
				load += wcsp.If(allHold(job.If, values) && start <= time && time < start+job.Length, job.Demand)
			}
			return load > capacity
		})
	}, func(m constraint.Model) { m.Cumulative(jobs, capacity) })
}

func TestConditionsAndSchedulesAgreeWithBruteForce(t *testing.T) {
	for _, sizes := range [][]int{{2, 3, 4, 5, 1, 2}, {45, 2, 30}, {300, 3}} {
		rapid.Check(t, func(t *rapid.T) {
			d := newDraft(relaxationtest.NewSource(t), sizes...)
			for range 4 {
				d.clause(d.Number(), d.conditions(1+d.IntN(2))...)
			}
			hardClause := func() { d.clause(wcsp.Forbidden, d.conditions(3)...) }
			for range 1 + d.IntN(3) {
				[]func(){d.anySum, d.anySum, d.disjoint, d.cumulative, hardClause}[d.IntN(5)]()
			}
			check(t, d.Problem)
		})
	}
}

// tour draws a travelling salesman's problem, whose distances may be those of a plane.
func tour(s relaxationtest.Source, n int, flat bool) *wcsp.Problem {
	d, next, places := newDraft(s, slices.Repeat([]int{n}, n)...), make([]int, n), make([][2]float64, n)
	for k := range next {
		next[k], places[k] = k, [2]float64{float64(s.Number()), float64(s.Number())}
	}
	for k, from := range places {
		costs := make([]wcsp.Cost, n)
		for a, to := range places {
			if costs[a] = s.Number(); flat {
				costs[a] = int64(math.Hypot(from[0]-to[0], from[1]-to[1]))
			}
		}
		d.Add("", wcsp.Dense([]int{n}, costs), k)
	}
	d.require(func(values []int) bool {
		at, steps := values[0], 1
		for ; at != 0 && steps <= n; steps++ {
			at = values[at]
		}
		return steps == n
	}, func(m constraint.Model) { m.Circuit(next) })
	return d.Problem
}

func TestToursAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		check(t, tour(relaxationtest.NewSource(t), rapid.IntRange(1, 5).Draw(t, "places"), rapid.Bool().Draw(t, "flat")))
	})
}

// shortestTour is the dynamic program over the sets of places.
func shortestTour(p *wcsp.Problem) wcsp.Cost {
	n := p.NumVariables()
	lengths := slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, n<<n) // by the set reached, and the last place
	lengths[0] = 0
	for state, length := range lengths {
		for to := 0; to < n && length != wcsp.Forbidden; to++ {
			if set, at := state/n, state%n; set>>to&1 == 0 && (to > 0 || set == 1<<n-2) {
				next := (set|1<<to)*n + to
				lengths[next] = min(lengths[next], length+p.Terms()[at].Function.Cost([]int{to}))
			}
		}
	}
	return lengths[(1<<n-1)*n]
}

func TestLongerToursAgreeWithDynamicProgramming(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := tour(relaxationtest.NewSource(t), 10, rapid.Bool().Draw(t, "flat"))
		host, want := solvertest.NewHost(p), shortestTour(p)
		host.Deaf, host.Hearing = true, want+1+want/10
		if relaxation.New(solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}).Work(host); !host.Proved() || host.Cutoff() != want {
			t.Fatalf("it found %d and proved %d, want %d", host.Cutoff(), host.Bound(), want)
		}
	})
}

func TestWideRangesTakeNothingForEachValue(t *testing.T) {
	const size, length = 1 << 24, 1 << 22
	d := newDraft(relaxationtest.Seeded(1, 10), size, size, size)
	for x := range 3 { // a start costs its time, and the last pays to start early
		d.sum(1, constraint.Sum{Multiples: []constraint.Multiple{{Var: x, Factor: int64(1 + x)}}, Lower: math.MinInt64})
		for y := range x {
			d.require(func(v []int) bool { return max(v[x]-v[y], v[y]-v[x]) >= length }, func(m constraint.Model) { m.Disjoint(x, length, y, length) })
		}
	}
	d.clause(100, constraint.Condition{Var: 2, Value: 4, Op: run.Above})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	host := solvertest.NewHost(d.Problem)
	host.Effort = 1 << 24
	relaxation.New(solver.Task{Model: modeltest.Of(d.Problem), Memory: 1 << 28}).Work(host)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; !host.Proved() || host.Cutoff() != 4*length+6*5 || bytes > size/8 {
		t.Errorf("it found %d and proved %d, with %d bytes", host.Cutoff(), host.Bound(), bytes)
	}
}

// A total cannot be both even and odd, but no split of a wide range shows that.
func TestGivesUpABranchThatHasNoEnd(t *testing.T) {
	const size = 1 << 24
	d := newDraft(relaxationtest.Seeded(1, 10), size, size, size, size)
	for rest := range int64(2) {
		half := constraint.Multiple{Var: 2 + int(rest), Factor: -2}
		d.sum(wcsp.Forbidden, constraint.Sum{Multiples: []constraint.Multiple{{Var: 0, Factor: 1}, {Var: 1, Factor: 1}, half}, Lower: rest, Upper: rest})
	}
	host := solvertest.NewHost(d.Problem)
	host.Effort = 1 << 32
	if relaxation.New(solver.Task{Model: modeltest.Of(d.Problem), Memory: 1 << 20}).Work(host); host.Effort <= 0 || host.Solved() {
		t.Errorf("it took %d nodes, and found %v", host.Nodes, host.Best())
	}
}
