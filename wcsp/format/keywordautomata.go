package format

import (
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// These are the keywords that read their scope as a sequence.

func (r keywordReader) automaton() wcsp.Function {
	r.in.tag("nb_states")
	states := r.count("the number of states")
	stops := func(name string) (stops []constraint.Stop) {
		r.rows(name, func() {
			stops = append(stops, constraint.Stop{State: r.index("a state", states), Cost: r.cost("a cost")})
		})
		return stops
	}
	starts, ends := stops("starts"), stops("ends")
	var transitions []constraint.Transition
	r.rows("transitions", func() {
		transitions = append(transitions, constraint.Transition{
			From: r.index("a state", states), Symbol: r.count("a value"), To: r.index("a state", states), Cost: r.cost("a cost"),
		})
	})
	return constraint.NewAutomaton(constraint.Indexes(r.sizes), starts, ends, transitions, r.problem.Maximizes())
}

// A language is an automaton with no costs, whose states are numbered with no gaps.
type language struct {
	starts  []constraint.Stop
	accepts map[int]bool
	leaving [][]constraint.Transition
}

// regular reads a language, and the cost of each edit that a tuple needs to be in it.
func (r keywordReader) regular(metrics ...string) wcsp.Function {
	metric, weight := r.penalty(metrics...)
	r.in.tag("nb_states")
	declared, l := r.count("the number of states"), language{accepts: map[int]bool{}}
	var states constraint.Numbering[int]
	state := func() int {
		s := states.Of(r.index("a state", declared))
		if s == len(l.leaving) {
			l.leaving = append(l.leaving, nil)
		}
		return s
	}
	r.list("starts", func() { l.starts = append(l.starts, constraint.Stop{State: state()}) })
	r.list("ends", func() { l.accepts[state()] = true })
	r.rows("transitions", func() {
		t := constraint.Transition{From: state(), Symbol: r.count("a value"), To: state()}
		l.leaving[t.From] = append(l.leaving[t.From], t)
	})
	return r.compound(metric, weight, func(g group) { g.addDistance(l, metric == "edit" && g.weight != wcsp.Forbidden) })
}

// addDistance adds the fewest replacements, or if asked the fewest edits, that put a tuple in a language.
func (g group) addDistance(l language, edits bool) {
	var ends []constraint.Stop
	var transitions []constraint.Transition
	widest := g.widest()
	// read lets a run read any value on the way, for one edit more unless it is the way's own.
	read := func(from int, way constraint.Transition, inserted int64) {
		if g.weight == wcsp.Forbidden {
			transitions = append(transitions, way)
			return
		}
		for a := 0; a < widest && (a > 0 || g.admitTransitions(1, int64(widest))); a++ {
			transitions = append(transitions, constraint.Transition{From: from, Symbol: a, To: way.To, Cost: g.price(inserted + int64(bit(a != way.Symbol)))})
		}
	}
	for from := 0; from < len(l.leaving) && g.OK(); from++ {
		if edits {
			read(from, constraint.Transition{Symbol: -1, To: from}, 0) // a deletion
		}
		insertions, queue := map[int]int64{from: 0}, []int{from}
		for ended := false; len(queue) > 0 && g.OK(); queue = queue[1:] {
			s := queue[0]
			if l.accepts[s] && !ended {
				ends, ended = append(ends, constraint.Stop{State: from, Cost: g.price(insertions[s])}), true
			}
			for _, way := range l.leaving[s] {
				read(from, way, insertions[s])
				if _, seen := insertions[way.To]; edits && !seen {
					insertions[way.To], queue = insertions[s]+1, append(queue, way.To)
				}
			}
		}
	}
	g.addFunction(constraint.NewAutomaton(constraint.Indexes(g.sizes), l.starts, ends, transitions, g.problem.Maximizes()), nil)
}

// overlap reads a target for how many variables of the first half of the scope equal
// their partners in the second, at a value other than 0.
func (r keywordReader) overlap() wcsp.Function {
	half := r.half()
	metric, weight := r.penalty(gapMetrics...)
	t := r.target()
	return r.compound(metric, weight, func(g group) {
		widest := g.widest()
		if !g.admitTransitions(int64(half)*int64(widest+1), int64(widest)) {
			return
		}
		// The automaton reads partners in turn. It holds the count, and between two partners the first one's value.
		state := func(count, held int) int { return count*(widest+1) + held }
		none := widest
		ends := []constraint.Stop{{State: state(0, none), Cost: g.price(t.gap(0))}}
		var scope, sizes []int
		var transitions []constraint.Transition
		for count := range half {
			scope, sizes = append(scope, g.scope[count], g.scope[half+count]), append(sizes, g.sizes[count], g.sizes[half+count])
			ends = append(ends, constraint.Stop{State: state(count+1, none), Cost: g.price(t.gap(int64(count + 1)))})
			for a := range widest {
				transitions = append(transitions, constraint.Transition{From: state(count, none), Symbol: a, To: state(count, a)})
				for b := range widest {
					transitions = append(transitions, constraint.Transition{From: state(count, a), Symbol: b, To: state(count+bit(a == b && a != 0), none)})
				}
			}
		}
		starts := []constraint.Stop{{State: state(0, none)}}
		g.add(g.name, constraint.NewAutomaton(constraint.Indexes(sizes), starts, ends, transitions, g.problem.Maximizes()), scope...)
	})
}
