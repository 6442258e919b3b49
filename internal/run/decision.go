package run

// An Op relates a variable to a value.
type Op uint8

// The relations. Each even one is the negation of the next.
const (
	Equal Op = iota
	NotEqual
	AtMost
	Above
)

// A Decision restricts one variable.
type Decision struct {
	Var, Value int
	Op         Op
}

// Negated returns the decision that allows just the values which d does not.
func (d Decision) Negated() Decision {
	d.Op ^= 1
	return d
}

// Allows reports whether the decision leaves its variable the value a.
func (d Decision) Allows(a int) bool {
	if d.Op <= NotEqual {
		return (a == d.Value) == (d.Op == Equal)
	}
	return (a <= d.Value) == (d.Op == AtMost)
}

// A Node is a part of the search that is still to do, as plain data.
type Node[V any] struct {
	Decisions []Decision
	Bound     V // no assignment under the decisions is better
}
