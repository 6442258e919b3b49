package instance

import (
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A reader builds an instance, and keeps track of the constraints that it covers.
type reader struct {
	*Instance
	watch       *halt.Watch
	uses        *model.Uses // of the model's own variables and constraints
	sizes       []int
	constraints []model.Constraint
	covered     []bool // by constraint
	claimed     []bool // by variable of the model: whether it has a part in the routes
	clocks      []clock
}

// A term is the index of a variable's value plus an offset, or with None the offset alone.
type term struct {
	x      int
	offset int64
}

// Read returns the largest routing problem in a model, or nil if it has none.
func Read(m *model.Model, watch *halt.Watch) *Instance {
	main := None
	for i := range m.Constraints {
		watch.Count(1)
		c := &m.Constraints[i]
		if (c.Fleet() != nil || c.IsHardCircuit()) && (main == None || len(c.Scope) > len(m.Constraints[main].Scope)) {
			main = i
		}
	}
	if main == None {
		return nil
	}
	r := &reader{
		Instance: &Instance{Constant: m.Constant, Floor: m.Floor(), ModelVariables: len(m.Sizes)}, watch: watch, uses: m.Uses(watch),
		sizes: slices.Clip(m.Sizes), constraints: slices.Clip(m.Constraints), covered: make([]bool, len(m.Constraints)), claimed: make([]bool, len(m.Sizes)),
	}
	r.covered[main] = true
	read := r.readCircuit
	if m.Constraints[main].Fleet() != nil {
		read = r.readFleet
	}
	if r.Floor == model.Forbidden || !read(&m.Constraints[main]) || !r.classify() {
		return nil
	}
	r.Rest = &model.Model{Sizes: r.sizes, Top: model.Forbidden}
	for i, c := range r.constraints {
		watch.Count(1)
		if !r.covered[i] {
			r.Rest.Constraints = append(r.Rest.Constraints, c)
		}
	}
	return r.Instance
}

// claim returns a variable to play a part in the routes. That is x, or if x has a part already, a new
// variable that must equal it.
func (r *reader) claim(x int) int {
	if x == None {
		return None
	}
	if !r.claimed[x] {
		r.claimed[x] = true
		return x
	}
	y, size := len(r.sizes), r.sizes[x]
	difference := constraint.Index(0, 0).Minus(constraint.Index(1, 0))
	equal, _ := constraint.NewBounded([]int{size, size}, difference, constraint.Span{}, constraint.Near, model.Forbidden) // its numbers are small
	r.sizes, r.covered = append(r.sizes, size), append(r.covered, false)
	r.constraints = append(r.constraints, model.NewConstraint(equal, []int{x, y}, model.NoTerm))
	return y
}

// on yields the model's constraints on a variable that are not yet covered.
func (r *reader) on(x int) iter.Seq2[int32, *model.Constraint] {
	return func(yield func(int32, *model.Constraint) bool) {
		if x >= r.ModelVariables {
			return
		}
		for _, i := range r.uses.Of(x) {
			r.watch.Count(1)
			if !r.covered[i] && !yield(i, &r.constraints[i]) {
				return
			}
		}
	}
}

// unary yields those that are on it alone.
func (r *reader) unary(x int) iter.Seq2[int32, *model.Constraint] {
	return func(yield func(int32, *model.Constraint) bool) {
		for i, c := range r.on(x) {
			if len(c.Scope) != 1 {
				continue
			}
			r.watch.Count(min(r.sizes[x], 1<<14))
			if !yield(i, c) {
				return
			}
		}
	}
}

// readArcs gives the nodes their variables, and takes the costs on those. The layout must know its values.
func (r *reader) readArcs(next []int, mileages []*constraint.Mileage) {
	r.Never = 1 << 61 / Cost(3*len(next)+8)
	own := make([]costs, len(next))
	for node, x := range next {
		var floor Cost
		r.next = append(r.next, r.claim(x))
		own[node], floor = r.takeCosts(r.next[node], node)
		r.Floor -= floor
	}
	in := r.Instance
	r.Arcs.at = func(from, to int32) Cost {
		a := in.value(from, to)
		if a == None {
			return in.Never
		}
		cost := own[from].at(a)
		for _, f := range mileages {
			cost = arith.Add(cost, f.Step(int(from), a))
		}
		if cost == model.Forbidden {
			return in.Never
		}
		return cost
	}
	r.Idle = slices.Repeat([]Cost{3 * r.Never}, r.Stops)
}
