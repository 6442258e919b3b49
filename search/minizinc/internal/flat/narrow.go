package flat

import (
	"math"
	"slices"
)

// Narrowed returns the domains with the bounds that the constraints imply for the given
// variables, and false if they imply that there is no solution. No domain may be empty.
// Its work is linear in the size of the model, so it may stop short of a fixpoint.
func (m *Model) Narrowed(vars []Var) ([]Domain, bool) {
	const visits = 32 // to each constraint, on average
	n := narrower{domains: make([]Domain, len(m.Variables)), users: make([][]int, len(m.Variables)), queued: make([]bool, len(m.Constraints))}
	for v := range m.Variables {
		n.domains[v] = m.Variables[v].Domain
	}
	for _, v := range vars {
		n.users[v] = []int{}
	}
	effort := 1 << 16
	for i, c := range m.Constraints {
		for _, v := range append(slices.Clip(c.Args), c.Result) {
			if n.users[v] != nil {
				n.users[v] = append(n.users[v], i)
				n.enqueue(i)
			}
		}
		effort += visits * (1 + len(c.Args))
	}
	for ; len(n.queue) > 0 && effort > 0 && !n.failed; n.queue = n.queue[1:] {
		c := &m.Constraints[n.queue[0]]
		n.queued[n.queue[0]] = false
		n.revise(c)
		effort -= 1 + len(c.Args) + n.woken
		n.woken = 0
	}
	return n.domains, !n.failed
}

type narrower struct {
	domains []Domain
	users   [][]int // nil for a variable that is left as it is
	queue   []int   // of constraints
	queued  []bool
	woken   int
	failed  bool
}

func (n *narrower) enqueue(i int) {
	if !n.queued[i] {
		n.queue, n.queued[i] = append(n.queue, i), true
	}
}

func (n *narrower) hull(v Var) Interval { return n.domains[v].Hull() }

// keep narrows a variable to an interval.
func (n *narrower) keep(v Var, i Interval) {
	switch d := n.domains[v].Within(i.outwards()); {
	case len(d) == 0:
		n.failed = true
	case n.users[v] != nil && d.Hull() != n.hull(v):
		n.domains[v], n.woken = d, n.woken+len(n.users[v])
		for _, user := range n.users[v] {
			n.enqueue(user)
		}
	}
}

func (n *narrower) revise(c *Constraint) {
	args := make([]Domain, len(c.Args))
	for k, v := range c.Args {
		args[k] = n.domains[v]
	}
	bounds, _ := c.Function.Range(args)
	n.keep(c.Result, bounds)
	result := n.hull(c.Result)
	around := Interval{-result.Magnitude(), result.Magnitude()}
	switch f := c.Function.(type) {
	case Sum:
		n.keepSum(f.Factors, c.Args, result.Plus(Point(-f.Constant)))
	case Test:
		set := f.Set
		if result.Hi == 0 {
			set = set.Complement()
		}
		if result.Size() == 1 && len(set) > 0 {
			n.keepSum(f.Factors, c.Args, set.Hull())
		}
	case Extreme:
		side := Interval{-Inf, result.Hi}
		if f.Least {
			side = Interval{result.Lo, Inf}
		}
		n.keepAll(c.Args, side)
	case Abs:
		n.keep(c.Args[0], around)
	case Times:
		n.keepFactor(c.Args[0], c.Args[1], result)
		n.keepFactor(c.Args[1], c.Args[0], result)
	case Div:
		n.keep(c.Args[0], around.Plus(Interval{-1, 1}).Times(n.hull(c.Args[1])))
	case Pow:
		if n.hull(c.Args[1]).Lo > 0 {
			n.keep(c.Args[0], around)
		}
	case Lookup:
		n.keep(c.Args[0], Interval{1, int64(len(f.Entries))})
	case Element:
		n.keep(c.Args[0], Interval{1, int64(len(c.Args) - 1)})
	case Table:
		n.keepColumns(f, c.Args)
	case Automaton:
		n.keepAll(c.Args, Interval{1, f.Symbols})
	case Cumulative:
		n.keepAll(c.Args[len(c.Args)/3:], Interval{0, Inf})
	case Circuit:
		n.keepAll(c.Args, from(f.First, len(c.Args)))
	case Inverse:
		half := len(c.Args) / 2
		n.keepAll(c.Args[:half], from(f.First[1], half))
		n.keepAll(c.Args[half:], from(f.First[0], half))
	case BinPacking:
		n.keepAll(c.Args, from(f.First, len(f.Capacities)))
	}
}

// from returns so many integers from the first on.
func from(first int64, count int) Interval { return Interval{first, first + int64(count) - 1} }

func (n *narrower) keepAll(vars []Var, i Interval) {
	for _, v := range vars {
		n.keep(v, i)
	}
}

// keepSum narrows each term to what the total leaves it, after the terms before it and those after.
func (n *narrower) keepSum(factors []int64, vars []Var, total Interval) {
	minus := func(k int) Interval { return n.hull(vars[k]).Times(Point(-factors[k])) }
	after := make([]Interval, len(vars)+1)
	for k := range slices.Backward(vars) {
		after[k] = after[k+1].Plus(minus(k))
	}
	for k, v := range vars {
		if factors[k] != 0 {
			n.keep(v, total.Plus(after[k+1]).Over(factors[k]))
		}
		total = total.Plus(minus(k))
	}
}

// keepFactor narrows v, whose product with another variable is in an interval.
func (n *narrower) keepFactor(v, other Var, product Interval) {
	if most := product.Magnitude(); most < Inf && v == other {
		n.keep(v, Interval{-root(most), root(most)})
	} else if !product.Has(0) || !n.domains[other].Has(0) {
		n.keep(v, Interval{-most, most})
	}
}

func (n *narrower) keepColumns(f Table, vars []Var) {
	for k, v := range vars {
		column := Interval{Inf, -Inf}
		for _, row := range f.Rows {
			column = column.Join(Point(row[k]))
		}
		n.keep(v, column)
	}
}

// root returns a number that is no less than the square root of n.
func root(n int64) int64 { return int64(math.Sqrt(float64(n))) + 1 }
