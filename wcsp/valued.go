package wcsp

import (
	"errors"
	"fmt"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/accounts"
	"github.com/softac-go/softac/semiring"
)

// mostChosen is the most values of a variable that chooses a subject, each of which has an account.
const mostChosen = 1 << 16

// A Valued problem is a [Problem] whose costs are not summed, but mapped into a c-semiring
// and combined there: a valued CSP. What the problem forbids stays forbidden, and so does an
// assignment whose valuation is the semiring's Zero. Neither the problem's cutoff nor its
// priorities play a part. search.SolveValued solves it.
//
// It never changes, and is safe for concurrent use.
type Valued[V any] struct {
	problem  *Problem
	order    semiring.CSemiring[V]
	accounts []Account
	err      error
	accountHolder[V]
}

type accountHolder[V any] = accounts.Holder[V]

func (v *Valued[V]) book() *accounts.Book[V] { return accounts.Of[V](&v.accountHolder) }

// A ChargeOf is the total of one account under an assignment, and what that is worth.
type ChargeOf[V any] struct {
	Account
	Cost  Cost // Forbidden if one of its terms is
	Value V
}

// NewValued returns p, as it is now, under a c-semiring. For a valuation structure, pass
// semiring.FromValuation of it. The costs are added up in accounts as per says, value maps
// each total to a valuation, and the valuations are combined.
//
// value must be monotone: for one account, a better total never has a worse or an incomparable
// valuation. Proofs rest on that, and NewValued can check it for a few totals only. value is
// called with any finite total that the ranges of the terms allow, 0 for a hard rule included,
// and from several goroutines at once.
func NewValued[V any](p *Problem, s semiring.CSemiring[V], per Grouping, value func(Account, Cost) V) *Valued[V] {
	v := &Valued[V]{order: s}
	switch {
	case p.Err() != nil:
		v.err = p.Err()
	case s == nil || value == nil:
		v.err = errors.New("wcsp: a valued problem needs a semiring and a function that gives valuations, and one is nil")
	default:
		v.problem = p.Clone()
		if per == PerInstance() || per == PerSubject(binKind) {
			v.problem.splitBins()
		}
		v.err = v.open(per, value)
	}
	return v
}

// open fills in the accounts, and checks them.
func (v *Valued[V]) open(per Grouping, value func(Account, Cost) V) error {
	if err := semiring.New(v.order).Err(); err != nil {
		return err
	}
	book, keeper := v.book(), newBookkeeper(v.problem, per)
	for _, in := range v.problem.Instances() {
		for _, s := range in.Subjects {
			if x, chosen := s.Var(); chosen && per.bySubject && s.Kind == per.kind && v.problem.Size(x) > mostChosen {
				return fmt.Errorf("wcsp: the subject %q has %d values, and each would need an account; the most is %d", s, v.problem.Size(x), mostChosen)
			}
		}
		book.Postings = append(book.Postings, keeper.post(in))
	}
	if per.bySubject && len(keeper.ofSubject) == 0 && len(keeper.accounts) > 0 {
		return fmt.Errorf("wcsp: no instance is about a subject of the kind %q; give subjects with About", per.kind)
	}
	v.accounts, book.Rules = keeper.accounts, keeper.rules
	book.Value = func(account int, total Cost) V { return value(v.accounts[account], total) }
	book.Least, book.Most = v.ranges()
	for i, a := range v.accounts {
		if err := v.probe(i, book.Least[i], book.Most[i]); err != nil {
			return fmt.Errorf("wcsp: the valuations of the account %q: %w", a, err)
		}
	}
	return nil
}

// ranges returns bounds on the finite totals of each account.
func (v *Valued[V]) ranges() (least, most []Cost) {
	least, most = make([]Cost, len(v.accounts)), make([]Cost, len(v.accounts))
	terms := v.problem.StatedTerms()
	latest := make([]int, len(v.accounts)) // by account: 1 + the last posting that was counted in it
	for i, posting := range v.book().Postings {
		var low, high Cost
		for _, t := range posting.Terms {
			termLow, termHigh := terms[t].Function.Range()
			low, high = low+termLow, high+termHigh
		}
		count := func(list []int32, low, high Cost) {
			for _, a := range list {
				if latest[a] != i+1 {
					latest[a], least[a], most[a] = i+1, least[a]+low, most[a]+high
				}
			}
		}
		count(posting.Fixed, low, high)
		for _, c := range posting.Chosen {
			count(c.Accounts, min(low, 0), max(high, 0))
		}
	}
	return least, most
}

// probe checks an account's valuations at some totals, which lie closest near its best.
func (v *Valued[V]) probe(account int, least, most Cost) error {
	var totals []Cost
	for step := Cost(0); step < most-least; step += 1 + step/2 {
		totals = append(totals, least+step)
	}
	totals = append(totals, most)
	values := make([]V, len(totals))
	for i, total := range totals {
		if v.problem.maximize {
			totals[i] = most - (total - least)
		}
		values[i] = v.book().Value(account, totals[i])
	}
	vetter := semiring.New(v.order)
	vetter.Add("Value", values, vetter.AddVariable("", len(values)))
	if err := vetter.Err(); err != nil {
		return err
	}
	for i, value := range values[1:] {
		if !v.order.Better(values[i], value) && !v.order.Equal(values[i], value) {
			return fmt.Errorf("they are not monotone: the total %d gives %v, but %d gives %v", totals[i], values[i], totals[i+1], value)
		}
	}
	return nil
}

// Err returns the mistake in the problem or in the arguments of NewValued, or nil.
func (v *Valued[V]) Err() error {
	if v == nil || v.err == nil && v.problem == nil {
		return errors.New("wcsp: the valued problem is nil, or not from NewValued")
	}
	return v.err
}

// Problem returns the problem whose costs are mapped. The caller must not change it.
func (v *Valued[V]) Problem() *Problem { return v.problem }

// Semiring returns the semiring that v was made with.
func (v *Valued[V]) Semiring() semiring.CSemiring[V] { return v.order }

// Evaluate returns the combination of all accounts' valuations under an assignment, or the
// semiring's Zero if a term forbids it.
func (v *Valued[V]) Evaluate(assignment []int) (V, error) {
	totals, allowed, err := v.totals(assignment)
	if err != nil {
		var none V
		return none, err
	}
	if !allowed {
		return v.order.Zero(), nil
	}
	return v.combine(totals, 0), nil
}

// combine returns the valuation of some accounts, from the first on. It goes by halves, which
// is quicker where a valuation grows with all that is in it.
func (v *Valued[V]) combine(totals []Cost, first int) V {
	switch len(totals) {
	case 0:
		return v.order.One()
	case 1:
		return v.book().Value(first, totals[0])
	}
	half := len(totals) / 2
	return v.order.Times(v.combine(totals[:half], first), v.combine(totals[half:], first+half))
}

// Breakdown says where the valuation of an assignment comes from. It returns a charge for
// every account, in the order in which the problem first has a use for each. The assignment
// need not be a solution. The caller owns the slice.
func (v *Valued[V]) Breakdown(assignment []int) ([]ChargeOf[V], error) {
	totals, _, err := v.totals(assignment)
	if err != nil {
		return nil, err
	}
	charges := make([]ChargeOf[V], len(totals))
	for i, total := range totals {
		charges[i] = ChargeOf[V]{v.accounts[i], total, v.order.Zero()}
		if total != Forbidden {
			charges[i].Value = v.book().Value(i, total)
		}
	}
	return charges, nil
}

// totals returns that of each account, and whether no term forbids the assignment.
func (v *Valued[V]) totals(assignment []int) (totals []Cost, allowed bool, err error) {
	if err := v.Err(); err != nil {
		return nil, false, err
	}
	if _, err := v.problem.Evaluate(assignment); err != nil {
		return nil, false, err
	}
	totals, allowed = make([]Cost, len(v.accounts)), true
	terms := v.problem.StatedTerms()
	var values []int
	var posted []int32
	for _, posting := range v.book().Postings {
		var cost Cost
		for _, i := range posting.Terms {
			values = tuple.Gather(values[:0], assignment, terms[i].Scope)
			cost = arith.Add(cost, terms[i].Function.Cost(values))
		}
		allowed, posted = allowed && cost != Forbidden, posting.In(posted[:0], assignment)
		for _, a := range posted {
			totals[a] = arith.Add(totals[a], cost)
		}
	}
	return totals, allowed, nil
}
