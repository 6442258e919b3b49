package local

import (
	"slices"

	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// longestChain is the most variables that a chain changes.
const longestChain = 48

// chooseKinds lists the kinds of move that the problem has a use for.
func (s *search) chooseKinds() {
	s.kinds = []kind{s.change}
	counts := slices.ContainsFunc(s.counters, func(c counter) bool { return len(c.amounts) > 2 && (c.rate > 0 || !c.pricesFlips) })
	clashes := slices.ContainsFunc(s.pairs, func(p pair) bool { return p.hard })
	if counts || len(s.pairs) > 0 && slices.ContainsFunc(s.variables, func(v variable) bool { return v.size > 2 }) {
		s.kinds = append(s.kinds, s.swap)
	}
	if clashes || slices.ContainsFunc(s.counters, func(c counter) bool { return c.rate > 0 && !c.clause }) {
		s.kinds = append(s.kinds, s.chain)
	}
	for _, d := range s.definitions {
		if d.gate > 0 && len(s.counters[d.gate-1].amounts) > 0 && s.variables[d.inputs[0]].size > 2 && s.driver(d.inputs[0]) >= 0 {
			s.gates = append(s.gates, d.gate-1)
		}
	}
	if len(s.gates) > 0 {
		s.kinds = append(s.kinds, s.joinGate)
	}
	if slices.ContainsFunc(s.definitions, s.isProjection) {
		s.kinds = append(s.kinds, s.keepProjection)
	}
	if len(s.tours) > 0 {
		s.kinds = append(s.kinds, s.moveStretch, s.turnStretch)
	}
	if len(s.rows) > 0 {
		s.kinds = append(s.kinds, s.swapBlocks, s.shiftBlock)
	}
	if slices.ContainsFunc(s.rows, func(r row) bool { return r.automaton != nil }) {
		s.kinds = append(s.kinds, s.rewriteRow, s.rewriteRows)
	}
	s.bandit = solver.NewBandit(len(s.kinds), batch)
}

// change gives one variable another value. Where that can be priced without a
// trial, it goes on until it has one that is accepted.
func (s *search) change() (accepted bool) {
	for range 64 {
		x := s.anyVariable()
		v, from, to := &s.variables[x], s.values[x], s.anyValue(x)
		if !v.plain && !v.flips {
			s.set(x, to)
			return false
		}
		var price flip
		if v.flips {
			price = s.flips[x]
		}
		if v.costs != nil {
			price.cost += v.costs[to] - v.costs[from]
		}
		if v.clashes != nil {
			price.penalty += v.clashes[to] - v.clashes[from]
		}
		if s.work, s.moves = s.work+12, s.moves+1; s.accepts(s.energyOf(price.cost, price.penalty)) {
			s.set(x, to)
			return true
		}
	}
	return false
}

// swap exchanges the values of two variables that share a constraint.
func (s *search) swap() bool {
	x := s.anyVariable()
	if y := s.anyPeer(x); y >= 0 && y != x {
		if a, b := s.translate(y, s.values[y], x), s.translate(x, s.values[x], y); a >= 0 && b >= 0 {
			s.set(x, a)
			s.set(y, b)
		}
	}
	return false
}

// anyPeer returns a searched variable that shares a counter or a pair with x, or -1.
func (s *search) anyPeer(x int) int {
	v := &s.variables[x]
	s.work += 10
	switch i := s.below(len(v.shares) + len(v.arcs) + 1); {
	case i < len(v.shares):
		amounts := s.counters[v.shares[i].counter].amounts
		return s.anySource(int(amounts[s.below(len(amounts))].x))
	case i-len(v.shares) < len(v.arcs):
		return s.anySource(int(v.arcs[i-len(v.shares)].other))
	}
	return s.anyVariable()
}

// translate returns the value of y that means what value a of x does, or -1.
func (s *search) translate(x, a, y int) int {
	from, to := &s.variables[x], &s.variables[y]
	if from.symbols == nil || to.bySymbol == nil {
		if a >= to.size {
			return -1
		}
		return a
	}
	if i := int(from.symbols[a] - to.firstSymbol); i >= 0 && i < len(to.bySymbol) {
		return int(to.bySymbol[i]) - 1
	}
	if a < to.size && from.size == to.size { // they are in different all-differents
		return a
	}
	return -1
}

// chain changes one variable, and has each that is then in the way take the value
// that was left, and so on. In an all-different or under a capacity that is a swap,
// and among variables that must differ in pairs it is a Kempe chain.
func (s *search) chain() bool {
	x := s.anyVariable()
	return s.chainFrom(x, s.anyValue(x))
}

// joinGate starts a chain with a value whose gate is on already, such as a room that is in use.
func (s *search) joinGate() bool {
	for range 32 {
		if c := &s.counters[s.gates[s.below(len(s.gates))]]; c.sum > 0 {
			a := c.amounts[s.below(len(c.amounts))]
			return s.chainTowards(int(a.x), int(a.a))
		}
		s.work += 4
	}
	return false
}

// isProjection reports whether a definition maps several values of one variable to each of its own.
func (s *search) isProjection(d definition) bool {
	return len(d.strides) == 1 && len(d.outputs) >= 2*s.variables[d.variable].size
}

// keepProjection starts a chain with a value under which a projection stays as it
// is, such as another room at the same time.
func (s *search) keepProjection() bool {
	x := s.anyVariable()
	if feeds := s.variables[x].feeds; len(feeds) > 0 {
		y := s.definitions[feeds[s.below(len(feeds))]].variable
		return s.chainTowards(y, s.values[y])
	}
	return false
}

// chainTowards starts a chain that gives y a value, through the variable that it follows
// if it is a table of one.
func (s *search) chainTowards(y, value int) bool {
	if s.variables[y].definition < 0 {
		return s.chainFrom(y, value)
	}
	d := &s.definitions[s.variables[y].definition]
	for i := 0; i < 128 && len(d.strides) == 1; i, s.work = i+1, s.work+3 {
		if a := s.below(len(d.outputs)); int(d.outputs[a]) == value {
			return s.chainTowards(d.inputs[0], a)
		}
	}
	return false
}

func (s *search) chainFrom(x, a int) bool {
	s.set(x, a)
	for i := 0; i < len(s.changed) && len(s.changed) <= longestChain; i++ {
		y := int(s.changed[i])
		v, a := &s.variables[y], s.values[y]
		if v.clashes != nil && v.clashes[a] > 0 {
			for k := range v.arcs {
				if r := &v.arcs[k]; r.hard && r.at(a, s.values[r.other]) == wcsp.Forbidden {
					s.displace(y, int(r.other))
				}
			}
			s.work += 2 * len(v.arcs)
		}
		if v.starts != nil {
			s.relieve(y)
		}
	}
	return false
}

// displace gives z the value that y has left, unless z has changed or is defined.
func (s *search) displace(y, z int) {
	if v := &s.variables[z]; !v.isChanged && v.definition < 0 {
		if a := s.translate(y, s.committed[y], z); a >= 0 {
			s.set(z, a)
		}
	}
}

// relieve displaces a variable from each hard counter that the change of y has broken.
func (s *search) relieve(y int) {
	v := &s.variables[y]
	for _, share := range v.sharesOf(s.values[y]) {
		if c := &s.counters[share.counter]; c.rate > 0 && c.sum > c.upper && share.amount > 0 {
			if z := s.anyAddend(c, counting); z >= 0 {
				s.displace(y, z)
			}
		}
	}
	for _, share := range v.sharesOf(s.committed[y]) {
		if c := &s.counters[share.counter]; c.rate > 0 && c.sum < c.lower && share.amount > 0 && !c.clause {
			if z := s.anyAddend(c, s.values[y]); z >= 0 {
				s.displace(y, z)
			}
		}
	}
}

// counting stands for whichever value counts.
const counting = -1

// anyAddend returns a variable of a counter that has not changed and has a value,
// or -1. Where at most one may count, it first tries the one that last did.
func (s *search) anyAddend(c *counter, value int) int {
	k := int(c.holder)
	if c.upper != 1 {
		k = s.below(len(c.amounts))
	}
	for range min(len(c.amounts), 1<<12) {
		if a := c.amounts[k]; (s.values[a.x] == value || value == counting && s.counts(a)) && !s.variables[a.x].isChanged {
			c.holder = int32(k)
			return int(a.x)
		}
		if s.work, k = s.work+2, k+1; k == len(c.amounts) {
			k = 0
		}
	}
	return -1
}
