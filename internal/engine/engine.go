// Package engine solves weighted problems. It presolves the model, and has the policy that
// chooses the solvers, the host through which they share solutions and bounds, and the
// scheduler that gives them their turns. Its costs are those of package solver.
package engine

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/capacity"
	"github.com/softac-go/softac/internal/solver/rootnode"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tree"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// smallValues is the most values in a network that solvers may have a quick go at.
const smallValues = 1 << 12

// mostUntabledCosts is the Features.Untabled from which the lead leaves a model to the
// solvers that keep nothing for each value.
const mostUntabledCosts = 1 << 20

const (
	// leadMemory is the part of the budget that the lead can use: first for the tables
	// of elimination, and then for open nodes.
	leadMemory = 1.0 / 4
	// A network of up to smallNetwork bytes is made however small the budget is.
	smallNetwork = 1 << 24
)

// A solve is one call of Solve.
type solve struct {
	Settings
	*scheduler
	table     []row
	task      solver.Task     // the lead's
	features  *model.Features // of the presolved model
	reduction *reduce.Reduction
	resumption
}

// Solve works on p until the run is over, or the tree search has nothing left.
// It returns an account of the techniques.
func Solve(r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	if settings.Start != nil && len(r.Summary().Solutions) == 0 {
		if mended := Mend(r.Context(), p, settings); mended != nil {
			Offer(r, p, mended)
		}
	}
	settings.pace = r.Spent
	return solveWith(policy, r, p, settings)
}

func solveWith(table []row, r *solver.Run, p *wcsp.Problem, settings Settings) []solver.Step {
	s := &solve{table: table, Settings: settings, scheduler: newScheduler(newHost(r, p, settings.Start), settings.Workers, settings.Memory)}
	s.horizon = settings.Horizon
	s.ruleOut()
	s.task = solver.Task{Techniques: s.Techniques, Seed: s.Branching.Seed}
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
		s.forgo(solver.Presolve|rootnode.Rewriting|solver.Buckets|solver.AndOr|solver.RussianDolls, "an order of the user's needs the problem's own variables")
	}
	if s.OwnPlugin {
		s.forgo(solver.Presolve|rootnode.Rewriting, "a propagator of the user's needs the problem's own variables")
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

// work is the lead: it presolves, makes the root, and searches the tree.
func (s *solve) work() error {
	defer s.run.Describe(nil)
	defer s.close()
	s.run.Credit("presolve")
	if !s.presolve() {
		return nil
	}
	rows := s.takeHint()
	for i := range rows {
		if row := &rows[i]; row.onModel != nil {
			s.enter(row, row.onModel, s.onModel)
		}
	}
	if s.standsAside() && s.standAside() {
		s.Note(solver.Learning, "the constraints have too many values for the tree search")
		return nil
	}
	root, err := s.makeRoot()
	if root == nil {
		return err
	}
	s.leadAlone()
	s.finishPresolve(root)
	s.admitParts(root)
	for i := range s.table {
		if row := &s.table[i]; row.onRoot != nil {
			s.enter(row, func(task solver.Task) *solver.Solver { return row.onRoot(task, root) }, s.reduced)
		}
	}
	s.lead.SetWide(true)
	s.run.Credit("tree search")
	s.search(root)
	return nil
}

// presolve makes the solvers' model, and reports whether the run goes on.
func (s *solve) presolve() bool {
	plain, err := model.New(s.run.Context(), s.problem)
	if err != nil {
		return false
	}
	presolved := presolve.None(plain)
	if s.task.Uses(solver.Presolve) {
		// No other solver waits yet, and the lead's turn is to be for the network.
		presolved = presolve.Run(plain, presolve.Optimum, func(int) bool { return !s.run.Over() })
		if presolved == nil {
			return false
		}
	}
	if !s.followsOn(plain, presolved) {
		presolved = presolve.None(plain)
		s.Note(solver.Presolve, "off: the search that is resumed has other variables")
	}
	for _, note := range presolved.Notes {
		s.Note(solver.Presolve, note)
	}
	s.adopt(presolved)
	s.task.Model = presolved.Model
	s.Prove(presolved.Model.Floor())
	return halt.Run(s.run.Over, func(watch *halt.Watch) {
		watch.Look()
		s.features = presolved.Model.Features(watch)
		if s.task.Uses(solver.Presolve) {
			s.sumCapacities(plain, watch) // which has the small loads that presolve has expanded
			s.sumCapacities(presolved.Model, watch)
		}
	})
}

// sumCapacities proves the bound of the loads of a model.
func (s *solve) sumCapacities(m *model.Model, watch *halt.Watch) {
	if bound := capacity.Bound(m, watch); bound > m.Floor() {
		s.prove("summed capacities", bound)
	}
}

// standsAside reports whether the lead leaves the model to the others: if it has too many values,
// or if its network would not fit in memory and another complete solver is the favourite.
func (s *solve) standsAside() bool {
	hasFavourite := slices.ContainsFunc(s.waiting, func(p *player) bool { return p.role == proves && p.rank == favourite })
	fits := networkNeeds(s.features).bytes <= max(s.ledger.offer(leadMemory), smallNetwork)
	return s.sparesTree(s.features) || !s.needsTree() && hasFavourite && !fits
}

// needsTree reports whether some code of the user's needs the tree search.
func (s *Settings) needsTree() bool { return s.OwnPlugin || s.ChooseVar != nil || s.ChooseValue != nil }

// sparesTree reports whether a model has too many values for the tree search, and can do without it.
func (s *Settings) sparesTree(f *model.Features) bool {
	return !s.needsTree() && f.Untabled > mostUntabledCosts
}

// A modelHost is that of a solver of the presolved model, which knows nothing of the network's reductions.
type modelHost struct {
	solver.Host
	solve *solve
}

func (h modelHost) Decided(d run.Decision, depth int, isNode, alive bool) bool {
	return h.solve.run.DecidedAs(h.solve.describeOnModel, d, depth, isNode, alive)
}

func (s *solve) onModel(h solver.Host) solver.Host { return modelHost{h, s} }

func (s *solve) reduced(h solver.Host) solver.Host { return rootnode.Reduced(h, s.reduction) }

// describe puts a decision on the reduced network in the problem's own variables.
func (s *solve) describe(d run.Decision) run.Decision {
	return s.describeOnModel(s.reduction.LiftDecision(d))
}

// describeOnModel does the same for a decision on the presolved model.
func (s *solve) describeOnModel(d run.Decision) run.Decision {
	d.Var = s.presolved.Source(d.Var)
	return d
}

// makeRoot lowers the model to a network, and reduces and bounds that.
func (s *solve) makeRoot() (*space.Root, error) {
	cost := networkNeeds(s.features)
	if s.features.WidestNamed > wideDomain { // bounds may creep there, and propagation gives nobody else a turn
		cost.effort = max(cost.effort, shortestTurn)
	}
	s.task.Memory = s.ledger.offer(leadMemory)
	s.ledger.take(s.task.Memory)
	s.presolving = true
	s.prepaid = int64(clampEffort(cost.effort))
	if !s.lead.Spend(int(s.prepaid)) { // beforehand, since another solver may be done by then
		return nil, nil
	}
	s.prepaid, s.lead.drag = 0, cost.drag()
	if s.features.WideCosts > network.MostWideCosts {
		return nil, network.TooWide(s.problem)
	}
	n, err := network.Lower(s.lead.Context(), s.task.Model)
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
	s.run.Describe(s.describe)
	host := s.reduced(s.lead)
	p := rootnode.Maker{
		Task: s.task, Host: host, Reduction: s.reduction, Tactics: s.Tactics,
		MaySortValues: unordered && !s.run.Watched(),
		Try:           func(n *network.Network) { s.try(n, host) }, SolvePart: s.solvePart,
	}
	if s.OwnPlugin {
		p.Visible = s.visibleState
	}
	switch {
	case s.From.Presolved.Finished:
		return p.Restore(s.From.Presolved.Bound)
	case s.standings.earlier != nil:
		return p.Resume()
	}
	return p.Run()
}

// visibleState returns a State of the problem itself, for a user's propagator.
func (s *solve) visibleState() (*propagate.State, space.Units, error) {
	state, err := propagate.NewState(s.lead.Context(), s.problem)
	return state, space.Units{Sign: model.Sign(s.problem)}, err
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
