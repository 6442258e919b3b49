package andor

import (
	"github.com/softac-go/softac/internal/network/dense"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/wcsp"
)

// A level is one variable with the subtree below it. It is an msac.Space in
// which that variable alone is decided: a leaf there solves the children.
type level struct {
	s         *Search
	x         int
	depth     int
	weight    int // the variables in the subtree
	children  []*level
	functions []row   // those whose lowest variable is x
	messages  []row   // likewise
	leaving   []int32 // the messages from the subtree to above it
	passing   []int32 // those of them that x did not make
	revisited bool    // whether its context can recur without its parent's
	recalled  bool    // whether its cache has an earlier search's findings
	stand     *stand  // an earlier search's, or nil
	active    bool    // whether it is being searched, or was when the search stopped
	cache     cache
	walker    *msac.Walker[wcsp.Cost]

	own       []wcsp.Cost // by value: the cost of the functions
	estimates []wcsp.Cost // by value: a bound on the subtree; Infinite once tried
	next      int         // the value with the least estimate
	decided   bool
	best      outcome   // with the limit as its cost until a value beats that
	failed    wcsp.Cost // the least bound among the values that did not
	enough    wcsp.Cost // a known lower bound: reaching it ends the search
	share     wcsp.Cost // this subtree's part in its parent's running total
}

func add(a, b wcsp.Cost) wcsp.Cost { return min(a+b, dense.Infinite) }

// bound sets the share of each subtree to its bound, and returns their sum.
func bound(levels []*level) wcsp.Cost {
	var total wcsp.Cost
	for _, l := range levels {
		l.share = l.s.carry(l.leaving)
		total = add(total, l.share)
	}
	return total
}

func (s *Search) carry(messages []int32) wcsp.Cost {
	var sum wcsp.Cost
	for _, m := range messages {
		sum = add(sum, s.carried[m])
	}
	return sum
}

// solveAll returns paid plus the optima of independent subtrees, if that is
// below limit, and otherwise a lower bound that is not.
func solveAll(levels []*level, paid, limit wcsp.Cost) wcsp.Cost {
	total := add(paid, bound(levels))
	for _, l := range levels {
		if total >= limit {
			break
		}
		others := total - l.share
		total = add(others, max(l.share, l.solve(limit-others).cost))
	}
	return total
}

// solve returns the subtree's optimum if that is below limit. Otherwise the
// cost that it returns is a lower bound, and not below limit.
func (l *level) solve(limit wcsp.Cost) outcome {
	s := l.s
	l.enough = l.share
	if l.revisited || l.recalled {
		l.cache.aim(s.assignment)
		s.work += cacheWork + len(l.cache.context)
		known := l.cache.lookup()
		if known.value != unknown || known.cost >= limit {
			return known
		}
		l.enough = max(l.enough, known.cost)
	}
	l.best, l.failed, l.active = outcome{limit, unknown}, dense.Infinite, true
	l.walker.Walk(run.Node[wcsp.Cost]{}, l)
	if s.aborted {
		return outcome{dense.Infinite, unknown}
	}
	if l.active = false; l.best.value == unknown {
		l.best.cost = min(l.failed, l.estimates[l.next])
	} else if !l.revisited {
		l.cache.aim(s.assignment) // only decode will look it up
	}
	if l.revisited || l.best.value != unknown {
		l.cache.store(l.best, &s.room)
	}
	return l.best
}

// cacheWork is what a lookup costs, in table reads: it usually misses the
// processor's caches.
const cacheWork = 30

// decode writes an optimal assignment of the subtree, which has been solved.
func (l *level) decode() {
	l.cache.aim(l.s.assignment)
	known := l.cache.lookup()
	if known.value == unknown { // there was no room for it
		l.share = 0
		if known = l.solve(dense.Infinite); l.s.aborted {
			return
		}
	}
	for i := range l.messages {
		l.messages[i].read(l.s.assignment, len(l.own))
	}
	l.assign(known.value)
	for _, child := range l.children {
		child.decode()
	}
}

func (l *level) assign(a int) {
	l.s.assignment[l.x] = a
	for i := range l.messages {
		m := &l.messages[i]
		l.s.carried[m.message] = m.current[a]
	}
}

// estimate bounds the subtree for each value.
func (l *level) estimate() {
	s, size := l.s, len(l.own)
	clear(l.own)
	for i := range l.functions {
		for a, c := range l.functions[i].read(s.assignment, size) {
			l.own[a] = add(l.own[a], c)
		}
	}
	below := s.carry(l.passing)
	for a, c := range l.own {
		l.estimates[a] = add(c, below)
	}
	for i := range l.messages {
		for a, c := range l.messages[i].read(s.assignment, size) {
			l.estimates[a] = add(l.estimates[a], c)
		}
	}
	s.work += (len(l.functions)+1)*(size+2) + len(l.messages)*cacheWork + len(l.passing)
}

// advance finds the most promising value left, and reports whether it is worth trying.
func (l *level) advance() bool {
	l.next = 0
	for a, c := range l.estimates {
		if c < l.estimates[l.next] {
			l.next = a
		}
	}
	return l.estimates[l.next] < l.best.cost && (l.best.value == unknown || l.best.cost > l.enough)
}

// Try implements msac.Space: no decision enters the level, and one assigns it.
func (l *level) Try(decisions []run.Decision) bool {
	if l.decided = len(decisions) > 0; l.decided {
		l.assign(decisions[0].Value)
		return true
	}
	l.estimate()
	l.takeStand()
	return l.advance()
}

// AddInfer implements msac.Space.
func (l *level) AddInfer(d run.Decision) bool {
	l.estimates[d.Value] = dense.Infinite
	return l.advance()
}

// Backjump implements msac.Space.
func (l *level) Backjump() { l.decided = false }

// Bound implements msac.Space.
func (l *level) Bound() wcsp.Cost { return l.estimates[l.next] }

// Checks implements msac.Space. The monitor is told of work instead.
func (l *level) Checks() int64 { return 0 }

// Branch implements msac.Space.
func (l *level) Branch() (run.Decision, bool) {
	if !l.decided {
		return run.Decision{Var: l.x, Value: l.next}, true
	}
	if cost := solveAll(l.children, l.own[l.next], l.best.cost); cost < l.best.cost {
		l.best = outcome{cost, l.next}
	} else {
		l.failed = min(l.failed, cost)
	}
	return run.Decision{}, false
}

// After implements msac.Monitor.
func (l *level) After(step msac.Step, alive bool) msac.Verdict {
	s := l.s
	if !s.aborted && (step == msac.Tried || step == msac.Refuted) {
		s.aborted = s.monitor(step, alive, l.walker.Last(), l.depth, s.work) != msac.Proceed
		s.work = 0
	}
	if s.aborted {
		return msac.Abort
	}
	return msac.Proceed
}
