package lower

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// A resource is the arguments of a cumulative constraint.
type resource struct {
	starts, durations, demands []flat.Var
	capacity                   flat.Var
}

// addCumulative adds a resource. The tasks of wcsp have fixed lengths and demands, but may be
// optional. So each task is a stack of blocks, of which all but the first are there only if
// its duration and its demand are large enough. If that takes too many, the first blocks
// still prune, and conditions on pairs of tasks say the rest. If a start is wide, they say it all.
func (b *builder) addCumulative(args []flat.Var) {
	n := len(args) / 3
	r := resource{args[:n], args[n : 2*n], args[2*n : 3*n], args[3*n]}
	b.confine(args[n:], flat.Interval{Hi: flat.Inf})
	most := max(0, b.Domain(r.capacity).Hull().Hi)
	blocks, horizon := b.Domain(r.capacity).Size(), flat.Interval{Lo: flat.Inf, Hi: -flat.Inf}
	for i := range n {
		blocks = min(blocks+flat.Product(b.Domain(r.durations[i]).Size(), b.Domain(r.demands[i]).Size()), flat.Inf)
		horizon = horizon.Join(b.extent(r, i))
	}
	if b.anyWide(b.amounts(r.starts)) {
		b.addPairs(r)
		return
	}
	exact := blocks <= b.blocksPerTask*int64(n+1)
	var tasks []wcsp.Task
	var demands []int
	for i, start := range r.starts {
		for _, length := range b.layers(r.durations[i], exact) {
			for _, demand := range b.layers(r.demands[i], exact) {
				task := wcsp.Task{Start: b.number(start).Plus(wcsp.Const(length.from)), Length: length.size}
				if conditions := slices.Concat(length.when, demand.when); len(conditions) > 0 {
					task.If = wcsp.All(conditions...)
				}
				tasks, demands = append(tasks, task), append(demands, demand.size)
			}
		}
	}
	for _, part := range b.layers(r.capacity, exact && n > 0) { // what the capacity lacks is taken all the time
		if part.when != nil {
			task := wcsp.Task{Start: b.constantOf(horizon.Lo), Length: b.int(horizon.Size()), If: part.when[0].Not()}
			tasks, demands = append(tasks, task), append(demands, part.size)
		}
	}
	if wcsp.Cumulative(b.problem, b.name, wcsp.Forbidden, tasks, demands, b.int(most)); !exact {
		b.addPairs(r)
	}
}

// A layer is a part of an amount, which is there if the amount reaches its end.
type layer struct {
	from, size int
	when       []wcsp.Condition // one, or none if it is always there
}

// layers splits an amount at each of its positive values, or else returns the part that is sure.
func (b *builder) layers(v flat.Var, all bool) (layers []layer) {
	d, from := b.Domain(v), 0
	if !all {
		d = flat.Only(d[0].Lo)
	}
	for n := range d.Within(flat.Interval{Lo: 1, Hi: flat.Inf}).Values() {
		l := layer{from: from, size: b.int(n) - from}
		if from = b.int(n); n > d[0].Lo {
			l.when = []wcsp.Condition{b.number(v).AtLeast(from)}
		}
		layers = append(layers, l)
	}
	return layers
}

// addPairs adds a resource by the load at the start of each task, or if no two tasks fit
// together, by the order of each two.
func (b *builder) addPairs(r resource) {
	var tasks []int
	least := int64(flat.Inf) // of the demands that are positive
	for i := range r.starts {
		if d := b.Domain(r.demands[i]).Within(flat.Interval{Lo: 1, Hi: flat.Inf}); len(d) > 0 && b.Domain(r.durations[i]).Hull().Hi > 0 {
			tasks, least = append(tasks, i), min(least, d[0].Lo)
		}
	}
	starts, durations, demands, capacity := b.all(r.starts), b.all(r.durations), b.all(r.demands), b.number(r.capacity)
	before := func(i, j int) wcsp.Condition { return starts[j].Minus(starts[i]).Minus(durations[i]).AtLeast(0) }
	exclusive, idle := 2*least > b.Domain(r.capacity).Hull().Hi, make([]wcsp.Condition, len(starts))
	for _, i := range tasks {
		idle[i] = wcsp.Any(durations[i].AtMost(0), demands[i].AtMost(0))
	}
	load := func(runs wcsp.Condition, task int) wcsp.Int {
		demand := amount{demands[task], b.Domain(r.demands[task]).Hull()}
		return b.product(demand.hull.Join(flat.Point(0)), amount{wcsp.HowMany(runs), flat.Boolean.Hull()}, demand)
	}
	for _, j := range tasks {
		loads := []wcsp.Int{load(durations[j].AtLeast(1), j)}
		for _, i := range tasks {
			switch {
			case i == j || exclusive && i > j || b.extent(r, i).Meet(b.extent(r, j)).Size() == 0:
			case !b.running(i) || !b.spend(b.line, termSize):
				return
			case exclusive:
				b.hard(wcsp.Any(before(i, j), before(j, i), idle[i], idle[j]))
			default:
				runs := wcsp.All(starts[j].Minus(starts[i]).AtLeast(0), before(i, j).Not())
				loads = append(loads, load(runs, i))
			}
		}
		b.hard(capacity.Minus(wcsp.Sum(loads...)).AtLeast(0))
	}
}

// extent returns the times from a task's earliest start to its latest end.
func (b *builder) extent(r resource, task int) flat.Interval {
	return b.Domain(r.starts[task]).Hull().Plus(flat.Interval{Hi: max(0, b.Domain(r.durations[task]).Hull().Hi)})
}
