// Package generic is the cost network over any c-semiring, and its state during search.
//
// A [Model] is an integer model whose constraints are summed in accounts. The total of each
// account is mapped to a valuation, and those are combined. [Lower] makes a [Network] of it:
//
//   - An account with few tuples becomes a table of valuations. Where the semiring can divide,
//     propagators move valuations between tables, values and a constant (thesis 3.2.1).
//   - Every other constraint stays a rule in integers, with its own sweeper. That removes the
//     values which it forbids, and bounds its cost. An account of rules is worth at least the
//     valuation of the sum of their bounds.
//
// A [State] keeps the combination of those bounds in a tree, so that it needs no division, and
// a change to one of them takes time for a logarithm of their number.
package generic

import (
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/accounts"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// A Model is a model in which the Term of each constraint is its account. One with
// model.NoTerm costs nothing unless it forbids. Presolve keeps that so, if it keeps each rule's cost.
type Model[V any] struct {
	*model.Model
	Order semiring.CSemiring[V]
	// Rules numbers the rule of each account.
	Rules []int32
	// Value maps an account's total to its valuation. It takes any finite total.
	Value func(account int, total model.Cost) V
}

// On returns the accounts of m over other constraints, such as those of a presolved model.
func (m *Model[V]) On(constraints *model.Model) *Model[V] {
	other := *m
	other.Model = constraints
	return &other
}

// IsSummable reports whether the constraints can be summed across accounts, as integer solvers
// do. A constraint has a copy in each of its accounts, so that may overflow.
func (m *Model[V]) IsSummable() bool {
	room := wcsp.MaxTotal
	for i := 0; i < len(m.Constraints) && room >= 0; i++ {
		least, most := m.Constraints[i].Function.Range()
		room -= max(most, 0) - min(least, 0)
	}
	return room >= 0
}

// NewModel returns the model of a well-formed valued problem, given that of its stated terms. Any
// constraints after those must be hard.
func NewModel[V any](v *wcsp.Valued[V], stated *model.Model, watch *halt.Watch) *Model[V] {
	book, sign := accounts.Of[V](v), model.Sign(v.Problem())
	m := &Model[V]{Model: &model.Model{Sizes: stated.Sizes, Top: model.Forbidden}, Order: v.Semiring(), Rules: book.Rules}
	m.Value = func(account int, total model.Cost) V {
		return book.Value(account, max(book.Least[account], min(sign*total, book.Most[account])))
	}
	for i := range book.Postings {
		for _, term := range book.Postings[i].Terms {
			m.post(stated.Constraints[term], &book.Postings[i], watch)
		}
	}
	for _, c := range stated.Constraints[len(v.Problem().StatedTerms()):] {
		m.post(c, nil, watch)
	}
	return m
}

// post adds a copy of a constraint to each account that it may fall on.
func (m *Model[V]) post(c model.Constraint, to *accounts.Posting, watch *halt.Watch) {
	add := func(c model.Constraint, account int32) {
		watch.Count(1 + len(c.Scope))
		c.Term = account
		m.Constraints = halt.Append(watch, m.Constraints, c)
	}
	if c.IsHard() && c.Floor() == 0 {
		add(c, model.NoTerm)
		return
	}
	for _, account := range to.Fixed {
		add(c, account)
	}
	for j, choice := range to.Chosen {
		for a, account := range choice.Accounts {
			if slices.Contains(to.Fixed, account) {
				continue
			}
			share := m.when(c, constraint.Is(choice.Var, a))
			for _, earlier := range to.Chosen[:j] { // which has the cost already, if it names the same account
				watch.Count(len(earlier.Accounts))
				for b, same := range earlier.Accounts {
					if same == account {
						share = m.when(share, constraint.Is(earlier.Var, b).Negated())
					}
				}
			}
			add(share, account)
		}
	}
}

// when returns c under a condition.
func (m *Model[V]) when(c model.Constraint, condition constraint.Condition) model.Constraint {
	x := condition.Var
	if condition.Op == run.Equal && slices.Equal(c.Scope, []int{x}) {
		value := []int{condition.Value}
		return model.NewConstraint(wcsp.Sparse(c.Function.Sizes(), 0, value, []model.Cost{c.Function.Cost(value)}), c.Scope, c.Term)
	}
	return model.NewConstraint(constraint.When(c.Function, m.Sizes[x], condition), append(slices.Clip(c.Scope), x), c.Term)
}

// Ranked returns a problem of tables as a model, for searches that only try assignments. Each
// table is an account, in which a tuple costs the rank of its valuation.
func Ranked[V any](p *semiring.Problem[V], order semiring.CSemiring[V], watch *halt.Watch) *Model[V] {
	m := &Model[V]{Model: &model.Model{Sizes: sizesOf(p), Top: model.Forbidden}, Order: order}
	var ladders [][]V // by account: its valuations, best first
	for account, c := range p.Constraints() {
		ranks, ladder := rank(c.Values, order, watch)
		sizes := make([]int, len(c.Scope))
		for k, x := range c.Scope {
			sizes[k] = p.Size(x)
		}
		m.Constraints = append(m.Constraints, model.NewConstraint(wcsp.Dense(sizes, ranks), c.Scope, int32(account)))
		m.Rules, ladders = append(m.Rules, int32(account)), append(ladders, ladder)
	}
	m.Value = func(account int, total model.Cost) V {
		return ladders[account][max(0, min(total, model.Cost(len(ladders[account])-1)))]
	}
	return m
}

// rank sorts some valuations, roughly if the order is partial. It returns them without repeats,
// and the place of each there, or Forbidden for Zero.
func rank[V any](values []V, order semiring.CSemiring[V], watch *halt.Watch) (ranks []model.Cost, ladder []V) {
	places := make([]int32, len(values))
	for i := range places {
		places[i] = int32(i)
	}
	slices.SortFunc(places, func(i, j int32) int {
		watch.Count(4)
		return int(wcsp.If(order.Better(values[j], values[i]), 1) - wcsp.If(order.Better(values[i], values[j]), 1))
	})
	ranks = make([]model.Cost, len(values))
	for _, i := range places {
		watch.Count(4)
		if len(ladder) == 0 || !order.Equal(ladder[len(ladder)-1], values[i]) {
			ladder = append(ladder, values[i])
		}
		ranks[i] = max(model.Cost(len(ladder)-1), wcsp.If(order.Equal(values[i], order.Zero()), model.Forbidden))
	}
	return ranks, ladder
}

func sizesOf[V any](p *semiring.Problem[V]) []int {
	sizes := make([]int, p.NumVariables())
	for x := range sizes {
		sizes[x] = p.Size(x)
	}
	return sizes
}
