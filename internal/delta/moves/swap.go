package moves

// swapPeers exchanges the values of two decisions that share a constraint.
func (g *Generator) swapPeers() {
	x := g.First()
	g.swap(x, g.anyPeer(x))
}

func (g *Generator) swapAny() { g.swap(g.First(), g.anyHeavy()) }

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
