package valued

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network/generic"
)

// effortOfValuation is about that of making, combining or comparing one.
const effortOfValuation = 25

// A ledger has the total of each account, and their valuations in a binary tree of partial
// combinations. So the valuation of the whole follows a change in time for a logarithm of the
// number of accounts, with no need to divide. Node 1 is the root, node i has the children 2i and
// 2i+1, and the second half of the nodes are the accounts.
type ledger[V any] struct {
	*generic.Model[V]
	totals   []model.Cost // Forbidden for an account that is left out for now
	nodes    []V
	outdated queue.Max
	effort   int // yet to be spent
}

// newLedger returns one in which each total is 0.
func newLedger[V any](m *generic.Model[V], watch *halt.Watch) *ledger[V] {
	n := len(m.Rules)
	l := &ledger[V]{Model: m, totals: make([]model.Cost, n), nodes: make([]V, 2*n), outdated: queue.NewMax(2 * n)}
	for i := range n {
		watch.Count(2)
		l.outdated.Push(n + i)
	}
	return l
}

func (l *ledger[V]) set(account int, total model.Cost) {
	if l.totals[account] != total {
		l.totals[account] = total
		l.outdated.Push(len(l.totals) + account)
	}
}

// value returns the combination of all accounts.
func (l *ledger[V]) value() V {
	if len(l.totals) == 0 {
		return l.Order.One()
	}
	for !l.outdated.Empty() {
		i := l.outdated.Pop()
		switch account := i - len(l.totals); {
		case account < 0:
			l.nodes[i] = l.Order.Times(l.nodes[2*i], l.nodes[2*i+1])
		case l.totals[account] == model.Forbidden:
			l.nodes[i] = l.Order.One()
		default:
			l.nodes[i] = l.Value(account, l.totals[account])
		}
		if i > 1 {
			l.outdated.Push(i / 2)
		}
		l.effort += effortOfValuation
	}
	return l.nodes[1]
}

// An entry is a total for an account.
type entry struct {
	account int
	total   model.Cost
}

// valueWith returns what value would, were some distinct accounts to have other totals.
func (l *ledger[V]) valueWith(entries []entry) V {
	l.exchange(entries)
	defer l.exchange(entries)
	return l.value()
}

func (l *ledger[V]) exchange(entries []entry) {
	for i, e := range entries {
		entries[i].total = l.totals[e.account]
		l.set(e.account, e.total)
	}
}

// valueOf returns the combination of some accounts alone.
func (l *ledger[V]) valueOf(entries []entry) V {
	value := l.Order.One()
	for _, e := range entries {
		value = l.Order.Times(value, l.Value(e.account, e.total))
	}
	l.effort += effortOfValuation * len(entries)
	return value
}
