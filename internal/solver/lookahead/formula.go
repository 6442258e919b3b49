package lookahead

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/wcsp"
)

const (
	// mostLiterals is the length of the longest clause.
	mostLiterals = 8
	// hard is the weight of what is forbidden. No subtraction of soft weights brings it
	// down to a top, and two of it can be added.
	hard = 8 * wcsp.MaxTotal
)

// A literal 2x+a says that variable x has the value a.
type literal uint16

func literalOf(x, a int) literal { return literal(2*x + a) }
func (l literal) variable() int  { return int(l >> 1) }
func (l literal) not() literal   { return l ^ 1 }

// A clause costs its weight unless one of its literals is true. They are ascending.
type clause struct {
	literals [mostLiterals]literal
	size     int32
	weight   wcsp.Cost
}

func (c *clause) all() []literal { return c.literals[:c.size] }

// clausesOf returns clauses that cost as much as a network, less its constant. Its
// variables must be Boolean, and its factors short tables.
func clausesOf(n *network.Network) (clauses []clause) {
	for x, costs := range n.Unary {
		clauses = appendTable(clauses, []int{x}, costs)
	}
	for _, f := range n.Factors {
		clauses = appendTable(clauses, f.Scope, f.Dense())
	}
	return clauses
}

// appendTable covers the costs of a table with cubes, the largest first, and appends a
// clause for each.
func appendTable(clauses []clause, scope []int, costs []wcsp.Cost) []clause {
	costs = slices.Clone(costs)
	for size := range len(scope) + 1 {
		for fixed := range len(costs) { // the bits of an index that the cube fixes
			if bits.OnesCount(uint(fixed)) != size {
				continue
			}
			for corner := range subsets(fixed) {
				if weight := takeCube(costs, corner, len(costs)-1-fixed); weight > 0 {
					clauses = append(clauses, clauseAgainst(scope, fixed, corner, weight))
				}
			}
		}
	}
	return clauses
}

func subsets(set int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for subset := set; yield(subset) && subset != 0; {
			subset = (subset - 1) & set
		}
	}
}

// takeCube takes the least cost of a cube off all of it, and returns that. A cube that
// is all forbidden is taken only once.
func takeCube(costs []wcsp.Cost, corner, free int) wcsp.Cost {
	const taken = wcsp.Forbidden - 1
	least, isNew := wcsp.Forbidden, false
	for offset := range subsets(free) {
		c := costs[corner|offset]
		if least, isNew = min(least, c), isNew || c != taken; least == 0 {
			return 0
		}
	}
	if !isNew {
		return 0
	}
	for offset := range subsets(free) {
		if c := &costs[corner|offset]; least >= taken {
			*c = taken
		} else if *c < taken {
			*c -= least
		}
	}
	return min(least, hard)
}

// clauseAgainst returns the clause that a cube breaks. The last variable of the scope
// has the lowest bit.
func clauseAgainst(scope []int, fixed, corner int, weight wcsp.Cost) clause {
	c := clause{weight: weight}
	for k, x := range scope {
		if bit := len(scope) - 1 - k; fixed>>bit&1 != 0 {
			c.literals[c.size] = literalOf(x, corner>>bit&1).not()
			c.size++
		}
	}
	return c
}
