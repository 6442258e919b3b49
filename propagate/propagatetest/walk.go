package propagatetest

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// A choice is raw material for one step of a walk. Its numbers are taken modulo
// whatever is open then, so any list of choices suits any problem.
type choice struct{ kind, variable, value int }

// GoString keeps rapid's log of the draw short.
func (c choice) GoString() string { return fmt.Sprintf("{%d %d %d}", c.kind, c.variable, c.value) }

// The kinds of choice.
const (
	assign   = iota // mark, and give a variable a value
	exclude         // mark, and take a value from it
	refute          // backjump, and take a value away without a mark
	tighten         // lower the cutoff, and assign
	retry           // backjump, and make the last decision again
	double          // mark, and make two decisions before propagating
	halve           // mark, and keep the lower values
	abandon         // cancel the context, and assign
	numKinds = abandon + 1
)

var choices = rapid.Custom(func(t *rapid.T) choice {
	number := rapid.IntRange(0, 63)
	return choice{rapid.IntRange(0, 3*numKinds-2).Draw(t, "kind"), number.Draw(t, "variable"), number.Draw(t, "value")}
})

// A step is what happens to the State between two calls of Propagate.
type step struct {
	mark, cancel bool
	cutoff       wcsp.Cost
	removals     [][2]int // variable and value
}

// A walker drives one propagator as a search would.
type walker struct {
	checker
	s          *propagate.State
	propagator propagate.Propagator
	sound      bool
	cancel     context.CancelFunc
	outcomes   []outcome // of the problem, the cheapest first

	alive      bool
	cutoff     wcsp.Cost
	path       []step // the steps in force
	marks      []mark
	backjumped bool
	log        []string
}

type mark struct {
	depth int // in the path
	state snapshot
}

func (c checker) newWalker(ctx context.Context, p *wcsp.Problem) (*walker, error) {
	ctx, cancel := context.WithCancel(ctx)
	s, err := propagate.NewState(ctx, p)
	if err != nil {
		cancel()
		return nil, err
	}
	w := &walker{checker: c, s: s, cancel: cancel, cutoff: wcsp.Forbidden, outcomes: outcomes(s)}
	if w.propagator = c.plugin(s); w.propagator == nil {
		cancel()
		return nil, errors.New("the plug-in returned a nil Propagator")
	}
	w.sound = !unsound(w.propagator)
	return w, nil
}

// walk propagates at the root and after each choice, and returns the first fault.
func (c checker) walk(ctx context.Context, p *wcsp.Problem, choices []choice) error {
	w, err := c.newWalker(ctx, p)
	if err != nil {
		return err
	}
	defer w.cancel()
	err = w.take(step{cutoff: w.cutoff})
	for i := 0; i < len(choices) && err == nil && w.s.Err() == nil; i++ {
		err = w.follow(choices[i])
	}
	if err == nil {
		return nil
	}
	if w.backjumped && c.passes(ctx, p, w.path) {
		err = fmt.Errorf("%w\nthe same steps pass without those that were undone, so the propagator may keep state across a Backjump; keep it in Cells", err)
	}
	return fmt.Errorf("%w\nafter:\n\t%s", err, strings.Join(w.log, "\n\t"))
}

// passes reports whether a new propagator takes the steps without a fault.
func (c checker) passes(ctx context.Context, p *wcsp.Problem, path []step) bool {
	w, err := c.newWalker(ctx, p)
	if err != nil {
		return false
	}
	defer w.cancel()
	for i, st := range path {
		if i > 0 && !w.alive || w.take(st) != nil {
			return false
		}
	}
	return true
}

func (w *walker) follow(c choice) error {
	kind := c.kind % numKinds
	var undone *step
	if kind == refute || kind == retry || !w.alive || len(open(w.s)) == 0 {
		if len(w.marks) > 0 {
			last := w.path[w.marks[len(w.marks)-1].depth]
			undone = &last
			if err := w.backjump(); err != nil {
				return err
			}
		}
	}
	open := open(w.s)
	if !w.alive || len(open) == 0 {
		return nil
	}
	st := step{mark: kind != refute, cancel: kind == abandon, cutoff: w.cutoff}
	st.removals = decision(w.s, kind, open[c.variable%len(open)], c.value)
	switch {
	case kind == retry && undone != nil:
		st.removals = undone.removals
	case kind == double && len(open) > 1:
		st.removals = append(st.removals, decision(w.s, c.value%2, open[(c.variable+1)%len(open)], c.value/2)...)
	case kind == tighten:
		if o := w.outcomes[c.value%len(w.outcomes)]; o.cost < w.s.Top() {
			st.cutoff = w.s.ProblemCost(o.cost)
		}
	}
	return w.take(st)
}

// decision returns some, but not all, of the values of x.
func decision(s domains, kind, x, n int) (removals [][2]int) {
	for a := range s.Values(x) {
		removals = append(removals, [2]int{x, a})
	}
	n %= len(removals)
	switch kind {
	case exclude, refute:
		return removals[n : n+1]
	case halve:
		return removals[len(removals)/2:]
	}
	return slices.Delete(removals, n, n+1)
}

func (w *walker) take(st step) error {
	var calls []string
	if st.mark {
		w.marks = append(w.marks, mark{len(w.path), photograph(w.s)})
		w.s.Mark()
		calls = append(calls, "Mark()")
	}
	w.path, w.alive = append(w.path, st), true
	for _, r := range st.removals {
		w.alive = w.s.Remove(r[0], r[1]) && w.alive
		calls = append(calls, fmt.Sprintf("Remove(%d, %d)", r[0], r[1]))
	}
	if st.cutoff != w.cutoff {
		w.cutoff = st.cutoff
		w.s.SetCutoff(st.cutoff)
		calls = append(calls, fmt.Sprintf("SetCutoff(%d)", st.cutoff))
	}
	if st.cancel {
		w.cancel()
		calls = append(calls, "cancel()")
	}
	if w.alive = w.alive && w.s.Bound() < w.s.Top(); !w.alive {
		w.log = append(w.log, strings.Join(calls, "; "))
		return nil
	}
	w.log = append(w.log, strings.Join(append(calls, "Propagate()"), "; "))
	return w.propagate()
}

func (w *walker) backjump() error {
	m := w.marks[len(w.marks)-1]
	w.marks, w.path = w.marks[:len(w.marks)-1], w.path[:m.depth]
	w.s.Backjump()
	w.alive, w.backjumped, w.log = true, true, append(w.log, "Backjump()")
	if !photograph(w.s).equal(m.state) {
		return errors.New("state not restored: Backjump did not return to the Mark; does the propagator leave a Mark of its own?")
	}
	return nil
}
