package quadratic

import (
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/quadratic/spin"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A node goes on while its pace would close its gap within so many rounds.
	patience, rootPatience = 6, 40
	// A guess that has reached the target gets so many rounds to be proved.
	provingRounds = 12
	mostRounds    = 500
	// A graph is contracted once one edge in so many is tied.
	tiedDivisor = 16
)

// A node is the problem under some ties.
type node struct {
	graph      *spin.Graph
	relaxation spin.Relaxation
	images     []spin.Signed // by vertex of the problem's graph
	bound      int64
	guesses    []float64 // the relaxation's, one from each round
}

func (n node) contracted(ties spin.Ties) node {
	c := n.graph.Contract(ties)
	images := slices.Clone(n.images)
	for v, image := range images {
		images[v] = image.Through(c.OfVertex)
	}
	return node{c.Graph, n.relaxation.Contracted(c), images, n.bound, n.guesses}
}

// A search is the msac.Space whose decisions tie two vertices of the problem's graph.
// The first is Var, the second is Value, and they are opposite unless Op is Equal.
type search struct {
	solver.Meter
	units spin.Units
	node
	marks []node
}

func (s *search) target() int64 { return s.units.Target(s.Cutoff()) }

// settle tightens the node for as long as that pays, and reports whether it may still
// hold a better solution. At the root it proves each bound.
func (s *search) settle(isRoot bool) bool {
	wait := float64(patience)
	if isRoot {
		wait = rootPatience
	}
	for len(s.guesses) < mostRounds && len(s.graph.Edges) > 0 {
		bound, guess, ok := s.relaxation.Tighten(s.target(), isRoot)
		if !ok {
			return true
		}
		if s.bound = max(s.bound, bound); isRoot {
			s.Prove(s.Bound())
		}
		if s.bound < s.target() && (len(s.guesses) == 1 || isRoot) {
			s.offer(s.relaxation.Round())
		}
		if s.bound >= s.target() || !s.contractTies() {
			return false
		}
		if s.guesses = append(s.guesses, guess); hasStalled(s.guesses, float64(s.target()), wait) {
			break
		}
	}
	if len(s.graph.Edges) == 0 {
		s.offer(spin.NewTies(s.graph.Vertices).Spins())
		return false
	}
	return true
}

// hasStalled reports whether the guesses, at their recent pace, would take more than so
// many rounds to reach the target.
func hasStalled(guesses []float64, target, rounds float64) bool {
	last := len(guesses) - 1
	if last == 0 {
		return false
	}
	if guesses[last] >= target {
		return last-slices.IndexFunc(guesses, func(g float64) bool { return g >= target }) > provingRounds
	}
	back := 1 + last/4
	best := func(upTo int) float64 { return slices.Max(guesses[upTo/2 : upTo+1]) }
	return !((best(last)-best(last-back))/float64(back)*rounds > target-best(last))
}

// contractTies contracts the graph if the bound ties enough of it. It returns false if
// the ties contradict each other.
func (s *search) contractTies() bool {
	ties, count := s.relaxation.Ties(s.target())
	if ties != nil && count*tiedDivisor > len(s.graph.Edges) {
		s.node = s.contracted(ties)
	}
	return ties != nil
}

// offer improves some spins of the node's graph, and offers them if they may be better.
func (s *search) offer(spins []int8) {
	s.graph.Descend(spins)
	if s.Spend(30 * len(s.graph.Edges)); s.graph.Energy(spins) >= s.target() {
		return
	}
	assignment := make([]int, len(s.images)-1)
	for x, image := range s.images[1:] {
		if (spins[image.Index()] != spins[spin.Ground]) != image.Negated() {
			assignment[x] = 1
		}
	}
	s.Offer(assignment)
}

// Try implements msac.Space.
func (s *search) Try(decisions []run.Decision) bool {
	s.marks = append(s.marks, s.node)
	return len(decisions) == 0 || s.decide(decisions...)
}

// AddInfer implements msac.Space.
func (s *search) AddInfer(d run.Decision) bool { return s.decide(d) }

func (s *search) decide(decisions ...run.Decision) bool {
	ties := spin.NewTies(s.graph.Vertices)
	for _, d := range decisions {
		v, w := s.images[d.Var], s.images[d.Value]
		if s.bound >= s.target() || !ties.Tie(v.Index(), w.Index(), (v^w).Negated() == (d.Op == run.Equal)) {
			return false
		}
	}
	s.node = s.contracted(ties)
	s.guesses = nil
	return s.settle(false)
}

// Backjump implements msac.Space.
func (s *search) Backjump() {
	last := len(s.marks) - 1
	s.node = s.marks[last]
	s.marks = slices.Delete(s.marks, last, last+1)
}

// Bound implements msac.Space.
func (s *search) Bound() wcsp.Cost { return s.units.Cost(s.bound) }

// Branch implements msac.Space.
func (s *search) Branch() (run.Decision, bool) {
	v, w, opposite := s.relaxation.Branch()
	origin := func(vertex int) int {
		return slices.IndexFunc(s.images, func(image spin.Signed) bool { return image == spin.Sign(vertex, false) })
	}
	d := run.Decision{Var: origin(v), Value: origin(w), Op: run.Equal}
	if opposite {
		d = d.Negated()
	}
	return d, true
}

// Checks implements msac.Space. The relaxations spend their own effort.
func (s *search) Checks() int64 { return 0 }
