package local

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// Models often put interchangeable variables in order, to spare a tree search their
// permutations. That only fences local search in. So it leaves such orders out,
// and sorts each solution before it offers it.

// An order has one variable below another, or at most equal to it.
type order struct{ low, high int }

// symmetryTrials is the number of random exchanges that an order must pass. Should
// it still be no symmetry, the host refuses a solution and the search starts again.
const symmetryTrials = 8

// withoutOrders splits off the hard constraints that put two variables in order. Of each
// chain of strict orders it leaves that the variables differ. That takes a counter for
// each value, so it splits off nothing if the chains have many.
func withoutOrders(m *model.Model, watch *halt.Watch) (relaxed *model.Model, orders []order) {
	var ordering []int                             // the constraints
	next, follows := map[int]int{}, map[int]bool{} // by strict orders
	values := int64(0)
	for i := range m.Constraints {
		watch.Count(10)
		c := &m.Constraints[i]
		o, ok := orderOf(c)
		if ok && c.Function.Cost([]int{0, 0}) != 0 {
			values += int64(m.Sizes[o.low])
			if _, forks := next[o.low]; forks || follows[o.high] || values > delta.MostListed {
				return m, nil
			}
			next[o.low], follows[o.high] = o.high, true
		}
		if ok {
			orders, ordering = append(orders, o), append(ordering, i)
		}
	}
	if orders == nil {
		return m, nil
	}
	relaxed = &model.Model{Sizes: m.Sizes, Constant: m.Constant, Top: m.Top}
	for i, c := range m.Constraints {
		if _, isOrder := slices.BinarySearch(ordering, i); !isOrder {
			relaxed.Constraints = append(relaxed.Constraints, c)
		}
	}
	for _, o := range orders {
		var chain, sizes []int
		for x, more := o.low, !follows[o.low]; more; x, more = next[x] {
			chain, sizes = append(chain, x), append(sizes, m.Sizes[x])
		}
		if len(chain) > 1 {
			differ := constraint.NewAllDifferent(constraint.Indexes(sizes), constraint.Var, wcsp.Forbidden)
			relaxed.Constraints = append(relaxed.Constraints, model.NewConstraint(differ, chain, model.NoTerm))
		}
	}
	return relaxed, orders
}

// orderOf judges a constraint by the pairs next to its diagonal, and by its corners.
func orderOf(c *model.Constraint) (order, bool) {
	f, sizes := c.Function, c.Function.Sizes()
	if len(sizes) != 2 || sizes[0] != sizes[1] || sizes[0] < 3 || c.Scope[0] == c.Scope[1] {
		return order{}, false
	}
	if least, most := f.Range(); least != 0 || most != 0 {
		return order{}, false
	}
	last, values := sizes[0]-1, make([]int, 2)
	cost := func(a, b int) wcsp.Cost {
		values[0], values[1] = a, b
		return f.Cost(values)
	}
	rising, falling := cost(0, last), cost(last, 0)
	for a := 0; a < last && rising != falling; a += 1 + last/64 {
		if cost(a, a+1) != rising || cost(a+1, a) != falling {
			return order{}, false
		}
	}
	if rising != 0 {
		return order{c.Scope[1], c.Scope[0]}, rising != falling
	}
	return order{c.Scope[0], c.Scope[1]}, rising != falling
}

// ordersAreSymmetries reports whether, in random assignments, exchanging the
// drivers of each order exchanges its variables and changes nothing else.
func (s *search) ordersAreSymmetries(watch *halt.Watch) bool {
	for trial := 0; trial < symmetryTrials && len(s.orders) > 0; trial++ {
		for _, x := range s.Decisions {
			watch.Look()
			s.Move(int(x), s.Below(s.Size(int(x))))
		}
		for _, o := range s.orders {
			watch.Look()
			x, y := s.Driver(o.low), s.Driver(o.high)
			if x < 0 || y < 0 || x == y || s.Size(x) != s.Size(y) {
				return false
			}
			s.Set(x, s.Committed[y])
			s.Set(y, s.Committed[x])
			s.Settle()
			same := s.ExtraCost == 0 && math.Abs(s.ExtraPenalty) < tolerance && s.Values[o.low] == s.Committed[o.high] && s.Values[o.high] == s.Committed[o.low]
			s.Undo()
			if !same {
				return false
			}
		}
	}
	return true
}

// restoreOrders sorts a solution by exchanging drivers, and leaves the state as it is.
func (s *search) restoreOrders(solution []int) {
	if len(s.orders) == 0 {
		return
	}
	for _, x := range s.Decisions {
		s.Set(int(x), solution[x])
	}
	s.Settle()
	for round, sorted := 0, false; !sorted && round <= len(s.orders); round++ {
		sorted = true
		for _, o := range s.orders {
			if s.Values[o.low] > s.Values[o.high] {
				x, y := s.Driver(o.low), s.Driver(o.high)
				a := s.Values[x]
				s.Set(x, s.Values[y])
				s.Set(y, a)
				s.Settle()
				sorted = false
			}
		}
	}
	s.Reveal()
	copy(solution, s.Values)
	s.Undo()
}
