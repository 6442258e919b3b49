package semiring

import "slices"

// A Valued constraint is a hard constraint with one penalty for breaking it,
// whichever tuple does. A problem made of these is a valued CSP.
type Valued[V any] struct {
	Name    string
	Scope   []int
	Allowed []bool // one for each tuple, the last position varying fastest
	Penalty V
}

// AddValued adds the constraint that gives One to the tuples that c allows, and
// c's penalty to the others. It keeps none of c's slices.
func (p *Problem[V]) AddValued(c Valued[V]) {
	if p.Err() != nil {
		return
	}
	values := make([]V, len(c.Allowed))
	for i, allowed := range c.Allowed {
		values[i] = p.If(!allowed, c.Penalty)
	}
	p.Add(c.Name, values, c.Scope...)
}

// Valued returns p as a valued CSP that gives every assignment the same value.
// Each constraint becomes one for each of its values other than One, in the
// order they first appear. The caller owns the result.
func (p *Problem[V]) Valued() []Valued[V] {
	var all []Valued[V]
	for _, c := range p.constraints {
		var parts []Valued[V]
		for i, v := range c.Values {
			if p.s.Equal(v, p.s.One()) {
				continue
			}
			k := slices.IndexFunc(parts, func(part Valued[V]) bool { return p.s.Equal(part.Penalty, v) })
			if k < 0 {
				k = len(parts)
				parts = append(parts, Valued[V]{c.Name, slices.Clone(c.Scope), slices.Repeat([]bool{true}, len(c.Values)), v})
			}
			parts[k].Allowed[i] = false
		}
		all = append(all, parts...)
	}
	return all
}
