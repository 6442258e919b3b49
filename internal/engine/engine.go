// Package engine solves weighted problems. It has the table of solvers, the host
// through which they share solutions and bounds, and the scheduler that gives
// them their turns. Its costs are those of package solver.
package engine

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/presolve"
	"github.com/softac-go/softac/internal/solver/presolve/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tree"
	"github.com/softac-go/softac/wcsp"
)

// smallValues is the most values in a network that solvers may have a quick go at.
const smallValues = 1 << 12

// A solve is one call of Solve.
type solve struct {
	Settings
	*scheduler
	table     []row
	task      solver.Task
	reduction *reduce.Reduction
}

// Solve works on p until the run is over, or the tree search has nothing left.
// It returns an account of the techniques.
func Solve(r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	return solveWith(solvers, r, p, settings)
}

func solveWith(table []row, r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	s := &solve{table: table, Settings: settings, scheduler: newScheduler(newHost(r, p, settings.Start), settings.Workers)}
	if len(s.Open) == 0 {
		s.Open = []solver.Node{{Bound: r.Bound()}}
	}
	s.ruleOut()
	s.task = solver.Task{Problem: p, Techniques: s.Techniques, Seed: s.Branching.Seed, Memory: s.Memory}
	if err := s.work(); err != nil {
		r.Fail(err)
	}
	if s.Save != nil && !r.Summary().Proved {
		s.Save(s.Open)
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
	if s.Save != nil || s.run.Watched() {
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
			s.entrants = append(s.entrants, entrant{func() *solver.Solver { return row.onProblem(s.task) }, onProblem})
		}
	}
	root, err := s.presolve()
	if root == nil {
		return err
	}
	s.leadAlone()
	for _, row := range s.table {
		if row.onRoot != nil && s.task.Uses(row.technique) {
			s.entrants = append(s.entrants, entrant{func() *solver.Solver { return row.onRoot(s.task, root) }, s.reduced})
		}
	}
	s.wide = true
	s.search(root)
	return nil
}

func onProblem(h solver.Host) solver.Host { return h }

func (s *solve) reduced(h solver.Host) solver.Host { return presolve.Reduced(h, s.reduction) }

func (s *solve) presolve() (*space.Root, error) {
	n, err := network.From(s.Context(), s.problem)
	if err != nil {
		return nil, err
	}
	if s.Branching.SplitAbove == 0 {
		s.Branching.SplitAbove = space.ChooseSplit(n)
	}
	s.reduction = reduce.New(s.Context(), n, decided(s.problem, s.Open))
	s.run.Describe(s.reduction.LiftDecision)
	host := s.reduced(s.lead)
	p := presolve.Presolve{
		Task: s.task, Host: host, Reduction: s.reduction, Tactics: s.Tactics, Visible: s.OwnPlugin,
		Try: func(n *network.Network) { s.try(n, host) }, SolvePart: s.solvePart,
	}
	return p.Run()
}

// try lets each solver that can have a quick go at a small network.
func (s *solve) try(n *network.Network, host solver.Host) {
	for _, row := range s.table {
		if row.try != nil && s.task.Uses(row.technique) && n.Values() <= smallValues && !s.run.Over() {
			row.try(s.task, n, host)
		}
	}
}

// solvePart is a presolve.PartSolver. The part has all the workers, and solvers of its own.
func (s *solve) solvePart(part *wcsp.Problem, variables []int, found func([]int)) run.Summary[wcsp.Cost] {
	s.leadAlone()
	r := s.run.Part(0, func(d run.Decision) run.Decision {
		d.Var = variables[d.Var]
		return d
	}, func(solution run.Solution[wcsp.Cost]) { found(solution.Assignment) })
	defer r.Close()
	solveWith(s.table, r, part, Settings{Tactics: s.Tactics, Techniques: s.Techniques, Workers: s.Workers, Memory: s.Memory})
	return r.Close()
}

// search runs the tree search, and keeps the nodes that it leaves if they are to be saved.
func (s *solve) search(root *space.Root) {
	search := tree.Search{
		Task: s.task, Run: s.run, Host: treeHost{s.reduced(s.lead), s.lead}, Root: root,
		Open: s.reduction.LowerNodes(s.Open), SaveEvery: s.SaveEvery,
	}
	if s.Save != nil {
		search.Save = func(open []solver.Node) { s.Save(s.reduction.LiftNodes(open)) }
	}
	if open, known := search.Work(); known && s.Save != nil {
		s.Open = s.reduction.LiftNodes(open())
	}
}

type treeHost struct {
	solver.Host
	lead *player
}

func (h treeHost) Turn() (effort int64, workers int) { return h.lead.Turn() }

func (h treeHost) SetLeast(share float64) { h.lead.Least = share }

// decided returns the variables that the open nodes restrict.
func decided(p *wcsp.Problem, open []solver.Node) []bool {
	decided := make([]bool, p.NumVariables())
	for _, node := range open {
		for _, d := range node.Decisions {
			decided[d.Var] = true
		}
	}
	return decided
}
