package lower

import (
	"maps"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

func (b *builder) addGlobal(c *flat.Constraint) {
	switch f := c.Function.(type) {
	case flat.AllDifferent:
		b.addAllDifferent(c.Args)
	case flat.Cardinality:
		b.addCardinality(f, c.Args)
	case flat.Cumulative:
		b.addCumulative(c.Args)
	case flat.Circuit:
		if len(c.Args) == 1 {
			b.hard(wcsp.Any())
		} else if scope, symbols := b.places(c.Args, f.First, len(c.Args), 0); len(scope) > 0 {
			b.problem.Add(b.name, constraint.NewCircuit(symbols, wcsp.Forbidden), scope...)
		}
	case flat.Inverse:
		n := len(c.Args) / 2
		there, forwards := b.places(c.Args[:n], f.First[1], n, n)
		back, backwards := b.places(c.Args[n:], f.First[0], n, 0)
		inverse, err := constraint.NewInverse(append(forwards, backwards...), wcsp.Forbidden)
		if b.fail(b.line, err); b.err == nil {
			b.problem.Add(b.name, inverse, append(there, back...)...)
		}
	case flat.BinPacking:
		b.addBinPacking(f, c.Args)
	case flat.BinLoads:
		b.addBinLoads(f, c.Args[:len(f.Weights)], c.Args[len(f.Weights):])
	}
}

// symbols returns a scope for some variables, and the symbol of each value in it. A view is
// read off the variable that it rests on, which wcsp's own calls have no way to do.
func (b *builder) symbols(vars []flat.Var, symbol func(value int) int) (scope []int, symbols constraint.Symbols) {
	for _, v := range vars {
		x, image := b.resting(v)
		var row []int
		for _, value := range b.valuesOf(x) {
			row = append(row, symbol(image(value)))
		}
		if b.err != nil {
			return nil, nil
		}
		scope, symbols = append(scope, x.Index()), append(symbols, row)
	}
	return scope, symbols
}

// valuesOf returns the values of a variable, or nil after a failure.
func (b *builder) valuesOf(x wcsp.Var[int]) []int {
	if b.fail(b.line, b.problem.Err()); b.err != nil || !b.spend(b.line, int64(b.problem.Size(x.Index()))) {
		return nil
	}
	if x.Values() == nil {
		b.failf(b.line, "%s looks at each value of %q, which has too many", b.name, x)
	}
	return x.Values()
}

// resting returns a variable of the problem, and v as a function of its values.
func (b *builder) resting(v flat.Var) (wcsp.Var[int], func(int) int) {
	if b.isView(v) {
		return b.image(v)
	}
	return b.variable(v), identity
}

// places requires some variables to be among so many numbers from the first, and returns
// their symbols, which count from an offset.
func (b *builder) places(vars []flat.Var, first int64, count, offset int) ([]int, constraint.Symbols) {
	b.confine(vars, flat.Interval{Lo: first, Hi: first + int64(count) - 1})
	return b.symbols(vars, func(value int) int { return offset + int(max(0, min(int64(value)-first, int64(count-1)))) })
}

// confine requires some variables to lie in an interval. One with too many values to look at
// gives way to a narrower one.
func (b *builder) confine(vars []flat.Var, i flat.Interval) {
	for _, v := range vars {
		switch hull := b.Domain(v).Hull(); {
		case hull.Meet(i) == hull:
		case b.width(v) > b.costTuples && !b.isView(v) && i.Size() > 0 && i.Size() <= b.widest:
			b.bind(v, b.limited(b.number(v), i))
		default:
			b.require(b.number(v), hull, flat.Between(i.Lo, i.Hi))
		}
	}
}

// areNarrow reports whether a constraint can look at each value of some variables.
func (b *builder) areNarrow(vars []flat.Var) bool {
	return !slices.ContainsFunc(vars, func(v flat.Var) bool { return b.width(v) > max(b.costTuples, 4*int64(len(vars))) })
}

func (b *builder) addAllDifferent(vars []flat.Var) {
	if b.areNarrow(vars) {
		scope, symbols := b.symbols(vars, new(constraint.Numbering[int]).Of)
		b.problem.Add(b.name, constraint.NewAllDifferent(symbols, constraint.Var, wcsp.Forbidden), scope...)
		return
	}
	for i := 0; i < len(vars) && b.spend(b.line, termSize*int64(i)); i++ {
		for _, other := range vars[:i] {
			b.hard(b.number(vars[i]).Minus(b.number(other)).Is(0).Not())
		}
	}
}

// termSize is about how many numbers a small term takes the room of.
const termSize = 64

func (b *builder) addCardinality(f flat.Cardinality, vars []flat.Var) {
	values := slices.Sorted(maps.Keys(f.Counts))
	if slices.ContainsFunc(values, func(value int64) bool { return f.Counts[value].Size() == 0 }) {
		b.hard(wcsp.Any())
		return
	}
	if !b.areNarrow(vars) {
		for i := 0; i < len(values) && b.spend(b.line, int64(len(vars))); i++ {
			var takers []wcsp.Condition
			for _, v := range vars {
				takers = append(takers, b.number(v).Is(b.int(values[i])))
			}
			b.require(wcsp.HowMany(takers...), flat.Interval{Hi: int64(len(vars))}, flat.Domain{f.Counts[values[i]]})
		}
		return
	}
	var counts []constraint.Count
	symbol := new(constraint.Numbering[int]).Of
	for _, value := range values {
		counts = append(counts, constraint.Count{Symbol: symbol(b.int(value)), Lower: int(f.Counts[value].Lo), Upper: int(f.Counts[value].Hi)})
	}
	scope, symbols := b.symbols(vars, symbol)
	cardinality, err := constraint.NewCardinality(symbols, constraint.Dec, wcsp.Forbidden, counts)
	if b.fail(b.line, err); b.err == nil {
		b.problem.Add(b.name, cardinality, scope...)
	}
}

// addListed adds that some variables start one of the rows.
func (b *builder) addListed(rows [][]int64, vars ...wcsp.Var[int]) {
	if b.fail(b.line, b.problem.Err()); b.err != nil {
		return
	}
	var scope, sizes, tuples []int
	for _, x := range vars {
		scope, sizes = append(scope, x.Index()), append(sizes, b.problem.Size(x.Index()))
	}
	count, tuple := 0, make([]int, len(vars))
	for _, row := range rows {
		for k, x := range vars {
			tuple[k] = x.Is(b.int(row[k])).Value
		}
		if !slices.Contains(tuple, -1) {
			tuples, count = append(tuples, tuple...), count+1
		}
	}
	b.problem.Add(b.name, wcsp.Sparse(sizes, wcsp.Forbidden, tuples, make([]wcsp.Cost, count)), scope...)
}

// addSequence adds that an automaton accepts some variables, at a multiple of its cost.
func (b *builder) addSequence(f flat.Automaton, vars []flat.Var, weight int64) {
	var transitions []constraint.Transition
	var ends []constraint.Stop
	for at, next := range f.Next {
		state, symbol := int64(at)/f.Symbols+1, int64(at)%f.Symbols+1
		if _, cost := f.Step(state, symbol); next != 0 {
			transitions = append(transitions, constraint.Transition{From: int(state), Symbol: int(symbol - 1), To: int(next), Cost: b.accumulate(0, weight, cost)})
		}
		if symbol == 1 && f.Final.Has(state) {
			ends = append(ends, constraint.Stop{State: int(state)})
		}
	}
	if scope, symbols := b.places(vars, 1, int(f.Symbols), 0); b.spend(b.line, int64(len(vars))*int64(len(transitions))/16) {
		b.problem.Add(b.name, constraint.NewAutomaton(symbols, []constraint.Stop{{State: int(f.Start)}}, ends, transitions, false), scope...)
	}
}

// sizes returns the weights of some items, and counts the values of their variables.
func (b *builder) sizes(items []flat.Var, weights []int64) []int {
	sizes := make([]int, len(items))
	for k, v := range items {
		sizes[k] = b.int(weights[k])
		b.spend(b.line, int64(b.problem.Size(b.variable(v).Index())))
	}
	return sizes
}

func (b *builder) addBinLoads(f flat.BinLoads, items, loads []flat.Var) {
	b.confine(items, flat.Interval{Lo: f.First, Hi: f.First + int64(len(loads)) - 1})
	sizes, bins := b.sizes(items, f.Weights), make([]int, len(loads))
	for k := range bins {
		bins[k] = b.int(f.First + int64(k))
	}
	if b.err != nil {
		return
	}
	for k, load := range wcsp.Loads(b.problem, "", b.variables(items), sizes, bins...) {
		b.hard(load.Minus(b.number(loads[k])).Is(0))
	}
}

func (b *builder) addBinPacking(f flat.BinPacking, items []flat.Var) {
	bins := flat.Interval{Lo: f.First, Hi: f.First + int64(len(f.Capacities)) - 1}
	if b.confine(items, bins); slices.ContainsFunc(f.Capacities, func(n int64) bool { return n < 0 }) {
		b.hard(wcsp.Any())
	}
	if sizes := b.sizes(items, f.Weights); b.err == nil {
		wcsp.BinPacking(b.problem, b.name, wcsp.Forbidden, b.variables(items), sizes, func(bin int) int {
			if !bins.Has(int64(bin)) {
				return 0
			}
			return b.int(f.Capacities[int64(bin)-f.First])
		})
	}
}
