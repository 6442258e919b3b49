package engine

import (
	"context"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

const (
	// A problem of fewer than leastMended terms is set up about as soon as a part of it is.
	leastMended = 1 << 10
	// A part frees at most one in mendedShare of the variables that are not derived.
	mendedShare = 4
	// The search of a part ends after mendEffort, or after polishEffort once it has a solution.
	mendEffort, polishEffort = 1 << 25, 1 << 21
	// A constraint on up to smallScope variables is blamed on them all, and makes them neighbours.
	smallScope = 4
	// A larger one is asked which to blame, if they have at most mostProbed values in all.
	mostProbed = 1 << 20
)

// Mend returns a solution of p that is near settings.Start, or nil if it finds none soon. It is for a
// start that a change has broken in a few places, and costs far less than setting up the whole problem.
//
// It frees the variables of the broken constraints and those that the start lacks, fixes all others,
// and solves that part. If the part has no solution, it tries again with their neighbours freed too.
func Mend(ctx context.Context, p *wcsp.Problem, settings Settings) []int {
	if len(p.Terms()) < leastMended || settings.Techniques&solver.Neighbourhoods == 0 || settings.needsTree() {
		return nil
	}
	return mend(ctx, p, settings, mendedShare)
}

func mend(ctx context.Context, p *wcsp.Problem, settings Settings, share int) []int {
	whole, err := model.New(ctx, p)
	if err != nil {
		return nil
	}
	book := rulebook.Of(p)
	m := &mender{whole: whole, start: p.Complete(settings.Start), inputs: book.Inputs(len(whole.Sizes)), isFree: make([]bool, len(whole.Sizes))}
	m.room = (len(whole.Sizes) - len(book.Recipes)) / share
	m.freeFaults(ctx)
	for attempt := 0; attempt < 2 && m.room >= 0 && m.decisions != nil && ctx.Err() == nil; attempt++ {
		if solution := m.solve(ctx, book.Recipes, settings); solution != nil && whole.Total(solution) != wcsp.Forbidden {
			return solution
		}
		m.freeNeighbours()
	}
	return nil
}

type mender struct {
	whole  *model.Model
	start  []int
	inputs [][]int // by variable; nil unless it is derived

	isFree    []bool
	decisions []int // the free variables that are not derived
	room      int   // how many more there may be; negative once there are too many
}

// free frees a variable, or those that it is derived from.
func (m *mender) free(x int) {
	if m.isFree[x] || m.room < 0 {
		return
	}
	m.isFree[x] = true
	if m.inputs[x] == nil {
		m.decisions, m.room = append(m.decisions, x), m.room-1
	}
	for _, y := range m.inputs[x] {
		m.free(y)
	}
}

// freeFaults frees the variables that have no value, and those that are to blame for a broken constraint.
func (m *mender) freeFaults(ctx context.Context) {
	for x, a := range m.start {
		if a == wcsp.Unassigned && m.inputs[x] == nil {
			m.free(x)
		}
	}
	var values []int
	for i := 0; i < len(m.whole.Constraints) && m.room >= 0 && ctx.Err() == nil; i++ {
		c := &m.whole.Constraints[i]
		values = tuple.Gather(values[:0], m.start, c.Scope)
		if slices.Contains(values, wcsp.Unassigned) || c.Function.Cost(values) != wcsp.Forbidden {
			continue
		}
		for _, x := range culprits(ctx, c, values) {
			m.free(x)
		}
	}
}

// culprits returns the variables of a broken constraint that could each lessen its violation, or else all of them.
func culprits(ctx context.Context, c *model.Constraint, values []int) (found []int) {
	if len(c.Scope) <= smallScope || c.Values() > mostProbed || c.Kind != model.Sum && c.Kind != model.Loads && c.Kind != model.AllDifferent {
		return c.Scope
	}
	t := constraint.Track(c.Function)
	for k, a := range values {
		t.Set(k, a)
	}
	_, violation := t.Value()
	for k, size := range c.Function.Sizes() {
		for a := 0; a < size && ctx.Err() == nil; a++ {
			t.Set(k, a)
			if _, now := t.Value(); now < violation {
				found = append(found, c.Scope[k])
				break
			}
		}
		t.Set(k, values[k])
	}
	if found == nil {
		return c.Scope
	}
	return found
}

// freeNeighbours frees the decisions that share a small constraint with a free one.
func (m *mender) freeNeighbours() {
	room := m.room
	for _, x := range slices.Clone(m.decisions) {
		for _, i := range m.whole.Uses(nil).Of(x) {
			scope := m.whole.Constraints[i].Scope
			for k := 0; k < len(scope) && len(scope) <= smallScope; k++ {
				m.free(scope[k])
			}
		}
	}
	if m.room == room { // so the part would be the same
		m.room = -1
	}
}

// solve searches the part that has the free decisions and all that is derived from them.
func (m *mender) solve(ctx context.Context, recipes []rulebook.Recipe, settings Settings) []int {
	free, follows := slices.Clone(m.decisions), make([]bool, len(m.start))
	for _, x := range free {
		follows[x] = true
	}
	for i, r := range recipes {
		x := r.Scope[0]
		if r.Group != nil && i > 0 && recipes[i-1].Group == r.Group {
			follows[x] = follows[recipes[i-1].Scope[0]]
		} else {
			follows[x] = slices.ContainsFunc(r.Inputs(), func(y int) bool { return follows[y] })
		}
		if follows[x] {
			free = append(free, x)
		}
	}
	part := model.NewCutter(m.whole, nil).Cut(free, m.start, func(int) bool { return ctx.Err() == nil })
	if part == nil {
		return nil
	}
	values := searchBriefly(ctx, part, tuple.Gather(nil, m.start, part.Variables), settings)
	if values == nil {
		return nil
	}
	solution := slices.Clone(m.start)
	for k, x := range part.Variables {
		solution[x] = values[k]
	}
	return solution
}

// searchBriefly returns the best solution of a part that a short search finds, or nil.
func searchBriefly(ctx context.Context, part *model.Part, start []int, whole Settings) []int {
	p := wcsp.New()
	for _, size := range part.Sizes {
		wcsp.NewInt(p, "", 0, size-1)
	}
	for _, c := range part.Constraints {
		p.Add("", c.Function, c.Scope...)
	}
	if p.Err() != nil {
		return nil
	}
	order := run.Order[wcsp.Cost]{AsGood: func(a, b wcsp.Cost) bool { return a <= b }, Best: model.Floor(p), Worst: wcsp.Forbidden}
	r := run.New(ctx, run.Config[wcsp.Cost]{Order: order})
	defer r.Close()
	settings := Settings{Tactics: whole.Tactics, Techniques: whole.Techniques, Workers: 1, Memory: whole.Memory, Start: start}
	settings.pace = func(total int64) {
		if total > mendEffort || total > polishEffort && r.Cutoff() != wcsp.Forbidden {
			r.Stop()
		}
	}
	solveWith(policy, r, p, settings)
	if solutions := r.Close().Solutions; len(solutions) > 0 {
		return solutions[0].Assignment
	}
	return nil
}
