package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/model/levels"
	"github.com/softac-go/softac/wcsp"
)

// A Plan is an assignment that knows what each instance of a rule costs, and keeps that and
// its derived variables up to date as it is edited. It may break hard constraints.
//
// It serves one goroutine at a time, even to try edits. Later changes to its problem do not affect it.
type Plan struct {
	problem *wcsp.Problem
	sign    wcsp.Cost // what costs are multiplied by in the evaluator, where less is better
	factors []wcsp.Cost
	inputs  [][]int // by variable; nil unless it is derived
	*evaluator

	instances  []instance
	instanceOf []int32 // by term
	broken     int
	levels     []wcsp.Cost
	measures   map[measure]wcsp.Function // that give amounts, made as they are wanted

	history [][]wcsp.Literal // the edits that would undo each call of Apply
	trial   []change
}

// An instance is one of the problem's, with its outcome under the plan.
type instance struct {
	wcsp.Instance
	outcome
	level int32
	place int32 // 1 + its index in the trial, or 0
	vars  []int // nil until they are wanted
}

// An outcome is the sum of those of an instance's terms, in the evaluator's costs.
type outcome struct {
	cost      wcsp.Cost
	violation float64 // which only ranks outcomes; a sum of large ones cannot overflow
	broken    int32   // how many terms are
}

// A change is the outcome of an instance in a trial.
type change struct {
	instance int32
	outcome
}

// New returns the plan of an assignment of p. That must have a value for each variable that is
// not derived; the others may be stale, [wcsp.Unassigned] or left off the end.
//
// New takes time for the whole problem, so keep a plan for as long as it is being edited.
func New(p *wcsp.Problem, assignment []int) (*Plan, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if assignment == nil && p.NumVariables() > 0 {
		return nil, errors.New("plan: the assignment is nil, as when a search found no solution; Closest gives a plan even then")
	}
	p, assignment = p.Clone(), p.Complete(assignment)
	if _, err := p.Evaluate(assignment); err != nil {
		return nil, err
	}
	m, err := model.Stated(context.Background(), p)
	if err != nil {
		return nil, err
	}
	book := rulebook.Of(p)
	pl := &Plan{
		problem: p, sign: model.Sign(p), factors: book.Factors(), inputs: book.Inputs(p.NumVariables()),
		evaluator: newEvaluator(m, book.Recipes, assignment), instanceOf: make([]int32, len(m.Constraints)),
		measures: map[measure]wcsp.Function{},
	}
	if pl.factors == nil {
		pl.factors = []wcsp.Cost{1}
	}
	pl.levels = make([]wcsp.Cost, len(pl.factors))
	all := p.Instances()
	pl.instances = make([]instance, len(all))
	for i := range all {
		in := &pl.instances[i]
		in.Instance, in.level = all[i], int32(book.Levels[all[i].Rule])
		for _, term := range in.Terms {
			pl.instanceOf[term] = int32(i)
			in.add(pl.Outcomes[term], 1)
		}
		pl.broken += in.count(pl.levels, in.level, 1)
	}
	return pl, nil
}

// Assignment returns a copy of the plan's, with its derived variables.
func (pl *Plan) Assignment() []int { return append([]int{}, pl.state.Committed...) }

// A Score says how good a plan is. Its slice belongs to the caller.
type Score struct {
	// Broken is the number of instances that cost Forbidden.
	Broken int
	// Levels has what the other instances cost, by level of priority. It has at least level 0.
	Levels []wcsp.Cost
	// Cost is what [wcsp.Problem.Evaluate] gives: Forbidden unless the plan is a solution.
	Cost wcsp.Cost

	maximize bool
}

// Compare is negative if s is better than t, positive if it is worse, and otherwise 0. Fewer
// broken instances are better, and after that the highest level that differs decides.
func (s Score) Compare(t Score) int {
	if s.Broken != t.Broken {
		return s.Broken - t.Broken
	}
	if s.maximize {
		s, t = t, s
	}
	return levels.Compare(s.Levels, t.Levels)
}

// String returns the score with its highest level first, as in "1 broken, 0/12/340".
func (s Score) String() string {
	costs := make([]string, len(s.Levels))
	for i, cost := range s.Levels {
		costs[len(costs)-1-i] = strconv.FormatInt(cost, 10)
	}
	return fmt.Sprintf("%d broken, %s", s.Broken, strings.Join(costs, "/"))
}

// Score returns the plan's.
func (pl *Plan) Score() Score { return pl.scoreOf(nil) }

// scoreOf returns the score that the plan would have after some changes.
func (pl *Plan) scoreOf(changes []change) Score {
	s := Score{Broken: pl.broken, Levels: slices.Clone(pl.levels), maximize: pl.sign < 0}
	for _, c := range changes {
		in := &pl.instances[c.instance]
		s.Broken += in.count(s.Levels, in.level, -1) + c.count(s.Levels, in.level, 1)
	}
	for i := range s.Levels {
		s.Levels[i] *= pl.sign
		s.Cost += pl.factors[i] * s.Levels[i]
	}
	if s.Broken > 0 || !pl.problem.Better(s.Cost, pl.problem.Cutoff()) {
		s.Cost = wcsp.Forbidden
	}
	return s
}

// add adds the outcome of a term, or with times -1 takes it away.
func (o *outcome) add(term delta.Outcome, times int32) {
	if term.Violation > 0 {
		o.broken += times
		o.violation += float64(times) * float64(term.Violation)
	} else {
		o.cost += wcsp.Cost(times) * term.Cost
	}
}

// count adds an outcome that is not broken to a level, so many times. It returns what one
// that is adds to the number of those.
func (o outcome) count(levels []wcsp.Cost, level int32, times int) (broken int) {
	if o.broken > 0 {
		return times
	}
	levels[level] += wcsp.Cost(times) * o.cost
	return 0
}

// worseThan compares two outcomes of one instance.
func (o outcome) worseThan(other outcome) bool {
	if o.broken > 0 {
		return other.broken == 0 || o.violation > other.violation
	}
	return other.broken == 0 && o.cost > other.cost
}
