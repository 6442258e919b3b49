package format

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A witnessSearch looks for an assignment under which no term is worse than a
// tolerated cost. It is Morris's breakout method: it repairs one broken term at a
// time, and weighs a term more whenever no change of one variable helps.
type witnessSearch struct {
	problem   *wcsp.Problem
	terms     []wcsp.Term
	tolerated wcsp.Cost
	termsOf   [][]int // for each variable
	values    []int
	weights   []int64
	suspects  []int // every broken term, and some that were
	suspected []bool
	random    *rand.Rand
	effort    int64 // values read
	tuple     []int
}

// The search may read a fixed number of values, and some more for each place in a scope.
const (
	witnessEffort         = 1 << 26
	witnessEffortPerPlace = 1 << 8
)

// findWitness returns the cost of such an assignment, times the direction.
func findWitness(b *builder, terms []wcsp.Term, tolerated wcsp.Cost) (cost wcsp.Cost, found bool) {
	n := b.problem.NumVariables()
	s := witnessSearch{
		problem: b.problem, terms: terms, tolerated: tolerated, termsOf: make([][]int, n), values: make([]int, n),
		weights: slices.Repeat([]int64{1}, len(terms)), suspected: make([]bool, len(terms)), random: rand.New(rand.NewPCG(1, 1)),
	}
	budget, tuples := int64(0), int64(1)
	for i, term := range terms {
		for _, x := range term.Scope {
			if own := s.termsOf[x]; len(own) == 0 || own[len(own)-1] != i {
				s.termsOf[x] = append(own, i)
			}
		}
		s.suspect(i)
		budget += witnessEffortPerPlace * int64(1+len(term.Scope))
	}
	for x := range n {
		tuples = min(tuples*int64(b.problem.Size(x)), witnessEffort)
	}
	budget += min(tuples*budget, witnessEffort) // a tiny problem is soon exhausted
	for len(s.suspects) > 0 {
		if b.Fail(b.ctx.Err()); !b.OK() || s.effort > budget {
			return 0, false
		}
		s.step()
	}
	for i := range terms {
		cost += direction(s.problem) * s.cost(i)
	}
	return cost, true
}

func (s *witnessSearch) cost(i int) wcsp.Cost {
	term := &s.terms[i]
	s.tuple = tuple.Gather(s.tuple[:0], s.values, term.Scope)
	s.effort += int64(1 + len(s.tuple))
	return term.Function.Cost(s.tuple)
}

func (s *witnessSearch) broken(i int) bool {
	c := s.cost(i)
	return c == wcsp.Forbidden || direction(s.problem)*c > s.tolerated
}

func (s *witnessSearch) suspect(i int) {
	if !s.suspected[i] {
		s.suspected[i], s.suspects = true, append(s.suspects, i)
	}
}

// step clears a suspect, or changes one of its variables, or raises its weight.
func (s *witnessSearch) step() {
	at := s.random.IntN(len(s.suspects))
	i, last := s.suspects[at], len(s.suspects)-1
	scope := s.terms[i].Scope
	if !s.broken(i) {
		s.suspected[i], s.suspects[at], s.suspects = false, s.suspects[last], s.suspects[:last]
		return
	}
	if len(scope) == 0 {
		return
	}
	x := scope[s.random.IntN(len(scope))]
	old, before := s.values[x], s.brokenWeight(x)
	best, least := old, before
	if noise := 1 << 6; s.random.IntN(noise) == 0 { // for where the weights cannot help
		least = math.MaxInt64
	}
	const tried = 64 // of the values, so that a step is short
	size := s.problem.Size(x)
	for k, first := 0, s.random.IntN(size); k < min(size, tried); k++ {
		if s.values[x] = (first + k) % size; s.values[x] != old {
			if weight := s.brokenWeight(x); weight <= least {
				best, least = s.values[x], weight
			}
		}
	}
	if s.values[x] = best; least >= before {
		s.weights[i]++
	}
	if best != old {
		for _, j := range s.termsOf[x] {
			s.suspect(j)
		}
	}
}

// brokenWeight returns the weight of the broken terms on a variable.
func (s *witnessSearch) brokenWeight(x int) (weight int64) {
	for _, i := range s.termsOf[x] {
		if s.broken(i) {
			weight += s.weights[i]
		}
	}
	return weight
}
