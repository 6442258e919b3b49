package global

import (
	"cmp"
	"slices"
	"sort"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// A Task starts at a variable plus an offset, and takes some of a resource if it is present.
type Task struct {
	Start                  cdcl.Var
	Offset, Length, Demand int64
	Present                cdcl.Lit
}

// mirrored returns the tasks as they are when time runs backwards.
func mirrored(tasks []Task) []Task {
	mirror := slices.Clone(tasks)
	for i, t := range tasks {
		mirror[i].Start, mirror[i].Offset = t.Start.Neg(), -t.Offset-t.Length
	}
	return mirror
}

func watchedBy(tasks []Task) (watched []cdcl.Var) {
	for _, t := range tasks {
		watched = append(watched, t.Start, t.Start.Neg(), t.Present.Var)
	}
	return watched
}

func (t *Task) earliest(s *cdcl.Solver) int64 { return s.Lower(t.Start) + t.Offset }
func (t *Task) latest(s *cdcl.Solver) int64   { return s.Upper(t.Start) + t.Offset }

func (t *Task) startsFrom(s *cdcl.Solver, time int64) cdcl.Lit {
	return s.AtLeast(t.Start, time-t.Offset)
}
func (t *Task) startsBy(s *cdcl.Solver, time int64) cdcl.Lit { return s.AtMost(t.Start, time-t.Offset) }

// A timetable adds up the parts that tasks run for wherever they start, and keeps the
// other tasks from where those leave too little.
type timetable struct {
	s        *cdcl.Solver
	id       cdcl.ID
	tasks    [2][]Task // as they are, and mirrored
	capacity int64
	greatest int64 // demand

	parts   []segment // by task: its part in the profile, which may be empty
	changes []change
	profile []segment // in order, without those that leave room for any task
	reason  []cdcl.Lit
}

type segment struct{ from, to, height int64 }

func (g segment) mirrored() segment { return segment{-g.to, -g.from, g.height} }

type change struct{ time, height int64 }

// Cumulative forbids the tasks that run at one time to demand more than the capacity.
// No task demands more than that alone.
func Cumulative(s *cdcl.Solver, tasks []Task, capacity int64) {
	p := &timetable{s: s, tasks: [2][]Task{tasks, mirrored(tasks)}, capacity: capacity, parts: make([]segment, len(tasks))}
	for _, t := range tasks {
		p.greatest = max(p.greatest, t.Demand)
	}
	p.id = s.Add(p, cdcl.Quick, watchedBy(tasks))
}

func (p *timetable) Propagate() bool {
	if !p.build() {
		return false
	}
	if len(p.profile) == 0 {
		return true
	}
	for side, tasks := range p.tasks {
		for i := range tasks {
			if !p.s.Fixed(tasks[i].Start) || !p.s.IsTrue(tasks[i].Present) {
				if !p.push(side, i) {
					return false
				}
				if !p.s.Spend(0) {
					return true
				}
			}
			p.parts[i] = p.parts[i].mirrored()
		}
		slices.Reverse(p.profile)
		for k, g := range p.profile {
			p.profile[k] = g.mirrored()
		}
	}
	return true
}

// build makes the profile, and fails if it passes the capacity.
func (p *timetable) build() bool {
	s := p.s
	p.changes, p.profile = p.changes[:0], p.profile[:0]
	for i := range p.tasks[0] {
		t := &p.tasks[0][i]
		p.parts[i] = segment{}
		if from, to := t.latest(s), t.earliest(s)+t.Length; from < to && s.IsTrue(t.Present) {
			p.parts[i] = segment{from, to, t.Demand}
			p.changes = append(p.changes, change{from, t.Demand}, change{to, -t.Demand})
		}
	}
	slices.SortFunc(p.changes, func(a, b change) int { return cmp.Compare(a.time, b.time) })
	s.Effort += int64(10*len(p.parts) + 50*len(p.changes))
	height := int64(0)
	for k := 0; k+1 < len(p.changes); k++ {
		height += p.changes[k].height
		switch from, to := p.changes[k].time, p.changes[k+1].time; {
		case from == to:
		case height > p.capacity:
			middle := from + (to-from)/2
			p.reason = p.covering(p.tasks[0], none, middle, middle+1, s.Now(), p.reason[:0])
			return s.Fail(p.reason...)
		case height > p.capacity-p.greatest:
			p.profile = append(p.profile, segment{from, to, height})
		}
	}
	return true
}

// push moves a task's earliest start past each segment that has no room for it.
func (p *timetable) push(side, i int) bool {
	s, t, own := p.s, &p.tasks[side][i], p.parts[i]
	if s.IsFalse(t.Present) {
		return true
	}
	start := t.earliest(s)
	s.Effort += 25
	k := sort.Search(len(p.profile), func(k int) bool { return p.profile[k].to > start })
	for ; k < len(p.profile) && p.profile[k].from < start+t.Length; k++ {
		g := p.profile[k]
		s.Effort += 4
		if g.height+t.Demand <= p.capacity || own.from <= g.from && g.to <= own.to {
			continue
		}
		from := min(g.to, start+t.Length) - 1
		if latest := t.latest(s); latest < g.to {
			to := max(from, latest) + 1
			p.reason = p.covering(p.tasks[side], i, from, to, s.Now(), p.reason[:0])
			p.reason = append(p.reason, t.startsFrom(s, from+1-t.Length), t.startsBy(s, to-1))
			return s.Imply(t.Present.Not(), p.reason...)
		}
		if s.IsTrue(t.Present) && !s.Crowded() {
			start = g.to
			s.Infer(t.startsFrom(s, start), p.id, cdcl.Note{A: int32(2*i + side), B: int32(from - t.Offset)})
		}
	}
	return true
}

// Explain says that the task would otherwise run in a time that others fill.
func (p *timetable) Explain(l cdcl.Lit, note cdcl.Note, at int32, out []cdcl.Lit) []cdcl.Lit {
	tasks, i := p.tasks[note.A&1], int(note.A>>1)
	t := &tasks[i]
	from := int64(note.B) + t.Offset
	out = p.covering(tasks, i, from, max(int64(l.Bound)+t.Offset, from+1), at, out)
	return append(out, t.Present, t.startsFrom(p.s, from+1-t.Length))
}

// covering appends why the tasks that run from one time to another leave no room for one
// more, or pass the capacity if that is none.
func (p *timetable) covering(tasks []Task, other int, from, to int64, at int32, out []cdcl.Lit) []cdcl.Lit {
	s, room := p.s, p.capacity
	if other != none {
		room -= tasks[other].Demand
	}
	for i := 0; room >= 0; i++ {
		t := &tasks[i]
		if s.Effort += 4; i == other || t.latest(s) > from || t.earliest(s)+t.Length < to {
			continue
		}
		begun, lasts := t.startsBy(s, from), t.startsFrom(s, to-t.Length)
		if s.Effort += 30; s.WasTrue(begun, at) && s.WasTrue(lasts, at) && s.WasTrue(t.Present, at) {
			out, room = append(out, begun, lasts, t.Present), room-t.Demand
		}
	}
	return out
}
