package learning

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// cores raises the bound by OLL. It assumes that costs are at their least. Those that cannot all
// be are a core: it takes the same weight from each, and gives it to the count of how many rise.
//
// At all times a solution costs at least the offset, plus each soft's weight times its value.
type cores struct {
	o           *optimiser
	offset      int64
	softs       []soft
	places      map[cdcl.Var]int // among the softs
	pending     []core           // those that have no count yet
	taken       int
	definitions []definition // of the solver's latest variables
	version     int          // of the softs and the offset

	// Only the softs whose weight is at least the stratum are assumed.
	stratum     int64
	assumptions []cdcl.Lit
	// The effort that may go into making cores smaller and their counts greater.
	credit           int64
	started, givenUp bool
}

// creditDivisor says how much of the effort of finding cores may go into improving them: one part in so many.
const creditDivisor = 4

// A soft is a cost.
type soft struct {
	v      cdcl.Var
	weight int64
	// If it says that a count has reached a figure, next is the figure after, until that has a soft too.
	next figure
}

// A figure is a bound that costs a weight for a count to reach.
type figure struct {
	cdcl.Lit
	weight int64
}

// A core says that some variables pass their upper bounds by at least so much in all.
type core struct {
	bounds []cdcl.Lit
	least  int64
	weight int64
}

// A definition makes a variable. It is a count, which is at least what its members add up to
// above a base, or else a Boolean that flags a literal.
type definition struct {
	members []cdcl.Var
	base    int64
	upper   int32
	flags   cdcl.Lit
}

func (c *cores) define(d definition) cdcl.Var {
	o := c.o
	c.definitions = append(c.definitions, d)
	if len(d.members) == 0 {
		flag := o.NewBool()
		o.AddClause(d.flags.Not(), flag)
		o.AddClause(d.flags, flag.Not())
		return flag.Var
	}
	count := o.NewVar(d.upper, cdcl.Final)
	terms := []cdcl.Term{{Var: count.Neg(), Factor: 1}}
	for _, v := range d.members {
		terms = append(terms, cdcl.Term{Var: v, Factor: 1})
	}
	o.AddSum(terms, d.base)
	return count
}

func (c *cores) init(o *optimiser) {
	c.o, c.offset, c.stratum, c.places = o, o.model.Offset, math.MaxInt64, map[cdcl.Var]int{}
	for _, t := range o.model.Costs {
		c.add(soft{v: t.Var, weight: t.Factor})
	}
}

func (c *cores) add(s soft) {
	c.places[s.v], c.softs = len(c.softs), append(c.softs, s)
	c.o.Effort += 60
}

// softOf returns the soft that an assumption bounds.
func (c *cores) softOf(assumption cdcl.Lit) *soft { return &c.softs[c.places[assumption.Var.Neg()]] }

// terms returns the softs that have a weight.
func (c *cores) terms() (terms []cdcl.Term) {
	for _, s := range c.softs {
		if s.weight > 0 {
			terms = append(terms, cdcl.Term{Var: s.v, Factor: s.weight})
		}
	}
	return terms
}

func (c *cores) work(until int64) bool {
	o := c.o
	if len(c.softs) == 0 || c.givenUp {
		return false
	}
	o.descent.relax()
	o.Guided = false
	if !c.started {
		c.started = true
		c.findCliques()
		c.count()
		c.descend()
	}
	before := c.taken
	for bound := c.refresh(); o.Effort < until && o.alive() && !c.givenUp; {
		start := o.Effort
		outcome := o.search(c.assumptions, until)
		c.credit += (o.Effort - start) / creditDivisor
		switch {
		case outcome == cdcl.Failed && !o.Refuted():
			bound = c.take(c.shrink(slices.Clone(o.Core())), bound)
		case outcome == cdcl.Solved && len(c.pending) == 0:
			c.descend()
			bound = c.refresh()
		case outcome == cdcl.Solved || c.taken == before:
			c.count()
			bound = c.refresh()
		}
	}
	return true
}

// descend lowers the stratum to take in the next softs.
func (c *cores) descend() {
	heaviest := int64(0)
	for _, s := range c.softs {
		if lower, upper := c.o.Range(s.v); s.weight < c.stratum && lower < upper {
			heaviest = max(heaviest, s.weight)
		}
	}
	c.stratum = heaviest/2 + 1
}

// refresh proves the bound and returns it, rules out what costs more than the gap, and lists the assumptions.
func (c *cores) refresh() (bound int64) {
	o := c.o
	if o.Backtrack(0); !o.Propagate() {
		return o.bound
	}
	for i := 0; i < len(c.softs); i++ {
		if o.Lower(c.softs[i].v) > 0 {
			c.extend(i)
			o.Propagate()
		}
	}
	least, _ := o.Extremes(c.terms())
	bound, c.assumptions = c.offset+least, c.assumptions[:0]
	gap := o.cutoff() - 1 - bound
	if o.prove(bound); gap < 0 {
		return bound
	}
	var hardened []cdcl.Lit // which are added once all bounds are read
	for _, s := range c.softs {
		if s.weight > 0 && !o.Fixed(s.v) {
			hardened = append(hardened, o.AtMost(s.v, o.Lower(s.v)+gap/s.weight))
			if s.weight >= c.stratum && gap >= s.weight {
				c.assumptions = append(c.assumptions, o.AtMost(s.v, o.Lower(s.v)))
			}
		}
	}
	for _, l := range hardened {
		if l != cdcl.True() {
			o.AddClause(l)
		}
	}
	o.Effort += 40 * int64(len(c.softs))
	return bound
}

// take uses a core of assumptions, and returns the bound after it.
func (c *cores) take(bounds []cdcl.Lit, bound int64) int64 {
	o := c.o
	switch len(bounds) {
	case 0:
		return bound
	case 1:
		o.AddClause(bounds[0].Not())
		if s := c.softOf(bounds[0]); s.next.weight > 0 || !o.Fixed(s.v) {
			c.exhaust(cmp.Or(s.next.Var, s.v))
			return c.refresh()
		}
		bound += c.softOf(bounds[0]).weight
		c.assumptions = slices.DeleteFunc(c.assumptions, func(l cdcl.Lit) bool { return l == bounds[0] })
	default:
		bound += c.split(bounds, 1)
		for _, l := range bounds {
			if i := slices.Index(c.assumptions, l); i >= 0 && c.softOf(l).weight < c.stratum {
				c.assumptions = slices.Delete(c.assumptions, i, i+1)
			}
		}
	}
	o.Effort += int64(len(bounds) * len(c.assumptions))
	o.prove(bound)
	return bound
}

// split takes from each soft of a core the weight of the lightest, and returns it.
func (c *cores) split(bounds []cdcl.Lit, least int64) (weight int64) {
	weight, width := int64(math.MaxInt64), int64(0)
	for _, l := range bounds {
		_, upper := c.o.Range(l.Var.Neg())
		weight, width = min(weight, c.softOf(l).weight), width+upper+int64(l.Bound)
	}
	if width >= math.MaxInt32 { // no variable could count them
		c.givenUp = true
		return 0
	}
	c.offset += weight * least
	for _, l := range bounds {
		c.softOf(l).weight -= weight
		c.offset -= weight * int64(l.Bound)
	}
	c.pending = append(c.pending, core{bounds, least, weight})
	c.taken++
	c.version++
	return weight
}

// count makes the counts of the cores that have none yet. It is put off while there are other
// cores to find, since each count makes the search harder.
func (c *cores) count() {
	for len(c.pending) > 0 && c.o.alive() {
		c.exhaust(c.countNext())
	}
}

func (c *cores) countNext() cdcl.Var {
	o, k := c.o, c.pending[0]
	c.pending = c.pending[1:]
	c.version++
	o.Backtrack(0)
	d, width := definition{base: k.least}, -k.least
	for _, l := range k.bounds {
		v := l.Var.Neg()
		d.members, d.base, width = append(d.members, v), d.base-int64(l.Bound), width+o.Upper(v)+int64(l.Bound)
		c.extend(c.places[v])
	}
	o.AddClause(cdcl.Negated(k.bounds)...)
	d.upper = int32(min(max(width, 0), math.MaxInt32))
	count := c.define(d)
	if width <= 1 || width >= int64(len(k.bounds)) {
		c.add(soft{v: count, weight: k.weight})
	} else {
		c.addFigure(figure{cdcl.Lit{Var: count, Bound: 1}, k.weight})
	}
	return count
}

// extend gives a soft to the figure after that of one which is no longer free.
func (c *cores) extend(place int) {
	if next := c.softs[place].next; next.weight > 0 {
		c.softs[place].next = figure{}
		c.addFigure(next)
	}
}

func (c *cores) addFigure(f figure) {
	o := c.o
	reached := o.AtLeast(f.Var, int64(f.Bound))
	if reached == cdcl.False() {
		return
	}
	f.Bound++
	c.add(soft{v: c.define(definition{flags: reached}), weight: f.weight, next: f})
	c.version++
}
