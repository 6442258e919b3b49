package propagate

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

const defaultIterations = 100

// messages is the message passing of section 3.3, over the unassigned
// variables. A variable's marginal is its unary costs plus what its functions
// have sent it. What it tells a function is that sum without the function's own
// share, so only the functions' messages are stored.
type messages struct {
	s          *State
	iterations int
	damping    float64
	path       *rPath // nil unless directional

	marginals [][]wcsp.Cost   // of an assigned variable, as they last were
	sent      [][][]wcsp.Cost // by arc
	active    []int           // the functions with two or more unassigned variables

	// A function need not send again until one of its variables has changed.
	clock             int64
	changedAt, sentAt []int64 // by variable, and by function

	in, out argument
	tuple   []int
}

func newMessages(s *State, opts XACOptions) *messages {
	m := &messages{
		s: s, iterations: cmp.Or(opts.Iterations, defaultIterations), damping: opts.Damping,
		marginals: s.vectorsByVariable(), sent: s.vectorsByArc(),
		changedAt: make([]int64, s.NumVariables()), sentAt: make([]int64, s.NumFunctions()),
	}
	if opts.Directional {
		m.path = newRPath(s)
	}
	return m
}

// pass computes the marginals from nothing, and reports whether they settled.
func (m *messages) pass() (converged bool) {
	m.start()
	if m.path != nil {
		m.followPath()
		return false
	}
	for range m.iterations {
		changed := false
		for _, f := range m.active {
			if m.s.Err() != nil {
				return false
			}
			changed = m.due(f) && m.send(f, everyPosition, m.damping) || changed
		}
		if !changed {
			return true
		}
	}
	return false
}

// start clears the messages, and sends those that can never change: from the
// functions with one unassigned variable.
func (m *messages) start() {
	s := m.s
	m.clock++
	for x := range m.marginals {
		if s.Remaining(x) > 1 {
			m.reset(x)
			m.changedAt[x] = m.clock
		}
	}
	m.active = m.active[:0]
	for f := range m.sent {
		open := s.unassigned(f)
		if open == 0 || s.Err() != nil {
			continue
		}
		for _, message := range m.sent[f] {
			clear(message)
		}
		if open == 1 {
			m.send(f, everyPosition, 0)
		} else {
			m.active = append(m.active, f)
		}
	}
}

func (m *messages) reset(x int) { m.s.unaryCosts(x, m.marginals[x]) }

// unaryCosts copies those of x, with Forbidden for its removed values.
func (s *State) unaryCosts(x int, costs []wcsp.Cost) {
	for a := range costs {
		if costs[a] = wcsp.Forbidden; s.Has(x, a) {
			costs[a] = s.Unary(x, a)
		}
	}
}

func (m *messages) due(f int) bool {
	return m.damping > 0 || slices.ContainsFunc(m.s.Scope(f), func(x int) bool { return m.changedAt[x] > m.sentAt[f] })
}

// followPath sends along each revision of the R-path in turn, and then back
// from its end. If nothing is wiped out, every deletion is on the path.
func (m *messages) followPath() {
	p := m.path
	p.restart(1)
	if x := p.enforce(); x != noVariable {
		p.trace(x)
	} else {
		p.traceAll()
	}
	steps := slices.CompactFunc(p.steps, func(a, b step) bool { return a.deletion == b.deletion })
	steps = slices.DeleteFunc(steps, func(st step) bool { return st.time == 0 || m.s.unassigned(st.arc.Function) < 2 })
	for _, st := range slices.Backward(steps) {
		if m.s.Err() == nil {
			m.send(st.arc.Function, st.arc.Position, 0)
		}
	}
	for _, st := range steps {
		if m.s.Err() == nil {
			m.send(st.arc.Function, everyPosition, 0)
		}
	}
}

const everyPosition = -1

// send has a function send to one of its positions, or to all, and reports
// whether any message changed.
func (m *messages) send(f, position int, damping float64) (changed bool) {
	s, scope := m.s, m.s.Scope(f)
	in, out := m.in.shapedFor(s, f), m.out.shapedFor(s, f)
	limit := wcsp.MaxTotal / wcsp.Cost(len(scope))
	for k, x := range scope {
		if s.Remaining(x) < 2 {
			in[k], out[k] = nil, nil
			continue
		}
		if position != everyPosition && position != k {
			out[k] = nil
		}
		sent, weights := m.sent[f][k], in[k]
		for a, c := range m.marginals[x] {
			if weights[a] = c; c != wcsp.Forbidden {
				weights[a] = min(c-sent[a], limit)
			}
		}
	}
	s.MinMarginals(f, in, out)
	m.clock++
	m.sentAt[f] = m.clock
	for k, x := range scope {
		if out[k] != nil && m.receive(x, m.sent[f][k], out[k], damping) {
			m.changedAt[x], changed = m.clock, true
		}
	}
	return changed
}

// receive replaces an old message to x by a new one. A value that a message
// forbids stays forbidden, since no finite assignment has it.
func (m *messages) receive(x int, old, message []wcsp.Cost, damping float64) (changed bool) {
	marginal := m.marginals[x]
	for a, c := range marginal {
		if c == wcsp.Forbidden {
			message[a] = c
		}
	}
	// Round a cycle of hard constraints even normalised messages grow for ever.
	normalise(message, min(m.s.maxTop, wcsp.MaxTotal/wcsp.Cost(len(m.s.Arcs(x)))))
	for a, c := range message {
		if c == wcsp.Forbidden {
			changed, marginal[a] = changed || marginal[a] != c, c
			continue
		}
		if damping > 0 {
			c += wcsp.Cost(damping * float64(old[a]-c))
		}
		changed = changed || c != old[a]
		marginal[a], old[a] = marginal[a]+c-old[a], c
	}
	return changed
}

// normalise shifts the finite costs so that the least is 0, and caps them.
func normalise(costs []wcsp.Cost, limit wcsp.Cost) {
	least := slices.Min(costs)
	for a, c := range costs {
		if c != wcsp.Forbidden {
			costs[a] = min(c-least, limit)
		}
	}
}
