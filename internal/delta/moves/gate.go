package moves

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
)

// findGates lists the gates that turn on when one of several decisions comes to certain values.
func (g *Generator) findGates(watch *halt.Watch) {
	for counter := range int32(g.Counters()) {
		watch.Count(4)
		amounts, _ := g.Addends(counter)
		if g.IsGate(counter) && len(amounts) > 1 && g.Size(int(amounts[0].Var)) > 2 && g.isChosen(int(amounts[0].Var)) {
			g.gates = append(g.gates, counter)
		}
	}
	g.closable = slices.Clip(g.gates)
	for y := range g.Values {
		watch.Count(4)
		if bin, ok := g.Bin(y); ok {
			g.closable = append(g.closable, bin)
		}
	}
}

// isChosen reports whether x is a decision, or a projection of one with no claims of its own. Chains see to those with claims.
func (g *Generator) isChosen(x int) bool {
	return g.Inputs(x) == nil || g.Driver(x) >= 0 && len(g.Claims(x, 0)) == 0
}

// joinGate starts a chain with a value whose gate is on already, such as a room that a course uses.
func (g *Generator) joinGate() (x, a int) {
	for range 32 {
		g.Work += 5
		if counter := g.gates[g.Below(len(g.gates))]; g.Lack(counter) == 0 {
			amounts, _ := g.Addends(counter)
			amount := amounts[g.Below(len(amounts))]
			switch y := int(amount.Var); g.Driver(y) {
			case -1:
			case y:
				return y, int(amount.Value)
			default:
				return g.Driver(y), g.anyWith(g.Driver(y), y, int(amount.Value))
			}
		}
	}
	return 0, -1
}

// HasGates reports whether CloseGate might make a move.
func (g *Generator) HasGates() bool { return len(g.closable) > 0 }

// CloseGate makes a trial that takes every decision out of a gate, as when a bin is emptied. Of a few gates
// it picks the one with the least in it. Each decision goes to the value of least strain that opens no other,
// whatever rules that breaks. It settles the trial.
func (g *Generator) CloseGate() {
	const sample, mostInside, mostValues = 16, 64, 1 << 10
	var inside, other []int
	least := 0.0
	for range sample {
		other = g.AppendCounting(other[:0], g.closable[g.Below(len(g.closable))], mostInside, 0)
		demand := 0.0
		for _, x := range other {
			demand += 1.0/mostInside + g.Demand(x, g.Values[x])
		}
		if len(other) > 0 && (len(inside) == 0 || demand < least) {
			inside, other, least = other, inside, demand
		}
	}
	for _, x := range inside {
		left := g.Values[x]
		if g.Inputs(x) == nil {
			g.Set(x, g.refuge(x, left, mostValues))
			g.Settle()
		}
	}
}

// refuge returns another value than the one that x leaves: of so many, that of least strain among those
// which turn no gate on.
func (g *Generator) refuge(x, left, count int) int {
	best, least := left, math.Inf(1)
	for i, first := 0, g.Below(g.Size(x)); i < min(count, g.Size(x)); i++ {
		a := (first + i) % g.Size(x)
		strain := g.Strain(x, a, least)
		isBetter := strain < least || strain == least && g.TableCost(x, a) < g.TableCost(x, best)
		if a != left && isBetter && !g.OpensGate(x, a) {
			best, least = a, strain
		}
	}
	return best
}
