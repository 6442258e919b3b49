// Package branch solves integer programs by branch and cut, or by branch and price if they
// have blocks. The simplex method leads the way, but a node is closed or narrowed only by
// propagation or by a program.Certificate.
package branch

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// Counts are the statistics of a solve.
type Counts struct {
	Nodes, Pivots, Cuts, Paths int
}

// A session is what a search shares with its restarts and its neighbourhoods.
type session struct {
	Counts
	host    solver.Host
	random  *rand.Rand
	memory  int64 // for open nodes, in bytes
	effort  int64 // so far
	pending int   // of that, what the host is yet to be told
	stopped bool
}

// spend records effort, and reports whether to go on.
func (s *session) spend(effort int) bool {
	const reportEvery = 1 << 15
	s.effort += int64(effort)
	if s.pending += effort; s.pending >= reportEvery && !s.stopped {
		s.stopped, s.pending = !s.host.Spend(s.pending), 0
	}
	return !s.stopped
}

// Solve offers the host solutions and proves bounds, until the problem that the program
// relaxes is solved or the host says to stop.
func Solve(p *program.Program, host solver.Host, seed uint64, memory int64) Counts {
	s := &session{host: host, random: rand.New(rand.NewPCG(seed, 0)), memory: memory}
	if s.solve(p, program.NewDomain(p), scope{}) {
		host.Prove(wcsp.Forbidden)
	}
	return s.Counts
}

// A scope says what a search is for. The zero value is the whole problem.
type scope struct {
	depth    int   // of neighbourhoods within neighbourhoods
	deadline int64 // the session's effort at which a neighbourhood is given up
}

// solve searches a domain, which it narrows, and reports whether it has searched all of it.
func (s *session) solve(p *program.Program, d *program.Domain, within scope) bool {
	for restarts := 0; ; restarts++ {
		if p = p.Presolve(d, s.spend); p == nil || s.stopped {
			return p == nil
		}
		search := newSearch(s, p, within)
		outcome := search.run(restarts)
		if s.Pivots += search.lp.Pivots; outcome != shrunk {
			return outcome == exhausted
		}
		d = search.domain
	}
}

// An outcome is how a search ended.
type outcome int

const (
	exhausted outcome = iota
	abandoned
	shrunk // its domain is so much smaller that it should start again
)

// A search is one tree on one program.
type search struct {
	*session
	scope
	*relaxation
	tree        tree
	pseudo      pseudoCosts
	root        program.Penalties
	rootLimit   int64 // the limit that those were last applied under
	began       int64 // the session's effort at the start
	nodes       int
	dives       budget
	neighbours  budget
	fixingRate  float64 // the part of the columns that a neighbourhood should fix
	candidates  []candidate
	changes     []program.Change
	point, best []int64 // scratch, and the decisive columns of the best solution
	bestSeen    []int
}

func newSearch(s *session, p *program.Program, within scope) *search {
	search := &search{
		session: s, scope: within, relaxation: newRelaxation(s, p), began: s.effort, fixingRate: 0.7,
		pseudo: newPseudoCosts(len(p.Upper)), point: make([]int64, p.Decisive),
	}
	search.tree.domain, search.tree.memory = search.domain, s.memory
	return search
}

// going reports whether there is effort left.
func (s *search) going() bool { return !s.stopped && (s.depth == 0 || s.effort < s.deadline) }

// prove passes on a bound on all that is still to be searched.
func (s *search) prove(bound int64) {
	if s.depth == 0 && bound > s.host.Bound() {
		s.host.Prove(min(bound, s.host.Cutoff()))
	}
}

func (s *search) run(restarts int) outcome {
	root := &node{bound: -program.MaxMagnitude}
	if !s.solveRoot(root, restarts) {
		return s.ended()
	}
	for n := root; s.going(); {
		if n == root || n == nil {
			if limit := s.limit(); limit < s.rootLimit {
				s.tree.leave()
				if s.rootLimit = limit; !s.domain.Apply(s.root.Fixings(nil, limit)...) {
					return exhausted
				}
				if s.hasShrunk() {
					return shrunk
				}
			}
		}
		if n == nil {
			if n = s.tree.pop(s.limit()); n == nil {
				return exhausted
			}
			s.prove(s.tree.floor(n))
			if n.parent.basis != nil {
				s.lp.SetBasis(n.parent.basis)
			}
		}
		n = s.visit(n)
	}
	return abandoned
}

// ended returns the outcome of a search that has no node left, unless it was cut short.
func (s *search) ended() outcome {
	if s.stopped {
		return abandoned
	}
	return exhausted
}

// hasShrunk reports whether enough columns are fixed to start again. That takes more
// of them once there is a tree to lose.
func (s *search) hasShrunk() bool {
	fixed := 0
	for j := range s.program.Upper {
		if s.domain.Fixed(j) {
			fixed++
		}
	}
	share := float64(fixed) / float64(len(s.program.Upper))
	return len(s.program.Blocks) == 0 && (s.nodes == 0 && share > 0.15 || s.nodes < 1000 && share > 0.5)
}

// visit bounds a node and branches. It returns the child to go on with, or nil.
func (s *search) visit(n *node) *node {
	s.nodes++
	s.Nodes++
	split, open := program.Change{}, s.tree.enter(n)
	if open {
		split, open = s.settle(n)
	}
	if !open {
		s.host.Count(1, 1, 0)
		s.tree.close(n)
		return nil
	}
	s.host.Count(1, 0, 0)
	j, x := split.Column, s.x[split.Column]
	first := &node{changes: []program.Change{split}, from: x}
	second := &node{changes: []program.Change{s.opposite(split)}, from: x}
	if len(s.program.Blocks) == 0 {
		n.basis = s.lp.Basis()
	}
	n.value, first.up = s.value, split.Lower > s.domain.Lower[j]
	second.up = !first.up
	s.tree.branch(n, first, second)
	s.tree.push(second)
	s.improve(n)
	if s.tree.plunges(first, s.units(s.limit()), s.host.Solved()) {
		return first
	}
	s.tree.push(first)
	return nil
}

// opposite returns the other side of a split of a column's present range.
func (s *search) opposite(c program.Change) program.Change {
	lower, upper := s.domain.Lower[c.Column], s.domain.Upper[c.Column]
	if c.Lower > lower {
		return program.Change{Column: c.Column, Lower: lower, Upper: c.Lower - 1}
	}
	return program.Change{Column: c.Column, Lower: c.Upper + 1, Upper: upper}
}

// settle bounds and narrows a node until it must be split, and returns the side to
// take first. It reports false if the node is closed, or the search stopped.
func (s *search) settle(n *node) (split program.Change, open bool) {
	const mostRounds = 20
	for round := 0; ; round++ {
		mark := s.domain.Mark()
		bound, alive := s.tighten()
		if round == 0 && n.parent != nil && s.solved {
			s.pseudo.record(n.changes[0], n.up, n.from, s.value-n.parent.value)
		}
		if n.bound = max(n.bound, bound); !alive {
			return split, false
		}
		n.changes = s.appendChanges(n.changes, mark)
		if s.clamp() && round < mostRounds {
			continue
		}
		if s.findCandidates(0, s.program.Decisive); len(s.candidates) == 0 {
			if s.offerRounded(); n.bound > s.limit() {
				return split, false
			}
			s.findCandidates(s.program.Decisive, len(s.x))
		}
		if len(s.candidates) == 0 || !s.solved {
			return s.anySplit()
		}
		split, forced := s.choose(round < mostRounds)
		if !forced {
			return split, !s.stopped
		}
		if n.changes = append(n.changes, split); !s.domain.Apply(split) {
			return split, false
		}
	}
}

// appendChanges appends the present bounds of the columns that changed after a mark.
func (s *search) appendChanges(changes []program.Change, mark int) []program.Change {
	since := s.domain.Since(mark)
	changes = slices.Grow(changes, len(since))
	for _, c := range since {
		changes = append(changes, program.Change{Column: c.Column, Lower: s.domain.Lower[c.Column], Upper: s.domain.Upper[c.Column]})
	}
	return changes
}

// tighten solves the relaxation, and narrows the domain by its reduced costs. It reports
// false if no point of the domain is wanted, or the search is stopped.
func (s *search) tighten() (bound int64, alive bool) {
	limit := s.limit()
	if bound = s.relax(limit); bound > limit || s.stopped {
		return bound, false
	}
	s.changes = s.certificate.Penalties(s.domain).Fixings(s.changes[:0], limit)
	return bound, s.domain.Apply(s.changes...)
}

// anySplit halves a decisive column, for when the relaxation points at none: it may be
// looser than the problem, or its numbers may have gone wrong. If all are fixed, it
// offers their assignment and reports false.
func (s *search) anySplit() (split program.Change, open bool) {
	for j := range s.program.Decisive {
		if lower, upper := s.domain.Lower[j], s.domain.Upper[j]; lower < upper {
			middle := lower + (upper-lower)/2
			return s.side(int32(j), middle, s.x[j] > float64(middle)+0.5), true
		}
	}
	s.offer(s.domain.Lower)
	return split, false
}

// side returns the values of a column that are above some value, or else the others.
func (s *search) side(j int32, value int64, above bool) program.Change {
	if above {
		return program.Change{Column: j, Lower: value + 1, Upper: s.domain.Upper[j]}
	}
	return program.Change{Column: j, Lower: s.domain.Lower[j], Upper: value}
}

func (s *search) offerRounded() {
	for j := range s.point {
		s.point[j] = s.rounded(j)
	}
	s.offer(s.point)
}

func (s *search) offer(point []int64) {
	assignment := s.program.Assignment(point)
	s.spend(60*len(assignment) + 4*s.entries)
	s.host.Offer(assignment)
}
