package propagate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/softac-go/softac/wcsp"
)

// VACOptions adjust [VAC]. The zero value maintains it at every node.
type VACOptions struct {
	// RootOnly enforces VAC only while the State has no mark, that is, before
	// the search takes a decision. Chain it after a propagator for the rest.
	RootOnly bool
	// Epsilon is the least gain in the bound that counts as progress, in the
	// problem's integer costs. 0 means 0.01.
	Epsilon float64
}

// VAC returns a plug-in that enforces virtual arc consistency (definition
// 3.13): classical arc consistency on the values and tuples of cost 0 leaves
// every variable a value. Where it does not, VAC plans a sequence of moves, of
// fractional costs if need be, that raises the bound. That bound is usually
// well above EDAC's, and on a submodular problem it is the optimum.
//
// The gains can shrink for ever, so VAC is approximate: it takes the large
// costs first, and gives up after a run of gains below Epsilon. It takes far
// longer than EDAC at each node, and the usual way to use it is
//
//	Chain(EDAC, VAC(VACOptions{RootOnly: true}))
//
// Invalid options are reported by [State.Err], and so by the search.
func VAC(opts VACOptions) Plugin {
	return builtin(func(s *State) Propagator {
		if !(opts.Epsilon >= 0) {
			return s.refuse(fmt.Errorf("propagate: the VAC option Epsilon is %v, want 0 or more", opts.Epsilon))
		}
		epsilon := math.Ceil(cmp.Or(opts.Epsilon, defaultEpsilon) * float64(s.unit))
		return &vac{
			s: s, rootOnly: opts.RootOnly, epsilon: wcsp.Cost(min(epsilon, float64(wcsp.MaxTotal))),
			enforcedOn: s.NewCells(1), advice: make([]int, s.NumVariables()),
		}
	}).plugin
}

// refuse stops the State with an error, and returns a propagator that does nothing.
func (s *State) refuse(err error) Propagator {
	s.err, s.nextPoll = err, 0
	return Func(func() bool { return true })
}

const (
	defaultEpsilon = 0.01
	// One threshold is given up after so many gains below epsilon in a row,
	maxStalls = 10
	// or after so many iterations for each variable and function, whatever they
	// gain. Tiny costs next to huge ones could otherwise keep it going for ages.
	iterationsPerItem = 10
)

type vac struct {
	s        *State
	rootOnly bool
	epsilon  wcsp.Cost
	plan     *plan // made when first needed
	// enforcedOn holds how many values were left when VAC last ran. Until that
	// changes it does not run again, or a Chain would undo its giving up.
	enforcedOn Cells
	advice     []int // by variable: a value in the latest arc consistent Bool(P)
}

// Propagate implements Propagator.
func (v *vac) Propagate() bool {
	s := v.s
	if v.rootOnly && len(s.marks) > 0 {
		return true
	}
	values, ok := v.enforceNC()
	if !ok || values == v.enforcedOn.Get(0) {
		return ok
	}
	if v.plan == nil {
		v.plan = newPlan(s)
	}
	if v.plan.restart(1); v.wipeOut() != noVariable {
		for threshold := s.top - s.bound; threshold > v.epsilon && s.bound < s.top; threshold /= 2 {
			v.enforce(threshold)
		}
		v.enforce(1)
		values, ok = v.enforceNC()
	}
	v.enforcedOn.Set(0, values)
	return ok
}

// enforceNC returns how many values are left after it.
func (v *vac) enforceNC() (values int64, ok bool) {
	s := v.s
	for x := range s.NumVariables() {
		if !s.ProjectUnary(x) {
			return 0, false
		}
	}
	for x := range s.NumVariables() {
		for a := range s.variables[x].live.All {
			if s.Unary(x, a) >= s.top-s.bound {
				s.Remove(x, a)
			}
		}
		values += s.variables[x].size
	}
	return values, s.bound < s.top
}

// enforce repeats the three phases, with costs below the threshold taken for 0.
func (v *vac) enforce(threshold wcsp.Cost) {
	s := v.s
	if s.bound >= s.top || s.Err() != nil {
		return
	}
	v.plan.restart(threshold)
	stalls := 0
	for range iterationsPerItem * (s.NumVariables() + s.NumFunctions()) {
		x := v.wipeOut()
		if x == noVariable {
			return
		}
		gain := v.plan.raise(x)
		if stalls++; gain >= v.epsilon {
			stalls = 0
		}
		if gain == 0 || stalls == maxStalls || s.bound >= s.top {
			return
		}
	}
}

// wipeOut is the first phase. If it wipes nothing out, the values that survive
// are the best guess at a solution.
func (v *vac) wipeOut() int {
	x := v.plan.enforce()
	if x == noVariable {
		for y := range v.advice {
			v.advice[y] = v.plan.domains[y].alive.First()
		}
	}
	return x
}

// BestValue implements ValueOrderer.
func (v *vac) BestValue(x int) int {
	if a := v.advice[x]; v.s.variables[x].zero.Has(a) {
		return a
	}
	return -1
}
