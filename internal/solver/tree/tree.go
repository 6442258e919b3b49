// Package tree is the search that every solve has: branch and bound on the
// root's state, under the user's propagator and orders.
package tree

import (
	"math"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// Best-first search waits for this much effort, about a second in. It opens the
// top of the tree, which is best done with weights learnt.
const bestFirstDelay = 1 << 29

// Scouting adds one part in so many to a turn.
const scoutDivisor = 12

// The more branches a search has pending, the less likely it is to end. Its least
// share is 1 with so many as hopeful, and halves with each few more, within limits.
const (
	hopeful, perHalving   = 12, 3
	leastShare, mostShare = 1.0 / 64, 2
)

// A Host also says how long the tree's turn is, and how many workers it has.
type Host interface {
	solver.Host
	Turn() (effort int64, workers int)
}

// A Search is the settings of a tree search. Its nodes are in the root's variables.
type Search struct {
	solver.Task
	Run  *solver.Run
	Host Host
	Root *space.Root
	// Open is what there is to search.
	Open []solver.Node
	// Starved, if not nil, says that Open is only a share of what is left, so that
	// searching it proves nothing. It is called for more when no node is left.
	Starved func()

	current *exploration
}

// Work searches until no node is left or the run is over, and starts again if
// the root gets a better state.
func (s *Search) Work() {
	for s.start(s.Root.State()) && s.current.explore() {
		s.current = nil
		s.Host.Note(solver.MessagePassing, "the search started again from the better root")
	}
}

// An exploration is the search from one state.
type exploration struct {
	*Search
	from      *propagate.State
	tree      *msac.Tree[wcsp.Cost]
	spaces    []*space.Space // one for each worker
	branchers []*branch.Brancher
	spent     int64
	// Of a search that this one resumes: its pending branches, and its open nodes.
	earlierPending, inherited int
}

// start makes the current exploration. It returns false if there is nothing to search.
func (s *Search) start(from *propagate.State) bool {
	first := s.Root.Space(s.Host, from, s.Root.Tactics.Plugin, 0)
	if first.Unsound() && !s.Root.Space(s.Host, from, propagate.NC, 0).Settle() || !first.Settle() {
		return false
	}
	if len(s.Open) == 0 && s.Starved == nil {
		s.Host.Prove(wcsp.Forbidden)
		return false
	}
	e := &exploration{Search: s, from: from}
	e.tree = msac.NewTree(s.Run, msac.Strategy{Memory: s.Memory, Unsound: first.Unsound() || s.Starved != nil})
	e.tree.Replace(s.Open)
	e.addWorker(first)
	e.keep()
	s.current = e
	return true
}

func (e *exploration) addWorker(sp *space.Space) {
	e.tree.AddWorker(sp)
	e.spaces, e.branchers = append(e.spaces, sp), append(e.branchers, sp.Brancher())
}

// explore takes turns until the search ends, or the root has a better state.
func (e *exploration) explore() (again bool) {
	perCheck := space.EffortPerCheck(e.from)
	for e.Root.State() == e.from {
		effort, workers := e.Host.Turn()
		for len(e.spaces) < workers {
			e.addWorker(e.Root.Space(e.Host, e.from, e.Root.Tactics.Plugin, len(e.spaces)))
		}
		branch.Share(e.branchers)
		before := e.checks()
		done := e.step(int64(float64(effort)/perCheck), workers)
		if done {
			effort = 0
		}
		effort = max(effort, int64(float64(e.checks()-before)*perCheck)/int64(workers))
		e.Host.SetProspects(max(leastShare, min(math.Exp2(float64(hopeful-e.pending())/perHalving), mostShare)))
		if e.spent += effort; done && !e.Host.Over() {
			if e.Starved == nil {
				return false
			}
			e.Starved()
		}
		if !e.Host.Spend(int(min(effort*int64(workers), math.MaxInt))) {
			return false
		}
	}
	return true
}

// step searches for so many checks of each worker. Best-first search takes about 40% more
// nodes to a proof, so a search that is likely to end only scouts by it, for the bound.
func (e *exploration) step(checks int64, workers int) (done bool) {
	switch {
	case e.spent < bestFirstDelay || !e.Uses(solver.BestFirst) || e.tree.IsBestFirst():
	case !e.tree.HasScouted() && (e.pending() > hopeful || e.Starved != nil || e.spaces[0].Unsound()):
		if e.tree.GoBestFirst() {
			e.Host.Note(solver.BestFirst, "took over from depth-first search, which had not soon finished")
		}
	default:
		if !e.tree.HasScouted() {
			e.Host.Note(solver.BestFirst, "raised the bound beside depth-first search")
		}
		if e.tree.Scout(checks/scoutDivisor, workers) {
			return true
		}
	}
	return e.tree.Explore(checks, workers)
}

func (e *exploration) checks() (sum int64) {
	for _, sp := range e.spaces {
		sum += sp.Checks()
	}
	return sum
}
