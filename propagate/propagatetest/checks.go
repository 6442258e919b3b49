package propagatetest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// propagate calls the propagator, and checks all that it promises.
func (w *walker) propagate() error {
	s, before, top := w.s, w.cheapest(), w.s.Top()
	w.alive = w.propagator.Propagate() && s.Bound() < s.Top()
	switch err := s.Err(); {
	case err != nil && !errors.Is(err, context.Canceled):
		return fmt.Errorf("no fixpoint reached: Propagate ended with: %w", err)
	case s.Top() != top:
		return fmt.Errorf("the propagator moved the top from %d to %d", top, s.Top())
	}
	if w.alive {
		if err := w.checkCosts(); err != nil {
			return fmt.Errorf("costs not preserved: %w", err)
		}
	}
	if err := w.checkOptimum(before); err != nil || !w.alive || s.Err() != nil {
		return err
	}
	if w.Holds != nil {
		if err := w.Holds(s); err != nil {
			return fmt.Errorf("the promised consistency does not hold: %w", err)
		}
	}
	if err := w.checkAdvice(); err != nil {
		return err
	}
	if w.sound && !w.NoFixpoint {
		if err := w.checkFixpoint(); err != nil {
			return fmt.Errorf("no fixpoint reached: %w", err)
		}
	}
	w.reportLeaf()
	return nil
}

// cheapest returns the best assignment that remains, or one of cost Forbidden
// if none is below the top.
func (w *walker) cheapest() outcome {
	for _, o := range w.outcomes {
		if o.cost < w.s.Top() && remains(w.s, o.assignment) {
			return o
		}
	}
	return outcome{cost: wcsp.Forbidden}
}

func (w *walker) checkCosts() error {
	s := w.s
	for x := range s.NumVariables() {
		if s.Remaining(x) == 0 {
			return fmt.Errorf("variable %d has no value left, but Propagate returned true", x)
		}
	}
	for f := range s.NumFunctions() {
		for t := range tuples(s, s.Scope(f)) {
			if c := s.Cost(f, t...); c < 0 {
				return fmt.Errorf("the function on %v gave away more than it had: %v now costs %d (the unit is %d)", s.Scope(f), t, c, s.Unit())
			}
		}
	}
	for _, o := range w.outcomes {
		if !remains(s, o.assignment) {
			continue
		}
		if now := total(s, o.assignment); min(now, s.Top()) != min(o.cost, s.Top()) {
			return fmt.Errorf("%v cost %d, and now costs %d (the unit is %d)", o.assignment, o.cost, now, s.Unit())
		}
	}
	return nil
}

func (w *walker) checkOptimum(before outcome) error {
	if !w.sound || before.cost == wcsp.Forbidden {
		return nil
	}
	best := fmt.Sprintf("%v, which costs %d", before.assignment, w.s.ProblemCost(before.cost))
	switch {
	case !w.alive:
		return fmt.Errorf("optimum pruned: Propagate failed, though a better solution remained: %s", best)
	case w.cheapest().cost != before.cost:
		return fmt.Errorf("optimum pruned: nothing is left that is as good as %s", best)
	case w.s.Bound() > before.cost:
		return fmt.Errorf("unsound bound: %d is past %s", w.s.ProblemCost(w.s.Bound()), best)
	}
	return nil
}

func (w *walker) checkAdvice() error {
	s := w.s
	for _, orderer := range propagate.As[propagate.ValueOrderer](w.propagator) {
		for _, x := range open(w.s) {
			if a := orderer.BestValue(x); a != -1 && !has(s, x, a) {
				return fmt.Errorf("BestValue(%d) is %d, which is not a remaining value", x, a)
			}
		}
	}
	for _, finisher := range propagate.As[propagate.Finisher](w.propagator) {
		assignment := slices.Repeat([]int{-1}, s.NumVariables())
		if !finisher.Finish(assignment) {
			continue
		}
		if !remains(s, assignment) {
			return fmt.Errorf("the Finisher gave %v, which is not made of remaining values", assignment)
		}
		if best := w.cheapest(); w.sound && best.cost != wcsp.Forbidden && total(s, assignment) != best.cost {
			return fmt.Errorf("the Finisher gave %v, but %v is cheaper", assignment, best.assignment)
		}
	}
	return nil
}

// checkFixpoint tries a new propagator too, since one that overlooks a change
// overlooks it the second time as well.
func (w *walker) checkFixpoint() error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	clone := w.s.Clone(ctx)
	if more := findsMore(w.s, w.propagator); more != "" {
		return fmt.Errorf("a second call %s", more)
	}
	if more := findsMore(clone, w.plugin(clone)); more != "" {
		return fmt.Errorf("a new propagator on a copy of the State %s", more)
	}
	return nil
}

// findsMore propagates, and describes any progress that a search would notice.
func findsMore(s *propagate.State, p propagate.Propagator) string {
	before := photograph(s)
	if !p.Propagate() {
		return "fails"
	}
	after := photograph(s)
	if from, to := s.ProblemCost(before.bound), s.ProblemCost(after.bound); from != to {
		return fmt.Sprintf("moves the bound from %d to %d", from, to)
	}
	for x := range before.domains {
		if !slices.Equal(before.domains[x], after.domains[x]) {
			return fmt.Sprintf("narrows variable %d from %v to %v", x, before.domains[x], after.domains[x])
		}
	}
	return ""
}

// reportLeaf tells the watchers of a full assignment.
func (w *walker) reportLeaf() {
	if len(open(w.s)) == 0 {
		improved := w.cheapest().cost != wcsp.Forbidden
		for _, watcher := range propagate.As[propagate.LeafWatcher](w.propagator) {
			watcher.Leaf(improved)
		}
	}
}
