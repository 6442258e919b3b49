package lower

import (
	"math"
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// thresholds choose between forms. The tests draw them, to reach every form with small models.
type thresholds struct {
	widest int64 // the most values of a variable of the problem
	exact  int64 // the greatest magnitude of a wider number that is split into digits, and not cut to a window

	// The most tuples in a table that stands for constraints. Past them, those are better as they are.
	viewTuples, hardTuples, costTuples, tripleTuples int64

	blocksPerTask int64 // the most, on average, in a resource whose durations or demands vary
}

var usual = thresholds{
	widest: min(1<<31-1, math.MaxInt/2), exact: min(farthest, math.MaxInt),
	viewTuples: 1 << 10, hardTuples: 1 << 12, costTuples: 1 << 16, tripleTuples: 1 << 10, blocksPerTask: 8,
}

// A plan says which defined variables the problem needs, and which disappear into tables.
type plan struct {
	*flat.Model // a copy, whose domains are narrowed and cut
	definitions
	thresholds
	*budget

	window  int64 // the size of each
	windows []window
	cutoff  wcsp.Cost
	shown   []flat.Var // the outputs, where the problem has to tell their values apart

	// By variable.
	checked []bool  // its definition can fail, or give a number outside its domain
	small   []bool  // its definition has a cone
	views   []*cone // if it is a function of one variable with few values
	priced  []bool  // the objective depends on it
	weights []int64 // in the objective
	needed  []bool
	uses    []int // by what is needed or posted

	posted   []*flat.Constraint // as they are
	tables   []table
	costs    []term // on variables that are needed
	soft     []term // on definitions that become soft constraints
	constant int64
	cells    int64 // of the tables so far

	scratch []int64
}

// A table is a cone that is hard, and costs a weight times the value at its top.
type table struct {
	*cone
	weight int64
}

// A term is a multiple of a variable.
type term struct {
	v      flat.Var
	weight int64
}

func newPlan(m *flat.Model, t thresholds, b *budget) *plan {
	own, n := *m, len(m.Variables)
	own.Variables = slices.Clone(m.Variables)
	return &plan{
		Model: &own, definitions: define(&own), thresholds: t, budget: b, cutoff: wcsp.Forbidden,
		checked: make([]bool, n), small: make([]bool, n), views: make([]*cone, n), priced: make([]bool, n), needed: make([]bool, n), uses: make([]int, n),
	}
}

// choose fills in a plan whose variables are bounded.
func (p *plan) choose() {
	p.classify()
	p.need(p.shown...)
	p.weights = p.unroll()
	p.placeConstraints()
	p.placeCosts()
}

func (p *plan) isDecision(v flat.Var) bool { return p.of[v] == nil && !p.Domain(v).Fixed() }

// outputs returns the variables that are printed and not fixed, and whether there is a decision besides.
func (p *plan) outputs() (vars []flat.Var, hidesDecisions bool) {
	printed := make([]bool, len(p.Variables))
	for _, o := range p.Outputs {
		for _, v := range o.Vars {
			printed[v] = true
		}
	}
	for v := range flat.Var(len(p.Variables)) {
		if printed[v] && !p.Domain(v).Fixed() {
			vars = append(vars, v)
		}
		hidesDecisions = hidesDecisions || !printed[v] && p.isDecision(v)
	}
	return vars, hidesDecisions
}

func (p *plan) isView(v flat.Var) bool { return p.views[v] != nil }

// isTabulated reports whether a view is listed value by value. Sums and tests need not be.
func (p *plan) isTabulated(v flat.Var) bool {
	if !p.isView(v) {
		return false
	}
	f, isTest := p.of[v].Function.(flat.Test)
	return isTest && len(f.Set) > 2 || !isTest && !isSum(p.of[v])
}

// isListed reports whether a variable has so many holes that the problem lists its values.
func (p *plan) isListed(v flat.Var) bool {
	d := p.Domain(v)
	return p.of[v] == nil && len(d) > 1 && d.Size() <= min(d.Hull().Size()/2, 4*int64(len(d)))
}

// width returns the most values that a variable has in the problem.
func (p *plan) width(v flat.Var) int64 {
	if p.isListed(v) {
		return p.Domain(v).Size()
	}
	return p.Domain(v).Hull().Size()
}

// classify finds the views, and the definitions that a cone can go through.
func (p *plan) classify() {
	for _, v := range p.order {
		c := p.of[v]
		if k := p.cone(c, p.isView); p.fits(k, p.viewTuples) && len(k.leaves) == 1 && !p.Domain(v).Fixed() {
			p.views[v] = k
		}
		p.small[v] = p.cone(c, p.isSmall) != nil
	}
	p.priced[p.Objective] = true
	for _, v := range slices.Backward(p.order) {
		for _, arg := range p.of[v].Args {
			p.priced[arg] = p.priced[arg] || p.priced[v]
		}
	}
}

func (p *plan) isSmall(v flat.Var) bool { return p.small[v] || p.isView(v) }

// isSpare reports whether a table may still make a variable disappear.
func (p *plan) isSpare(v flat.Var) bool { return p.small[v] && !p.needed[v] || p.isView(v) }

// need counts a use of some variables, and marks all that they are made from.
func (p *plan) need(vars ...flat.Var) {
	for stack := slices.Clone(vars); len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if p.uses[v]++; p.needed[v] || p.Domain(v).Fixed() {
			continue
		}
		if p.needed[v] = true; p.isTabulated(v) {
			stack = append(stack, p.views[v].leaves...)
		} else if p.of[v] != nil {
			stack = append(stack, p.of[v].Args...)
		}
	}
}

// placeConstraints plans the constraints that define nothing, and the definitions that can
// fail. Those that can be no table come first, since no table saves a variable that they need.
func (p *plan) placeConstraints() {
	constraints := slices.Clone(p.rest)
	for _, v := range slices.Backward(p.order) {
		if p.checked[v] {
			constraints = append(constraints, p.of[v])
		}
	}
	var later []*flat.Constraint
	for _, c := range constraints {
		if p.hardCone(c, p.isSmall) != nil {
			later = append(later, c)
		} else {
			p.place(c)
		}
	}
	for _, c := range later {
		p.place(c)
	}
}

// hardCone returns the cone of a constraint if that is better as a table, or else nil.
func (p *plan) hardCone(c *flat.Constraint, opens func(flat.Var) bool) *cone {
	limit, isDefinition := p.hardTuples, p.of[c.Result] == c
	if isDefinition && p.priced[c.Result] {
		limit = p.costTuples
	}
	if k := p.cone(c, opens); p.fits(k, limit) && p.affords(k) && (k.hidden > 0 || p.gains(k)) {
		return k
	} else if isDefinition {
		return p.views[c.Result]
	}
	return nil
}

// gains reports whether a table prunes more than a constraint on the same variables does.
func (p *plan) gains(k *cone) bool {
	switch f := k.top.Function.(type) {
	case flat.Test: // bounds say little about an equation, or its opposite
		inequality := len(f.Set) == 1 && f.Set.Hull().Magnitude() == flat.Inf
		return len(k.leaves) == 2 && !inequality && len(k.top.Args) == 2 && !slices.ContainsFunc(k.top.Args, p.isBoolean)
	case flat.Lookup, flat.Element, flat.Abs, flat.Times, flat.Div, flat.Mod, flat.Pow:
		return true
	case flat.Table:
		return p.of[k.top.Result] == k.top
	}
	return false
}

func (p *plan) areBoolean(vars []flat.Var) bool {
	return !slices.ContainsFunc(vars, func(v flat.Var) bool { return !p.isBoolean(v) })
}

func (p *plan) isBoolean(v flat.Var) bool { return flat.Boolean.Covers(p.Domain(v).Hull()) }

// affords reports whether there is room for a table that the problem could do without.
func (p *plan) affords(k *cone) bool { return p.cells+p.tuples(k) <= p.limit/4 }

// place plans a constraint: as a table if that is better, or else as it is.
func (p *plan) place(c *flat.Constraint) {
	switch v, k := c.Result, p.hardCone(c, p.isSpare); {
	case p.of[v] == c && p.needed[v] && !p.isView(v): // its variable sees to it
	case k != nil:
		p.tabulate(k, 0)
	case p.of[v] != c || p.Domain(v).Fixed() || isSum(c):
		p.posted = append(p.posted, c)
		if p.need(c.Args...); p.of[v] != c {
			p.need(v)
		}
	case !p.isOnlyCost(c):
		p.need(v)
	}
}

func (p *plan) tabulate(k *cone, weight int64) {
	p.tables, p.cells = append(p.tables, table{k, weight}), p.cells+p.tuples(k)
	p.need(k.leaves...)
}
