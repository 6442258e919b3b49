package generic

import (
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
)

// ruleStates is the part of a state that is in integers.
type ruleStates struct {
	sweepers []sweep.Sweeper
	ofRule   []estimate
	totals   []estimate // by account; its regret is at least that of each of its rules
	unswept  queue.FIFO

	// The sweep under way.
	weights [][]model.Cost
	scope   []int
	limit   model.Cost // the most that a value may make the rule cost
	doomed  [][2]int   // the variables and values that pass it
	low     model.Cost // the best bound on the rule so far
	high    model.Cost // and the greatest under any other value
	settle  func(k int, least []model.Cost)
}

// An estimate is a lower bound on a cost, and the most that one value is known to add to it.
type estimate struct{ floor, regret model.Cost }

func (s *State[V]) startRules(watch *halt.Watch) {
	s.sweepers, s.ofRule, s.totals = make([]sweep.Sweeper, len(s.rules)), make([]estimate, len(s.rules)), make([]estimate, len(s.accounts))
	s.unswept, s.settle = queue.NewFIFO(len(s.rules)), s.settlePosition
	for i, a := range s.accounts {
		s.totals[i].floor = a.constant
	}
	for i, r := range s.rules {
		if r.source != nil {
			s.sweepers[i] = r.source.Sweeper(1)
		} else {
			s.sweepers[i] = constraint.Sweep(r.Function, 1)
		}
		watch.Look()
		s.ofRule[i].floor = r.Floor()
		if r.account >= 0 {
			s.totals[r.account].floor += r.Floor()
		}
		s.unswept.Push(i)
	}
}

// sweepRules sweeps the rules that have lost values, and returns false if one cannot hold.
func (s *State[V]) sweepRules() bool {
	for !s.unswept.Empty() && !s.Interrupted() {
		if !s.sweep(s.unswept.Pop(), model.Forbidden-1) {
			return false
		}
	}
	if len(s.accounts) > 0 {
		s.refresh()
	}
	return true
}

// sweep removes the values under which a rule costs more than a limit, and renews its estimate.
// It returns false if a variable has no value left.
func (s *State[V]) sweep(i int, limit model.Cost) bool {
	r, own := &s.rules[i], &s.ofRule[i]
	if len(r.Scope) == 0 {
		return s.sweepConstant(i)
	}
	s.weights, s.doomed = s.weights[:0], s.doomed[:0]
	for _, x := range r.Scope {
		s.weights = append(s.weights, s.variables[x].weights)
	}
	s.scope, s.limit, s.low, s.high = r.Scope, limit, own.floor, own.floor
	s.checks += int64(1 + s.sweepers[i].Sweep(s.weights, s.settle))
	for _, d := range s.doomed { // only now, as a variable may be at several positions
		s.culprit = len(s.tables) + i
		if !s.remove(d[0], d[1]) {
			return false
		}
	}
	s.estimate(i, s.low, s.high-s.low)
	return true
}

func (s *State[V]) sweepConstant(i int) bool {
	cost := s.rules[i].Function.Cost(nil)
	if cost != model.Forbidden {
		s.estimate(i, cost, 0)
	}
	return cost != model.Forbidden
}

func (s *State[V]) settlePosition(k int, least []model.Cost) {
	v, low := &s.variables[s.scope[k]], model.Forbidden
	for _, a := range v.live() {
		if least[a] > s.limit {
			s.doomed = append(s.doomed, [2]int{s.scope[k], int(a)})
			continue
		}
		low, s.high = min(low, least[a]), max(s.high, least[a])
	}
	s.low = max(s.low, low)
	s.checks += v.remaining
}

// estimate records that of a rule in its account.
func (s *State[V]) estimate(i int, floor, regret model.Cost) {
	account, own := s.rules[i].account, &s.ofRule[i]
	if account < 0 || *own == (estimate{floor, regret}) {
		return
	}
	total := &s.totals[account]
	if floor > own.floor {
		s.culprit = len(s.tables) + i
	}
	s.integers.Tidy()
	s.integers.Set(&total.floor, total.floor+floor-own.floor)
	s.integers.Set(&total.regret, max(total.regret, regret))
	s.integers.Set(&own.floor, floor)
	s.integers.Set(&own.regret, regret)
	s.bounds.outdate(s.accountLeaf(account))
}

func (s *State[V]) accountSpan(i int) span[V] {
	account, total := s.accounts[i].inModel, s.totals[i]
	return span[V]{s.value(account, total.floor), s.value(account, total.floor+total.regret)}
}

// pruneAccount removes the values that add more to an account than there is room for, given a
// bound on all else.
func (s *State[V]) pruneAccount(i int, others V) bool {
	account, total := &s.accounts[i], &s.totals[i]
	slack, tooMuch := model.Cost(-1), total.regret+1
	for slack+1 < tooMuch {
		s.checks += 4
		if middle := (slack + tooMuch) / 2; s.Admits(s.order.Times(others, s.value(account.inModel, total.floor+middle))) {
			slack = middle
		} else {
			tooMuch = middle
		}
	}
	if slack < 0 {
		return false
	}
	var regret model.Cost
	for r := account.first; r < account.end; r++ {
		s.checks++
		own := &s.ofRule[r]
		if own.regret > slack && !s.Interrupted() && !s.sweep(r, own.floor+slack) {
			return false
		}
		regret = max(regret, own.regret)
	}
	s.integers.Set(&total.regret, regret)
	s.bounds.outdate(s.accountLeaf(i))
	return true
}
