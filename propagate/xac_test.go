package propagate_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/propagate/propagatetest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestXACConforms(t *testing.T) {
	type options = propagate.XACOptions
	for name, plugin := range map[string]propagate.Plugin{
		"Vanilla":     propagate.XAC(options{}),
		"TP":          propagate.XAC(options{TreePruning: true, Iterations: 3, Damping: 0.5}),
		"OnOff":       propagate.XAC(options{OnOff: true}),
		"TP+OnOff":    propagate.XAC(options{TreePruning: true, OnOff: true}),
		"RP":          propagate.XAC(options{RadicalPruning: true}),
		"xAC*":        propagate.XAC(options{TreePruning: true, OnOff: true, RadicalPruning: true}),
		"printed TP":  propagate.XAC(options{ConvergencePruning: true}),
		"directional": propagate.XAC(options{Directional: true}),
		"after EDAC":  propagate.Chain(propagate.EDAC, propagate.XAC(options{TreePruning: true})),
	} {
		t.Run(name, func(t *testing.T) { propagatetest.Check(t, plugin, &propagatetest.Options{Problems: shapes()}) })
	}
}

// forests draws problems in which each function joins new variables to at most
// one old one.
func forests(t *rapid.T) *wcsp.Problem {
	p := wcsp.New()
	cost := rapid.SampledFrom([]wcsp.Cost{0, 0, 0, 1, 1, 2, 3, 7, 1 << 40, wcsp.Forbidden})
	add := func(scope ...int) {
		sizes, count := make([]int, len(scope)), 1
		for k, x := range scope {
			sizes[k] = p.Size(x)
			count *= sizes[k]
		}
		p.Add("", wcsp.Dense(sizes, rapid.SliceOfN(cost, count, count).Draw(t, "costs")), scope...)
	}
	for n := rapid.IntRange(1, 6).Draw(t, "variables"); p.NumVariables() < n; {
		var scope []int
		if old := rapid.IntRange(-1, p.NumVariables()-1).Draw(t, "old"); old >= 0 {
			scope = append(scope, old)
		}
		for range rapid.IntRange(1, 2).Draw(t, "new") {
			x := p.AddVariable("", rapid.IntRange(1, 4).Draw(t, "size"))
			scope = append(scope, x)
			add(x)
		}
		add(rapid.Permutation(scope).Draw(t, "scope")...)
	}
	return p
}

func TestMarginalsAreExactOnForests(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := forests(t)
		optimum, _ := wcsptest.Optimum(p)
		if optimum == wcsp.Forbidden {
			return
		}
		s := stateOf(t, p)
		want := make([][]wcsp.Cost, p.NumVariables())
		for x := range want {
			want[x] = slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, p.Size(x))
		}
		for assignment, cost := range wcsptest.Assignments(p) {
			for x, a := range assignment {
				if cost != wcsp.Forbidden {
					want[x][a] = min(want[x][a], (cost-optimum)*s.Unit())
				}
			}
		}
		damping := rapid.SampledFrom([]float64{0, 0.25}).Draw(t, "damping")
		got, err := propagate.Marginals(s, propagate.XACOptions{Damping: damping})
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Fatalf("error %v, and:\n%s", err, diff)
		}
	})
}

func TestTreePruningFinishesEveryForest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := forests(t)
		s := stateOf(t, p)
		xac := propagate.Chain(propagate.NC, propagate.XAC(propagate.XACOptions{TreePruning: true}))(s)
		got, assignment := wcsp.Forbidden, make([]int, p.NumVariables())
		if xac.Propagate() {
			if !propagate.As[propagate.Finisher](xac)[0].Finish(assignment) {
				t.Fatal("it was not finished")
			}
			got, _ = p.Evaluate(assignment)
		}
		if want, _ := wcsptest.Optimum(p); got != want {
			t.Fatalf("%v costs %d, want %d", assignment, got, want)
		}
	})
}

func TestOnOffSendsNoMessageBetweenABetterLeafAndAWorse(t *testing.T) {
	s := randomState(t.Context(), t, 6, 3)
	xac := propagate.XAC(propagate.XACOptions{OnOff: true})(s)
	sends := func() bool {
		xac.Propagate()
		before := s.Checks()
		xac.(propagate.ValueOrderer).BestValue(0)
		return s.Checks() > before
	}
	got := []bool{sends()}
	xac.(propagate.LeafWatcher).Leaf(true)
	got = append(got, sends())

	s.Mark()
	for x := range s.NumVariables() {
		s.Keep(x, 0, 0)
	}
	s.SetCutoff(1)
	if xac.Propagate() {
		t.Fatal("the assignment was below the cutoff")
	}
	s.Backjump()
	s.SetCutoff(wcsp.Forbidden)
	if got = append(got, sends()); !slices.Equal(got, []bool{true, false, true}) {
		t.Errorf("at the start, after a better leaf and after a worse one, it sent: %v", got)
	}
}

func TestRadicalPruningRemovesTheWorstValueOfTheNextVariable(t *testing.T) {
	s := randomState(t.Context(), t, 6, 4)
	xac := propagate.XAC(propagate.XACOptions{RadicalPruning: true})(s)
	xac.Propagate()
	s.Keep(0, 2, 2)
	marginals, err := propagate.Marginals(s, propagate.XACOptions{})
	if err != nil || !xac.Propagate() || !xac.Propagate() {
		t.Fatal("it failed: ", err)
	}
	for a, c := range marginals[1] {
		if !s.Has(1, a) && c != slices.Max(marginals[1]) || s.Remaining(1) != 3 {
			t.Fatalf("the marginals were %v, and it left %v", marginals[1], slices.Collect(s.Values(1)))
		}
	}
}
