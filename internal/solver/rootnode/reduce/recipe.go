package reduce

import (
	"errors"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// A Recipe is the stages of a reduction as plain data. It says what each variable
// became, not which rule chose that, so it means the same in every release. Its
// encoding is part of the format of checkpoints.
type Recipe struct {
	// Sizes are those of the last network's variables.
	Sizes  []int
	stages []stage // whose buckets have only their variables
}

// A slot's code is these flags, plus slotStep times the step from the last slot's variable.
const (
	isSource = 1 << iota
	hasMap
	slotStep
)

// Recipe returns the encoding of the stages so far.
func (r *Reduction) Recipe() []byte {
	var w pack.Writer
	for _, s := range r.stages {
		w.Number(s.top)
		w.Int(len(s.sizes))
		last := 0
		for x, slot := range s.slots {
			code := (slot.Var - last) * slotStep
			if last = slot.Var; slot.Var != tuple.Fixed && s.source[slot.Var] == x {
				code |= isSource
			}
			if slot.Map == nil {
				w.Int(code)
			} else {
				w.Int(code | hasMap)
				pack.List(&w, slot.Map)
			}
		}
		w.Int(len(s.buckets))
		for _, e := range s.buckets {
			w.Int(e.x)
		}
	}
	return w.Bytes
}

// Opening returns the encoding of the one stage that presolve amounts to, or nil if that removed
// no variable. A derived variable counts as eliminated, since it has its best value given the rest.
func Opening(sizes []int, presolved *presolve.Result) []byte {
	if !presolved.Renumbers() {
		return nil
	}
	s := stage{slots: make([]tuple.Slot, len(sizes)), top: model.Clamp(wcsp.Forbidden)}
	for x, size := range sizes {
		switch fate, value := presolved.Fate(x); fate {
		case presolve.Kept:
			s.slots[x] = tuple.Slot{Var: len(s.sizes)}
			s.sizes, s.source = append(s.sizes, size), append(s.source, x)
		case presolve.Fixed:
			s.slots[x] = tuple.Fix([]int{value})
		case presolve.Derived:
			s.slots[x], s.buckets = tuple.Fix(nil), append(s.buckets, eliminated{x: x})
		}
	}
	return (&Reduction{stages: []stage{s}}).Recipe()
}

// ReadRecipe decodes a recipe that starts from variables of some sizes.
func ReadRecipe(b []byte, sizes []int) (*Recipe, error) {
	recipe := &Recipe{Sizes: sizes}
	r := pack.NewReader(b)
	for r.More() {
		s := readStage(r, recipe.Sizes)
		recipe.Sizes, recipe.stages = s.sizes, append(recipe.stages, s)
	}
	if !r.OK() {
		return nil, errors.New("its reduction does not fit the problem")
	}
	return recipe, nil
}

func readStage(r *pack.Reader, old []int) stage {
	s := stage{top: r.Number(-4*wcsp.MaxTotal, 4*wcsp.MaxTotal), slots: make([]tuple.Slot, len(old))}
	s.sizes = make([]int, r.Int(0, len(old)))
	s.source = slices.Repeat([]int{None}, len(s.sizes))
	last := 0
	for x, size := range old {
		code := r.Int((tuple.Fixed-last)*slotStep, (len(s.sizes)-last)*slotStep-1)
		last += code &^ (slotStep - 1) / slotStep
		if s.slots[x].Var = last; code&hasMap != 0 {
			s.slots[x].Map = pack.ReadList(r, 0, size-1)
			size = len(s.slots[x].Map)
		}
		if last == tuple.Fixed {
			r.Require(len(s.slots[x].Map) == 1)
			continue
		}
		r.Require(s.sizes[last] == 0 || s.sizes[last] == size)
		if s.sizes[last] = size; code&isSource != 0 {
			s.source[last] = x
		}
	}
	for _, x := range pack.ReadList(r, 0, len(old)-1) {
		r.Require(r.OK() && s.slots[x].Var == tuple.Fixed)
		s.buckets = append(s.buckets, eliminated{x: x})
	}
	r.Require(!slices.Contains(s.sizes, 0))
	return s
}

// LiftsDecisions reports whether LiftDecision will work once the recipe has been followed.
func (recipe *Recipe) LiftsDecisions() bool {
	return !slices.ContainsFunc(recipe.stages, func(s stage) bool { return slices.Contains(s.source, None) })
}

// Follow repeats a recipe on a new reduction, and then freezes the given variables of
// the result. It reports false if it was stopped, or if a variable can no longer be
// eliminated because one of its functions is stored in another way.
func (r *Reduction) Follow(recipe *Recipe, frozen []bool) bool {
	for _, s := range recipe.stages {
		r.Tighten(s.top)
		n := r.Network
		if len(s.buckets) > 0 {
			e := newEliminator(n)
			for _, bucket := range s.buckets {
				if r.stopped() || e.gone[bucket.x] || !e.isCheap(bucket.x, mostNeighbours) {
					return false
				}
				e.eliminate(bucket.x)
			}
			n = e.finish(&s)
		}
		if r.apply(n, s); r.err != nil {
			return false
		}
	}
	r.frozen, r.followed = frozen, len(r.stages)
	return true
}

// Loosen returns open nodes of the last network in the variables of the first. Each
// keeps its bound, and holds all that it held. It may hold more: a decision on a
// clique says of the members only what it says of each alone.
func (recipe *Recipe) Loosen(open []run.Node[wcsp.Cost]) []run.Node[wcsp.Cost] {
	open = slices.Clone(open)
	for _, s := range slices.Backward(recipe.stages) {
		members := map[int][]int{}
		for x, slot := range s.slots {
			if slot.Var != tuple.Fixed && s.source[slot.Var] == None {
				members[slot.Var] = append(members[slot.Var], x)
			}
		}
		for i, node := range open {
			var decisions []run.Decision
			for _, d := range node.Decisions {
				if s.source[d.Var] != None {
					decisions = s.appendLifted(decisions, d)
				}
				for _, x := range members[d.Var] {
					if a := s.forced(x, d); a != None {
						decisions = append(decisions, run.Decision{Var: x, Value: a})
					}
				}
			}
			open[i].Decisions = decisions
		}
	}
	return open
}

// appendLifted appends what a decision says of its variable's source. If the values
// have been put in another order, a range of them is no range there.
func (s *stage) appendLifted(decisions []run.Decision, d run.Decision) []run.Decision {
	values := s.slots[s.source[d.Var]].Map
	if d.Op <= run.NotEqual || slices.IsSorted(values) {
		return append(decisions, s.liftDecision(d))
	}
	for a := range values {
		if !d.Allows(a) {
			decisions = append(decisions, s.liftDecision(run.Decision{Var: d.Var, Value: a, Op: run.NotEqual}))
		}
	}
	return decisions
}

// forced returns the one value that a decision on its slot's variable leaves x, or None.
func (s *stage) forced(x int, d run.Decision) int {
	only := None
	for a := range s.sizes[d.Var] {
		if !d.Allows(a) {
			continue
		}
		value := s.slots[x].Value(a)
		if only != None && only != value {
			return None
		}
		only = value
	}
	return only
}
