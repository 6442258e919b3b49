package learning

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/schedule"
)

// mostRejected is the number of schedules in a row that may turn out no use before lists gives up.
const mostRejected = 8

// lists shortens a schedule by moving tasks in the order in which they are placed. It knows only
// resources and precedences, and has the solver complete and check each schedule that ends sooner.
type lists struct {
	o       *optimiser
	starts  []cdcl.Var // by activity
	project *schedule.Project
	basis   []int // the host's best that the current schedule stems from

	current, trial []int64
	end, proposed  int64 // of the current schedule, and of the last that the solver saw
	rejected       int
}

func (l *lists) work(until int64) bool {
	o := l.o
	if len(o.model.Resources) == 0 || l.rejected >= mostRejected {
		return false
	}
	if o.follow(true); l.project == nil || !solver.Same(l.basis, o.centre.best) {
		if l.prepare(); l.project == nil {
			l.rejected = mostRejected
			return false
		}
	}
	going := func() bool {
		effort := l.project.Effort
		l.project.Effort = 0
		return o.Spend(int(effort))
	}
	for more := true; more; more = o.Effort < until && o.alive() {
		if copy(l.trial, l.current); l.end < math.MaxInt64 {
			l.shake()
		}
		if end := l.project.Justify(l.trial, going); end <= l.end {
			l.current, l.trial, l.end = l.trial, l.current, end
		}
	}
	if l.end < l.proposed && o.alive() {
		l.propose()
	}
	return true
}

// prepare makes the project. It has the tasks that are present in the centre, and starts from
// their order there, or else from that of their latest starts.
func (l *lists) prepare() {
	o := l.o
	if o.Backtrack(0); !o.Propagate() {
		return
	}
	l.starts = l.starts[:0]
	for _, x := range o.model.Timed {
		l.starts = append(l.starts, o.model.Integer(x))
	}
	for _, resource := range o.model.Resources {
		for _, t := range resource.Tasks {
			l.starts = append(l.starts, t.Start)
		}
	}
	slices.Sort(l.starts)
	l.starts = slices.Compact(l.starts)
	uses, releases := make([][]schedule.Use, len(l.starts)), make([]int64, len(l.starts))
	l.current, l.trial = make([]int64, len(l.starts)), make([]int64, len(l.starts))
	var arcs []schedule.Arc
	for i, v := range l.starts {
		if releases[i], l.current[i] = o.Lower(v), o.Upper(v); o.host.Solved() {
			l.current[i] = o.Target(v)
		}
		if o.Fixed(v) { // it must be placed first
			l.current[i] = -math.MaxInt32
		}
		for end, gap := range o.Successors(v) {
			if j, known := slices.BinarySearch(l.starts, end); known && gap >= 0 {
				arcs = append(arcs, schedule.Arc{From: i, To: j, Gap: gap})
			}
		}
	}
	var capacities []int64
	for r, resource := range o.model.Resources {
		capacities = append(capacities, resource.Capacity)
		for _, t := range resource.Tasks {
			if o.IsTrue(t.Present) || !o.IsFalse(t.Present) && o.Target(t.Present.Var) >= int64(t.Present.Bound) {
				i, _ := slices.BinarySearch(l.starts, t.Start)
				uses[i] = append(uses[i], schedule.Use{Resource: r, Offset: t.Offset, Length: t.Length, Demand: t.Demand})
			}
		}
		o.Effort += 400 * int64(len(resource.Tasks))
	}
	l.project, l.basis = schedule.New(uses, releases, arcs, capacities), o.centre.best
	l.end, l.proposed = math.MaxInt64, math.MaxInt64
}

// shake moves a few activities of the trial to the times of others, or all by a little.
func (l *lists) shake() {
	random, n := l.o.random, len(l.trial)
	if random.IntN(2) == 0 {
		for range 1 + random.IntN(4) {
			l.trial[random.IntN(n)] = l.trial[random.IntN(n)]
		}
		return
	}
	span := slices.Max(l.current) + 1
	from, reach := random.Int64N(span), 1+span*int64(1+random.IntN(16))/int64(n)
	for i, start := range l.trial {
		if start >= from-2*reach && start <= from+2*reach {
			l.trial[i] += random.Int64N(2*reach) - reach
		}
	}
}

// propose has the solver fill in the other variables of the current schedule.
func (l *lists) propose() {
	o := l.o
	o.descent.relax()
	var literals []cdcl.Lit
	for i, v := range l.starts {
		literals = append(literals, o.AtLeast(v, l.current[i]), o.AtMost(v, l.current[i]))
	}
	cutoff := o.cutoff()
	if o.Guided = true; o.Try(literals...) && o.Dive() {
		o.offer()
	}
	o.Backtrack(0)
	if l.proposed, l.rejected = l.end, l.rejected+1; o.cutoff() < cutoff {
		l.basis, l.rejected = o.centre.best, 0
	}
}
