package learning

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/encode"
	"github.com/softac-go/softac/wcsp"
)

// A Verdict is what is known of a group of terms in a conflict.
type Verdict uint8

const (
	// Suspected groups may or may not be needed.
	Suspected Verdict = iota
	// Cleared groups are not: the conflict stays when their terms all have their best costs.
	Cleared
	// Needed groups are: without any one of them, and the cleared ones, there is a solution.
	Needed
)

// A Case is a model, with no presolve, that has no solution below a cutoff.
type Case struct {
	Model  *model.Model
	Cutoff wcsp.Cost // the model's own Top does not count
	// Groups has those of each term. A term is in force while one of them is, or always if it has none.
	Groups [][]int
	Count  int // of the groups
	Memory int64
}

const (
	// A search for a verdict may take verdictEffort, and verdictSetUps times that of the encoding.
	verdictEffort = 1 << 28
	verdictSetUps = 32
	// mostUndecided is the number of searches that may run out before the rest are given up.
	mostUndecided = 3
)

// Judge returns a verdict on each group, as far as short searches can tell. Each group gets a literal
// that switches its terms on, so that one core clears all the groups outside it, and what one search
// learns serves the next.
func Judge(c Case, r *solver.Run) []Verdict {
	j := &judge{Case: c, verdicts: make([]Verdict, c.Count)}
	j.start(c.Memory, func(nodes, failures, _ int) bool {
		r.CountFailures(int64(failures))
		return r.CountNodes(int64(nodes)) && !r.Over()
	})
	for range c.Count {
		j.guards = append(j.guards, cdcl.Lit{Var: j.NewVar(1, cdcl.Final), Bound: 1})
	}
	switches := make([]cdcl.Lit, len(c.Groups))
	for term, groups := range c.Groups {
		switches[term] = j.anyGuard(groups)
	}
	guardOf := func(term int) cdcl.Lit { return switches[term] }
	j.model = encode.Encode(j.Solver, c.Model, encode.Options{Room: Room(c.Memory), HardOnly: c.Cutoff == wcsp.Forbidden, Guard: guardOf})
	if c.Cutoff != wcsp.Forbidden {
		j.AddSum(j.model.Costs, c.Cutoff-1-j.model.Offset)
	}
	j.orderTasks()
	j.effort = verdictEffort + verdictSetUps*j.Effort
	undecided := 0
	if j.try(-1) {
		for g := 0; g < c.Count && undecided < mostUndecided && !j.Stopped(); g++ {
			if j.verdicts[g] == Suspected && !j.try(g) {
				undecided++
			}
		}
	}
	j.Report()
	return j.verdicts
}

type judge struct {
	Case
	engine
	guards   []cdcl.Lit // by group
	verdicts []Verdict
	effort   int64 // for each search
}

// anyGuard returns a literal that the guard of each of the groups implies. With none it is true.
func (j *judge) anyGuard(groups []int) cdcl.Lit {
	switch len(groups) {
	case 0:
		return cdcl.True()
	case 1:
		return j.guards[groups[0]]
	}
	shared := cdcl.Lit{Var: j.NewVar(1, cdcl.Final), Bound: 1}
	for _, g := range groups {
		j.AddClause(j.guards[g].Not(), shared)
	}
	return shared
}

// try searches without one more group, unless that is negative, and reports whether it found anything out.
func (j *judge) try(without int) bool {
	var assumptions []cdcl.Lit
	for g, l := range slices.Backward(j.guards) {
		if j.verdicts[g] != Cleared && g != without {
			assumptions = append(assumptions, l)
		}
	}
	if without >= 0 {
		assumptions = append(assumptions, j.guards[without].Not())
	}
	switch j.solve(assumptions, j.effort) {
	case cdcl.Failed:
		core := slices.SortedFunc(slices.Values(j.Core()), cdcl.Compare)
		for g, l := range j.guards {
			if _, in := slices.BinarySearchFunc(core, l, cdcl.Compare); !in && j.verdicts[g] != Cleared {
				j.verdicts[g] = Cleared
				j.AddClause(l.Not())
			}
		}
		return true
	case cdcl.Solved:
		if without >= 0 && j.solves(without) {
			j.verdicts[without] = Needed
			return true
		}
	}
	return false
}

// solves evaluates the solver's solution on the problem, without a group and the cleared ones.
func (j *judge) solves(without int) bool {
	assignment, total := make([]int, len(j.Model.Sizes)), j.Model.Constant
	j.model.Assignment(assignment)
	inForce := func(g int) bool { return g != without && j.verdicts[g] != Cleared }
	var values []int
	for i, c := range j.Model.Constraints {
		if groups := j.Groups[i]; len(groups) > 0 && !slices.ContainsFunc(groups, inForce) {
			total = arith.Add(total, c.Floor())
		} else {
			values = tuple.Gather(values[:0], assignment, c.Scope)
			total = arith.Add(total, c.Function.Cost(values))
		}
		j.Spend(30 + 5*len(c.Scope))
	}
	return total < j.Cutoff
}
