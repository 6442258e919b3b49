// Package tree is the search that every solve has: branch and bound on the
// root's state, under the user's propagator and orders.
package tree

import (
	"math"
	"time"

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

// A search that has more branches pending than hopeful is unlikely to end, and
// halves its least share for each few more.
const hopeful, perHalving, leastShare = 12, 3, 1.0 / 64

// A Host also says how long the tree's turn is, and how many workers it has.
type Host interface {
	solver.Host
	Turn() (effort int64, workers int)
	// SetLeast sets the share of effort that the search keeps while it makes no progress.
	SetLeast(share float64)
}

// A Search is the settings of a tree search. Its nodes are in the root's variables.
type Search struct {
	solver.Task
	Run  *solver.Run
	Host Host
	Root *space.Root
	// Open is what there is to search.
	Open []solver.Node
	// Save, if not nil, is given the open nodes about every SaveEvery, if that is not 0.
	Save      func(open []solver.Node)
	SaveEvery time.Duration
}

// Work searches until no node is left or the run is over, and starts again if
// the root gets a better state. It returns a function that lists the nodes left,
// unless no node counts as searched.
func (s *Search) Work() (left func() []solver.Node, known bool) {
	for {
		e := s.start(s.Root.State())
		if e == nil {
			return nil, false
		}
		if !e.explore() {
			return e.tree.Open, !e.spaces[0].Unsound()
		}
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
}

// start returns nil if there is nothing to search.
func (s *Search) start(from *propagate.State) *exploration {
	first := s.Root.Space(s.Host, from, s.Root.Tactics.Plugin, 0)
	if first.Unsound() && !s.Root.Space(s.Host, from, propagate.NC, 0).Settle() || !first.Settle() {
		return nil
	}
	if len(s.Open) == 0 {
		s.Host.Prove(wcsp.Forbidden)
		return nil
	}
	e := &exploration{Search: s, from: from}
	e.tree = msac.NewTree(s.Run, msac.Strategy{Memory: s.Memory / 4, Unsound: first.Unsound()}, s.Open...)
	e.addWorker(first)
	return e
}

func (e *exploration) addWorker(sp *space.Space) {
	e.tree.AddWorker(sp)
	e.spaces, e.branchers = append(e.spaces, sp), append(e.branchers, sp.Brancher())
}

// explore takes turns until the search ends, or the root has a better state.
func (e *exploration) explore() (again bool) {
	perCheck, spent, saved := space.EffortPerCheck(e.from), int64(0), time.Now()
	for e.Root.State() == e.from {
		effort, workers := e.Host.Turn()
		for len(e.spaces) < workers {
			e.addWorker(e.Root.Space(e.Host, e.from, e.Root.Tactics.Plugin, len(e.spaces)))
		}
		if spent >= bestFirstDelay && e.Uses(solver.BestFirst) && e.tree.GoBestFirst() {
			e.Host.Note(solver.BestFirst, "took over from depth-first search, which had not soon finished")
		}
		branch.Share(e.branchers)
		before := e.checks()
		if e.tree.Explore(int64(float64(effort)/perCheck), workers) {
			return false
		}
		effort = max(effort, int64(float64(e.checks()-before)*perCheck)/int64(workers))
		e.Host.SetLeast(max(leastShare, math.Exp2(-float64(max(0, e.tree.Pending()-hopeful))/perHalving)))
		if e.Save != nil && e.SaveEvery > 0 && time.Since(saved) >= e.SaveEvery {
			e.Save(e.tree.Open())
			saved = time.Now()
		}
		if spent += effort; !e.Host.Spend(int(min(effort, 1<<30))) {
			return false
		}
	}
	return true
}

func (e *exploration) checks() (sum int64) {
	for _, sp := range e.spaces {
		sum += sp.Checks()
	}
	return sum
}
