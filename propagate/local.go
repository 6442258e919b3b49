package propagate

import (
	"github.com/softac-go/softac/internal/base/queue"
	"github.com/softac-go/softac/wcsp"
)

// A property is a set of the local consistencies beyond NC*.
type property uint8

const (
	arcConsistent property = 1 << iota
	directional
	existential
)

// local enforces NC* and a property. It is the loop of procedure 13, of which
// procedures 8, 10 and 11 are special cases. Each queue holds the variables
// where one part of the property may have been lost; the part's own file has
// the step that restores it.
type local struct {
	s       *State
	wanted  property
	changes *Changes
	links   links

	fixed    queue.FIFO // just assigned: their tables are to be projected
	shrunk   queue.FIFO // lost a value: neighbours may have lost a support
	raised   queue.Max  // lost a value of cost 0: neighbours may have lost a full support
	suspects queue.FIFO // the same, for existential supports
	doubtful queue.FIFO // need a new existential support
	sweeps   queue.FIFO // functions that are no binary tables, to be swept
	alerts   queue.FIFO // lost a value: their sentries are to be told
	dear     queue.FIFO // functions whose sentries want them swept

	sentries  []*sentry // by function; nil if there is none at all
	posts     [][]post  // by variable; likewise
	support   []int64   // by variable: its existential support
	refuser   []int32   // by variable: the place of a table where that failed; only a guess
	prunedGap wcsp.Cost // top less bound when values were last pruned
	sweeping  sweeping
	patience  int // the steps left in this call that may extend costs
	allowance int // and how many a call starts with
}

func newLocal(s *State, wanted property) *local {
	n := len(s.variables)
	l := &local{
		s: s, wanted: wanted, changes: s.Watch(), links: newLinks(s),
		fixed: queue.NewFIFO(n), shrunk: queue.NewFIFO(n), raised: queue.NewMax(n),
		suspects: queue.NewFIFO(n), doubtful: queue.NewFIFO(n), sweeps: queue.NewFIFO(len(s.functions)),
		support: make([]int64, n), refuser: make([]int32, n), prunedGap: wcsp.Forbidden,
	}
	l.allowance = minPatience + patiencePerItem*(n+len(s.functions)-len(s.arcs)/2)
	if l.postSentries(); l.posts != nil {
		l.alerts, l.dear = queue.NewFIFO(n), queue.NewFIFO(len(s.functions))
	}
	l.sweeping.loans = make([]loans, len(s.functions))
	l.sweeping.settle, l.sweeping.extra = l.settle, l.extended
	return l
}

// Propagate implements Propagator.
func (l *local) Propagate() bool {
	l.patience = l.allowance
	l.sweeping.call++
	consistent := l.readChanges() && l.run()
	l.changes.queue.Clear()
	l.fixed.Clear()
	l.shrunk.Clear()
	l.raised.Clear()
	l.suspects.Clear()
	l.doubtful.Clear()
	l.sweeps.Clear()
	l.alerts.Clear()
	l.dear.Clear()
	return consistent
}

// readChanges assumes the worst of each variable that others have changed.
func (l *local) readChanges() bool {
	s := l.s
	for q := &l.changes.queue; !q.Empty(); {
		x := q.Pop()
		if s.ceiling[x] >= s.top-s.bound && !l.prune(x) {
			return false
		}
		if l.wanted&existential != 0 {
			l.doubtful.Push(x)
		}
		if !l.restore(x, true, true) {
			return false
		}
		if s.extended != 0 && s.variables[x].size == 1 && !l.projectUnlinked(x) {
			return false
		}
	}
	return s.bound < s.top
}

// A stage is one kind of step.
type stage int

// The stages, in the order that needs the fewest passes over tables in practice.
const (
	assigning stage = iota
	pruning
	supporting
	alerting
	sweepingWide
	existentially
	directionally
	sweepingDear
	stages
)

// run goes round the stages, finishing each, until none has anything to do.
func (l *local) run() bool {
	for at, idle := assigning, stage(0); idle < stages && !l.s.interrupted(); {
		worked, consistent := l.step(at)
		if !consistent {
			return false
		}
		if worked {
			idle = 0
		} else if at, idle = at+1, idle+1; at == stages {
			at = assigning
		}
	}
	return true
}

// step takes one step of a stage, if there is one to take.
func (l *local) step(at stage) (worked, consistent bool) {
	switch {
	case at == assigning && !l.fixed.Empty():
		return true, l.projectAssigned(l.fixed.Pop())
	case at == pruning && l.s.top-l.s.bound < l.prunedGap:
		return true, l.pruneAll()
	case at == supporting && !l.shrunk.Empty():
		return true, l.enforceAC(l.shrunk.Pop())
	case at == alerting && !l.alerts.Empty():
		return true, l.alert(l.alerts.Pop())
	case at == sweepingDear && !l.dear.Empty():
		return true, l.sweep(l.dear.Pop())
	case at == sweepingWide && !l.sweeps.Empty():
		return true, l.sweep(l.sweeps.Pop())
	case at == existentially && !l.suspects.Empty():
		l.recheckEAC(l.suspects.Pop())
		return true, true
	case at == existentially && !l.doubtful.Empty():
		x := l.doubtful.Pop()
		return true, !l.mayExtend() || l.enforceEAC(x)
	case at == directionally && !l.raised.Empty():
		x := l.raised.Pop()
		return true, !l.mayExtend() || l.enforceDAC(x)
	}
	return false, true
}

// Where tiny and huge costs meet on a cycle, full supports can raise the bound
// by the tiny one at a time, for as long as the huge one lasts. So each call
// has a generous allowance of steps that extend costs, and past it only
// projects, which always ends soon. The bound is then weaker, and as sound.
const minPatience, patiencePerItem = 2000, 100

func (l *local) mayExtend() bool {
	l.patience--
	return l.patience >= 0
}

// BestValue implements ValueOrderer: the existential support, or the first
// value of cost 0.
func (l *local) BestValue(x int) int {
	zero := l.s.variables[x].zero
	if a := int(l.support[x]); zero.Has(a) {
		return a
	}
	return zero.First()
}
