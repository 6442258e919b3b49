package wcsp

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A Task is a job in a schedule. It runs for Length units of time from Start, and
// another may start at its [Task.End].
type Task struct {
	Start  Int
	Length int
	// If makes the task optional: where it fails, the task does not run, and none of
	// the constraints on tasks applies to it. Left at zero, it always holds.
	If Condition
	// Extra is added to the length, where that is for the search to decide. It must never be negative.
	Extra Int
}

// End returns the start plus the length, whether the task runs or not. So a [Max] of ends
// counts the tasks that do not run, and [Makespan] does not.
func (t Task) End() Int { return t.extended().Plus(Const(t.Length)) }

// extended returns the start plus the extra length.
func (t Task) extended() Int {
	if t.Extra == (Int{}) {
		return t.Start
	}
	return t.Start.Plus(t.Extra)
}

// Before returns the condition that t has ended when u starts. It also holds if either
// task does not run.
func (t Task) Before(u Task) Condition {
	ways := []Condition{u.Start.Minus(t.extended()).AtLeast(t.Length)}
	for _, runs := range []Condition{t.If, u.If} {
		if runs.node != nil {
			ways = append(ways, runs.Not())
		}
	}
	return Any(ways...)
}

// Makespan returns the time at which the last of the tasks that run has ended. One that does not
// run counts as ending at 0, and so the makespan of no tasks is 0.
func Makespan(tasks ...Task) Int {
	if len(tasks) == 0 {
		return Const(0)
	}
	ends := make([]Int, len(tasks))
	for i, t := range tasks {
		ends[i] = t.End()
		if t.If.node != nil {
			ends[i] = Element(HowMany(t.If), Const(0), ends[i])
		}
	}
	return Max(ends...)
}

// Alternatives adds a variable with the given name, which chooses one of several ways to do a job from
// some start: on one machine or another, or in one mode or another. The i-th way takes lengths[i], and has the value i.
//
// It returns the job as a whole, for [Task.Before] and [Makespan], and a task for each way, for the resources
// that it uses. The If of that holds just when its way is chosen.
func Alternatives(p *Problem, name string, start Int, lengths ...int) (whole Task, ways []Task) {
	if len(lengths) == 0 || slices.Min(lengths) < 0 {
		p.failTerm(name, fmt.Errorf("the alternatives have the lengths %v, want one or more, and none negative", lengths))
		return Task{}, make([]Task, len(lengths))
	}
	way := NewInt(p, name, 0, len(lengths)-1).Var(p, "")
	for i, length := range lengths {
		ways = append(ways, Task{Start: start, Length: length, If: way.OneOf(i)})
	}
	return Task{Start: start, Extra: IntOf(way, func(i int) int { return lengths[i] })}, ways
}

// NoOverlap wants no two of the tasks to run at once. It is a [Cumulative] in which the
// capacity and every demand are 1. A task of length 0 takes no time and conflicts with
// nothing, unlike under [Disjoint].
func NoOverlap(p *Problem, name string, weight Cost, tasks []Task) {
	Cumulative(p, name, weight, tasks, slices.Repeat([]int{1}, len(tasks)), 1)
}

// Cumulative has tasks share a resource, of which tasks[i] needs demands[i] units while
// it runs. It wants the tasks that run at any one time to need at most the capacity. It
// costs weight for each unit too many, in each unit of time. No length, demand or
// capacity may be negative.
func Cumulative(p *Problem, name string, weight Cost, tasks []Task, demands []int, capacity int) {
	l := p.forRule(name)
	if !l.ok(checkSizes("task", len(tasks), "demand", demands)) {
		return
	}
	var list jobList
	for i, t := range tasks {
		list.add(l, i, t, demands[i])
	}
	if f, err := constraint.NewCumulative(p.sizes(list.positions.Values), list.jobs, int64(capacity), weight); l.ok(err) {
		p.Add(name, f, list.positions.Values...)
	}
}

// Setups is a [NoOverlap] for a machine that must be set up between tasks. If tasks[b] is the next to run after
// tasks[a], it wants time(a, b) to pass from the end of the one to the start of the other. It costs weight for each
// unit of time that is lacking. A task of length 0 takes no part.
//
// Setups calls time for each two tasks, and does not keep it. No time may be negative.
func Setups(p *Problem, name string, weight Cost, tasks []Task, time func(a, b int) int) {
	const mostJobs = 1 << 12
	if !p.accepts(name, time != nil, true) {
		return
	}
	l := p.forRule(name)
	var list jobList
	for i, t := range tasks {
		list.add(l, i, t, 1)
	}
	if len(list.jobs) > mostJobs {
		l.ok(fmt.Errorf("its tasks make %d jobs, want at most %d; use routes", len(list.jobs), mostJobs))
		return
	}
	times := make([][]int64, len(list.jobs))
	for i, a := range list.tasks {
		times[i] = make([]int64, len(times))
		for j, b := range list.tasks {
			if a != b {
				times[i][j] = int64(time(a, b))
			}
		}
	}
	if f, err := constraint.NewSetups(p.sizes(list.positions.Values), list.jobs, times, weight); l.ok(err) {
		p.Add(name, f, list.positions.Values...)
	}
}

// checkSizes returns an error unless there are count amounts, and none is negative. Its
// strings are the words for the message.
func checkSizes(thing string, count int, amount string, amounts []int) error {
	if len(amounts) != count {
		return fmt.Errorf("there are %d %ss for %d %ss", len(amounts), amount, count, thing)
	}
	if i := slices.IndexFunc(amounts, func(n int) bool { return n < 0 }); i >= 0 {
		return fmt.Errorf("%s %d has the %s %d, want 0 or more", thing, i, amount, amounts[i])
	}
	return nil
}
