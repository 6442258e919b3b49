package constraint

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("automaton", decodeAutomaton, drawAutomaton)

// A Stop is a state where a run may start or end, and the cost of doing so.
type Stop struct {
	State int
	Cost  int64
}

// A Transition reads a symbol.
type Transition struct {
	From, Symbol, To int
	Cost             int64
}

// An Automaton gives a tuple the cost of the best run that reads its symbols,
// and forbids it if there is none. States are any numbers from 0.
type Automaton struct {
	Symbols      Symbols
	Starts, Ends []Stop
	Transitions  []Transition
	Maximize     bool // the best run is the one with the greatest cost
	shape
	sorted        []Transition // those not forbidden, by From and Symbol
	starts        []Stop       // likewise, and the best for each state
	ends          map[int]int64
	deterministic bool
	unfolded      atomic.Pointer[unfolding]
	steps         func() ([]trackedStep, int)
}

// NewAutomaton returns the function with these fields.
func NewAutomaton(symbols Symbols, starts, ends []Stop, transitions []Transition, maximize bool) *Automaton {
	f := &Automaton{
		Symbols: symbols, Starts: starts, Ends: ends, Transitions: transitions, Maximize: maximize,
		shape: shape{sizes: sizesOf(symbols)}, ends: map[int]int64{},
	}
	f.sorted = slices.DeleteFunc(slices.Clone(transitions), func(t Transition) bool { return t.Cost == Forbidden })
	slices.SortFunc(f.sorted, compareTransitions)
	f.starts = f.keepBest(slices.Clone(starts))
	f.deterministic = len(f.starts) <= 1
	var first, step, last shape
	for _, s := range f.starts {
		first.least, first.most = min(first.least, s.Cost), max(first.most, s.Cost)
	}
	for i, t := range f.sorted {
		step.least, step.most = min(step.least, t.Cost), max(step.most, t.Cost)
		f.deterministic = f.deterministic && (i == 0 || compareTransitions(f.sorted[i-1], t) != 0)
	}
	for _, s := range f.keepBest(slices.Clone(ends)) {
		last.least, last.most, f.ends[s.State] = min(last.least, s.Cost), max(last.most, s.Cost), s.Cost
	}
	n := int64(len(symbols))
	for _, c := range []int64{first.least, first.most, Penalty(step.least, n), Penalty(step.most, n), last.least, last.most} {
		f.allow(c)
	}
	f.steps = sync.OnceValues(f.listSteps)
	return f
}

func compareTransitions(a, b Transition) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Symbol, b.Symbol))
}

// compareCosts orders finite costs from the best.
func (f *Automaton) compareCosts(a, b int64) int {
	if f.Maximize {
		return cmp.Compare(b, a)
	}
	return cmp.Compare(a, b)
}

// keepBest leaves, in place, the best finite stop for each state.
func (f *Automaton) keepBest(stops []Stop) []Stop {
	stops = slices.DeleteFunc(stops, func(s Stop) bool { return s.Cost == Forbidden })
	slices.SortFunc(stops, func(a, b Stop) int { return cmp.Or(cmp.Compare(a.State, b.State), f.compareCosts(a.Cost, b.Cost)) })
	return slices.CompactFunc(stops, func(a, b Stop) bool { return a.State == b.State })
}

// leaving returns the transitions from a state that read a symbol.
func (f *Automaton) leaving(state, symbol int) []Transition {
	key := Transition{From: state, Symbol: symbol}
	start := sort.Search(len(f.sorted), func(i int) bool { return compareTransitions(f.sorted[i], key) >= 0 })
	end := start
	for end < len(f.sorted) && compareTransitions(f.sorted[end], key) == 0 {
		end++
	}
	return f.sorted[start:end]
}

// finish returns the best cost of ending one of the runs where it stands.
func (f *Automaton) finish(runs ...Stop) int64 {
	best := int64(Forbidden)
	for _, run := range runs {
		if end, ok := f.ends[run.State]; ok && (best == Forbidden || f.compareCosts(run.Cost+end, best) < 0) {
			best = run.Cost + end
		}
	}
	return best
}

// Cost returns the cost of the best run.
func (f *Automaton) Cost(tuple []int) int64 {
	runs, next := append(make([]Stop, 0, 8), f.starts...), make([]Stop, 0, 8)
	for k, a := range tuple {
		for _, run := range runs {
			for _, t := range f.leaving(run.State, f.Symbols[k][a]) {
				next = append(next, Stop{t.To, run.Cost + t.Cost})
			}
		}
		runs, next = f.keepBest(next), runs[:0]
	}
	return f.finish(runs...)
}

// Sweeper is exact. There is none for the worst of several runs, or if the
// automaton unfolds into too many edges.
func (f *Automaton) Sweeper(scale int64) sweep.Sweeper {
	if !f.unfolds(scale) {
		return nil
	}
	return f.diagram(nil).Sweeper(scale)
}

// unfolds reports whether the least path of the diagram, once scaled, is the cost.
func (f *Automaton) unfolds(scale int64) bool {
	return (f.deterministic || f.Maximize == (scale < 0)) && f.diagram(nil) != nil
}

// An unfolding has the diagram of an automaton, or nil if that is too large.
type unfolding struct{ diagram *sweep.Diagram }

// diagram unfolds the automaton unless that has been done. It takes no lock, since the
// watch may suspend one solver for as long as another runs.
func (f *Automaton) diagram(watch *halt.Watch) *sweep.Diagram {
	if f.unfolded.Load() == nil {
		f.unfolded.CompareAndSwap(nil, &unfolding{f.unfold(watch)})
	}
	return f.unfolded.Load().diagram
}

// Prepare does, under a watch, the long work that a function's first Post or Sweeper would do.
func Prepare(f Function, watch *halt.Watch) {
	switch f := f.(type) {
	case *Automaton:
		f.diagram(watch)
	case *Conditional:
		Prepare(f.Inner, watch)
	}
}

func (f *Automaton) unfold(watch *halt.Watch) *sweep.Diagram {
	const unstarted = -1
	runs := func(state int64) []Stop {
		if state == unstarted {
			return f.starts
		}
		return []Stop{{State: int(state)}}
	}
	return sweep.Unfold(f.sizes, sweep.Machine{
		Start: unstarted,
		Watch: watch,
		Step: func(k int, state int64, a int, move func(next, cost int64)) {
			for _, run := range runs(state) {
				for _, t := range f.leaving(run.State, f.Symbols[k][a]) {
					move(int64(t.To), run.Cost+t.Cost)
				}
			}
		},
		End: func(state int64) int64 { return f.finish(runs(state)...) },
	}, sweep.MaxEdges)
}

// maxTrackedSteps is the most pairs of a state and a symbol that a tracker lists.
const maxTrackedSteps = 1 << 22

// A trackedStep is a transition, or what stands in for one that is missing.
type trackedStep struct {
	to     int32
	broken int32 // 1 if it is missing
	cost   int64
}

// listSteps lists a step for each state and symbol, and last for the end of the
// tuple. Where a transition is missing, the run goes on as if it had just started.
func (f *Automaton) listSteps() (steps []trackedStep, width int) {
	var states Numbering[int]
	states.Of(f.starts[0].State)
	for _, t := range f.sorted {
		states.Of(t.From)
		states.Of(t.To)
	}
	if width = f.Symbols.count() + 1; len(states.Values) > maxTrackedSteps/width {
		return nil, 0
	}
	restarts := slices.Repeat([]trackedStep{{broken: 1}}, width)
	for symbol := range width - 1 {
		if first := f.leaving(f.starts[0].State, symbol); len(first) > 0 {
			restarts[symbol].to = int32(states.Of(first[0].To))
		}
	}
	steps = slices.Repeat(restarts, len(states.Values))
	for _, t := range f.sorted {
		if t.Symbol >= 0 && t.Symbol < width-1 {
			steps[states.Of(t.From)*width+t.Symbol] = trackedStep{to: int32(states.Of(t.To)), cost: t.Cost}
		}
	}
	for i, state := range states.Values {
		if cost, ok := f.ends[state]; ok {
			steps[i*width+width-1] = trackedStep{cost: cost}
		}
	}
	return steps, width
}

// Tracker counts the missing transitions. It reads again from the first change,
// until the run meets its old self after the last. There is none unless the
// automaton is deterministic.
func (f *Automaton) Tracker() Tracker {
	if !f.deterministic || len(f.starts) == 0 {
		return nil
	}
	steps, width := f.steps()
	if steps == nil {
		return nil
	}
	n := len(f.sizes)
	t := &automatonTracker{
		symbols: f.Symbols, steps: steps, width: width, word: make([]int, n+1), run: make([]trackedStep, n+2),
		cost: f.starts[0].Cost, last: n,
	}
	for k, row := range f.Symbols {
		t.word[k] = row[0]
	}
	t.word[n] = width - 1
	return t
}

type automatonTracker struct {
	symbols      Symbols
	steps        []trackedStep
	width        int
	word         []int         // the symbols, and the end
	run          []trackedStep // run[k+1] is the step that read word[k]
	first, last  int           // the positions that have changed lie between these
	cost, broken int64
}

func (t *automatonTracker) Set(k, a int) {
	t.word[k], t.first, t.last = t.symbols[k][a], min(t.first, k), max(t.last, k)
}

func (t *automatonTracker) Value() (cost, violation int64) {
	for k := t.first; k < len(t.word); k++ {
		old, step := t.run[k+1], t.steps[int(t.run[k].to)*t.width+t.word[k]]
		t.run[k+1], t.cost, t.broken = step, t.cost+step.cost-old.cost, t.broken+int64(step.broken-old.broken)
		if k >= t.last && step.to == old.to {
			break
		}
	}
	t.first, t.last = len(t.word), 0
	return t.cost, t.broken
}

// Post implements Poster, where there is a Sweeper.
func (f *Automaton) Post(m Model, scope []int) bool {
	if !f.unfolds(1) {
		return false
	}
	m.Paths(scope, f.diagram(nil))
	return true
}

func (f *Automaton) reweigh(change func(int64) int64) Function {
	starts, ends, transitions := slices.Clone(f.Starts), slices.Clone(f.Ends), slices.Clone(f.Transitions)
	for _, stops := range [][]Stop{starts, ends} {
		for i := range stops {
			stops[i].Cost = change(stops[i].Cost)
		}
	}
	for i := range transitions {
		transitions[i].Cost = change(transitions[i].Cost)
	}
	return NewAutomaton(f.Symbols, starts, ends, transitions, f.Maximize)
}

func (f *Automaton) encode(r Record) Record {
	r = r.symbols(f.Symbols).Flag(f.Maximize).Ints(len(f.Starts), len(f.Ends))
	for _, stop := range slices.Concat(f.Starts, f.Ends) {
		r = r.Numbers(int64(stop.State), stop.Cost)
	}
	for _, t := range f.Transitions {
		r = r.Ints(t.From, t.Symbol, t.To).Numbers(t.Cost)
	}
	return r
}

func decodeAutomaton(r *reader) (*Automaton, error) {
	symbols, maximize := r.symbols(), r.ints(1)[0] != 0
	var stops [2][]Stop
	for i, count := range r.ints(2) {
		for range r.count(count) {
			p := r.numbers(2)
			stops[i] = append(stops[i], Stop{int(p[0]), p[1]})
		}
	}
	var transitions []Transition
	for r.more() {
		p := r.ints(3)
		transitions = append(transitions, Transition{p[0], p[1], p[2], r.numbers(1)[0]})
	}
	return NewAutomaton(symbols, stops[0], stops[1], transitions, maximize), nil
}

func drawAutomaton(random *rand.Rand, sizes []int, weight int64) Constraint {
	symbols, states, branches := drawSymbols(random, sizes), 1+random.IntN(4), random.IntN(4) == 0
	starts, ends := []Stop{{0, drawCost(random, 1)}}, []Stop(nil)
	var transitions []Transition
	for state := range states {
		ends = append(ends, Stop{state, drawCost(random, weight)})
		for symbol := range symbols.count() {
			for range 1 + bit(branches)*random.IntN(2) {
				transitions = append(transitions, Transition{state, symbol, random.IntN(states), drawCost(random, weight)})
			}
		}
	}
	return NewAutomaton(symbols, starts, ends, transitions, weight < 0)
}
