package constraint

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

var _ = register("cardinality", decodeCardinality, drawCardinality)

// A Count says how often a symbol should occur.
type Count struct {
	Symbol       int
	Lower, Upper int
	// Shortage and Excess are the weights of an occurrence too few and too
	// many, under WeightedDec only.
	Shortage, Excess int64
}

// Cardinality bounds how often some symbols occur. The others are free.
//
// Under Var the violation is the larger of the total shortage and the total
// excess, and under Dec their sum. WeightedDec ignores Weight.
type Cardinality struct {
	Symbols Symbols
	Measure Measure // Var, Dec or WeightedDec
	Weight  int64
	Counts  []Count
	shape
	// places is Symbols with each symbol replaced by its index in Counts, or
	// by len(Counts) if it has none.
	places Symbols
}

// NewCardinality returns the function with these fields. A symbol may have one
// count, whose bounds are in order and not negative.
func NewCardinality(symbols Symbols, measure Measure, weight int64, counts []Count) (*Cardinality, error) {
	f := &Cardinality{symbols, measure, weight, counts, shape{sizes: sizesOf(symbols)}, make(Symbols, len(symbols))}
	places := make(map[int]int, len(counts))
	for i, c := range counts {
		if _, twice := places[c.Symbol]; twice {
			return nil, fmt.Errorf("counts %d and %d are of the same value", places[c.Symbol], i)
		}
		if c.Lower < 0 || c.Lower > c.Upper {
			return nil, fmt.Errorf("count %d has the bounds %d and %d, want 0 <= lower <= upper", i, c.Lower, c.Upper)
		}
		places[c.Symbol] = i
		shortage, excess := f.weights(c)
		f.allow(Penalty(shortage, int64(c.Lower)))
		f.allow(Penalty(excess, int64(len(symbols)-c.Upper)))
	}
	for k, row := range symbols {
		f.places[k] = make([]int, len(row))
		for a, symbol := range row {
			place, counted := places[symbol]
			if !counted {
				place = len(counts)
			}
			f.places[k][a] = place
		}
	}
	return f, nil
}

func (f *Cardinality) weights(c Count) (shortage, excess int64) {
	if f.Measure == WeightedDec {
		return c.Shortage, c.Excess
	}
	return f.Weight, f.Weight
}

// Cost returns the weighted violation.
func (f *Cardinality) Cost(tuple []int) int64 {
	times := append(make([]int, 0, 64), make([]int, len(f.Counts)+1)...)
	for k, a := range tuple {
		times[f.places[k][a]]++
	}
	var few, many int64
	for i, c := range f.Counts {
		shortage, excess := f.weights(c)
		few = Plus(few, Penalty(shortage, int64(c.Lower-times[i])))
		many = Plus(many, Penalty(excess, int64(times[i]-c.Upper)))
	}
	return f.total(few, many)
}

// total combines the costs of the shortage and of the excess.
func (f *Cardinality) total(few, many int64) int64 {
	switch {
	case f.Measure != Var:
		return Plus(few, many)
	case f.Weight < 0:
		return min(few, many)
	}
	return max(few, many)
}

// Sweeper bounds the function by a minimum-cost flow.
func (f *Cardinality) Sweeper(scale int64) sweep.Sweeper {
	net, convex := f.network(scale)
	if !convex {
		return nil
	}
	return complete(f, scale, newFlow(net))
}

func (f *Cardinality) network(scale int64) (net network, convex bool) {
	net = network{symbols: f.places, count: len(f.Counts) + 1, change: Forbidden, most: max(f.least*scale, f.most*scale)}
	counts, required := make([]Count, len(f.Counts)), int64(0)
	for i, c := range f.Counts {
		shortage, excess := f.weights(c)
		if !penalises(shortage, scale) || !penalises(excess, scale) {
			return net, false
		}
		// A weight that can never apply is outside the range, and may not scale.
		c.Shortage = arith.Scale(Penalty(shortage, int64(min(c.Lower, 1))), scale)
		c.Excess = arith.Scale(Penalty(excess, int64(min(len(f.sizes)-c.Upper, 1))), scale)
		counts[i], required = c, required+int64(c.Lower)
	}
	if f.Measure == Var && f.Weight != Forbidden && net.most > 0 {
		net.change = payForChanges(counts, required <= int64(len(f.sizes)), f.Weight*scale)
	}
	for _, c := range counts {
		if c.Shortage == Forbidden {
			net.required += int64(c.Lower)
		} else {
			net.empty += c.Shortage * int64(c.Lower)
		}
	}
	net.marginal = func(symbol, times int) int64 {
		switch {
		case symbol == len(counts):
			return 0
		case times < counts[symbol].Lower:
			return -counts[symbol].Shortage
		case times >= counts[symbol].Upper:
			return counts[symbol].Excess
		}
		return 0
	}
	return net, true
}

// payForChanges restates the Var measure for a flow, and returns what it costs
// a position to count as any symbol. If the counts can be met they become hard.
// If not, the shortage is always the larger violation, and the excess is free.
func payForChanges(counts []Count, attainable bool, weight int64) int64 {
	for i := range counts {
		if c := &counts[i]; attainable {
			c.Shortage, c.Excess = Forbidden, Forbidden
		} else {
			c.Excess = 0
		}
	}
	if attainable {
		return weight
	}
	return Forbidden
}

// Tracker implements Trackable.
func (f *Cardinality) Tracker() Tracker {
	var costs [2]int64 // of the shortage, and of the excess
	var broken int64
	count := func(c Count, times, sign int64) {
		shortage, excess := f.weights(c)
		few, missing := graded(shortage, int64(c.Lower)-times)
		many, extra := graded(excess, times-int64(c.Upper))
		costs[0], costs[1], broken = costs[0]+sign*few, costs[1]+sign*many, broken+sign*(missing+extra)
	}
	for _, c := range f.Counts {
		count(c, 0, 1)
	}
	return censusTracker{
		newCensus(f.places, len(f.Counts)+1, func(i int, from, to int64) {
			if i < len(f.Counts) {
				count(f.Counts[i], from, -1)
				count(f.Counts[i], to, 1)
			}
		}),
		func() (cost, violation int64) { return f.total(costs[0], costs[1]), broken },
	}
}

// Post implements Poster.
func (f *Cardinality) Post(m Model, scope []int) bool {
	if slices.ContainsFunc(f.Counts, func(c Count) bool {
		shortage, excess := f.weights(c)
		return shortage < 0 || excess < 0
	}) {
		return false
	}
	occurrences := f.places.occurrences(scope, len(f.Counts)+1)
	if f.Measure == Var && f.Weight != Forbidden && f.least < f.most {
		return f.postChanges(m, occurrences, f.Weight)
	}
	for i, c := range f.Counts {
		shortage, excess := f.weights(c)
		if c.Lower > 0 {
			postSum(m, shortage, Sum{Amounts: occurrences[i], Lower: int64(c.Lower), Upper: math.MaxInt64})
		}
		if c.Upper < len(scope) {
			postSum(m, excess, Sum{Amounts: occurrences[i], Lower: math.MinInt64, Upper: int64(c.Upper)})
		}
	}
	return true
}

// postChanges charges for a variable that is at least the total shortage and the total excess.
func (f *Cardinality) postChanges(m Model, occurrences [][]Amount, weight int64) bool {
	n, required := len(f.sizes), 0
	for _, c := range f.Counts {
		if required += min(c.Lower, n+1); required > n {
			return false
		}
	}
	changes := m.NewVar(n + 1)
	m.Sum(weight, Sum{Multiples: []Multiple{{changes, 1}}, Lower: math.MinInt64})
	few, many := []Multiple{{changes, -1}}, []Multiple{{changes, -1}}
	for i, c := range f.Counts {
		short, excess := m.NewVar(c.Lower+1), m.NewVar(max(n-c.Upper, 0)+1)
		m.Sum(Forbidden, Sum{Multiples: []Multiple{{short, 1}, {excess, -1}}, Amounts: occurrences[i], Lower: int64(c.Lower), Upper: int64(min(c.Upper, n))})
		few, many = append(few, Multiple{short, 1}), append(many, Multiple{excess, 1})
	}
	m.Sum(Forbidden, Sum{Multiples: few, Lower: math.MinInt64})
	m.Sum(Forbidden, Sum{Multiples: many, Lower: math.MinInt64})
	return true
}

func (f *Cardinality) reweigh(change func(int64) int64) Function {
	counts := slices.Clone(f.Counts)
	for i, c := range counts {
		counts[i].Shortage, counts[i].Excess = change(c.Shortage), change(c.Excess)
	}
	g, _ := NewCardinality(f.Symbols, f.Measure, change(f.Weight), counts)
	return g
}

func (f *Cardinality) encode(r Record) Record {
	r = r.symbols(f.Symbols).Numbers(int64(f.Measure), f.Weight)
	for _, c := range f.Counts {
		r = r.Ints(c.Symbol, c.Lower, c.Upper).Numbers(c.Shortage, c.Excess)
	}
	return r
}

func decodeCardinality(r *reader) (*Cardinality, error) {
	symbols, p := r.symbols(), r.numbers(2)
	var counts []Count
	for r.more() {
		c, weights := r.ints(3), r.numbers(2)
		counts = append(counts, Count{c[0], c[1], c[2], weights[0], weights[1]})
	}
	return NewCardinality(symbols, Measure(p[0]), p[1], counts)
}

func drawCardinality(random *rand.Rand, sizes []int, weight int64) Constraint {
	var counts []Count
	for _, symbol := range random.Perm(4)[:random.IntN(4)] {
		lower := random.IntN(5) / 2
		counts = append(counts, Count{symbol, lower, lower + random.IntN(3), drawCost(random, weight), drawCost(random, weight)})
	}
	f, _ := NewCardinality(drawSymbols(random, sizes), []Measure{Var, Dec, WeightedDec}[random.IntN(3)], weight, counts)
	return f
}
