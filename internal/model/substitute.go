package model

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

const (
	// FewValues is the most values on which a constraint of one variable is best kept as a table.
	FewValues = 64
	// A function that cannot restrict itself is tabulated on its last variable, if its
	// positions times that variable's values are at most mostEvaluated.
	mostEvaluated = 1 << 14
	// mostCopied is the most costs that one substitution copies from tables of several
	// variables. A shared table may be restricted in another way at each of its uses.
	mostCopied = 1 << 22
)

// A Substitution rewrites constraints with their variables fixed, renamed, or replaced
// by functions of others. It serves one goroutine.
type Substitution struct {
	// Slot says what becomes of a variable.
	Slot func(x int) tuple.Slot
	// Hold is called for a fixed or mapped variable of a constraint that cannot restate
	// itself without it. It returns a variable to stand for it, with all its values.
	Hold func(x int) int
	// Watch, which may be nil, counts the work on tables and on kinds that have no Size to go by.
	Watch *halt.Watch

	copied int
	// Of the constraint at hand: a slot for each position, whose Var is an index into
	// the scope and the sizes that are left.
	slots        []tuple.Slot
	scope, sizes []int
	places       map[int]int // of a long scope's variables
}

// Append appends constraints whose sum is what becomes of c. Those that cost nothing are left out.
func (s *Substitution) Append(list []Constraint, c Constraint) []Constraint {
	if s.place(&c) {
		c.Scope = slices.Clone(s.scope)
		return append(list, c)
	}
	pieces, ok := s.restrict(&c)
	if c.Kind > Definition {
		s.Watch.Look()
	}
	if !ok {
		return append(list, s.hold(c))
	}
	for _, piece := range pieces {
		list = AppendSimplest(list, NewConstraint(piece.Function, tuple.Gather(nil, s.scope, piece.Positions), c.Term))
	}
	return list
}

// AppendSimplest appends c as a constant if it is one, or not at all if that is 0; and as
// a table if it is on one variable of few values.
func AppendSimplest(list []Constraint, c Constraint) []Constraint {
	switch cost, constant := c.Constant(); {
	case constant && cost == 0:
		return list
	case constant:
		return append(list, NewConstraint(wcsp.Dense(nil, []Cost{cost}), nil, c.Term))
	case len(c.Scope) == 1 && c.Kind != Table && c.Kind != Opaque && c.Function.Sizes()[0] <= FewValues:
		return AppendSimplest(list, NewConstraint(wcsp.Dense(c.Function.Sizes(), c.Costs()), c.Scope, c.Term))
	}
	return append(list, c)
}

// Pin returns the constraint that x, which has so many values, takes the value a.
func Pin(x, size, a int) Constraint {
	at := constraint.Span{Low: int64(a), High: int64(a)}
	f, _ := constraint.NewBounded([]int{size}, constraint.Index(0, 0), at, constraint.Inside, Forbidden) // its numbers are small
	return AppendSimplest(nil, NewConstraint(f, []int{x}, NoTerm))[0]
}

// place works out the slots of c, and reports whether they only rename its variables.
func (s *Substitution) place(c *Constraint) (renames bool) {
	s.slots, s.scope, s.sizes, s.places = s.slots[:0], s.scope[:0], nil, nil
	renames = true
	for k, x := range c.Scope {
		slot := s.Slot(x)
		if slot.Var != tuple.Fixed {
			size := c.Function.Sizes()[k]
			if slot.Map != nil {
				size = len(slot.Map)
			}
			slot.Var = s.placeOf(slot.Var, size)
		}
		s.slots = append(s.slots, slot)
		renames = renames && slot.Var == k && slot.Map == nil
	}
	return renames
}

// placeOf returns where a variable is in the scope that is left, and adds it if it is new.
func (s *Substitution) placeOf(x, size int) int {
	const short = 16
	if len(s.scope) == short && s.places == nil {
		s.places = map[int]int{}
		for j, y := range s.scope {
			s.places[y] = j
		}
	}
	if s.places == nil {
		if j := slices.Index(s.scope, x); j >= 0 {
			return j
		}
	} else if j, known := s.places[x]; known {
		return j
	} else {
		s.places[x] = len(s.scope)
	}
	s.scope, s.sizes = append(s.scope, x), append(s.sizes, size)
	return len(s.scope) - 1
}

// restrict returns the pieces of c on the scope that is left, if it has such.
func (s *Substitution) restrict(c *Constraint) ([]constraint.Piece, bool) {
	restricter, restricts := c.Function.(constraint.Restricter)
	switch {
	case len(s.scope) == 0:
		return s.tabulate(c.Function)
	case c.Kind == Clause:
		restricter, restricts = c.clause, true
	case c.Kind == Table:
		return s.restrictTable(c.Table())
	}
	if restricts {
		if pieces, ok := restricter.Restrict(s.slots, s.sizes); ok {
			return pieces, true
		}
	}
	if len(s.scope) == 1 && s.sizes[0] <= mostEvaluated/len(s.slots) {
		return s.tabulate(c.Function)
	}
	return nil, false
}

func (s *Substitution) restrictTable(t *wcsp.Table) ([]constraint.Piece, bool) {
	count, dense := tuple.Count(s.sizes, max(FewValues, 2*len(t.Costs())))
	if !dense {
		count = len(t.Costs())
	}
	if len(s.scope) > 1 {
		s.copied += count
		if s.copied > mostCopied {
			return nil, false
		}
	}
	switch {
	case len(s.scope) == 1 && IsFull(t):
		return s.row(t), true
	case dense:
		return s.tabulate(t)
	}
	return s.filter(t)
}

// row is tabulate for a full table with one variable left. Most of a sub-model's tables are such.
func (s *Substitution) row(t *wcsp.Table) []constraint.Piece {
	costs := make([]Cost, s.sizes[0])
	s.Watch.Count(len(costs) * len(s.slots))
	for a := range costs {
		index := 0
		for k, size := range t.Sizes() {
			if slot := &s.slots[k]; slot.Var == tuple.Fixed {
				index = index*size + slot.Map[0]
			} else {
				index = index*size + slot.Value(a)
			}
		}
		costs[a] = t.Costs()[index]
	}
	return constraint.Whole(wcsp.Dense(s.sizes, costs))
}

// tabulate lists the costs of f on the scope that is left. It declines a function that
// leaves its own range, so that whoever evaluates that can report it.
func (s *Substitution) tabulate(f wcsp.Function) ([]constraint.Piece, bool) {
	least, most := f.Range()
	var costs []Cost
	inner := make([]int, len(s.slots))
	for values, more := make([]int, len(s.sizes)), true; more; more = tuple.Next(s.sizes, values) {
		for k, slot := range s.slots {
			inner[k] = slot.In(values)
		}
		s.Watch.Count(4 + len(inner))
		cost := f.Cost(inner)
		if cost != Forbidden && (cost < least || cost > most) {
			return nil, false
		}
		costs = append(costs, cost)
	}
	return constraint.Whole(wcsp.Dense(s.sizes, costs)), true
}

// filter keeps the tuples of a sparse table that agree with the slots, which must map no variable.
func (s *Substitution) filter(t *wcsp.Table) ([]constraint.Piece, bool) {
	if slices.ContainsFunc(s.slots, func(slot tuple.Slot) bool { return slot.Var != tuple.Fixed && slot.Map != nil }) {
		return nil, false
	}
	var tuples []int
	var costs []Cost
	kept := make([]int, len(s.scope))
	for values, cost := range t.Tuples() {
		s.Watch.Count(2 * len(values))
		for k, slot := range s.slots {
			if slot.Var != tuple.Fixed {
				kept[slot.Var] = values[k]
			}
		}
		if slices.EqualFunc(s.slots, values, func(slot tuple.Slot, a int) bool { return slot.In(kept) == a }) {
			tuples, costs = append(tuples, kept...), append(costs, cost)
		}
	}
	fallback, _ := t.Default()
	return constraint.Whole(wcsp.Sparse(s.sizes, fallback, tuples, costs)), true
}

// hold renames the variables of c, with a stand-in for each that is fixed or mapped.
func (s *Substitution) hold(c Constraint) Constraint {
	scope := make([]int, len(c.Scope))
	for k, slot := range s.slots {
		if slot.Map == nil {
			scope[k] = s.scope[slot.Var]
		} else {
			scope[k] = s.Hold(c.Scope[k])
		}
	}
	c.Scope = scope
	return c
}
