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
}

// End returns the start plus the length, whether the task runs or not. So a [Max] of ends
// counts the tasks that do not run: use [Task.Before] to bound only those that do.
func (t Task) End() Int { return t.Start.Plus(Const(t.Length)) }

// Before returns the condition that t has ended when u starts. It also holds if either
// task does not run.
func (t Task) Before(u Task) Condition {
	ways := []Condition{u.Start.Minus(t.Start).AtLeast(t.Length)}
	for _, runs := range []Condition{t.If, u.If} {
		if runs.node != nil {
			ways = append(ways, runs.Not())
		}
	}
	return Any(ways...)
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
	var jobs []constraint.Job
	var positions constraint.Numbering[int]
	for i, t := range tasks {
		if t.Length < 0 {
			l.ok(fmt.Errorf("task %d has the length %d, want 0 or more", i, t.Length))
		}
		if t.Length <= 0 || demands[i] == 0 {
			continue
		}
		x, offset := l.variable(l.form(t.Start.tree()))
		job := constraint.Job{Start: positions.Of(x), Offset: offset, Length: int64(t.Length), Demand: int64(demands[i])}
		if t.If.node != nil {
			runs := l.literal(t.If)
			job.If = []constraint.Condition{constraint.Is(positions.Of(runs.Var), runs.Value)}
		}
		jobs = append(jobs, job)
	}
	if f, err := constraint.NewCumulative(p.sizes(positions.Values), jobs, int64(capacity), weight); l.ok(err) {
		p.Add(name, f, positions.Values...)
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
