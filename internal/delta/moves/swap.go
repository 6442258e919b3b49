package moves

// swapPeers exchanges the values of two decisions that share a constraint.
func (g *Generator) swapPeers() {
	x := g.First()
	g.swap(x, g.anyPeer(x))
}

func (g *Generator) swapAny() { g.swap(g.First(), g.AnyDecision()) }

// swap exchanges the values of two decisions in the trial, if each has the other's.
func (g *Generator) swap(x, y int) {
	a, b := g.Counterpart(y, g.Values[y], x), g.Counterpart(x, g.Values[x], y)
	if a >= 0 && b >= 0 && a != g.Values[x] && g.fitsInstead(x, a, y) && g.fitsInstead(y, b, x) {
		g.Set(x, a)
		g.Set(y, b)
	}
}

// anyPeer returns a variable that is not derived, and mostly one that shares a counter or a pair with x.
func (g *Generator) anyPeer(x int) int {
	shares, partners := g.AllShares(x), g.Partners(x)
	g.Work += 20
	switch i := g.Below(len(shares) + partners + 1); {
	case i < len(shares):
		amounts, _ := g.Addends(shares[i].Counter)
		return g.AnySource(int(amounts[g.Below(len(amounts))].Var))
	case i-len(shares) < partners:
		return g.AnySource(g.Partner(x, i-len(shares)))
	}
	return g.AnyDecision()
}

const (
	// longestEjection is the most items that an ejection chain pushes out.
	longestEjection = 3
	// The last of them tries so many bins.
	refuges = 8
)

// eject has an item take the place of another, which takes that of a third, and so on. The last goes
// where there is room, or else to the bin that the first has left.
func (g *Generator) eject() {
	first := g.First()
	x := first
	for range 1 + g.Below(longestEjection) {
		y := g.AnyDecision()
		a := g.Counterpart(y, g.Values[y], x)
		if a < 0 || a == g.Values[x] || g.Values[y] != g.Committed[y] || !g.fitsInstead(x, a, y) {
			g.Undo()
			return
		}
		g.Set(x, a)
		x = y
	}
	for range refuges {
		if a := g.AnyValue(x); g.Strain(x, a, 0) <= 0 {
			g.Set(x, a)
			return
		}
	}
	if a := g.Counterpart(first, g.Committed[first], x); a >= 0 && g.fits(x, a) {
		g.Set(x, a)
	} else {
		g.Undo()
	}
}
