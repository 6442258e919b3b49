package solver

import (
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/internal/solver/msac"
	"github.com/softac-go/softac/wcsp"
)

// An Exploration is the depth-first search of a space that a solver has to itself,
// and which spends its own effort. It counts the nodes, proves the bounds, and keeps
// its open nodes in a memo. Its decisions are not told to the hooks.
type Exploration struct {
	Meter *Meter
	Space msac.Space[wcsp.Cost]
	// MostPending, if not 0, ends the search when more branches are pending.
	MostPending int
	Nodes       int

	open   []Node // apart from the walker's
	walker *msac.Walker[wcsp.Cost]
	walks  bool
}

// Keep resumes the named memo, and has it written from now on. The decisions must be
// Equal or NotEqual, with a Var and a Value below these limits, and mean the same wherever
// the basis is the same.
func (e *Exploration) Keep(memos *Memos, name string, basis func(*pack.Writer), variables, values int) {
	e.open = []Node{{Bound: e.Meter.Bound()}}
	r := memos.Keep(name, basis, e.save)
	if r == nil {
		return
	}
	open := make([]Node, r.Len())
	for i := range open {
		open[i] = Node{Bound: r.Int64(), Decisions: make([]run.Decision, r.Len())}
		for k := range open[i].Decisions {
			d := run.Decision{Var: r.Int(0, variables-1), Value: r.Int(0, values-1), Op: run.Equal}
			if open[i].Decisions[k] = d; r.Bool() {
				open[i].Decisions[k] = d.Negated()
			}
		}
	}
	if r.Bool() && r.OK() {
		e.open = open
	}
}

func (e *Exploration) save(w *pack.Writer) {
	open := e.open
	if e.walks {
		open = append(slices.Clip(open), nodesOf(e.walker.Left())...)
	}
	w.Int(len(open))
	for _, node := range open {
		w.Number(node.Bound, int64(len(node.Decisions)))
		for _, d := range node.Decisions {
			w.Int(d.Var, d.Value)
			w.Bool(d.Op != run.Equal)
		}
	}
	w.Bool(true)
}

func nodesOf(parts []msac.Part[wcsp.Cost]) (nodes []Node) {
	for _, part := range parts {
		nodes = append(nodes, part.Node(nil))
	}
	return nodes
}

// Run searches, after Keep, and reports whether it came to the end.
func (e *Exploration) Run() bool {
	e.walker = msac.NewWalker(e.Space, func(a, b wcsp.Cost) bool { return a <= b })
	for len(e.open) > 0 {
		node := e.open[len(e.open)-1]
		e.open, e.walks = e.open[:len(e.open)-1], true
		left := e.walker.Walk(node, e)
		if e.open, e.walks = append(e.open, nodesOf(left)...), false; len(left) > 0 {
			return false
		}
	}
	e.Meter.Prove(wcsp.Forbidden)
	return true
}

// After implements msac.Monitor.
func (e *Exploration) After(step msac.Step, alive bool) msac.Verdict {
	if !e.Meter.Spend(nodeEffort) || e.MostPending > 0 && e.walker.Pending() > e.MostPending {
		return msac.Abort
	}
	switch {
	case step == msac.Tried:
		e.Nodes++
		e.Meter.Count(1, 0, 0)
	case alive && e.walker.Pending() == 0:
		floor := e.walker.Floor()
		for _, node := range e.open {
			floor = min(floor, node.Bound)
		}
		e.Meter.Prove(floor)
	}
	if !alive {
		e.Meter.Count(0, 1, 0)
	}
	return msac.Proceed
}
