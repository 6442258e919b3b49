package flat

import "slices"

// Merge replaces each group of variables that constraints make equal by its first, and
// drops those constraints. The rest of the group are then unused, and fixed to 0.
func (m *Model) Merge() {
	first := make([]Var, len(m.Variables))
	for v := range first {
		first[v] = Var(v)
	}
	find := func(v Var) Var {
		for ; first[v] != v; v = first[v] {
			first[v] = first[first[v]]
		}
		return v
	}
	m.Constraints = slices.DeleteFunc(m.Constraints, func(c Constraint) bool {
		if !c.equates() {
			return false
		}
		if a, b := find(c.Args[0]), find(c.Args[1]); a != b {
			kept, dropped := &m.Variables[min(a, b)], &m.Variables[max(a, b)]
			first[max(a, b)], kept.Domain, dropped.Domain = min(a, b), kept.Domain.Meet(dropped.Domain), Only(0)
		}
		return true
	})
	replace := func(vars []Var) {
		for k, v := range vars {
			vars[k] = find(v)
		}
	}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if c.Result = find(c.Result); c.Defines != None {
			c.Defines = find(c.Defines)
		}
		replace(c.Args)
	}
	for _, o := range m.Outputs {
		replace(o.Vars)
	}
	for n, v := range m.constants {
		m.constants[n] = find(v)
	}
	for _, f := range m.Phases {
		replace(f.Vars)
	}
	for i, g := range m.Guesses {
		m.Guesses[i].Var = find(g.Var)
	}
	m.Objective = find(m.Objective)
}

// equates reports whether the constraint says just that its two arguments are equal.
func (c *Constraint) equates() bool {
	f, ok := c.Function.(Test)
	return ok && c.Result == True && len(c.Args) == 2 && f.Factors[0] == -f.Factors[1] && f.Factors[0] != 0 && f.Set.Fixed() && f.Set.Has(0)
}
