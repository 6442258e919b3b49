package engine

import (
	"time"

	"github.com/softac-go/softac/internal/branch"
	"github.com/softac-go/softac/internal/msac"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// The search takes turns with the other techniques. A turn is counted in
// effort, about a nanosecond each, and grows so that pauses stay rare.
const (
	firstTurn   = 1 << 20
	longestTurn = 1 << 28
	// Best-first search waits for turns this long, about a second in.
	// It opens the top of the tree, which is best done with weights learnt.
	bestFirstTurn = longestTurn
)

// An exploration is the search of the tree, and what takes turns with it.
type exploration struct {
	*solver
	root      *propagate.State
	tree      *msac.Tree[wcsp.Cost]
	branchers []*branch.Brancher // one for each worker of the tree
	improvers []*improver
	idle      int // the turns since an improver found a solution
	fruitful  int // the turns in which one did
	patience  patience
	perCheck  float64 // the effort of a constraint check
}

// shifted adds a network's constant to the bounds of a space.
type shifted struct {
	*Space
	constant wcsp.Cost
}

func (s shifted) Bound() wcsp.Cost { return s.constant + s.Space.Bound() }

// explore searches from a root. It returns nil, or a better root to start again from.
func (s *solver) explore(root *propagate.State) *propagate.State {
	e := &exploration{solver: s, root: root, perCheck: effortPerCheck(root)}
	e.patience.over = !s.uses(MessagePassing)
	first := s.newSpace(root, s.Plugin, 0)
	if first.Unsound() && !s.settle(s.newSpace(root, propagate.NC, 0)) || !s.settle(first) {
		return nil
	}
	open := s.lowered(s.open)
	if len(open) == 0 {
		s.prove(wcsp.Forbidden)
		return nil
	}
	strategy := msac.Strategy{Memory: s.Memory / 4, Unsound: first.Unsound()}
	e.tree = msac.NewTree(s.run, strategy, open...)
	e.addWorker(first)
	if s.Techniques == 0 && s.Workers == 1 && s.SaveEvery == 0 {
		e.tree.Explore(msac.Unlimited)
	} else if better := e.takeTurns(); better != nil {
		return better
	}
	if s.Save != nil && !strategy.Unsound {
		s.open = s.lifted(e.tree.Open())
	}
	return nil
}

// effortPerCheck reflects that the kernels check long rows faster than short ones,
// and faster than a sweep does.
func effortPerCheck(state *propagate.State) float64 {
	values := 1
	for x := range state.NumVariables() {
		values += state.Remaining(x)
	}
	effort := 0.1 + 16*float64(state.NumVariables())/float64(values)
	for f := range state.NumFunctions() {
		if len(state.Scope(f)) > 2 {
			return 2 * effort
		}
	}
	return effort
}

func (e *exploration) addWorker(space *Space) {
	e.tree.AddWorker(shifted{space, e.reduction.Network.Constant})
	e.branchers = append(e.branchers, space.brancher)
}

// takeTurns searches the tree in turns with the other techniques, and adds the
// workers once the first turn has shown that the problem is not trivial.
func (e *exploration) takeTurns() (better *propagate.State) {
	if e.tree.Explore(e.checks(firstTurn)) {
		return nil
	}
	yield, stop := e.startStructure()
	defer stop()
	defer func() {
		if len(e.improvers) > 0 {
			e.note(LocalSearch, "found better solutions in "+counted(e.fruitful, "turn"))
		}
	}()
	saved := time.Now()
	for turn := int64(firstTurn); ; turn = min(turn+turn/2, longestTurn) {
		for busy := yield(turn); len(e.branchers)+busy < e.Workers; {
			e.addWorker(e.newSpace(e.root, e.Plugin, len(e.branchers)))
		}
		if turn >= bestFirstTurn && e.uses(BestFirst) && e.tree.GoBestFirst() {
			e.note(BestFirst, "took over from depth-first search, which had not soon finished")
		}
		branch.Share(e.branchers)
		if e.improve(turn); e.tree.Explore(e.checks(turn)) {
			return nil
		}
		if better := e.passPatiently(turn); better != nil {
			return better
		}
		if e.Save != nil && e.SaveEvery > 0 && time.Since(saved) >= e.SaveEvery {
			e.Save(e.lifted(e.tree.Open()))
			saved = time.Now()
		}
	}
}

func (e *exploration) checks(effort int64) int64 { return int64(float64(effort) / e.perCheck) }

// lowered returns open nodes in the variables of the present network.
func (s *solver) lowered(open []Node) []Node {
	var nodes []Node
	for _, node := range open {
		if decisions, possible := s.reduction.LowerDecisions(node.Decisions); possible {
			nodes = append(nodes, Node{Decisions: decisions, Bound: node.Bound})
		}
	}
	return nodes
}

// lifted puts open nodes in the problem's own variables.
func (s *solver) lifted(open []Node) []Node {
	for _, node := range open {
		for i, d := range node.Decisions {
			node.Decisions[i] = s.reduction.LiftDecision(d)
		}
	}
	return open
}
