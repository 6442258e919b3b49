package lower

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// A cone is a constraint with the definitions beneath it, down to a few variables. A table
// on those can stand for all of it.
type cone struct {
	top    *flat.Constraint
	inner  []flat.Var // each after its arguments
	leaves []flat.Var // in order

	edges  int
	hidden int   // of the inner variables, those that are no views
	listed int64 // the most numbers that one of the functions lists
}

const (
	mostLeaves = 3
	mostEdges  = 64
)

// cone returns that of a constraint, going through each variable that opens says to, or nil
// if it is too large. Unless the constraint is a definition, its result is beneath it too.
func (p *plan) cone(c *flat.Constraint, opens func(flat.Var) bool) *cone {
	k := &cone{top: c}
	if !p.descend(k, c, opens) || p.of[c.Result] != c && !p.visit(k, c.Result, opens) {
		return nil
	}
	slices.Sort(k.leaves)
	return k
}

func (p *plan) descend(k *cone, c *flat.Constraint, opens func(flat.Var) bool) bool {
	switch f := c.Function.(type) {
	case flat.Lookup:
		k.listed = max(k.listed, int64(len(f.Entries)))
	case flat.Table:
		k.listed = max(k.listed, int64(len(f.Rows)))
	}
	k.edges += len(c.Args)
	return k.edges <= mostEdges && !slices.ContainsFunc(c.Args, func(v flat.Var) bool { return !p.visit(k, v, opens) })
}

func (p *plan) visit(k *cone, v flat.Var, opens func(flat.Var) bool) bool {
	switch {
	case p.Domain(v).Fixed() || slices.Contains(k.leaves, v) || slices.Contains(k.inner, v):
		return true
	case !opens(v):
		k.leaves = append(k.leaves, v)
		return len(k.leaves) <= mostLeaves
	case !p.descend(k, p.of[v], opens):
		return false
	}
	k.inner, k.hidden = append(k.inner, v), k.hidden+int(bit(!p.isView(v)))
	return true
}

// tuples returns the size of a cone's table.
func (p *plan) tuples(k *cone) int64 {
	n := int64(1)
	for _, v := range k.leaves {
		n = flat.Product(n, p.width(v))
	}
	return n
}

// fits reports whether a cone's table is within a limit, or about as large as a list in it.
func (p *plan) fits(k *cone, limit int64) bool {
	if k == nil {
		return false
	}
	if len(k.leaves) > 2 {
		limit = p.tripleTuples
	}
	return p.tuples(k) <= max(limit, 2*k.listed)
}

// evaluate returns the value of a cone's constraint, given those of the leaves and the
// fixed variables. It reports false if a definition or the constraint fails.
func (p *plan) evaluate(k *cone, values []int64) (int64, bool) {
	for _, v := range k.inner {
		n, ok := p.of[v].Value(values, &p.scratch)
		if values[v] = n; !ok || !p.Domain(v).Has(n) {
			return 0, false
		}
	}
	n, ok := k.top.Value(values, &p.scratch)
	if p.of[k.top.Result] == k.top {
		return n, ok && p.Domain(k.top.Result).Has(n)
	}
	return n, ok && n == values[k.top.Result]
}
