package valued

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/lns"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/semiring"
)

const (
	// The tree search gets so many checks for one neighbourhood, which starts with firstSize decisions.
	checksPerVisit, firstSize = 1 << 16, 4
	// A neighbourhood has too many values to be searched from this many on.
	mostPartValues = 1 << 20
	// A descent starts again from the host's best solution after so many visits with no gain.
	patience = 16
)

// A descent is large neighbourhood search by valuations. It frees some decisions of a centre,
// cuts out the accounts that they touch, and has the tree search look there for better values.
type descent[V any] struct {
	*lns.Search
	*ledger[V] // of the centre
	whole      *run.Run[V]
	host       solver.Host
	cutter     *model.Cutter
	centre     []int
	places     []int32 // by account: 1 + its index in the part at hand, or 0
	spent      int64
	stopped    bool
}

// Neighbourhoods returns the solver, which needs its host to have a solution.
func Neighbourhoods[V any](r *run.Run[V], m *generic.Model[V], seed uint64) *solver.Solver {
	return &solver.Solver{Work: func(host solver.Host) {
		d := &descent[V]{Search: lns.NewSearch(m.Model, host, rand.New(rand.NewPCG(seed, 2))), whole: r, host: host, places: make([]int32, len(m.Rules))}
		if d.Search == nil || !halt.Run(host.Over, func(watch *halt.Watch) { d.ledger, d.cutter = newLedger(m, watch), model.NewCutter(m.Model, watch) }) {
			return
		}
		d.Add(d.visit, firstSize, lns.Connected, lns.AroundCost, lns.WholeScopes, lns.Scattered)
		for d.spend(0) {
			d.descend()
		}
	}}
}

func (d *descent[V]) spend(effort int) bool {
	effort += d.Effort + d.effort
	d.Effort, d.effort = 0, 0
	d.spent += int64(effort)
	d.stopped = d.stopped || !d.host.Spend(effort)
	return !d.stopped
}

// descend visits neighbourhoods of the host's best solution, for as long as that pays.
func (d *descent[V]) descend() {
	d.centre = slices.Clone(d.host.Best())
	totals := make([]model.Cost, len(d.totals))
	if !halt.Run(d.host.Over, func(watch *halt.Watch) { d.effort += addUp(totals, d.Model.Model, d.centre, watch) }) {
		return
	}
	for account, total := range totals {
		d.set(account, total)
	}
	for vain := 0; vain < patience+len(d.centre)/patience && d.spend(100); vain++ {
		if !d.Visit(d.centre) {
			continue
		}
		vain = 0
		if d.whole.Admits(d.value()) {
			d.host.Offer(d.centre)
		}
	}
}

// addUp adds the cost of each constraint under a solution to the total of its account, and returns its effort.
func addUp(totals []model.Cost, m *model.Model, solution []int, watch *halt.Watch) (effort int) {
	var values []int
	for i := range m.Constraints {
		if c := &m.Constraints[i]; c.Term != model.NoTerm {
			values = tuple.Gather(values[:0], solution, c.Scope)
			totals[c.Term] += c.Function.Cost(values)
			effort += 20 + 10*len(values)
			watch.Count(4 + len(values))
		}
	}
	return effort
}

// A neighbourhood is a presolved part of the model, with accounts of its own.
type neighbourhood[V any] struct {
	*generic.Model[V]
	part      *model.Part
	presolved *presolve.Result
	// outside has, for each of its accounts, the whole model's and what the constraints outside add to that.
	outside []entry

	run    *run.Run[V]
	others V // what the other accounts count for
	best   []int
}

// visit searches the region, and moves the centre to what it finds.
func (d *descent[V]) visit() lns.Outcome {
	before := d.spent
	outcome := lns.Outcome{Size: lns.TooLarge}
	if n := d.cut(); n != nil && Values(n.Model.Model) < mostPartValues {
		if d.search(n) {
			outcome.Size = lns.TooSmall
		}
		outcome.Improved = d.adopt(n)
	}
	outcome.Effort = d.spent - before
	return outcome
}

// cut returns the neighbourhood of the region, or nil if the solver must stop.
func (d *descent[V]) cut() *neighbourhood[V] {
	n := &neighbourhood[V]{part: d.cutter.Cut(d.Free, d.centre, d.spend)}
	if n.part == nil {
		return nil
	}
	for i := range n.part.Constraints {
		if c := &n.part.Constraints[i]; c.Term != model.NoTerm {
			if d.places[c.Term] == 0 {
				n.outside = append(n.outside, entry{int(c.Term), d.totals[c.Term]})
				d.places[c.Term] = int32(len(n.outside))
			}
			c.Term = d.places[c.Term] - 1
		}
	}
	centre, inside := tuple.Gather(nil, d.centre, n.part.Variables), make([]model.Cost, len(n.outside))
	d.effort += addUp(inside, n.part.Model, centre, nil)
	for i, e := range n.outside {
		d.places[e.account], n.outside[i].total = 0, e.total-inside[i]
	}
	if n.presolved = presolve.Run(n.part.Model, presolve.Rules, d.spend); n.presolved == nil {
		return nil
	}
	n.best = n.presolved.Lower(centre)
	n.Model = &generic.Model[V]{Model: n.presolved.Model, Order: d.Order, Rules: make([]int32, len(n.outside))}
	n.Value = func(account int, total model.Cost) V {
		return d.Value(n.outside[account].account, n.outside[account].total+total)
	}
	return n
}

// search looks for better values in a neighbourhood, and reports whether it came to the end.
//
// In a total order it compares the neighbourhood's accounts alone. A gain there is no loss to the
// whole, and counts even where a worse account hides it. Otherwise it needs the others too, and for
// a front it looks for what is new to that.
func (d *descent[V]) search(n *neighbourhood[V]) (finished bool) {
	order := *d.whole.Order()
	n.others = order.Best
	if _, ranks := d.Order.(semiring.Ranker[V]); ranks || order.Partial {
		without := slices.Clone(n.outside)
		for i := range without {
			without[i].total = model.Forbidden
		}
		n.others = d.valueWith(without)
	}
	n.run = run.New(d.host.Context(), run.Config[V]{Order: order})
	defer n.run.Close()
	n.run.Offer(n.evaluate(n.best), nil)
	if order.Partial {
		for _, s := range d.whole.Summary().Solutions {
			n.run.Offer(s.Cost, nil)
		}
	}
	halt.Run(d.host.Over, func(watch *halt.Watch) {
		network := generic.Lower(n.Model, generic.FewTuples/4, mostPartValues, watch)
		network.Charge(n.others)
		tree := msac.NewTree(n.run, msac.Strategy{})
		tree.AddWorker(NewSpace(n.run, network, Tactics[V]{Branching: branch.Config{Values: branch.Cheapest}}, n, watch))
		finished = tree.Explore(checksPerVisit, 1)
		d.effort += int(network.Effort())
	})
	counts := n.run.Summary()
	d.host.Count(int(counts.Nodes), int(counts.Failures), int(counts.Checks))
	d.spend(EffortOfCheck * int(counts.Checks))
	return finished
}

// totalsOf returns those of a neighbourhood's accounts, within it, under a solution.
func (n *neighbourhood[V]) totalsOf(solution []int) []model.Cost {
	totals := make([]model.Cost, len(n.outside))
	addUp(totals, n.Model.Model, solution, nil)
	return totals
}

func (n *neighbourhood[V]) evaluate(solution []int) V {
	value := n.others
	for account, total := range n.totalsOf(solution) {
		value = n.Order.Times(value, n.Value(account, total))
	}
	return value
}

// Offer implements Keeper.
func (n *neighbourhood[V]) Offer(assignment []int) bool {
	if n.Total(assignment) == model.Forbidden {
		return false
	}
	if n.run.Offer(n.evaluate(assignment), assignment) {
		n.best = slices.Clone(assignment)
	}
	return true
}

// Best implements Keeper.
func (n *neighbourhood[V]) Best() []int { return n.best }

// adopt moves the centre to each solution that a neighbourhood has kept, and reports whether
// there is one. There are several only for a front, and those before the last are offered here.
func (d *descent[V]) adopt(n *neighbourhood[V]) bool {
	solutions := n.run.Summary().Solutions
	for i, s := range solutions {
		if i > 0 && d.spend(0) {
			d.host.Offer(d.centre)
		}
		for y, a := range n.presolved.Lift(s.Assignment) {
			d.centre[n.part.Variables[y]] = a
		}
		for account, total := range n.totalsOf(s.Assignment) {
			d.set(n.outside[account].account, n.outside[account].total+total)
		}
	}
	return len(solutions) > 0
}

// Values returns how many values the variables of a model have, and again in each constraint.
// The tree search keeps something for each.
func Values(m *model.Model) (count int64) {
	for _, size := range m.Sizes {
		count += int64(size)
	}
	for i := range m.Constraints {
		count += m.Constraints[i].Values()
	}
	return count
}
