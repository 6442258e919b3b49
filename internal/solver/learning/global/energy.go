package global

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

const (
	// Of more than mostTasks at the root, or mostTasksInSearch below it, only the last end is looked at.
	mostTasks         = 1 << 10
	mostTasksInSearch = 1 << 7
)

// An energy compares each window of time with the work of the tasks that lie within it. It
// fails if there is too much, and delays a task that the window has too little room for.
type energy struct {
	s        *cdcl.Solver
	tasks    []Task
	capacity int64
	throttle

	windows []window // of the tasks, by earliest start
	reason  []cdcl.Lit
}

type window struct {
	task     int
	from, to int64
	work     int64 // 0 unless the task is present
	room     int64 // what is left between from and the end that is being looked at
}

// Energy adds edge finding to a resource whose capacity something else enforces.
func Energy(s *cdcl.Solver, tasks []Task, capacity int64) {
	work, reach := 0.0, 0.0
	for _, t := range tasks {
		work += float64(t.Length) * float64(t.Demand)
		reach = max(reach, math.Abs(float64(t.Offset))+float64(t.Length)+float64(s.Upper(t.Start)))
	}
	if len(tasks) < 3 || work+2*reach*float64(capacity) > 1<<61 {
		return
	}
	for _, side := range [2][]Task{tasks, mirrored(tasks)} {
		p := &energy{s: s, tasks: side, capacity: capacity, windows: make([]window, len(tasks))}
		for i := range p.windows {
			p.windows[i].task = i
		}
		s.Add(p, cdcl.Slow, watchedBy(side))
	}
}

func (p *energy) Propagate() bool {
	s := p.s
	if p.resting(s) || s.Crowded() {
		return true
	}
	p.measure()
	before, alive := s.Now(), true
	if n := len(p.tasks); n > mostTasks || n > mostTasksInSearch && s.Level() > 0 {
		alive = p.check(slices.MaxFunc(p.windows, func(a, b window) int { return cmp.Compare(a.to, b.to) }).to)
	} else {
		for k := 0; k < n && alive && !s.Stopped(); k++ {
			alive = p.windows[k].work == 0 || p.check(p.windows[k].to)
		}
	}
	p.record(!alive || s.Now() > before)
	return alive
}

// measure renews the windows.
func (p *energy) measure() {
	for k := range p.windows {
		w := &p.windows[k]
		t := &p.tasks[w.task]
		w.from, w.to, w.work = t.earliest(p.s), t.latest(p.s)+t.Length, 0
		if p.s.IsTrue(t.Present) {
			w.work = t.Length * t.Demand
		}
	}
	slices.SortFunc(p.windows, func(a, b window) int { return cmp.Compare(a.from, b.from) })
	p.s.Effort += int64(40 * len(p.windows))
}

// check looks at the windows with one end.
func (p *energy) check(end int64) bool {
	s, work := p.s, int64(0)
	s.Spend(3 * len(p.windows))
	for k := len(p.windows) - 1; k >= 0; k-- {
		w := &p.windows[k]
		if w.to <= end {
			work += w.work
		}
		if w.room = math.MaxInt64; work == 0 {
			continue
		}
		if w.room = p.capacity*(end-w.from) - work; w.room < 0 {
			// The window may be wider by as much as leaves it overloaded.
			return s.Fail(p.within(k, end, (-w.room-1)/p.capacity)...)
		}
	}
	tightest := 0
	for k := range p.windows {
		w := &p.windows[k]
		if w.room <= p.windows[tightest].room {
			tightest = k
		}
		room, t := p.windows[tightest].room, &p.tasks[w.task]
		if w.to <= end || w.work <= room {
			continue
		}
		if start := end - room/t.Demand; start > t.earliest(s) && !s.Crowded() && s.Spend(0) {
			p.reason = append(p.within(tightest, end, 0), t.Present, t.startsFrom(s, p.windows[tightest].from))
			if !s.Imply(t.startsFrom(s, start), p.reason...) {
				return false
			}
		}
	}
	return true
}

// within returns why the tasks from a place on that must be over by the end lie in their window, if
// that is so much longer.
func (p *energy) within(first int, end, extra int64) []cdcl.Lit {
	p.reason = p.reason[:0]
	for _, w := range p.windows[first:] {
		if t := &p.tasks[w.task]; w.to <= end && w.work > 0 {
			p.reason = append(p.reason, t.Present, t.startsFrom(p.s, p.windows[first].from), t.startsBy(p.s, end+extra-t.Length))
		}
	}
	p.s.Effort += int64(5 * len(p.reason))
	return p.reason
}
