package network

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// IsBoolean reports whether each variable has two values, and each factor is a dense
// table of at most so many variables.
func (n *Network) IsBoolean(arity int) bool {
	return !slices.ContainsFunc(n.Unary, func(costs []wcsp.Cost) bool { return len(costs) != 2 }) &&
		!slices.ContainsFunc(n.Factors, func(f Factor) bool { return f.Dense() == nil || len(f.Scope) > arity })
}
