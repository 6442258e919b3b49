package linearize

import (
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint/sweep"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// entriesPerEdge is the column of an edge, and its terms.
const entriesPerEdge = 4

// writeTable adds a table, and returns the effort.
func (w *writer) writeTable(t *model.Constraint) (effort int) {
	least, most := t.Function.Range()
	count, _ := tuple.Count(t.Function.Sizes(), MostTuples)
	hardPair := least == most && len(t.Scope) == 2
	if w.room <= 0 || !hardPair && entriesPerEdge*count > w.room {
		w.charge(1, expression{constant: t.Floor()})
		w.dropped = true
		return 50
	}
	costs := t.Costs()
	if !hardPair {
		return 50*count + w.writeFlow(paths{t.Scope, sweep.Dense(t.Function.Sizes(), costs)})
	}
	w.charge(1, expression{constant: t.Floor()})
	w.writeConflicts(t, 0, func(a, b int) bool { return costs[a*t.Function.Sizes()[1]+b] == wcsp.Forbidden })
	w.writeConflicts(t, 1, func(b, a int) bool { return costs[a*t.Function.Sizes()[1]+b] == wcsp.Forbidden })
	return 30*count + 300*(t.Function.Sizes()[0]+t.Function.Sizes()[1])
}

// writeConflicts adds a hard binary table from one side: a row for each set of values at
// position k that conflict with the same values of the other.
func (w *writer) writeConflicts(t *model.Constraint, k int, conflict func(a, b int) bool) {
	var rows []expression
	rowOf, conflicts := map[string]int{}, make([]byte, t.Function.Sizes()[1-k])
	for a := range t.Function.Sizes()[k] {
		var e expression
		for b := range conflicts {
			if conflicts[b] = 0; conflict(a, b) {
				conflicts[b] = 1
				e.addValue(w.encodings[t.Scope[1-k]], b, 1)
			}
		}
		if len(e.terms) == 0 {
			continue
		}
		at, seen := rowOf[string(conflicts)]
		if !seen {
			at = len(rows)
			rowOf[string(conflicts)], rows = at, append(rows, e)
		}
		rows[at].addValue(w.encodings[t.Scope[k]], a, 1)
	}
	for _, e := range rows {
		if w.fits(len(e.terms)) {
			w.require(e, -far, 1)
		}
	}
}

// writeFlow adds a unit of flow through a diagram, whose edges for a value carry as much
// as that value has. It returns the effort.
func (w *writer) writeFlow(p paths) (effort int) {
	d, sizes := p.diagram, w.sizesOf(p.vars)
	root, cost := d.Root()
	if cost == wcsp.Forbidden {
		w.require(expression{}, 1, 1)
		return 0
	}
	w.charge(1, expression{constant: cost})
	if !w.fits(entriesPerEdge * d.Edges()) {
		least, _ := extremes(d, sizes, func(_, _ int, e sweep.Edge) int64 { return e.Cost })
		w.charge(1, expression{constant: least[root]})
		return 5 * d.Edges()
	}
	balance := make([]expression, d.Nodes())
	for k, x := range p.vars {
		for a := range sizes[k] {
			edges := d.Reading(k, a)
			var total expression // the value, less its edges
			total.addValue(w.encodings[x], a, 1)
			for _, e := range edges {
				flow := total // a value's only edge needs no column
				if len(edges) > 1 {
					flow = expression{}
					flow.add(w.column(1), 1)
					total.addTimes(flow, -1)
				}
				w.charge(e.Cost, flow)
				balance[e.From].addTimes(flow, -1)
				balance[e.To].addTimes(flow, 1)
			}
			if len(edges) != 1 {
				w.require(total, 0, 0)
			}
		}
	}
	for node, e := range balance {
		if node != 0 && node != root {
			w.require(e, 0, 0)
		}
	}
	return 300 * d.Edges()
}

func (e *expression) addTimes(f expression, times int64) {
	e.constant += times * f.constant
	for _, t := range f.terms {
		e.add(t.Column, times*t.Coefficient)
	}
}
