package search

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// Best yields the k best solutions, best first, or all if there are fewer. Among
// those that tie for the last place, it picks any. opts may be nil.
//
// It searches to the end before it yields the first. If a limit comes sooner, it
// yields the best of those found. What [All] asks of a propagator holds here too.
func Best(ctx context.Context, p *wcsp.Problem, k int, opts *Options) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return rank(ctx, p, k, opts, (*ranking).alternate)
}

// rank finds the optimum, and leaves the other places to complete.
func rank(ctx context.Context, p *wcsp.Problem, k int, opts *Options, complete func(*ranking) error) (iter.Seq[Solution[wcsp.Cost]], Outcome) {
	return sequence(func(yield yielder) (Result, error) {
		if k < 1 {
			return Result{}, fmt.Errorf("search: Best is asked for %d solutions, want 1 or more", k)
		}
		if p.Err() == nil && rulebook.Of(p).Overflows() {
			return Result{}, fmt.Errorf("search: %w: Best needs levels of priority that fit in one cost", wcsp.ErrOverflow)
		}
		q, err := newInquiry(ctx, question{name: "Best", cutoff: true}, p, opts)
		if err != nil {
			return Result{}, err
		}
		defer q.close()
		r := &ranking{inquiry: q, k: k, sign: model.Sign(p)}
		if err = r.solvePart(part{bound: q.sofar.Bound}, true); err == nil {
			err = complete(r)
		}
		if r.trim(); err != nil {
			return Result{}, err
		}
		result := q.result()
		slices.Values(r.kept)(yield)
		return result, nil
	})
}

// A ranking is the search for the k best solutions.
type ranking struct {
	*inquiry
	k     int
	sign  wcsp.Cost
	kept  []Solution[wcsp.Cost] // the k best so far and, until trim, a few more
	parts []part                // that hold every solution not yet ranked, best bound last
}

// A part is the assignments that start with a prefix, and do not go on with one
// of the excluded values.
type part struct {
	prefix, excluded []int
	bound            wcsp.Cost
	best             []int // once the part is solved; bound is then its cost
}

// alternate gives ever longer turns to two methods, each complete, until one ends.
// Enumeration takes little time for each solution. Lawler's partition takes many
// searches, but they have every technique, and on a sparse problem nothing else ends.
func (r *ranking) alternate() error {
	for nodes := r.sofar.Stats.Nodes + int64(r.problem.NumVariables()) + 1; !r.settled(); nodes = 4 * min(nodes, math.MaxInt64/4) {
		if err := r.enumerateFor(nodes); err != nil {
			return err
		}
		if err := r.partitionFor(nodes / 2); err != nil {
			return err
		}
	}
	return nil
}

// settled reports whether no part can change the ranking, or a limit was reached.
func (r *ranking) settled() bool {
	if r.unproved || len(r.parts) == 0 {
		return true
	}
	cutoff := r.cutoff()
	return cutoff != nil && !r.problem.Better(r.parts[len(r.parts)-1].bound, *cutoff)
}

// cutoff returns what a solution must beat to take a place, or nil for anything.
func (r *ranking) cutoff() *wcsp.Cost {
	if r.trim(); len(r.kept) < r.k {
		return r.o.Cutoff
	}
	return new(r.kept[r.k-1].Cost)
}

func (r *ranking) trim() {
	order := func(a, b Solution[wcsp.Cost]) int {
		if a.Cost != b.Cost {
			return cmp.Compare(r.sign*a.Cost, r.sign*b.Cost)
		}
		return slices.Compare(a.Assignment, b.Assignment)
	}
	slices.SortFunc(r.kept, order)
	r.kept = slices.CompactFunc(r.kept, func(a, b Solution[wcsp.Cost]) bool { return order(a, b) == 0 })
	r.kept = r.kept[:min(r.k, len(r.kept))]
}

// enumerateFor enumerates from the root for at most so many nodes.
func (r *ranking) enumerateFor(nodes int64) error {
	_, err := r.search(false, func(o Options) (Result, error) {
		ownLimit := o.NodeLimit == 0 || nodes < o.NodeLimit
		if o.Cutoff = r.cutoff(); ownLimit {
			o.NodeLimit = nodes
		}
		result, err := r.enumerating(r.sofar.Bound, r.visit)(o)
		if result.Status.proved() {
			r.parts = nil
		} else if ownLimit && result.Reason == NodeLimit {
			result.Status = Optimal // the end of a turn leaves no doubt
		}
		return result, err
	})
	return err
}

// visit keeps a solution. To spread the cost of sorting when k is large, it
// tightens the run's cutoff only after every k/16 of them.
func (r *ranking) visit(run *solver.Run, s Solution[wcsp.Cost]) {
	r.kept = append(r.kept, Solution[wcsp.Cost]{s.Cost, slices.Clone(s.Assignment)})
	if len(r.kept)-r.k >= r.k/16 {
		run.Offer(engineCutoff(r.problem, r.cutoff()), nil)
	}
}

// partitionFor works on the parts for about so many nodes. To set up a search
// counts as a few nodes for each variable.
func (r *ranking) partitionFor(nodes int64) error {
	for nodes > 0 && !r.settled() {
		next, before := r.parts[len(r.parts)-1], r.sofar.Stats.Nodes
		if r.parts = r.parts[:len(r.parts)-1]; next.best != nil {
			r.split(next)
			continue
		}
		if err := r.solvePart(next, false); err != nil {
			return err
		}
		nodes -= r.sofar.Stats.Nodes - before + 4*int64(r.problem.NumVariables())
	}
	return nil
}

// solvePart puts a part back with its best solution, if that can take a place.
func (r *ranking) solvePart(p part, whole bool) error {
	var literals []wcsp.Literal
	for x, a := range p.prefix {
		literals = append(literals, wcsp.Literal{Var: x, Value: a})
	}
	for _, a := range p.excluded {
		literals = append(literals, wcsp.Literal{Var: len(p.prefix), Value: a, Not: true})
	}
	start := r.o.Start
	if !whole {
		start = r.sofar.Assignment
	}
	result, err := r.search(whole, func(o Options) (Result, error) {
		o.Cutoff, o.Hooks.Solution = r.cutoff(), func(cost wcsp.Cost, assignment []int) Action {
			r.kept = append(r.kept, Solution[wcsp.Cost]{cost, assignment})
			return Continue
		}
		return r.solving(assuming(r.problem, literals...), start, p.bound)(o)
	})
	if result.Assignment != nil {
		p.best, p.bound = result.Assignment, result.Cost
		r.push(p)
	}
	return err
}

// split replaces a solved part with parts that hold all of it but its solution.
// It had the best bound, so they go last, and the smallest come out first.
func (r *ranking) split(p part) {
	for x, excluded := len(p.prefix), p.excluded; x < len(p.best); x, excluded = x+1, nil {
		if len(excluded)+1 < r.problem.Size(x) {
			r.parts = append(r.parts, part{prefix: p.best[:x], excluded: append(slices.Clip(excluded), p.best[x]), bound: p.bound})
		}
	}
}

func (r *ranking) push(p part) {
	i := len(r.parts)
	for i > 0 && r.problem.Better(r.parts[i-1].bound, p.bound) {
		i--
	}
	r.parts = slices.Insert(r.parts, i, p)
}
