// Package engine solves weighted problems. It has the table of solvers, the host
// through which they share solutions and bounds, and the scheduler that gives
// them their turns. Its costs are those of package solver.
package engine

import (
	"math"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/presolve"
	"github.com/softac-go/softac/internal/solver/presolve/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tree"
	"github.com/softac-go/softac/wcsp"
)

// smallValues is the most values in a network that solvers may have a quick go at.
const smallValues = 1 << 12

// mostUntabledCosts is the count of network.UntabledCosts from which the lead leaves a
// problem to the solvers that keep nothing for each value.
const mostUntabledCosts = 1 << 20

// A solve is one call of Solve.
type solve struct {
	Settings
	*scheduler
	table     []row
	task      solver.Task
	reduction *reduce.Reduction
	resumption
}

// Solve works on p until the run is over, or the tree search has nothing left.
// It returns an account of the techniques.
func Solve(r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	return solveWith(solvers, r, p, settings)
}

func solveWith(table []row, r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	s := &solve{table: table, Settings: settings, scheduler: newScheduler(newHost(r, p, settings.Start), settings.Workers)}
	s.ruleOut()
	s.task = solver.Task{Problem: p, Techniques: s.Techniques, Seed: s.Branching.Seed, Memory: s.Memory}
	s.resume()
	if pause := s.between; s.pace != nil {
		s.between = func() {
			if s.pace(s.total); pause != nil {
				pause()
			}
		}
	}
	if err := s.work(); err != nil {
		r.Fail(err)
	}
	if !r.Summary().Proved {
		s.pause()
	}
	return s.steps
}

// ruleOut switches off the techniques under which a user's code would see other
// variables than the problem's own.
func (s *solve) ruleOut() {
	if s.ChooseVar != nil || s.ChooseValue != nil {
		s.forgo(presolve.Rewriting|solver.Buckets|solver.AndOr|solver.RussianDolls, "an order of the user's needs the problem's own variables")
	}
	if s.OwnPlugin {
		s.forgo(presolve.Rewriting, "a propagator of the user's needs the problem's own variables")
	}
	if s.run.Watched() {
		s.forgo(solver.Cliques, "a hook needs decisions on the problem's own variables")
	}
}

func (s *solve) forgo(t solver.Technique, why string) {
	if t &= s.Techniques; t != 0 {
		s.Techniques &^= t
		s.Note(t, "off: "+why)
	}
}

// work is the lead: presolve, and then the tree search.
func (s *solve) work() error {
	defer s.run.Describe(nil)
	defer s.close()
	for _, row := range s.table {
		if row.onProblem != nil && s.task.Uses(row.technique) {
			s.entrants = append(s.entrants, entrant{row.name, s.watched(row.onProblem), onProblem})
		}
	}
	if s.sparesTree(s.problem) && s.standAside() {
		s.Note(solver.Learning, "the constraints have too many values for presolve and the tree search")
		return nil
	}
	s.run.Credit("presolve")
	root, err := s.presolve()
	if root == nil {
		return err
	}
	s.leadAlone()
	s.finishPresolve(root)
	for _, row := range s.table {
		if row.onRoot != nil && s.task.Uses(row.technique) {
			construct := func(task solver.Task) *solver.Solver { return row.onRoot(task, root) }
			s.entrants = append(s.entrants, entrant{row.name, s.watched(construct), s.reduced})
		}
	}
	s.admitParts(root)
	s.lead.SetWide(true)
	s.run.Credit("tree search")
	s.search(root)
	return nil
}

// sparesTree reports whether p has too many values for the tree search, and no code of the
// user's needs that search.
func (s *Settings) sparesTree(p *wcsp.Problem) bool {
	return !s.OwnPlugin && s.ChooseVar == nil && s.ChooseValue == nil && network.UntabledCosts(p) > mostUntabledCosts
}

// watched returns a constructor that declines once the run is over.
func (s *solve) watched(construct func(solver.Task) *solver.Solver) func() *solver.Solver {
	return func() (made *solver.Solver) {
		halt.Run(s.run.Over, func(watch *halt.Watch) {
			watch.Look()
			task := s.task
			task.Watch = watch
			made = construct(task)
		})
		return made
	}
}

func onProblem(h solver.Host) solver.Host { return h }

func (s *solve) reduced(h solver.Host) solver.Host { return presolve.Reduced(h, s.reduction) }

func (s *solve) presolve() (*space.Root, error) {
	if s.presolving = true; !s.lead.Spend(normalFormEffort(s.problem)) { // beforehand, since another solver may be done by then
		return nil, nil
	}
	n, err := network.From(s.lead.Context(), s.problem)
	if err != nil {
		return nil, err
	}
	if err := s.reduce(n); err != nil {
		return nil, err
	}
	unordered := false
	if s.Branching.SplitAbove == 0 {
		s.Branching.SplitAbove = space.ChooseSplit(s.reduction.Network)
		unordered = s.Branching.SplitAbove == math.MaxInt
	}
	s.run.Describe(s.reduction.LiftDecision)
	host := s.reduced(s.lead)
	p := presolve.Presolve{
		Task: s.task, Host: host, Reduction: s.reduction, Tactics: s.Tactics, Visible: s.OwnPlugin,
		MaySortValues: unordered && !s.run.Watched(),
		Try:           func(n *network.Network) { s.try(n, host) }, SolvePart: s.solvePart,
	}
	switch {
	case s.From.Presolved.Finished:
		return p.Restore(s.From.Presolved.Bound)
	case s.standings.earlier != nil:
		return p.Resume()
	}
	return p.Run()
}

// normalFormEffort is about that of network.From.
func normalFormEffort(p *wcsp.Problem) int {
	effort := int64(0)
	for _, term := range p.Terms() {
		effort += 500
		for _, size := range term.Function.Sizes() {
			effort += 300 + 10*int64(size)
		}
	}
	return int(min(effort, math.MaxInt32))
}

// try lets each solver that can have a quick go at a small network.
func (s *solve) try(n *network.Network, host solver.Host) {
	for _, row := range s.table {
		if row.try != nil && s.task.Uses(row.technique) && n.Values() <= smallValues && !s.run.Over() {
			row.try(s.task, n, host)
		}
	}
}

// search runs the tree search.
func (s *solve) search(root *space.Root) {
	s.tree = &tree.Search{
		Task: s.task, Run: s.run, Host: treeHost{s.reduced(s.lead), s.lead}, Root: root,
		Open: s.reduction.LowerNodes(s.From.Open),
	}
	if s.Lent {
		s.tree.Starved = s.starve
	}
	s.tree.Work()
}

type treeHost struct {
	solver.Host
	lead *player
}

func (h treeHost) Turn() (effort int64, workers int) { return h.lead.Turn() }
