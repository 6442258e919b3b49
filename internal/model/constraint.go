package model

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A Kind says what a constraint is, and so which of its accessors has an answer.
type Kind uint8

// The kinds.
const (
	Table        Kind = iota // stored costs
	Clause                   // one cost unless a literal holds, however it is stored
	Sum                      // bounds on a linear form
	Definition               // a variable that is an operation on linear forms
	Automaton                // a state machine that reads the scope
	AllDifferent             // no symbol twice; always hard
	Loads                    // the total sizes of the items in some bins
	Tasks                    // tasks on a resource
	Route                    // one circuit through all places
	Vehicles                 // the routes of several vehicles, their travel, or a total along them
	Compound                 // anything else that can expand itself into those
	Opaque                   // a function that can only be evaluated

	kinds
)

// NoTerm is the Term of a constraint that stands for several, or for none.
const NoTerm = -1

// A Constraint is a function on some variables. A variable may repeat in the scope.
type Constraint struct {
	Scope    []int
	Function wcsp.Function
	// Term is the index of the problem's term that it came from, which names its rule.
	Term int32
	Kind Kind

	clause *constraint.Clause // if that is its kind
}

// NewConstraint classifies a function. The constraint keeps the scope.
func NewConstraint(f wcsp.Function, scope []int, term int32) Constraint {
	c := Constraint{Scope: scope, Function: f, Term: term, Kind: Opaque}
	switch f := f.(type) {
	case *wcsp.Table:
		c.Kind = Table
		if len(f.Sizes()) > 1 {
			c.clause = AsClause(f)
		}
	case *constraint.Clause:
		c.clause = f
	case *constraint.Linear, *constraint.Bounded:
		c.Kind = Sum
	case *constraint.Definition:
		c.Kind = Definition
	case *constraint.Automaton:
		c.Kind = Automaton
	case *constraint.AllDifferent:
		c.Kind = Compound
		if f.Weight == Forbidden {
			c.Kind = AllDifferent
		}
	case *constraint.Loads:
		c.Kind = Loads
	case *constraint.Cumulative, *constraint.Disjunction, *constraint.Setups:
		c.Kind = Tasks
	case *constraint.Circuit:
		c.Kind = Route
	case *constraint.Fleet, *constraint.Mileage, *constraint.Accumulation:
		c.Kind = Vehicles
	case constraint.Poster:
		c.Kind = Compound
	}
	if c.clause != nil {
		c.Kind = Clause
	}
	return c
}

// InnerKind returns the kind of what a constraint under a condition has inside, and otherwise its own.
func (c *Constraint) InnerKind() Kind {
	if f, ok := c.Function.(*constraint.Conditional); ok {
		inner := NewConstraint(f.Inner, nil, NoTerm)
		return inner.InnerKind()
	}
	return c.Kind
}

// Table returns the function if it is stored as a table, as a clause may be too; or else nil.
func (c *Constraint) Table() *wcsp.Table {
	t, _ := c.Function.(*wcsp.Table)
	return t
}

// Clause returns the function if its kind is Clause, or else nil. A negative weight
// rewards breaking it.
func (c *Constraint) Clause() *constraint.Clause { return c.clause }

// Sum returns the function as bounds on a form, if its kind is Sum and its numbers are small
// enough; or else nil. One that is stored value by value is converted on each call.
func (c *Constraint) Sum() *constraint.Bounded {
	if f, ok := c.Function.(*constraint.Linear); ok {
		return f.Bounded()
	}
	f, _ := c.Function.(*constraint.Bounded)
	return f
}

// Definition returns the function if its kind is Definition, or else nil.
func (c *Constraint) Definition() *constraint.Definition {
	f, _ := c.Function.(*constraint.Definition)
	return f
}

// Automaton returns the function if its kind is Automaton, or else nil.
func (c *Constraint) Automaton() *constraint.Automaton {
	f, _ := c.Function.(*constraint.Automaton)
	return f
}

// Loads returns the function if its kind is Loads, or else nil.
func (c *Constraint) Loads() *constraint.Loads {
	f, _ := c.Function.(*constraint.Loads)
	return f
}

// Symbols returns what the values stand for if the kind is AllDifferent, or the place
// that each leads to if it is Route; or else nil.
func (c *Constraint) Symbols() constraint.Symbols {
	switch c.Kind {
	case AllDifferent:
		return c.Function.(*constraint.AllDifferent).Symbols
	case Route:
		return c.Function.(*constraint.Circuit).Symbols
	}
	return nil
}

// Values returns the number of values of all positions.
func (c *Constraint) Values() (count int64) {
	for _, size := range c.Function.Sizes() {
		count += int64(size)
	}
	return count
}

// Size returns about how many steps it takes to read the constraint, apart from a table's costs.
func (c *Constraint) Size() int {
	const most = 1 << 24
	size := 1 + len(c.Scope)
	switch f := c.Function.(type) {
	case *constraint.Bounded:
		_, amounts := entries(f.Form)
		size += amounts
	case *constraint.Definition:
		for _, arg := range f.Args {
			_, amounts := entries(arg)
			size += amounts
		}
	case *constraint.Loads:
		size += len(f.Bins)
		for _, row := range f.Rows {
			size += len(row)
		}
	case *constraint.Setups:
		size += int(min(int64(len(f.Jobs))*int64(len(f.Jobs)), most))
	case *constraint.Mileage:
		size += int(min(f.Travel.Size(), most))
	case *constraint.Accumulation:
		size += int(min(f.Travel.Size(), most))
	case *constraint.Conditional:
		inner := Constraint{Function: f.Inner}
		size += inner.Size()
	case *constraint.Linear, *constraint.AllDifferent, *constraint.Cardinality, *constraint.Circuit:
		size += int(min(c.Values(), most))
	}
	return size
}

// Floor returns a cost that the constraint is never below.
func (c *Constraint) Floor() Cost {
	least, _ := c.Function.Range()
	return least
}

// IsHard reports whether all tuples that the constraint allows cost the same.
func (c *Constraint) IsHard() bool {
	least, most := c.Function.Range()
	return least == most
}

// IsPair reports whether the scope is two different variables.
func (c *Constraint) IsPair() bool { return len(c.Scope) == 2 && c.Scope[0] != c.Scope[1] }

// IsDistinct reports whether no variable repeats in the scope.
func (c *Constraint) IsDistinct() bool {
	ascends := true
	for k := 1; k < len(c.Scope) && ascends; k++ {
		ascends = c.Scope[k-1] < c.Scope[k]
	}
	return ascends || c.IsPair() || len(slices.Compact(slices.Sorted(slices.Values(c.Scope)))) == len(c.Scope)
}

// OnScope turns the positions in a form into the constraint's variables.
func (c *Constraint) OnScope(f constraint.Form) constraint.Form {
	return f.Renamed(func(k int) int { return c.Scope[k] })
}

// Costs returns the cost of each tuple, the last position varying fastest. The caller
// must know that there are few, and must not modify the slice.
func (c *Constraint) Costs() []Cost {
	sizes := c.Function.Sizes()
	if t := c.Table(); t != nil && IsFull(t) {
		return t.Costs()
	}
	count, _ := tuple.Count(sizes, math.MaxInt)
	if t := c.Table(); t != nil {
		fallback, _ := t.Default()
		costs := slices.Repeat([]Cost{fallback}, count)
		for values, cost := range t.Tuples() {
			costs[tuple.Index(sizes, values)] = cost
		}
		return costs
	}
	costs := make([]Cost, 0, count)
	for values, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, values) {
		costs = append(costs, c.Function.Cost(values))
	}
	return costs
}

// Constant returns the cost of every tuple, if that is known to be the same.
func (c *Constraint) Constant() (cost Cost, known bool) {
	if len(c.Scope) == 0 {
		return c.Function.Cost(nil), true
	}
	t := c.Table()
	if t == nil {
		return 0, constraint.AlwaysHolds(c.Function)
	}
	fallback, _ := t.Default()
	return c.Floor(), c.IsHard() && (fallback != Forbidden || IsFull(t)) && !slices.Contains(t.Costs(), Forbidden)
}
