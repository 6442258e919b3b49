package lower

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// unroll returns the weight of each variable in the objective, once the sums that define it
// are multiplied out.
func (p *plan) unroll() []int64 {
	weights := make([]int64, len(p.Variables))
	weights[p.Objective] = 1
	for _, v := range slices.Backward(p.order) {
		if f, ok := p.of[v].Function.(flat.Sum); ok && !p.Domain(v).Fixed() {
			for k, arg := range p.of[v].Args {
				weights[arg] = p.accumulate(weights[arg], weights[v], f.Factors[k])
			}
			p.constant = p.accumulate(p.constant, weights[v], f.Constant)
			weights[v] = 0
		}
	}
	for v, variable := range p.Variables {
		if d := variable.Domain; d.Fixed() {
			p.constant = p.accumulate(p.constant, weights[v], d[0].Lo)
			weights[v] = 0
		}
	}
	return weights
}

// accumulate returns a cost plus a product, unless that is too large.
func (p *plan) accumulate(sum, weight, factor int64) int64 {
	if sum += flat.Product(weight, factor); max(sum, -sum) > farthest {
		p.failf(p.Variables[p.Objective].Line, "the objective could pass 2^57 in magnitude: scale it down")
		return 0
	}
	return sum
}

func (p *plan) isPenalty(weight int64) bool { return weight > 0 == (p.Goal == flat.Minimize) }

// placeCosts plans each term of the objective: as a table, as a soft constraint, or failing
// those as the cost of a variable.
func (p *plan) placeCosts() {
	for v, weight := range slices.Backward(p.weights) {
		switch t := (term{flat.Var(v), weight}); {
		case weight == 0 || p.absorb(t):
		case p.isTabulated(t.v):
			p.tabulate(p.views[v], weight)
		default:
			p.costs = append(p.costs, t)
			p.need(t.v)
		}
	}
}

// absorb plans a term without its variable, and reports whether it could.
func (p *plan) absorb(t term) bool {
	c := p.of[t.v]
	if c == nil || p.needed[t.v] || p.isView(t.v) && p.isKept(p.views[t.v].leaves[0]) {
		return false
	}
	limit, soft := p.costTuples, p.isSoft(t)
	if soft {
		limit = p.hardTuples
	}
	if k := p.cone(c, p.isSpare); p.fits(k, limit) && p.affords(k) && !p.isSparse(k) {
		p.tabulate(k, t.weight)
		return true
	}
	if soft {
		p.soft = append(p.soft, t)
		p.need(c.Args...)
	}
	return soft
}

// isKept reports whether the problem has a variable in any case.
func (p *plan) isKept(v flat.Var) bool { return p.of[v] == nil || p.needed[v] }

// isSparse reports whether a cone is a connective of views, which is smaller as a clause.
func (p *plan) isSparse(k *cone) bool {
	const few = 64
	_, isTest := k.top.Function.(flat.Test)
	return isTest && k.hidden == 0 && p.tuples(k) > few && p.areBoolean(k.top.Args)
}

// isSoft reports whether a term is the cost of a soft constraint.
func (p *plan) isSoft(t term) bool {
	c, penalty := p.of[t.v], p.isPenalty(t.weight)
	switch f := c.Function.(type) {
	case flat.Test:
		return true
	case flat.Abs:
		return penalty
	case flat.Extreme:
		return penalty != f.Least && len(c.Args) == 2 && slices.ContainsFunc(c.Args, func(v flat.Var) bool { return p.Domain(v).Fixed() })
	}
	return p.isOnlyCost(c)
}

// isOnlyCost reports whether c defines a term of the objective by an automaton, whose
// weighted form says all there is to say.
func (p *plan) isOnlyCost(c *flat.Constraint) bool {
	if _, ok := c.Function.(flat.Automaton); !ok || p.weights[c.Result] == 0 {
		return false
	}
	natural, _ := p.Range(c)
	return p.Domain(c.Result).Covers(natural)
}
