package cdcl

import "slices"

// A Propagator is a constraint that is not built in.
type Propagator interface {
	// Propagate draws consequences through Imply, Infer and Fail, and returns false as soon
	// as one of them does. It must fail if its variables are fixed and violate it. It is
	// called again after its own inferences, and is not told of backtracking. A long one calls
	// Spend as it goes, and returns true once the solver is stopped.
	Propagate() bool
}

// An Explainer is a Propagator that gives reasons on demand.
type Explainer interface {
	// Explain appends literals that imply l, and were true before a place in the trail. The
	// literal is one that it inferred with the note, or a weaker one.
	Explain(l Lit, note Note, at int32, out []Lit) []Lit
}

// A Note is what an Explainer needs to remember of an inference.
type Note struct{ A, B int32 }

// An ID names a propagator to its solver.
type ID int32

// A Pace says when a propagator runs.
type Pace uint8

// Quick propagators reach their fixpoint before a slow one runs.
const (
	Quick Pace = iota
	Slow
)

type registered struct {
	Propagator
	explainer Explainer
	pace      Pace
	queued    bool
}

// Add adds a propagator, to run whenever the lower bound of one of the Vars rises.
func (s *Solver) Add(p Propagator, pace Pace, watched []Var) ID {
	s.Backtrack(0)
	id := int32(len(s.propagators))
	explainer, _ := p.(Explainer)
	s.propagators = append(s.propagators, registered{Propagator: p, explainer: explainer, pace: pace})
	for _, v := range watched {
		s.Watch.Count(5)
		if h := s.hooksOf(v); len(h.wakes) == 0 || h.wakes[len(h.wakes)-1] != id {
			h.wakes = append(h.wakes, id)
		}
	}
	s.Effort += 60 * int64(len(watched))
	s.wake(id)
	return ID(id)
}

func (s *Solver) wake(id int32) {
	if p := &s.propagators[id]; !p.queued {
		p.queued = true
		s.queues[p.pace].push(id)
	}
}

// Imply makes l true because some true literals are. It returns false at a conflict.
func (s *Solver) Imply(l Lit, because ...Lit) bool {
	if s.IsTrue(l) {
		return true
	}
	// Inferences in a row often have one reason, which is stored once.
	from := len(s.stored) - len(because)
	if from < 0 || !slices.Equal(s.stored[from:], because) {
		from, s.stored = len(s.stored), append(grown(nil, s.stored, len(because)), because...)
	}
	s.Effort += int64(len(because))
	return s.set(l, reason{byStored, int32(from), int32(len(s.stored))})
}

// Infer makes l true, for a reason that an Explainer gives later. It returns false at a conflict.
func (s *Solver) Infer(l Lit, by ID, note Note) bool {
	return s.set(l, reason{int32(by), note.A, note.B})
}

// Fail records that some true literals cannot all hold, and returns false.
func (s *Solver) Fail(because ...Lit) bool {
	s.conflict = append(s.conflict[:0], because...)
	return false
}

// Now returns the place in the trail of the next event.
func (s *Solver) Now() int32 { return int32(len(s.trail)) }

// longTrail is the number of events, beyond a few for each Var, that only creeping bounds give rise to.
const longTrail = 1 << 20

// Crowded reports whether bounds have crept so far that the trail should not grow for
// them. A propagator should then infer no bound that it may have to raise again.
func (s *Solver) Crowded() bool { return len(s.trail)+len(s.stored)/4 > longTrail+4*len(s.lower) }

// Propagate draws all consequences, and returns false at a conflict. The caller must
// then backtrack. It leaves some undrawn if the solver is stopped.
func (s *Solver) Propagate() bool {
	if s.refuted {
		return false
	}
	if s.fixpoint() {
		return true
	}
	if s.Audit != nil {
		s.Audit(s.conflict)
	}
	s.refuted = len(s.levels) == 0
	return false
}

// fixpoint runs the cheapest of what is waiting until nothing is. What waits at a conflict
// stays queued, since it may have been added or tightened on an earlier level.
func (s *Solver) fixpoint() bool {
	s.beginPropagation()
	for s.Spend(0) {
		if s.head < len(s.trail) {
			if !s.announce() {
				return false
			}
			continue
		}
		// While sums are at work the root keeps some events, in which a cycle may show.
		if len(s.levels) == 0 && (s.sumQueue.empty() || len(s.trail)+len(s.stored) > longTrail/2) {
			s.forgetRoot()
		}
		if !s.sumQueue.empty() {
			if !s.propagateSum(s.sumQueue.pop()) || s.repeats >= s.patience && !s.shortenCreep() {
				return false
			}
			continue
		}
		queue := &s.queues[Quick]
		if queue.empty() {
			if queue = &s.queues[Slow]; queue.empty() {
				break
			}
		}
		p := &s.propagators[queue.pop()]
		p.queued = false
		s.Effort += 20
		if !p.Propagate() {
			return false
		}
	}
	return true
}

// announce tells the constraints of the next event.
func (s *Solver) announce() bool {
	at := int32(s.head)
	s.head++
	v, old, bound := s.trail[at].Var, s.trail[at].old, s.trail[at].Bound
	view := &s.views[v]
	s.Effort += 40
	h := view.hooks
	if h != nil {
		rise := int64(bound) - int64(old)
		for _, o := range h.sums {
			c := &s.sums[o.sum]
			if c.slack -= o.factor * rise; c.slack < c.widest && !c.queued {
				c.queued = true
				s.sumQueue.push(o.sum)
			}
		}
		for _, id := range h.wakes {
			s.wake(id)
		}
		s.Effort += 4 * int64(len(h.sums)+len(h.wakes))
	}
	for list, last := view.list(old+1), view.list(bound); list <= last; list++ {
		if len(s.watches[list]) > 0 && !s.visit(list, v, old, bound) {
			return false
		}
	}
	return h == nil || s.propagateDifferences(h, at)
}
