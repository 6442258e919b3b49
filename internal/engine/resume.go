package engine

import (
	"slices"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/presolve"
	"github.com/softac-go/softac/internal/solver/presolve/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tree"
)

// Each memo may take one part in so many of the memory budget.
const memoDivisor = 64

// resumption is what a solve needs in order to tell its progress.
type resumption struct {
	presolving bool
	starved    bool         // whether the tree search waits for nodes
	tree       *tree.Search // nil until it starts
	standings  standings
}

// resume takes up the memos of an earlier solve, if they are wanted.
func (s *solve) resume() {
	if len(s.From.Open) == 0 {
		s.From.Open = []solver.Node{{Bound: s.run.Bound()}}
	}
	if s.Pause == nil && s.From.Memos == nil {
		return
	}
	s.task.Memos = solver.NewMemos(s.From.Memos, int(min(s.Memory/memoDivisor, 1<<30)))
	s.keepStandings()
	s.between = func() {
		s.restoreStandings()
		s.pause()
	}
}

// reduce starts the reduction of n, from where the earlier solve left it if the
// techniques allow.
func (s *solve) reduce(n *network.Network) error {
	from, allowed := s.From.Presolved, s.Techniques&presolve.Rewriting
	if s.Branching.Lexicographic {
		allowed &^= solver.Reordering
	}
	recipe, err := reduce.ReadRecipe(from.Recipe, s.problem)
	if err != nil {
		return err
	}
	r, finished := reduce.New(s.lead.Context(), n, nil), false
	suits := from.Techniques&^allowed == 0 && (!s.run.Watched() || recipe.LiftsDecisions())
	if suits && r.Follow(recipe, decided(len(recipe.Sizes), s.From.Open)) {
		finished = from.Finished && from.Techniques == allowed
	} else if err := r.Err(); err != nil {
		return err
	} else {
		s.From.Open = recipe.Loosen(s.From.Open)
		r = reduce.New(s.lead.Context(), n, decided(len(n.Unary), s.From.Open))
	}
	s.reduction, s.From.Presolved = r, Presolved{Techniques: allowed, Finished: finished, Bound: from.Bound}
	return nil
}

func (s *solve) finishPresolve(root *space.Root) {
	if s.presolving = false; s.From.Presolved.Finished {
		s.lead.budget = 0 // the tree search has had its head start
		// Were it charged for rebuilding the root, it would get no turn in short searches.
		s.restoreStanding(0)
	} else {
		s.From.Presolved.Finished, s.From.Presolved.Bound = true, root.Units.Bound(root.State())
	}
}

// decided returns the variables that the open nodes restrict.
func decided(variables int, open []solver.Node) []bool {
	decided := make([]bool, variables)
	for _, node := range open {
		for _, d := range node.Decisions {
			decided[d.Var] = true
		}
	}
	return decided
}

func (s *solve) pause() {
	if s.Pause != nil {
		s.Pause(Standstill{s})
	}
}

func (s *solve) starve() {
	s.starved = true
	s.pause()
	s.starved = false
}

// A Standstill is a solve in which no solver is running. It is valid whenever
// the solve waits between turns, as in the call of Settings.Pause, or has returned.
type Standstill struct{ s *solve }

// Progress returns how far the solve has come.
func (still Standstill) Progress() Progress {
	p := still.Position()
	p.Memos = still.s.task.Memos.Save()
	return p
}

// Position is Progress without the memos.
func (still Standstill) Position() Progress {
	s := still.s
	p := Progress{Presolved: s.From.Presolved, Open: s.From.Open}
	if s.reduction == nil {
		return p
	}
	if p.Presolved.Recipe = s.reduction.Recipe(); s.tree != nil {
		p.Open = s.tree.Left()
	} else {
		p.Open = s.reduction.LowerNodes(p.Open)
	}
	return p
}

// Offer gives the solvers a solution that the named solver has found elsewhere.
func (still Standstill) Offer(by string, assignment []int) { still.s.offer(by, assignment) }

// Presolving reports whether the solve has yet to come to its open nodes.
func (still Standstill) Presolving() bool { return still.s.presolving }

// Divisible reports whether there is a tree search, whose nodes could be shared out.
func (still Standstill) Divisible() bool { return still.s.tree != nil }

// Steps returns the account of the techniques so far.
func (still Standstill) Steps() []solver.Step { return slices.Clone(still.s.steps) }

// Starved reports whether the lent nodes have all been searched.
func (still Standstill) Starved() bool { return still.s.starved }

// Lend replaces the open nodes of a solve that is not Presolving.
func (still Standstill) Lend(open []solver.Node) {
	if s := still.s; s.tree != nil {
		s.tree.Replace(open)
	} else {
		s.From.Open = open
	}
}
