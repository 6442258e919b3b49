package wcsp

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// A jobList has tasks as jobs, whose lengths are constant.
type jobList struct {
	jobs      []constraint.Job
	tasks     []int // by job
	positions constraint.Numbering[int]
}

// add adds task i. One with an extra length becomes a job for each length that it can have, or if
// those are many, a row of jobs for the binary digits of that.
func (list *jobList) add(l lowering, i int, t Task, demand int) {
	const mostLengths = 16
	form := l.form(t.Extra.tree())
	span := form.Span(l.Size)
	switch {
	case t.Length < 0:
		l.ok(fmt.Errorf("task %d has the length %d, want 0 or more", i, t.Length))
	case span.Low < 0 || span.High > int64(math.MaxInt-t.Length):
		l.ok(fmt.Errorf("task %d has an extra length from %d to %d, want 0 or more that fits an int", i, span.Low, span.High))
	}
	if l.err != nil || demand == 0 {
		return
	}
	add := func(start Int, length int64, conditions ...Condition) {
		if length > 0 {
			list.addJob(l, i, start, constraint.Job{Length: length, Demand: int64(demand)}, append(conditions, t.If))
		}
	}
	if extras := l.numbersOf(form, mostLengths); len(extras) > 1 {
		for _, extra := range extras {
			add(t.Start, int64(t.Length)+extra, t.Extra.Is(int(extra)))
		}
		return
	}
	add(t.Start, int64(t.Length)+span.Low)
	start, rest := t.Start.Plus(Const(t.Length+int(span.Low))), t.Extra.Minus(Const(int(span.Low)))
	for digit := bits.Len64(uint64(span.High-span.Low)) - 1; digit >= 0; digit-- {
		isSet := rest.AtLeast(1 << digit)
		add(start, 1<<digit, isSet)
		part := HowMany(isSet).Times(1 << digit)
		start, rest = start.Plus(part), rest.Minus(part)
	}
}

// addJob adds one of task i, which runs if all the conditions hold.
func (list *jobList) addJob(l lowering, i int, start Int, job constraint.Job, conditions []Condition) {
	x, offset := l.variable(l.form(start.tree()))
	job.Start, job.Offset = list.positions.Of(x), offset
	for _, c := range conditions {
		if c.node != nil {
			runs := l.literal(c)
			job.If = append(job.If, constraint.Is(list.positions.Of(runs.Var), runs.Value))
		}
	}
	list.jobs, list.tasks = append(list.jobs, job), append(list.tasks, i)
}

// numbersOf returns those that a form may have, in order, or nil if they might be more than so many.
func (l lowering) numbersOf(form constraint.Form, most int) (numbers []int64) {
	if x := only(form); x >= 0 && l.spellable(form) {
		for a := range l.Size(x) {
			numbers = append(numbers, number(form, a))
		}
	} else if span := form.Span(l.Size); span.High-span.Low < int64(most) {
		for n := span.Low; n <= span.High; n++ {
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	numbers = slices.Compact(numbers)
	if len(numbers) > most {
		return nil
	}
	return numbers
}
