package wcsp

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Circuit wants one round trip through all the places, and costs weight otherwise.
// The places are numbered from 0, and next[i] is the one that comes after place i.
func Circuit(p *Problem, name string, weight Cost, next []Var[int]) {
	if scope, owned := scopeOf(p, name, next...); owned {
		if symbols := places(p, name, next, 0, len(next)); p.err == nil {
			p.Add(name, constraint.NewCircuit(symbols, weight), scope...)
		}
	}
}

// Inverse wants a[i] to be j exactly when b[j] is i, as when a has the desk of each
// person and b the person at each desk. It costs weight for each variable whose partner
// does not name it back.
func Inverse(p *Problem, name string, weight Cost, a, b []Var[int]) {
	if scope, owned := scopeOf(p, name, slices.Concat(a, b)...); owned {
		symbols := append(places(p, name, a, len(a), len(b)), places(p, name, b, 0, len(a))...)
		if f, err := constraint.NewInverse(symbols, weight); p.forRule(name).ok(err) {
			p.Add(name, f, scope...)
		}
	}
}

// places returns each value of each variable plus first. It records a mistake unless
// every value is from 0 to count-1.
func places(p *Problem, name string, vars []Var[int], first, count int) constraint.Symbols {
	return eachValue(vars, func(i, value int) int {
		if value < 0 || value >= count {
			p.failTerm(name, fmt.Errorf("variable %q has the value %d, want 0 to %d", vars[i], value, count-1))
			return 0
		}
		return first + value
	})
}
