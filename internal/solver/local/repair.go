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
	scratch   []int
}

// A choice is the best change of a step so far.
type choice struct {
	x, a    int
	penalty float64
	cost    int64
}

func newRepairs(variables int) repairs { return repairs{restUntil: make([]int64, variables)} }

// consider makes a change the choice if it has less penalty, or as much and less cost.
func (s *search) consider(x, a int) {
	if a == s.Values[x] || s.restUntil[x] > s.step {
		return
	}
	s.Set(x, a)
	s.Settle()
	if gain := s.choice.penalty - s.ExtraPenalty; gain > tolerance || gain > -tolerance && s.ExtraCost < s.choice.cost {
		s.choice = choice{x, a, s.ExtraPenalty, s.ExtraCost}
	}
	s.Undo()
	s.moves++
}

// repair works on one broken rule at a time, until none is left or the effort is
// spent. If no change for the rule lowers the penalty, the rule's rate rises.
func (s *search) repair(effort int64) {
	for end := s.now() + effort; !s.Feasible() && s.now() < end && s.spend(); s.step++ {
		rule := s.anyBroken()
		s.choice = choice{x: -1, penalty: math.Inf(1)}
		s.Work += 20
		s.considerFor(rule)
		if s.choice.penalty >= 0 {
			s.Raise(rule, 1)
		}
		if s.choice.x >= 0 && (s.choice.penalty <= 0 || s.Below(8) == 0) {
			s.restUntil[s.choice.x] = s.step + tenure + int64(s.Below(tenure))
			s.move(s.choice.x, s.choice.a)
		}
	}
	s.keep()
}

func (s *search) anyBroken() int32 { return s.Broken()[s.Below(len(s.Broken()))] }

// considerFor considers changes that may help a rule.
func (s *search) considerFor(rule int32) {
	if int(rule) < s.Counters() {
		s.considerForCounter(rule)
		return
	}
	s.scratch = s.AppendScope(s.scratch[:0], rule)
	s.considerAmong(s.scratch)
}

// considerAmong considers changes of some variables, or of a few that lie together if they are many.
func (s *search) considerAmong(variables []int) {
	n := len(variables)
	for i, first := 0, s.Below(max(1, n)); i < min(n, mostCandidates); i++ {
		s.considerValues(variables[(first+i)%n], mostCandidates/n+1)
	}
}

func (s *search) considerForCounter(counter int32) {
	amounts, multiples := s.Addends(counter)
	tooLow := s.Lack(counter) > 0
	if items := s.Items(counter); items != nil {
		s.scratch = s.AppendCounting(s.scratch[:0], counter, mostCandidates, s.Random.Float64())
		if tooLow || len(s.scratch) == 0 || s.Below(8) == 0 { // some sizes may be negative
			s.considerAmong(items)
		} else {
			s.considerAmong(s.scratch)
		}
	}
	counts := func(k int) bool { return s.Values[amounts[k].Var] == int(amounts[k].Value) }
	helps := s.scratch[:0]
	for i, first := 0, s.Below(max(1, len(amounts))); i < len(amounts) && len(helps) < mostCandidates; i++ {
		if k := (first + i) % len(amounts); counts(k) != (tooLow == (amounts[k].Adds > 0)) {
			helps = append(helps, k)
		}
		s.Work += 3
	}
	s.scratch = helps
	each := mostCandidates / max(1, len(helps)+len(multiples))
	for _, k := range helps {
		if x := int(amounts[k].Var); !counts(k) && s.Inputs(x) == nil {
			s.consider(x, int(amounts[k].Value))
		} else {
			s.considerValues(x, max(1, each))
		}
	}
	for range min(len(multiples), mostCandidates) {
		s.considerJump(counter, multiples[s.Below(len(multiples))])
	}
}

// considerJump considers the least step of a multiple that mends its counter.
func (s *search) considerJump(counter int32, m constraint.Multiple) {
	if s.Inputs(m.Var) != nil || m.Factor == 0 {
		s.considerValues(m.Var, 2)
		return
	}
	lack := s.Lack(counter)
	steps := (max(lack, -lack)-1)/max(m.Factor, -m.Factor) + 1
	if (lack > 0) != (m.Factor > 0) {
		steps = -steps
	}
	s.consider(m.Var, int(max(0, min(int64(s.Values[m.Var])+steps, int64(s.Size(m.Var)-1)))))
}

// considerValues considers up to n values of x, or of variables that it follows.
func (s *search) considerValues(x, n int) {
	if driver := s.Driver(x); driver >= 0 && s.Size(driver) > 2 && s.considerRoomiest(driver, x) {
		n = min(n, 2)
	}
	if s.Inputs(x) == nil && s.Size(x) <= n+1 {
		for a := range s.Size(x) {
			s.consider(x, a)
		}
		return
	}
	for range n {
		if y := s.AnySource(x); s.Size(y) > 1 {
			s.consider(y, s.AnyValue(y))
		}
	}
}

// considerRoomiest considers the value of a decision with the least strain, among some that change
// y, which is it or follows it. It reports whether the strain told any values apart.
func (s *search) considerRoomiest(x, y int) (told bool) {
	const mostCompared = 256
	var projection []int32
	for _, p := range s.Projections(x) {
		if p.Var == y {
			projection = p.Outputs
		}
	}
	allowed, n := s.Allowed(x), s.Size(x)
	if allowed != nil {
		n = len(allowed)
	}
	best, least, ties := -1, math.Inf(1), 0
	for i, first := 0, s.Below(n); i < min(n, mostCompared) && s.restUntil[x] <= s.step; i++ {
		a := (first + i) % n
		if allowed != nil {
			a = int(allowed[a])
		}
		if a == s.Values[x] || projection != nil && int(projection[a]) == s.Values[y] {
			continue
		}
		strain := s.Strain(x, a, least)
		told = told || strain > 0
		if strain < least {
			least, ties = strain, 0
		}
		if strain == least {
			ties++
			if s.Below(ties) == 0 {
				best = a
			}
		}
	}
	if told {
		s.consider(x, best)
	}
	return told
}
