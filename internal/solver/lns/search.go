// Package lns is large neighbourhood search (Shaw 1998). It frees some variables of a
// solution, the centre, keeps the values of the rest, and looks there for a better one.
//
// A selector chooses the free variables, and a method searches them. Each pair of the two
// is an arm, with a size of its own: that grows while the method finishes with no gain, and
// shrinks while it does not finish. A bandit gives effort to the arms that gain.
//
// The solver of this package cuts each neighbourhood out as a sub-model, presolves that, and
// hands it to another solver. Clause learning also runs a Search of its own, whose method
// is to assume the kept values, so that it loses nothing that it has learnt.
package lns

import (
	"github.com/softac-go/softac/internal/solver"
)

const (
	// growth is the factor by which a size changes.
	growth = 1.125
	// typicalEffort is about that of one neighbourhood.
	typicalEffort = 1 << 20
)

// A Size is what a method thought of a neighbourhood's size.
type Size int8

// The sizes.
const (
	Right Size = iota
	TooSmall
	TooLarge
)

// An Outcome is what came of a neighbourhood.
type Outcome struct {
	Improved bool
	Size     Size
	Effort   int64 // of the visit, with the region's
}

// A Method searches the free variables of the region, and spends the region's Effort with its own.
type Method func() Outcome

// A Search takes turns between arms. It serves one goroutine.
type Search struct {
	*Region
	arms   []arm
	bandit solver.Bandit
}

type arm struct {
	selector Selector
	method   Method
	size     float64
}

// Add adds an arm for each selector, which starts with so many decisions.
func (s *Search) Add(method Method, size int, selectors ...Selector) {
	for _, selector := range selectors {
		s.arms = append(s.arms, arm{selector, method, float64(size)})
	}
	s.bandit = solver.NewBandit(len(s.arms), typicalEffort)
}

// Sizes returns those of the arms.
func (s *Search) Sizes() (sizes []int) {
	for _, a := range s.arms {
		sizes = append(sizes, int(a.size))
	}
	return sizes
}

// Resize gives the first arms some sizes.
func (s *Search) Resize(sizes []int) {
	for i := range min(len(sizes), len(s.arms)) {
		s.arms[i].size = float64(sizes[i])
	}
}

// Visit searches one neighbourhood of a centre, and reports whether it found a better solution.
func (s *Search) Visit(centre []int) bool {
	i := s.bandit.Next()
	a := &s.arms[i]
	s.Choose(a.selector, int(a.size), centre)
	outcome := a.method()
	switch outcome.Size {
	case TooSmall:
		a.size = min(a.size*growth+0.5, float64(len(s.decisions)))
	case TooLarge:
		a.size = max(a.size/growth-0.5, 1)
	}
	yield := 0.0
	if outcome.Improved {
		yield = 1
	}
	s.bandit.Report(i, outcome.Effort, yield)
	return outcome.Improved
}
