package lookahead

import (
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// A finder looks for conflicts in a node: sets of clauses that cannot all hold. It
// assumes the unit clauses one by one and propagates, and then tries single literals.
// Each conflict raises the bound by its least weight, which it takes off its clauses.
//
// A clause is known by a number: that of its literal if it is a unit, and otherwise its
// index plus the number of literals.
type finder struct {
	node    *node
	truths  truths      // the node's, and the assumed ones; then one that is always false
	weights []wcsp.Cost // by clause: what is left
	starts  []int32     // by literal: where its occurrences start
	occurs  []occurrence
	pairs   []int32 // by literal: the number of its clauses of two

	trail   []literal
	reasons []int32 // by variable: a clause, or the complement of the index of its level
	levels  []level
	lemmas  []int32 // the clauses of all levels

	conflict []int32
	seen     []int64 // by clause: the last stamp at which it joined the conflict
	visited  []int64 // by variable: the same
	safe     []int64 // by literal: the last stamp at which a trial set it without conflict
	stamp    int64

	meter *solver.Meter
	work  int // that the meter does not know of
}

// An occurrence is a clause as one of its literals sees it.
type occurrence struct {
	clause int32
	a, b   literal // two of the others
}

// A level is an assumed literal, with all that it has implied.
type level struct {
	start    int // in the trail
	from, to int // its lemma: the clauses that imply the literal
}

const noConflict = -1

func newFinder(variables int, meter *solver.Meter) *finder {
	return &finder{
		meter: meter, truths: make(truths, 2*variables+1), starts: make([]int32, 2*variables+2), pairs: make([]int32, 2*variables),
		reasons: make([]int32, variables), visited: make([]int64, variables), safe: make([]int64, 2*variables),
	}
}

// load makes a simplified node the one in hand.
func (f *finder) load(n *node) {
	f.node, f.trail, f.levels, f.lemmas = n, f.trail[:0], f.levels[:0], f.lemmas[:0]
	f.stamp++
	copy(f.truths, n.truths)
	f.weights = append(f.weights[:0], n.units...)
	clear(f.starts)
	clear(f.pairs)
	for i := range n.clauses {
		c := &n.clauses[i]
		f.weights = append(f.weights, c.weight)
		for _, l := range c.all() {
			f.starts[l]++
		}
	}
	for l := range len(n.units) {
		f.starts[l+1] += f.starts[l]
	}
	total := int(f.starts[len(n.units)])
	f.occurs, f.seen = slices.Grow(f.occurs[:0], total)[:total], slices.Grow(f.seen[:0], len(f.weights))[:len(f.weights)]
	f.index(func(size int32) bool { return size > 2 })
	f.index(func(size int32) bool { return size == 2 }) // so these come first
	f.work += 4*total + 4*len(n.units)
}

// index puts the occurrences of some clauses before those that are there.
func (f *finder) index(chosen func(size int32) bool) {
	never := literal(len(f.node.units))
	for i := range f.node.clauses {
		c := &f.node.clauses[i]
		if !chosen(c.size) {
			continue
		}
		o := occurrence{int32(len(f.node.units) + i), c.literals[1], c.literals[2]}
		if c.size == 2 {
			o.b = never
			f.pairs[c.literals[0]]++
			f.pairs[c.literals[1]]++
		}
		for k, l := range c.all() {
			f.starts[l]--
			if f.occurs[f.starts[l]] = o; k == 0 {
				o.a = l
			} else if k == 1 {
				o.b = l
			}
		}
	}
}

// assume sets a literal on a new level, and propagates. It returns a clause that is then
// false, or noConflict. The literal's lemma is what has been added since the last level.
func (f *finder) assume(l literal) int32 {
	from := 0
	if len(f.levels) > 0 {
		from = f.levels[len(f.levels)-1].to
	}
	next := len(f.trail)
	f.set(l, ^int32(len(f.levels)))
	f.levels = append(f.levels, level{next, from, len(f.lemmas)})
	truths := f.truths
	for ; next < len(f.trail); next++ {
		gone := f.trail[next].not()
		occurs := f.occurs[f.starts[gone]:f.starts[gone+1]]
		f.work += 8 + len(occurs)
		for _, o := range occurs {
			if truths[o.a]+truths[o.b] < isTrue && f.weights[o.clause] > 0 && !f.visit(o.clause) {
				return o.clause
			}
		}
	}
	return noConflict
}

// visit sets the last free literal of a clause that needs it, and returns false if
// the clause is false.
func (f *finder) visit(number int32) bool {
	var sum truth
	var free literal
	for _, l := range f.clause(number).all() {
		sum, free = sum+f.truths[l], free+l*literal(f.truths[l])
	}
	if sum == isFree {
		f.set(free, number)
	}
	return sum != isFalse
}

func (f *finder) clause(number int32) *clause { return &f.node.clauses[int(number)-len(f.node.units)] }

func (f *finder) set(l literal, reason int32) {
	f.truths.set(l)
	f.trail, f.reasons[l.variable()] = append(f.trail, l), reason
}

// backtrack keeps so many levels.
func (f *finder) backtrack(levels int) {
	if levels < len(f.levels) {
		first := f.levels[levels]
		for _, l := range f.trail[first.start:] {
			f.truths.unset(l)
		}
		f.trail, f.levels, f.lemmas = f.trail[:first.start], f.levels[:levels], f.lemmas[:first.from]
	}
}

// analyse sets the conflict to a false clause, with the clauses that made it so.
func (f *finder) analyse(broken int32) {
	f.stamp++
	f.conflict = f.conflict[:0]
	f.blame(broken)
	f.work += 12 * len(f.conflict)
}

// blame adds a clause to the conflict, with the reasons of its literals.
func (f *finder) blame(number int32) {
	f.join(number)
	if int(number) < len(f.node.units) {
		f.explain(literal(number).variable())
		return
	}
	for _, l := range f.clause(number).all() {
		f.explain(l.variable())
	}
}

func (f *finder) explain(x int) {
	if f.visited[x] == f.stamp {
		return
	}
	f.visited[x] = f.stamp
	if reason := f.reasons[x]; reason >= 0 {
		f.blame(reason)
	} else {
		for _, number := range f.lemma(^reason) {
			f.join(number)
		}
	}
}

func (f *finder) lemma(level int32) []int32 { return f.lemmas[f.levels[level].from:f.levels[level].to] }

func (f *finder) join(number int32) {
	if f.seen[number] != f.stamp {
		f.seen[number], f.conflict = f.stamp, append(f.conflict, number)
	}
}

// least returns the least weight of some clauses.
func (f *finder) least(numbers []int32) wcsp.Cost {
	least := hard
	for _, number := range numbers {
		least = min(least, f.weights[number])
	}
	return least
}

// count takes the conflict of a false clause into the node's bound, and undoes the levels
// that rest on a clause which that uses up.
func (f *finder) count(broken int32) {
	f.analyse(broken)
	least := f.least(f.conflict)
	for _, number := range f.conflict {
		f.weights[number] -= least
	}
	f.node.bound = plus(f.node.bound, least)
	kept := -1
	for _, l := range f.trail {
		reason := f.reasons[l.variable()]
		if reason < 0 {
			kept++
		}
		if reason >= 0 && f.weights[reason] == 0 || reason < 0 && f.least(f.lemma(^reason)) == 0 {
			break
		}
	}
	f.work += 2 * len(f.trail)
	f.backtrack(kept)
}
