package local

import (
	"math"

	"github.com/softac-go/softac/internal/constraint"
)

const (
	// A step of repair compares at most so many changes.
	mostCandidates = 40
	// A variable that has changed rests for at least so many steps, and under twice that.
	tenure = 3
)

// repairs is the memory of the search for a first solution.
type repairs struct {
	step      int64
	restUntil []int64 // by variable: the step from which it may change again
	choice    choice
}

// A choice is the best change of a step so far.
type choice struct {
	x, a    int
	penalty float64
	cost    int64
}

func newRepairs(variables int) repairs { return repairs{restUntil: make([]int64, variables)} }

// construct gives each variable in turn the best of some values.
func (s *search) construct() {
	for _, i := range s.random.Perm(len(s.searched)) {
		x := int(s.searched[i])
		s.choice = choice{x: x, a: s.values[x]}
		for range min(2*s.variables[x].size-3, mostCandidates) {
			s.consider(x, s.anyValue(x))
		}
		if s.apply(); !s.spend() {
			return
		}
	}
}

// consider makes a change the choice if it has less penalty, or as much and less cost.
func (s *search) consider(x, a int) {
	if a == s.values[x] || s.restUntil[x] > s.step {
		return
	}
	s.set(x, a)
	s.settle()
	if gain := s.choice.penalty - s.extraPenalty; gain > tolerance || gain > -tolerance && s.extraCost < s.choice.cost {
		s.choice = choice{x, a, s.extraPenalty, s.extraCost}
	}
	s.undo()
	s.moves++
}

func (s *search) apply() {
	s.set(s.choice.x, s.choice.a)
	s.settle()
	s.keep()
}

// repair works on one broken rule at a time, until none is left or the effort is
// spent. If no change for the rule lowers the penalty, the rule's rate rises.
func (s *search) repair(effort int64) {
	for end := s.now() + effort; !s.feasible() && s.now() < end && s.spend(); s.step++ {
		rule := int(s.broken.members[s.below(len(s.broken.members))])
		s.choice, s.work = choice{x: -1, penalty: math.Inf(1)}, s.work+20
		s.considerFor(rule)
		if s.choice.penalty >= 0 {
			s.raise(rule, 1)
		}
		if s.choice.x >= 0 && (s.choice.penalty <= 0 || s.below(8) == 0) {
			s.restUntil[s.choice.x] = s.step + tenure + int64(s.below(tenure))
			s.apply()
		}
	}
	s.keep()
}

// considerFor considers changes that may help a rule.
func (s *search) considerFor(rule int) {
	switch p, t := rule-len(s.counters), rule-len(s.counters)-len(s.pairs); {
	case p < 0:
		s.considerForCounter(&s.counters[rule])
	case t < 0:
		s.considerValues(s.pairs[p].x, mostCandidates/2)
		s.considerValues(s.pairs[p].y, mostCandidates/2)
	default:
		scope := s.tracked[t].scope
		for i, first := 0, s.below(max(1, len(scope))); i < min(len(scope), mostCandidates); i++ {
			s.considerValues(scope[(first+i)%len(scope)], mostCandidates/len(scope)+1)
		}
	}
}

func (s *search) considerForCounter(c *counter) {
	tooLow := c.sum < c.lower
	helps := s.scratch[:0]
	for i, first := 0, s.below(max(1, len(c.amounts))); i < len(c.amounts) && len(helps) < mostCandidates; i++ {
		k := (first + i) % len(c.amounts)
		if a := &c.amounts[k]; s.counts(*a) != (tooLow == (a.adds > 0)) {
			helps = append(helps, int32(k))
		}
		s.work += 2
	}
	s.scratch = helps
	each := mostCandidates / max(1, len(helps)+len(c.multiples))
	for _, k := range helps {
		if a := c.amounts[k]; !s.counts(a) && s.variables[a.x].definition < 0 {
			s.consider(int(a.x), int(a.a))
		} else {
			s.considerValues(int(a.x), max(1, each))
		}
	}
	for range min(len(c.multiples), mostCandidates) {
		s.considerJump(c, c.multiples[s.below(len(c.multiples))])
	}
}

// considerJump considers the least step of a multiple that mends its counter.
func (s *search) considerJump(c *counter, m constraint.Multiple) {
	v := &s.variables[m.Var]
	if v.definition >= 0 || m.Factor == 0 {
		s.considerValues(m.Var, 2)
		return
	}
	steps := (c.miss(c.sum)-1)/max(m.Factor, -m.Factor) + 1
	if (c.sum < c.lower) != (m.Factor > 0) {
		steps = -steps
	}
	s.consider(m.Var, int(max(0, min(int64(s.values[m.Var])+steps, int64(v.size-1)))))
}

// considerValues considers up to n values of x, or of variables that it follows.
func (s *search) considerValues(x, n int) {
	if v := &s.variables[x]; v.definition < 0 && v.size <= n+1 {
		for a := range v.size {
			s.consider(x, a)
		}
		return
	}
	for range n {
		if y := s.anySource(x); s.variables[y].size > 1 {
			s.consider(y, s.anyValue(y))
		}
	}
}

// anySource returns x, or if it has a definition a random variable that it follows.
func (s *search) anySource(x int) int {
	for s.variables[x].definition >= 0 {
		inputs := s.definitions[s.variables[x].definition].inputs
		x, s.work = inputs[s.below(len(inputs))], s.work+5
	}
	return x
}
