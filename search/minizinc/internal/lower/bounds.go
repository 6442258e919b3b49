package lower

import (
	"math/bits"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// farthest bounds every number in the problem, and every sum.
const farthest = 1 << 57

// bound gives every variable a finite domain, and finds the definitions that can fail. It
// reports false if a domain is left empty.
func (p *plan) bound() bool {
	var wide []flat.Var
	p.window = p.windowSize()
	for v, variable := range p.Variables {
		if variable.Domain.Hull().Size() > min(p.viewTuples, p.widest) {
			wide = append(wide, flat.Var(v))
		}
	}
	domains, ok := p.Narrowed(wide)
	if !ok {
		return false
	}
	for _, v := range wide {
		// A definition bounds its result in any case, and what else is implied would only have to be checked.
		if p.of[v] == nil {
			p.Variables[v].Domain = domains[v]
			if domains[v].Hull().Magnitude() > p.exact {
				p.cut(v)
			}
		}
	}
	p.releaseObjective()
	for i, v := range p.order {
		if !p.running(i) || !p.boundResult(p.of[v], domains[v].Hull()) {
			return false
		}
	}
	for i := range p.Constraints {
		p.checkMagnitude(&p.Constraints[i])
	}
	return p.err == nil
}

// checkMagnitude fails on a sum that could overflow.
func (p *plan) checkMagnitude(c *flat.Constraint) {
	f, _ := c.Function.(flat.Test)
	total := int64(0)
	for k, factor := range f.Factors {
		total = min(total+flat.Product(max(factor, -factor), p.Domain(c.Args[k]).Hull().Magnitude()), flat.Inf)
	}
	if total > 2*farthest {
		p.failf(c.Line, "the terms of %s could sum past 2^58: scale them down, or give their variables narrower bounds", c.Name)
	}
}

// boundResult narrows a defined variable to the range of its function, and to the implied
// bounds if that is too wide.
func (p *plan) boundResult(c *flat.Constraint, implied flat.Interval) bool {
	natural, total := p.Range(c)
	d := &p.Variables[c.Result].Domain
	*d = d.Within(natural)
	if len(*d) > 0 && p.isWide(d.Hull()) && (!isSum(c) || d.Hull().Magnitude() > farthest) {
		*d = d.Within(implied)
		// A number that only the windows of others keep finite is not worth its digits.
		restsOnWindows := len(p.windows) > 0 && implied.Magnitude() > p.exact
		if len(*d) > 0 && (restsOnWindows || d.Hull().Magnitude() > p.exact) {
			p.cut(c.Result)
		}
	}
	p.checked[c.Result] = !total || !d.Covers(natural) && !p.entriesFit(c)
	return len(*d) > 0
}

func isSum(c *flat.Constraint) bool {
	_, ok := c.Function.(flat.Sum)
	return ok
}

// entriesFit reports whether c is a lookup whose every entry within reach is a value of its result.
func (p *plan) entriesFit(c *flat.Constraint) bool {
	f, ok := c.Function.(flat.Lookup)
	if !ok {
		return false
	}
	for k := range p.Domain(c.Args[0]).Values() {
		if !p.Domain(c.Result).Has(f.Entries[k-1]) {
			return false
		}
	}
	return true
}

// releaseObjective turns the bound on the bad side of a summed objective into a cutoff. As
// a constraint, it would need a variable for each of the terms.
func (p *plan) releaseObjective() {
	c, d := p.of[p.Objective], &p.Variables[p.Objective].Domain
	if c == nil || p.isUsed(p.Objective) {
		return
	}
	if _, weighted := c.Function.(flat.Automaton); !weighted && !isSum(c) {
		return
	}
	bound, beyond := d.Hull().Hi+1, flat.Interval{Lo: d.Hull().Hi, Hi: flat.Inf}
	if p.Goal == flat.Maximize {
		bound, beyond = d.Hull().Lo-1, flat.Interval{Lo: -flat.Inf, Hi: d.Hull().Lo}
	}
	if max(bound, -bound) < farthest {
		p.cutoff, *d = bound, flat.Union(append(slices.Clone(*d), beyond))
	}
}

// isUsed reports whether a variable is in any constraint but its definition.
func (p *plan) isUsed(v flat.Var) bool {
	return slices.ContainsFunc(p.order, func(w flat.Var) bool { return slices.Contains(p.of[w].Args, v) }) ||
		slices.ContainsFunc(p.rest, func(c *flat.Constraint) bool { return c.Result == v || slices.Contains(c.Args, v) })
}

// A window is the part of a variable's range that is searched.
type window struct {
	v flat.Var
	flat.Interval
}

// cut confines a variable that is wide to the values nearest to 0.
func (p *plan) cut(v flat.Var) {
	d := p.Domain(v)
	if !p.isWide(d.Hull()) {
		return
	}
	size := p.window
	first := origin.Place(d[0].Lo, d.Hull().Hi, size)
	first = d.Within(flat.Interval{Lo: first, Hi: flat.Inf})[0].Lo
	w := window{v, flat.Interval{Lo: first, Hi: first + size - 1}}
	p.Variables[v].Domain, p.windows = d.Within(w.Interval), append(p.windows, w)
}

// windowSize leaves room for products, if the model has any.
func (p *plan) windowSize() int64 {
	size := min(p.widest, origin.WindowSize>>(32-bits.UintSize/2)) // sums must fit an int
	for _, c := range p.Constraints {
		switch c.Function.(type) {
		case flat.Times, flat.Div, flat.Mod, flat.Pow:
			return min(size, 1<<26)
		}
	}
	return size
}

// recordWindows tells the problem of its windows, so that a search claims only what holds for the model.
func (r *Result) recordWindows() {
	if len(r.windows) == 0 {
		return
	}
	if _, cut := r.cut(wcsp.Forbidden, false); cut {
		origin.Set(r.Problem, origin.Record{Cut: r.cut})
	}
}

// cut returns a window that may have hidden a solution better than a cost, which may be Forbidden.
func (r *Result) cut(cost wcsp.Cost, _ bool) (searched origin.Window, cut bool) {
	m := *r.model
	m.Variables = slices.Clone(m.Variables)
	if d := &m.Variables[m.Objective].Domain; cost != wcsp.Forbidden && m.Goal != flat.Satisfy {
		better := flat.Interval{Lo: -flat.Inf, Hi: cost - 1}
		if m.Goal == flat.Maximize {
			better = flat.Interval{Lo: cost + 1, Hi: flat.Inf}
		}
		if *d = d.Within(better); len(*d) == 0 {
			return searched, false
		}
	}
	all := make([]flat.Var, len(m.Variables))
	for v := range all {
		all[v] = flat.Var(v)
	}
	domains, possible := m.Narrowed(all)
	for _, w := range r.windows {
		if hull := domains[w.v].Hull(); possible && hull.Meet(w.Interval) != hull {
			return origin.Window{Name: m.Variables[w.v].Name, Low: strconv.FormatInt(w.Lo, 10), High: strconv.FormatInt(w.Hi, 10)}, true
		}
	}
	return searched, false
}
