package propagate

import "github.com/softac-go/softac/wcsp"

// sweeping is the progress of one sweep over a function that is no binary
// table.
//
// A sweep lends the function the unary costs of its variables, then projects
// all it can onto each variable in turn. The first variable so gains full
// supports, and every variable gains supports. Only a variable that is later
// than all before it in the scope lends its costs. The first unary cost that a
// sweep changes therefore rises, and any that falls belongs to a later
// variable: sweeps of overlapping functions cannot pass cost round in a circle.
type sweeping struct {
	function int
	latest   int // the latest variable so far in the scope
	lending  bool
	lent     []bool // by position
	moved    bool   // whether some unary cost has changed
	again    bool   // whether a value was removed that earlier positions may rely on
	failed   bool
	active   bool
	fruitful bool // whether it has moved a cost or removed a value

	call  int64   // counts the calls of Propagate
	loans []loans // by function

	settle func(k int, least []wcsp.Cost)
	extra  func(k, x int) []wcsp.Cost
}

// loans counts the sweeps of one call of Propagate that have lent a function costs.
type loans struct {
	call  int64
	count int
}

// Named constraints can pass costs to each other for long, and gain little. So each
// borrows in a few sweeps at the root, and in one at any other node.
const rootLoans = 16

// mayBorrow reports whether a function may be lent costs.
func (l *local) mayBorrow(f int) bool {
	s, w := l.s, &l.sweeping
	if _, isTable := s.factors[f].Function.(*wcsp.Table); isTable || w.loans[f].call != w.call {
		return s.outlines[f] == nil
	}
	return len(s.marks) == 0 && w.loans[f].count < rootLoans
}

// queueSweeps queues the functions that a change of x can affect.
func (l *local) queueSweeps(x int, shrunk bool) {
	if shrunk && l.posts != nil && len(l.posts[x]) > 0 {
		l.alerts.Push(x)
	}
	for _, f := range l.links.wide[x] {
		if l.sweeping.active && int(f) == l.sweeping.function || !shrunk && (l.s.Scope(int(f))[0] == x || !l.mayBorrow(int(f))) {
			continue
		}
		l.sweeps.Push(int(f))
	}
}

func (l *local) sweep(f int) bool {
	s, w := l.s, &l.sweeping
	if l.wanted == 0 && s.unassigned(f) > 1 {
		return true
	}
	w.function, w.latest, w.lent = f, -1, w.lent[:0]
	if w.lending = l.wanted&directional != 0 && l.mayBorrow(f) && l.mayExtend(); w.lending {
		if w.loans[f].call != w.call {
			w.loans[f] = loans{call: w.call}
		}
		w.loans[f].count++
	}
	w.moved, w.again, w.failed, w.fruitful, w.active = false, false, false, false, true
	switch weights, fit := s.sweepWeights(f, w.extra); {
	case s.err != nil:
	case fit:
		s.checks += int64(s.functions[f].sweeper.Sweep(weights, w.settle) + len(s.scratch.backing))
	case s.outlines[f] == nil && s.unassigned(f) > 1: // it can wait for fewer values, whose loss will queue it again
	default:
		s.err, s.nextPoll = errDrift, 0
	}
	if w.active = false; w.again {
		l.sweeps.Push(f)
	}
	if s.outlines[f] != nil {
		l.sentries[f].swept(s, w.fruitful)
	}
	return !w.failed
}

func (s *State) unassigned(f int) int {
	count := 0
	for _, x := range s.Scope(f) {
		if s.variables[x].size > 1 {
			count++
		}
	}
	return count
}

// extended returns the costs that variable x lends to the function.
func (l *local) extended(_, x int) []wcsp.Cost {
	w, v := &l.sweeping, &l.s.variables[x]
	lends := w.lending && x > w.latest && v.size > 1
	if w.lent = append(w.lent, lends); v.size > 1 {
		w.latest = max(w.latest, x)
	}
	if lends {
		return v.unary
	}
	return l.s.zeros
}

// settle projects onto the variable at position k.
func (l *local) settle(k int, least []wcsp.Cost) {
	s, w := l.s, &l.sweeping
	if w.failed {
		return
	}
	x := s.Scope(w.function)[k]
	v, weights, delta := &s.variables[x], s.scratch.weights[k], s.functions[w.function].delta[k]
	gap, changed, shrunk, raised := s.top-s.bound, false, false, false
	for a := range v.live.All {
		// least is only a lower bound, but the function is known not to be
		// negative: with the loans, and before any move also without them.
		old, cost := v.unary[a], min(max(least[a], 0), gap)
		switch {
		case !w.lent[k]:
			cost += old
		case !w.moved:
			cost = max(cost, old)
		}
		if cost >= gap {
			s.drop(v, a>>6, 1<<(a&63))
			weights[a], shrunk, raised = wcsp.Forbidden, true, raised || old == 0
			w.again = w.again || least[a] != wcsp.Forbidden
			continue
		}
		if cost != old {
			delta = s.ownDeltas(Arc{w.function, k})
			s.setDelta(&delta[a], delta[a]+cost-old)
			s.setUnary(x, a, cost)
			s.checks += 2
			changed, raised = true, raised || old == 0
		}
		weights[a] = -delta[a]
	}
	if changed || shrunk {
		s.culprit, w.moved, w.fruitful = w.function, w.moved || changed, true
		w.failed = !l.restore(x, shrunk, raised)
		if len(s.marks) == 0 {
			s.trail.Forget() // or it would grow by all the values of the scope
		}
	}
}
