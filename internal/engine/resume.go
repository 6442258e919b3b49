package engine

import (
	"bytes"
	"slices"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/rootnode"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tree"
)

// Each memo may take one part in so many of the memory budget.
const memoDivisor = 64

// resumption is what a solve needs in order to tell its progress.
type resumption struct {
	// opening is what presolve did, as the first stage of a recipe.
	opening    []byte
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

// followsOn reports whether the earlier solve's open nodes hold for a presolved model: if its
// recipe opens with the same presolve, or it has not yet divided the problem. Otherwise they need
// the plain model, from which any recipe can be followed.
func (s *solve) followsOn(plain *model.Model, presolved *presolve.Result) bool {
	if s.Pause == nil && len(s.From.Presolved.Recipe) == 0 && !s.hasDecisions() {
		return true
	}
	opening, from := reduce.Opening(plain.Sizes, presolved), s.From.Presolved
	isFresh := len(from.Recipe) == 0 && !from.Finished && !s.hasDecisions()
	if !isFresh && !bytes.HasPrefix(from.Recipe, opening) {
		return false
	}
	s.opening = opening
	return true
}

func (s *solve) hasDecisions() bool {
	return slices.ContainsFunc(s.From.Open, func(node solver.Node) bool { return len(node.Decisions) > 0 })
}

// reduce starts the reduction of n, from where the earlier solve left it if the
// techniques allow.
func (s *solve) reduce(n *network.Network) error {
	from, allowed := s.From.Presolved, s.Techniques&rootnode.Rewriting
	if s.Branching.Lexicographic {
		allowed &^= solver.Reordering
	}
	recipe, err := reduce.ReadRecipe(bytes.TrimPrefix(from.Recipe, s.opening), s.task.Model.Sizes)
	if err != nil {
		return err
	}
	r, finished := reduce.New(s.lead.Context(), n, nil), false
	// A recipe may open with presolve, which its Techniques do not list.
	needsOwnVariables := allowed == 0 && !s.task.Uses(solver.Presolve)
	isAllowed := from.Techniques&^allowed == 0 && (!needsOwnVariables || len(from.Recipe) == 0)
	suits := isAllowed && (!s.run.Watched() || recipe.LiftsDecisions())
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
	p.Presolved.Recipe = slices.Concat(s.opening, s.reduction.Recipe())
	if s.tree != nil {
		p.Open = s.tree.Left()
	} else {
		p.Open = s.reduction.LowerNodes(p.Open)
	}
	return p
}

// Offer gives the solvers a solution that the named solver has found elsewhere.
func (still Standstill) Offer(by string, assignment []int) {
	still.s.offer(by, still.s.presolved.Lower(assignment))
}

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
