// Package moves proposes changes to an assignment, of the kinds that its model's structure calls
// for. Whether to keep one is for a search to say.
//
// Every model has changes of one value. Counts call for swaps, capacities for ejection chains, exclusions
// for Kempe chains, rows for the exchange of blocks, and circuits for 2-opt and Or-opt.
package moves

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
)

// A Kind of move makes the changes of a random trial, which it leaves unsettled. It may find none to
// make. There must be no trial before it, and no variable may be Unplaced.
type Kind struct {
	Name    string
	Propose func()
}

// A Generator makes moves on a State that has some decisions.
type Generator struct {
	*delta.State
	// Kinds starts with the change of one value.
	Kinds []Kind
	// MostStrain has it pass over moves that would plainly add more than this to the penalty, which takes
	// far less than a trial. It is infinite at first.
	MostStrain float64
	// Focus, if it is not empty, has the decisions that moves start from.
	Focus []int
	// Random is the source of its choices, which a search may draw from too.
	Random *rand.Rand

	source   rand.PCG
	classes  []*classes // by variable; nil if no decision has any
	gates    []int32    // the counters of the gates that values of decisions turn on
	closable []int32    // those, and the bins whose loads are variables, and so may have a cost of use
	rows     [][]int
	tours    []tour
	items
	plan
}

// New returns the generator for a State of a model. The watch may be nil.
func New(s *delta.State, m *model.Model, seed uint64, watch *halt.Watch) *Generator {
	g := &Generator{State: s, MostStrain: math.Inf(1)}
	g.source.Seed(seed, 3)
	g.Random = rand.New(&g.source)
	g.findClasses(watch)
	g.findGates(watch)
	g.findRows(m, watch)
	g.findTours(m, watch)
	has := g.survey(watch)
	g.add(true, Kind{"change", g.change})
	g.add(has.peers, Kind{"swap", g.swapPeers})
	if has.capacities {
		g.weighItems(watch)
		g.add(true, Kind{"swap any", g.swapAny}, Kind{"ejection chain", g.eject}, Kind{"make room", g.makeRoom})
	}
	if has.exclusions {
		g.plan = newPlan(len(s.Values), s.Counters())
		g.add(true, Kind{"displace", g.chains(g.anyStart, shortChain)}, Kind{"Kempe chain", g.chains(g.anyStart, longChain)})
		g.add(len(g.gates) > 0, Kind{"join", g.chains(g.joinGate, shortChain)})
		g.add(g.classes != nil, Kind{"same class", g.chains(g.sameClass, shortChain)},
			Kind{"other class", g.chains(g.otherClass, shortChain)}, Kind{"Kempe chain of classes", g.chains(g.otherClass, longChain)},
			Kind{"block of classes", g.chains(g.otherClass, blockChain)})
	}
	g.add(len(g.tours) > 0, Kind{"Or-opt", g.orOpt}, Kind{"2-opt", g.twoOpt})
	g.add(len(g.rows) > 0, Kind{"swap blocks", g.swapBlocks}, Kind{"shift block", g.shiftBlock})
	return g
}

func (g *Generator) add(useful bool, kinds ...Kind) {
	if useful {
		g.Kinds = append(g.Kinds, kinds...)
	}
}

// A structure says what the decisions of a model have.
type structure struct {
	peers      bool // counts or pairs, under which to exchange two values may change little
	capacities bool // claims with room for several
	exclusions bool // claims with room for one, or pairs that forbid something
}

func (g *Generator) survey(watch *halt.Watch) (has structure) {
	for x := range g.Values {
		watch.Count(4)
		if g.Driver(x) < 0 {
			continue
		}
		has.peers = has.peers || g.Partners(x) > 0 && g.Size(x) > 2 || !g.IsQuoted(x) && g.AllShares(x) != nil
		has.exclusions, has.capacities = has.exclusions || g.HasHardPairs(x), has.capacities || g.IsItem(x)
		for _, a := range [2]int{0, g.Size(x) - 1} {
			watch.Count(len(g.Claims(x, a)))
			for _, claim := range g.Claims(x, a) {
				has.exclusions = has.exclusions || g.IsExclusive(claim.Counter)
				has.capacities = has.capacities || !g.IsExclusive(claim.Counter)
			}
		}
	}
	return has
}

// Below returns a random number from 0 to n-1.
func (g *Generator) Below(n int) int {
	high, _ := bits.Mul64(g.source.Uint64(), uint64(n))
	return int(high)
}

// AnyDecision returns a random one.
func (g *Generator) AnyDecision() int { return int(g.Decisions[g.Below(len(g.Decisions))]) }

// First returns a random decision for a move to start from.
func (g *Generator) First() int {
	if len(g.Focus) > 0 {
		return g.Focus[g.Below(len(g.Focus))]
	}
	if g.heaviest != nil && g.Below(2) == 0 {
		return g.anyHeavy()
	}
	return g.AnyDecision()
}

// FocusOn has moves start from some of the decisions that break a rule.
func (g *Generator) FocusOn(rule int32) {
	const most = 32
	suspects := g.Focus[:0]
	if int(rule) >= g.Counters() {
		suspects = g.AppendScope(suspects, rule)
	} else if g.Lack(rule) < 0 {
		suspects = g.AppendCounting(suspects, rule, most, g.Random.Float64())
	}
	g.Focus = suspects[:0]
	for _, x := range suspects {
		if y := g.AnySource(x); g.Size(y) > 1 {
			g.Focus = append(g.Focus, y)
		}
	}
	g.Work += 20 + 4*len(suspects)
}

// Among more values than this, half of the changes are to one that is near.
const manyValues = 64

// AnyValue returns a value that x may have, and if it can another than it has.
func (g *Generator) AnyValue(x int) int {
	size, a := g.Size(x), g.Values[x]
	switch allowed := g.Allowed(x); {
	case allowed != nil:
		return int(allowed[g.Below(len(allowed))])
	case a == delta.Unplaced:
		return g.Below(size)
	case size == 2:
		return 1 - a
	case size > manyValues && len(g.Claims(x, a)) == 0 && !g.IsItem(x) && g.Below(2) == 0:
		reach := 1 << g.Below(bits.Len(uint(size))-1)
		return max(0, min(a+g.Below(2*reach+1)-reach, size-1))
	}
	b := g.Below(size - 1)
	if b >= a {
		b++
	}
	return min(b, size-1)
}

// AnySource returns x, or if it is derived a random variable that it follows and that is not.
func (g *Generator) AnySource(x int) int {
	for inputs := g.Inputs(x); inputs != nil; inputs = g.Inputs(x) {
		x = inputs[g.Below(len(inputs))]
		g.Work += 8
	}
	return x
}

// fits reports whether x may come to a value.
func (g *Generator) fits(x, a int) bool { return g.Strain(x, a, g.MostStrain) <= g.MostStrain }

// fitsInstead reports whether it may once y has left its own, as far as the loads of bins say.
func (g *Generator) fitsInstead(x, a, y int) bool {
	return g.Overflow(x, a, y, g.MostStrain) <= g.MostStrain
}

func (g *Generator) change() {
	x := g.First()
	if a := g.AnyValue(x); g.fits(x, a) {
		g.Set(x, a)
	}
}
