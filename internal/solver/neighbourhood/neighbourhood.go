// Package neighbourhood is large-neighbourhood search (Shaw 1998): it frees a
// connected set of variables, keeps the others as in the best solution, and
// searches briefly. The set grows while such searches finish, and shrinks while
// they do not.
package neighbourhood

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
)

// firstSize is the number of variables in the first neighbourhood.
const firstSize = 8

// idleEffort is spent at a time while there is no solution to improve.
const idleEffort = 1 << 24

type search struct {
	solver.Host
	root      *space.Root
	random    *rand.Rand
	size      int
	free      []int
	isFree    []bool
	decisions []run.Decision
	found     int
}

// New returns the solver of a root that has variables.
func New(task solver.Task, root *space.Root) *solver.Solver {
	n := len(root.Network.Unary)
	if n == 0 {
		return nil
	}
	return &solver.Solver{Share: 1, Least: 1.0 / 16, Work: func(host solver.Host) {
		s := &search{Host: host, root: root, random: rand.New(rand.NewPCG(task.Seed, 2)), size: firstSize, isFree: make([]bool, n)}
		for !host.Solved() {
			if !host.Spend(idleEffort) {
				return
			}
		}
		for s.improve(root.State()) {
		}
		host.Note(solver.Neighbourhoods, "found "+solver.Counted(s.found, "better solution"))
	}}
}

// improve tries neighbourhoods until the root has a better state, and then
// returns true, or until the solver must stop.
func (s *search) improve(from *propagate.State) bool {
	sp := s.root.Space(s, from, propagate.EDAC, 0)
	if !sp.Settle() {
		return false
	}
	state, dive, perCheck := sp.State(), space.NewBoundedDive(sp), space.EffortPerCheck(from)
	for s.root.State() == from {
		s.choose(state)
		s.decisions = s.decisions[:0]
		for x, a := range s.Best() {
			if !s.isFree[x] && a >= 0 && state.Has(x, a) {
				s.decisions = append(s.decisions, run.Decision{Var: x, Value: a})
			}
		}
		if step := 1 + s.size/16; dive.Walk(s.decisions) {
			s.size = min(s.size+step, len(s.isFree))
		} else {
			s.size = max(s.size-step, 1)
		}
		if !s.Spend(int(float64(len(s.isFree))*perCheck) + 1) {
			return false
		}
	}
	return true
}

// Offer counts the improvements.
func (s *search) Offer(assignment []int) bool {
	improved := s.Host.Offer(assignment)
	if improved {
		s.found++
	}
	return improved
}

// choose frees the variables that are nearest to a random one.
func (s *search) choose(state *propagate.State) {
	clear(s.isFree)
	s.free = s.free[:0]
	for next, size := 0, min(s.size, len(s.isFree)); len(s.free) < size; next++ {
		for next == len(s.free) {
			s.add(s.random.IntN(len(s.isFree)))
		}
		first := len(s.free)
		for _, arc := range state.Arcs(s.free[next]) {
			for _, y := range state.Scope(arc.Function) {
				s.add(y)
			}
		}
		added := s.free[first:]
		s.random.Shuffle(len(added), func(i, j int) { added[i], added[j] = added[j], added[i] })
	}
	for _, x := range slices.Backward(s.free[min(s.size, len(s.free)):]) {
		s.isFree[x] = false
	}
}

func (s *search) add(x int) {
	if !s.isFree[x] {
		s.isFree[x], s.free = true, append(s.free, x)
	}
}
