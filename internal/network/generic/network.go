package generic

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// FewTuples is the most tuples of an account that is worth a table, unless it is one already.
const FewTuples = 1 << 10

// A Network is a problem in the form that states start from. It never changes.
type Network[V any] struct {
	order     semiring.CSemiring[V]
	divider   semiring.Divider[V] // nil if the semiring is not one
	zero, one V
	sizes     []int

	constant V
	unary    [][]V // nil for a variable whose values are all One
	// tables have distinct, ascending scopes of two variables or more, and are sorted by those.
	tables []table[V]
	arcs   [][]Arc // by variable

	rules    []rule
	rulesOn  [][]int32 // by variable
	accounts []account // those of the rules
	value    func(account int, total model.Cost) V
	effort   int64
}

type table[V any] struct {
	scope, sizes []int
	entries      []V // the last position varies fastest
}

// An Arc is a table as seen from one of its variables.
type Arc struct{ Function, Position int }

// A rule is a constraint that stays in integers.
type rule struct {
	*model.Constraint
	source  sweep.Source // nil unless it is a table
	account int          // in the network, or -1 if its cost counts elsewhere
}

// An account has the rules from first up to end.
type account struct {
	inModel    int
	constant   model.Cost // of its hard constraints
	first, end int
}

func newNetwork[V any](order semiring.CSemiring[V], sizes []int) *Network[V] {
	n := &Network[V]{order: order, zero: order.Zero(), one: order.One(), sizes: sizes, constant: order.One(), unary: make([][]V, len(sizes))}
	n.divider, _ = order.(semiring.Divider[V])
	return n
}

// FromTables returns the network of a well-formed problem.
func FromTables[V any](p *semiring.Problem[V], order semiring.CSemiring[V], watch *halt.Watch) *Network[V] {
	n := newNetwork(order, sizesOf(p))
	assignment := make([]int, len(n.sizes))
	for _, c := range p.Constraints() {
		n.tabulate(slices.Sorted(slices.Values(c.Scope)), assignment, watch, func() V {
			index := 0
			for _, x := range c.Scope {
				index = index*n.sizes[x] + assignment[x]
			}
			return c.Values[index]
		})
	}
	n.index(watch)
	return n
}

// Lower returns the network of a model. An account becomes a table if it has at most fewTuples,
// or no more than its constraints store anyway, until the tables have mostEntries in all.
func Lower[V any](m *Model[V], fewTuples, mostEntries int, watch *halt.Watch) *Network[V] {
	n := newNetwork(m.Order, m.Sizes)
	n.value = m.Value
	if m.Constant == model.Forbidden {
		n.constant = n.zero
	}
	constants, members := make([]model.Cost, len(m.Rules)), make([][]*model.Constraint, len(m.Rules))
	for i := range m.Constraints {
		watch.Count(4)
		c := &m.Constraints[i]
		if c.Term != model.NoTerm && !c.IsHard() {
			members[c.Term] = append(members[c.Term], c)
			continue
		}
		if c.Term != model.NoTerm {
			constants[c.Term] += c.Floor()
		}
		n.rules = halt.Append(watch, n.rules, rule{Constraint: c, account: -1})
	}
	assignment := make([]int, len(n.sizes))
	for i, list := range members {
		scope, stored := union(list, watch)
		if count, few := tuple.Count(tuple.Gather(nil, n.sizes, scope), min(max(fewTuples, stored), max(mostEntries, 1))); few {
			n.tabulate(scope, assignment, watch, n.valuer(i, constants[i], list, assignment, watch))
			mostEntries -= count
			continue
		}
		for _, c := range list {
			n.rules = halt.Append(watch, n.rules, rule{Constraint: c, account: len(n.accounts)})
		}
		n.accounts = append(n.accounts, account{i, constants[i], len(n.rules) - len(list), len(n.rules)})
	}
	n.index(watch)
	return n
}

// union returns the variables of some constraints in order, and how many costs they store.
func union(list []*model.Constraint, watch *halt.Watch) (scope []int, stored int) {
	for _, c := range list {
		watch.Count(8 * len(c.Scope))
		scope = append(scope, c.Scope...)
		if t := c.Table(); t != nil {
			stored = max(stored, len(t.Costs()))
		}
	}
	slices.Sort(scope)
	return slices.Compact(scope), stored
}

// valuer returns a function that gives an account's valuation under the assignment.
func (n *Network[V]) valuer(account int, constant model.Cost, list []*model.Constraint, assignment []int, watch *halt.Watch) func() V {
	var values []int
	return func() V {
		total := constant
		for _, c := range list {
			watch.Count(c.Size())
			n.effort += 20 + 5*int64(len(c.Scope))
			values = tuple.Gather(values[:0], assignment, c.Scope)
			total = arith.Add(total, c.Function.Cost(values))
		}
		if total == model.Forbidden {
			return n.zero
		}
		return n.value(account, total)
	}
}

// tabulate adds a function on an ascending scope. It puts each tuple in the assignment, and calls value.
func (n *Network[V]) tabulate(scope, assignment []int, watch *halt.Watch, value func() V) {
	t := table[V]{scope: scope, sizes: tuple.Gather(nil, n.sizes, scope)}
	for values, more := make([]int, len(scope)), true; more; more = tuple.Next(t.sizes, values) {
		for k, x := range scope {
			assignment[x] = values[k]
		}
		watch.Count(4 + len(scope))
		t.entries = halt.Append(watch, t.entries, value())
	}
	n.effort += 300 + 30*int64(len(t.entries))
	switch {
	case len(scope) == 0:
		n.constant = n.order.Times(n.constant, t.entries[0])
	case len(scope) > 1:
		n.tables = append(n.tables, t)
	case n.unary[scope[0]] == nil:
		n.unary[scope[0]] = t.entries
	default:
		n.multiply(n.unary[scope[0]], t.entries, watch)
	}
}

func (n *Network[V]) multiply(into, by []V, watch *halt.Watch) {
	for i, v := range by {
		watch.Count(4)
		into[i] = n.order.Times(into[i], v)
	}
}

// index merges the tables that share a scope, and lists what is on each variable.
func (n *Network[V]) index(watch *halt.Watch) {
	slices.SortStableFunc(n.tables, func(a, b table[V]) int {
		watch.Count(4)
		return slices.Compare(a.scope, b.scope)
	})
	n.arcs, n.rulesOn = make([][]Arc, len(n.sizes)), make([][]int32, len(n.sizes))
	merged := n.tables[:0]
	for _, t := range n.tables {
		if last := len(merged) - 1; last >= 0 && slices.Equal(merged[last].scope, t.scope) {
			n.multiply(merged[last].entries, t.entries, watch)
			continue
		}
		for k, x := range t.scope {
			watch.Count(4)
			n.arcs[x] = append(n.arcs[x], Arc{len(merged), k})
		}
		merged = append(merged, t)
	}
	n.tables = merged
	sources := map[*wcsp.Table]sweep.Source{}
	for i := range n.rules {
		r := &n.rules[i]
		for _, x := range r.Scope {
			watch.Count(4)
			n.rulesOn[x] = append(n.rulesOn[x], int32(i))
		}
		if t := r.Table(); t != nil && len(r.Scope) > 1 {
			if sources[t] == nil {
				watch.Count(len(t.Costs()))
				sources[t] = network.Source(t)
			}
			r.source = sources[t]
		}
		constraint.Prepare(r.Function, watch)
		n.effort += 1500 + 30*r.Values()
	}
}

// Charge combines a valuation with every assignment. No state may have been made yet.
func (n *Network[V]) Charge(v V) { n.constant = n.order.Times(n.constant, v) }

// Effort returns about what it took to make the network, and takes to make a state of it.
func (n *Network[V]) Effort() int64 { return n.effort }

// Scopes returns those of the tables, and then those of the rules. A culprit is an index into them.
func (n *Network[V]) Scopes() [][]int {
	scopes := make([][]int, 0, len(n.tables)+len(n.rules))
	for _, t := range n.tables {
		scopes = append(scopes, t.scope)
	}
	for _, r := range n.rules {
		scopes = append(scopes, r.Scope)
	}
	return scopes
}

// Semiring returns the network's.
func (n *Network[V]) Semiring() semiring.CSemiring[V] { return n.order }

// Divides reports whether valuations can be moved.
func (n *Network[V]) Divides() bool { return n.divider != nil }

// NumVariables returns the number of variables.
func (n *Network[V]) NumVariables() int { return len(n.sizes) }

// NumFunctions returns the number of tables.
func (n *Network[V]) NumFunctions() int { return len(n.tables) }

// Size returns how many values x has at first.
func (n *Network[V]) Size(x int) int { return n.sizes[x] }

// Scope returns the variables of table f.
func (n *Network[V]) Scope(f int) []int { return n.tables[f].scope }

// Arcs returns the tables that x is in.
func (n *Network[V]) Arcs(x int) []Arc { return n.arcs[x] }

// AsGood reports whether a is at least as good as b in the semiring's own order.
func (n *Network[V]) AsGood(a, b V) bool { return n.order.Better(a, b) || n.order.Equal(a, b) }
