package propagatetest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/semiring/semiringtest"
)

// OptionsOf adapt [CheckOf] to a propagator. The zero value works.
type OptionsOf[V any] struct {
	// Holds, if not nil, returns an error if the state lacks the consistency that the propagator
	// promises. It is called after each propagation that succeeds, and must not change the state.
	Holds func(*propagate.StateOf[V]) error

	// NoFixpoint says that the propagator may stop with moves left to make.
	NoFixpoint bool
}

// CheckOf checks a fair structure and a plug-in together. For a valuation structure, pass
// semiring.FromValuation of it. values draws valuations, as for package semiringtest.
//
// It first checks the structure's laws. It then runs the plug-in on random tables of those values,
// and on random weighted problems whose costs are mapped to them, under random decisions, cutoffs and
// backjumps, and then inside a search. It fails the test, with the simplest case that
// pgregory.net/rapid can find, unless
//
//   - each move is an equivalence-preserving transformation: after it, every remaining assignment
//     has the valuation that it had, and nothing has given away more than it had;
//   - no optimum is pruned: for each assignment that would be a new solution, one as good remains;
//   - a fixpoint is reached: a second call neither raises the bound nor removes a value;
//   - a [propagate.ValueOrderer] names remaining values;
//   - the search finds and proves the optimum, or in a partial order the front.
//
// A propagator that is [propagate.Unsound] may prune anything, and need not reach a fixpoint.
// opts may be nil.
func CheckOf[V any](t rapid.TB, s semiring.CSemiring[V], values *rapid.Generator[V], plugin propagate.PluginOf[V], opts *OptionsOf[V]) {
	t.Helper()
	if _, fair := s.(semiring.Divider[V]); !fair || values == nil || plugin == nil {
		t.Fatal("propagatetest: CheckOf needs a fair structure, a generator of its values and a plug-in")
		return
	}
	semiringtest.Check(t, s, values)
	if t.Failed() {
		return
	}
	c, problems := checkerOf[V]{*cmp.Or(opts, &OptionsOf[V]{}), s, plugin}, problemsOf(s, values)
	sound := true
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		var err error
		sound, err = c.walk(ctx, problems.Draw(t, "problem"), rapid.SliceOfN(choices, 0, 20).Draw(t, "choices"))
		if err != nil {
			t.Fatal(err)
		}
	})
	if t.Failed() { // a walk says more of the cause than a search would
		return
	}
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		if err := c.solve(ctx, problems.Draw(t, "problem"), sound, searchOptions(t)); err != nil {
			t.Fatalf("wrong answer inside search: %v", err)
		}
	})
}

type checkerOf[V any] struct {
	OptionsOf[V]
	order  semiring.CSemiring[V]
	plugin propagate.PluginOf[V]
}

func (c checkerOf[V]) asGood(a, b V) bool { return c.order.Better(a, b) || c.order.Equal(a, b) }

// solve compares the front that a search finds, which in a total order is the optimum, with brute force.
func (c checkerOf[V]) solve(ctx context.Context, p problemOf[V], sound bool, o search.Options) error {
	got, err := p.front(ctx, &search.OptionsOf[V]{PropagatorOf: c.plugin, Workers: 1, VarOrder: o.VarOrder, ValueOrder: o.ValueOrder, SplitAbove: o.SplitAbove})
	if err != nil {
		return err
	}
	proved := got.Status == search.Optimal || got.Status == search.Infeasible
	if got.Reason != search.Completed || sound && !proved {
		return fmt.Errorf("the search ended %v (%v)", got.Status, got.Reason)
	}
	for _, o := range p.outcomes {
		if proved && !slices.ContainsFunc(got.Solutions, func(s search.Solution[V]) bool { return c.asGood(s.Cost, o.value) }) {
			return fmt.Errorf("%v is worth %v, but the search ended %v with %v", o.assignment, o.value, got.Status, got.Solutions)
		}
	}
	return nil
}
