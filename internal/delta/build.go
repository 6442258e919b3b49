package delta

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/sparse"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// New returns the State of a model in which each decision has its first value, or the only one
// that it is allowed. It derives variables by some or all of those in the model's Definitions.
//
// It reports its effort to spend, and returns nil if that says to stop. Both spend and watch may be nil.
func New(m *model.Model, derivations []model.Derivation, spend func(effort int) bool, watch *halt.Watch) *State {
	return build(m, newDraft(m, derivations, false, spend, watch), watch)
}

// NewClustered is like New, but may sum several constraints into one. Its State is quicker, and is not for an Itemizer.
func NewClustered(m *model.Model, derivations []model.Derivation, spend func(effort int) bool, watch *halt.Watch) *State {
	return build(m, newDraft(m, derivations, true, spend, watch), watch)
}

func build(m *model.Model, d *draft, watch *halt.Watch) *State {
	if d == nil {
		return nil
	}
	n := len(m.Sizes)
	b := builder{&State{Values: make([]int, n), Committed: make([]int, n), variables: make([]variable, n), isChanged: make([]bool, n)}, watch}
	for x, size := range m.Sizes {
		watch.Count(10 + len(d.unary[x]))
		b.variables[x] = variable{size: int32(size), definition: none}
		b.addUnary(d, x)
	}
	b.Cost, b.counters, b.bins, b.definitions, b.clusters = d.constant, d.counters, d.bins, d.definitions, d.clusters
	for _, t := range d.full {
		watch.Count(10 + len(t.costs))
		if len(t.scope) == 2 {
			b.pair = append(b.pair, pair{t.scope[0], t.scope[1], t.costs, t.constraint, slices.Contains(t.costs, wcsp.Forbidden), 1})
		} else {
			b.addTracker(&tableTracker{costs: t.costs, strides: stridesOf(m.Sizes, t.scope), values: make([]int, len(t.scope))}, t.scope, t.constraint)
		}
	}
	for _, i := range d.others {
		b.addTracker(constraint.Track(m.Constraints[i].Function), m.Constraints[i].Scope, i)
		watch.Look()
	}
	b.indexShares()
	b.indexLoads()
	b.indexPairs()
	b.indexDefinitions()
	b.indexSymbols()
	b.compact()
	b.priceZeros()
	b.settleAll()
	b.findFlips()
	return b.State
}

// A builder is a State that is being set up.
type builder struct {
	*State
	watch *halt.Watch
}

// linksOf returns those of x, which it makes if need be.
func (b builder) linksOf(x int) *links {
	v := &b.variables[x]
	if v.links == nil {
		v.links = new(links)
	}
	return v.links
}

// addUnary keeps the finite costs of x, and makes a rule of the others.
func (b builder) addUnary(d *draft, x int) {
	costs := d.unary[x]
	if slices.Contains(costs, wcsp.Forbidden) {
		l := b.linksOf(x)
		for a, cost := range costs {
			if cost == wcsp.Forbidden {
				costs[a] = 0
				d.addAmount(x, a, 1)
			} else {
				l.allowed = append(l.allowed, int32(a))
			}
		}
		d.posting = none
		d.addCounter(wcsp.Forbidden, -unbounded, 0)
	}
	if slices.ContainsFunc(costs, func(cost wcsp.Cost) bool { return cost != 0 }) {
		b.linksOf(x).costs = costs
	}
}

func (b builder) addTracker(t constraint.Tracker, scope []int, of int32) {
	for k, x := range scope {
		l := b.linksOf(x)
		l.slots = append(l.slots, slot{int32(len(b.tracker)), int32(k)})
	}
	b.tracker = append(b.tracker, tracker{Tracker: t, scope: scope, constraint: of, rate: 1})
}

// eachAmount calls visit for each amount from the last to the first, with the index among the
// starts of its variable at which it belongs.
func (b builder) eachAmount(visit func(counter int32, a Amount, start int32)) {
	occurrences := make([]int32, len(b.variables)) // in the present counter
	for i := int32(len(b.counter)) - 1; i >= 0; i-- {
		amounts, _ := b.Addends(i)
		b.watch.Count(1 + 3*len(amounts))
		for _, a := range amounts {
			occurrences[a.Var]++
		}
		for _, a := range amounts {
			if b.about[i].capacity && occurrences[a.Var] == 1 {
				visit(i, a, 2*a.Value+2)
			} else {
				visit(i, a, 2*a.Value+3)
			}
		}
		for _, a := range amounts {
			occurrences[a.Var] = 0
		}
	}
}

// indexShares gives each value its shares.
func (b builder) indexShares() {
	b.eachAmount(func(_ int32, a Amount, start int32) {
		v := &b.variables[a.Var]
		if v.starts == nil {
			b.watch.Count(int(v.size))
			v.starts = make([]int32, 2*v.size+3)
		}
		v.starts[start]++
	})
	for x := range b.variables {
		if v := &b.variables[x]; v.starts != nil {
			b.watch.Count(len(v.starts))
			for k := 1; k < len(v.starts); k++ {
				v.starts[k] += v.starts[k-1]
			}
			v.shares = make([]Share, v.starts[len(v.starts)-1])
		}
	}
	b.eachAmount(func(counter int32, a Amount, start int32) { // which moves each start back from the end of its shares
		v := &b.variables[a.Var]
		v.starts[start]--
		v.shares[v.starts[start]] = Share{counter, a.Adds}
	})
	for i := range int32(len(b.counter)) {
		_, multiples := b.Addends(i)
		b.watch.Count(1 + 4*len(multiples))
		for _, m := range multiples {
			l := b.linksOf(m.Var)
			l.multiples = append(l.multiples, Share{i, int32(m.Factor)})
		}
	}
}

// indexPairs gives each variable its arcs.
func (b builder) indexPairs() {
	for i, p := range b.pair {
		b.watch.Count(10)
		x, y, width := b.linksOf(p.x), b.linksOf(p.y), b.variables[p.y].size
		x.arcs = append(x.arcs, arc{p.costs, int32(p.y), int32(i), width, 1, p.hard})
		y.arcs = append(y.arcs, arc{p.costs, int32(p.x), int32(i), 1, width, p.hard})
		for _, v := range [2]*variable{&b.variables[p.x], &b.variables[p.y]} {
			if v.costs == nil {
				v.costs = make([]int64, v.size)
			}
			if v.clashes == nil && p.hard {
				v.clashes = make([]float64, v.size)
			}
		}
	}
	n := len(b.variables)
	if n <= 64*len(b.pair)/max(n, 1) { // it then takes about as much space as the arcs
		b.between = make([]int32, n*n)
	}
	for x := range b.variables {
		if b.variables[x].links == nil {
			continue
		}
		arcs := b.variables[x].arcs
		b.watch.Count(1 + 10*len(arcs))
		slices.SortStableFunc(arcs, func(p, q arc) int { return cmp.Compare(p.other, q.other) })
		for i := len(arcs) - 1; i >= 0 && b.between != nil; i-- {
			b.between[x*n+int(arcs[i].other)] = int32(i + 1)
		}
	}
}

func (b builder) indexDefinitions() {
	for i, d := range b.definition {
		r := &b.recipes[i]
		b.watch.Count(4)
		switch d.method {
		case branch:
			continue
		case projection:
			l := b.linksOf(r.inputs[0])
			l.projections = append(l.projections, Projection{int(d.output), r.outputs})
		case lookup:
			for _, x := range r.inputs {
				l := b.linksOf(x)
				l.feeds = append(l.feeds, int32(i))
			}
		}
		b.variables[d.output].definition = int32(i)
	}
	for x, v := range b.variables {
		if v.definition != none {
			b.definition[v.definition].silent = b.definition[v.definition].bit != 0 && v.starts == nil && v.links == nil
		}
		if v.size > 1 && v.definition == none && len(b.Allowed(x)) != 1 {
			b.Decisions = append(b.Decisions, int32(x))
		}
	}
}

// priceZeros works out what the assignment of zeros costs and breaks.
func (b builder) priceZeros() {
	b.broken, b.holders = sparse.NewSet(b.Rules()), make([]int32, len(b.counter))
	for x := range b.variables {
		b.watch.Count(4 + len(b.Shares(x, 0)))
		if v := &b.variables[x]; v.links != nil {
			b.Cost += entry(v.costs, 0)
			for _, share := range b.sharesIn(v.loads, 0) {
				b.counter[share.Counter].sum += int64(share.Adds)
			}
		}
		for _, share := range b.Shares(x, 0) {
			b.counter[share.Counter].sum += int64(share.Adds)
		}
		for _, claim := range b.Claims(x, 0) {
			b.holders[claim.Counter] ^= int32(x)
		}
	}
	for i := range b.counter {
		c := &b.counter[i]
		b.watch.Count(1)
		b.Cost += c.weight * c.miss()
		b.broken.Put(i, c.rate > 0 && c.miss() > 0)
	}
	for i := range b.pair {
		p := &b.pair[i]
		b.watch.Count(b.Size(p.x) + b.Size(p.y))
		b.addPair(p, 1, p.rate)
		b.Cost += outcomeOf(p.costs[0]).Cost
		b.broken.Put(len(b.counter)+i, p.costs[0] == wcsp.Forbidden)
	}
	for i := range b.tracker {
		b.tracker[i].stale, b.tracker[i].touched, b.touched = true, true, append(b.touched, int32(i))
	}
	b.settleCounted()
}

// settleAll brings the derived variables in step, and those that are allowed one value.
func (b builder) settleAll() {
	for x := range b.variables {
		if allowed := b.Allowed(x); len(allowed) == 1 && b.Inputs(x) == nil {
			b.Set(x, int(allowed[0]))
			b.settleCounted()
		}
	}
	for i, d := range b.definition {
		if d.method == projection {
			b.Set(int(d.output), b.lookUp(&b.recipes[i]))
		} else {
			b.wake(int32(i))
		}
		b.settleCounted()
	}
}

// settleCounted settles and commits the trial, and tells the watch of the work.
func (b builder) settleCounted() {
	before := b.Work
	b.Settle()
	b.Commit()
	b.watch.Count(b.Work - before)
}
