package branch

import (
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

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
	tree   tree
	pseudo pseudoCosts
	nodes  int
	began  int64 // the session's effort at the start

	box       program.Box // of the root
	penalties program.Penalties
	applied   int64 // the limit that those were last applied under

	dives, neighbours, trials, cutting budget

	candidates  []candidate
	changes     []program.Change
	point, best []int64 // scratch, and the decisive columns of the best solution
	bestSeen    []int
}

func newSearch(s *session, p *program.Program, fixings []program.Change, within scope) *search {
	d := domainOf(p, fixings)
	return &search{
		session: s, scope: within, relaxation: newRelaxation(s, p, d), tree: tree{domain: d, memory: s.NodeBytes},
		pseudo: newPseudoCosts(len(p.Upper)), began: s.effort, box: d.Clone(), point: make([]int64, p.Decisive),
	}
}

// fixings returns the changes that lead to the root's box.
func (s *search) fixings() (changes []program.Change) {
	for j, lower := range s.box.Lower {
		if upper := s.box.Upper[j]; lower > 0 || upper < s.program.Upper[j] {
			changes = append(changes, program.Change{Column: int32(j), Lower: lower, Upper: upper})
		}
	}
	return changes
}

// going reports whether there is effort left.
func (s *search) going() bool { return !s.stopped && (s.depth == 0 || s.effort < s.deadline) }

// prove passes on a bound on all that is still to be searched.
func (s *search) prove(bound int64) {
	if s.depth > 0 {
		return
	}
	best := s.host.Bound()
	if bound >= best {
		s.fruitful = s.effort
	}
	if bound > best {
		s.host.Prove(min(bound, s.host.Cutoff()))
	}
}

func (s *search) run(restarts int) outcome {
	root := &node{bound: -program.MaxMagnitude}
	if !s.solveRoot(root, restarts) {
		return s.ended()
	}
	if s.nodes == 0 {
		s.tree.current = root
	}
	for s.going() && !s.tree.overflows() {
		if limit := s.limit(); limit < s.applied && (s.tree.current == nil || s.nodes == 0) {
			if s.tree.leave(); !s.fixRoot(limit) {
				return exhausted
			}
			if s.hasShrunk() {
				return shrunk
			}
		}
		if s.tree.current == nil {
			n := s.tree.pop(s.limit())
			if s.tree.current = n; n == nil {
				return exhausted
			}
			bound, value := s.tree.floor()
			if s.prove(bound); s.depth == 0 && !s.review(value) {
				break
			}
			s.resume(n.parent)
		}
		s.visit(s.tree.current)
	}
	return abandoned
}

// resume has the simplex go on from where it was at a node, if that is known.
func (s *search) resume(n *node) {
	if len(n.basis.Rows) > 0 {
		s.restore(n.basis)
	}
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
	share := s.fixedShare()
	return len(s.program.Blocks) == 0 && (s.nodes == 0 && share > 0.15 || s.nodes < 1000 && share > 0.5)
}

// fixedShare returns the part of the columns that the domain fixes.
func (s *search) fixedShare() float64 {
	fixed := 0
	for j := range s.program.Upper {
		if s.domain.Fixed(j) {
			fixed++
		}
	}
	return float64(fixed) / float64(max(1, len(s.program.Upper)))
}

// nodeEffort is that of keeping a node.
const nodeEffort = 2000

// visit bounds the current node and branches. The child to go on with, if any, is then current.
func (s *search) visit(n *node) {
	s.nodes++
	s.Nodes++
	s.tree.start(n)
	s.release(mostIdle, 8)
	split, open := program.Change{}, s.tree.enter(n)
	if open {
		split, open = s.settle(n)
	}
	switch {
	case !s.spend(nodeEffort):
		return
	case !open:
		s.host.Count(1, 1, 0)
		s.tree.close(n)
		s.tree.current = nil
		return
	}
	s.host.Count(1, 0, 0)
	j, x := split.Column, s.x[split.Column]
	first := &node{changes: []program.Change{split}, from: x}
	second := &node{changes: []program.Change{s.opposite(split)}, from: x}
	if len(s.program.Blocks) == 0 {
		n.basis = s.basis()
	}
	n.value, first.up = s.value, split.Lower > s.domain.Lower[j]
	second.up = !first.up
	s.tree.branch(n, first, second)
	s.tree.push(second)
	s.tree.current = first
	if s.improve(n); !s.tree.plunges(first, s.units(s.limit()), s.host.Solved()) {
		s.tree.push(first)
		s.tree.current = nil
	}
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
		n.changes = s.domain.AppendChanges(n.changes, mark)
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
		if round == 0 && s.cutNode() {
			continue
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
	if s.host.Offer(assignment) {
		s.fruitful, s.found = s.effort, s.host.Cutoff()
	}
}
