package moves

// A chain gives a decision a value, and has each that is then in the way take the value that was
// left, and so on. In an all-different that is a swap. Among variables that must differ in pairs or
// in many small groups, it is a Kempe chain.
//
// Most chains come to nothing. So each is planned from the committed values, and tried only if it ends.

// The most decisions that the kinds of chain change.
const shortChain, blockChain, longChain = 2, 6, 32

// A plan is the changes of a chain so far.
type plan struct {
	steps   []step
	longest int
	failed  bool
	// A variable is in the plan, and a counter is claimed by a step, if it has the plan's number.
	number          uint32
	planned, booked []uint32
	clashes         []int32 // scratch
}

type step struct{ x, a int }

func newPlan(variables, counters int) plan {
	return plan{steps: make([]step, 0, longChain), planned: make([]uint32, variables), booked: make([]uint32, counters)}
}

func (g *Generator) anyStart() (x, a int) {
	x = g.First()
	return x, g.AnyValue(x)
}

// chains returns the move that makes a chain from a start, whose value is negative if there is none.
func (g *Generator) chains(start func() (x, a int), longest int) func() {
	return func() {
		g.steps, g.longest, g.failed = g.steps[:0], longest, false
		g.number++
		if g.number == 0 {
			clear(g.planned)
			clear(g.booked)
			g.number++
		}
		x, a := start()
		g.addStep(x, a)
		if longest == blockChain && !g.failed {
			g.takeNeighbours(x, a)
		}
		for i := 0; i < len(g.steps) && !g.failed; i++ {
			g.clearWay(g.steps[i].x, g.steps[i].a)
		}
		if g.failed || !g.fitsInstead(x, a, g.steps[min(1, len(g.steps)-1)].x) {
			return
		}
		for _, step := range g.steps {
			g.Set(step.x, step.a)
		}
	}
}

func (g *Generator) addStep(x, a int) {
	g.Work += 15
	if a < 0 || a == g.Values[x] || len(g.steps) == g.longest {
		g.failed = true
		return
	}
	g.steps, g.planned[x] = append(g.steps, step{x, a}), g.number
	if c, _ := g.classesOf(x); c != nil {
		for _, claim := range g.Claims(x, a) {
			g.booked[claim.Counter] = g.number
		}
	}
}

// takeNeighbours plans steps that keep some neighbours of x next to it as it goes to a value. A neighbour
// holds the value before or after that of x in one of its groups, as the next lecture of a class does.
func (g *Generator) takeNeighbours(x, a int) {
	if c, p := g.classesOf(x); c != nil {
		x, a = p.Var, p.Of(a)
	}
	turn := 1 - 2*g.Below(2) // whether their order stays
	for i, side := 0, 1-2*g.Below(2); i < 2 && !g.failed && (len(g.steps) == 1 || g.Below(2) == 0); i, side = i+1, -side {
		from, to := g.Values[x]+side, a+turn*side
		if min(from, to) < 0 || max(from, to) >= g.Size(x) {
			continue
		}
		held, wanted := g.Claims(x, from), g.Claims(x, to)
		if len(held) == 0 || len(held) != len(wanted) {
			continue
		}
		k := g.Below(len(held))
		g.Work += 15
		if c := held[k].Counter; g.IsExclusive(c) && g.Room(c) == 0 && g.inWay(g.Holder(c)) >= 0 {
			g.displace(g.inWay(g.Holder(c)), g.Holder(c), g.ValueIn(wanted[k].Counter, g.Holder(c)))
		}
	}
	g.failed = g.failed || len(g.steps) == 1
}

// inWay returns the decision behind a variable, or -1 if that is in the plan already or there is none.
func (g *Generator) inWay(holder int) int {
	if z := g.Driver(holder); z >= 0 && g.planned[z] != g.number {
		return z
	}
	return -1
}

// isFree reports whether x can take a value without displacing another, as far as its own claims say.
func (g *Generator) isFree(x, a int) bool {
	g.Work += 8
	for _, claim := range g.Claims(x, a) {
		c := claim.Counter
		if g.Room(c) < int64(claim.Adds) && (!g.IsExclusive(c) || g.Room(c) < 0 || g.inWay(g.Holder(c)) >= 0) || g.booked[c] == g.number {
			return false
		}
	}
	return true
}

// clearWay plans steps for all that are in the way of a value of x, and first of its projections.
func (g *Generator) clearWay(x, a int) {
	old := g.Values[x]
	if a == old {
		return
	}
	projections := g.Projections(x)
	for i := 0; i < len(projections) && !g.failed; i++ {
		g.clearWay(projections[i].Var, projections[i].Of(a))
	}
	claims, left := g.Claims(x, a), g.Claims(x, old)
	g.Work += 10
	for k := 0; k < len(claims) && !g.failed; k++ {
		c := claims[k].Counter
		g.Work += 3
		if g.Room(c) != 0 || !g.IsExclusive(c) {
			continue
		}
		holder := g.Holder(c)
		z := g.inWay(holder)
		switch {
		case z < 0:
		case len(g.steps) == g.longest:
			g.failed = true
		case len(left) == len(claims): // then the claims pair off, such as this period and that for each group
			g.displace(z, holder, g.ValueIn(left[k].Counter, holder))
		default:
			g.displace(z, holder, g.Counterpart(x, old, holder))
		}
	}
	if g.failed {
		return
	}
	g.clashes = g.AppendClashes(g.clashes[:0], x, a)
	for _, other := range g.clashes {
		if z := g.inWay(int(other)); z >= 0 && !g.failed {
			g.displace(z, int(other), g.Counterpart(x, old, int(other)))
		}
	}
}

// displace plans a step for a decision z that takes it, or a projection of it, out of the way: if it
// can, to the value b that was left, which is -1 if it has no such value.
func (g *Generator) displace(z, holder, b int) {
	c, p := g.classesOf(z)
	switch {
	case holder == z && c != nil && (b < 0 || g.longest > shortChain || g.Below(4) == 0):
		if a := g.anyFree(z, c.of(g.Values[p.Var])); a >= 0 {
			b = a
		}
	case holder == z || b < 0:
	case c != nil && p.Var == holder:
		b = g.enter(z, c, b, true)
	default:
		b = g.anyWith(z, holder, b)
	}
	g.addStep(z, b)
}

// anyWith returns a value of z under which a projection of it has some value, or -1.
func (g *Generator) anyWith(z, projected, b int) int {
	const mostTried = 256
	for _, p := range g.Projections(z) {
		for i, first := 0, g.Below(len(p.Outputs)); p.Var == projected && i < min(len(p.Outputs), mostTried); i++ {
			g.Work += 2
			if a := (first + i) % len(p.Outputs); p.Of(a) == b {
				return a
			}
		}
	}
	return -1
}
