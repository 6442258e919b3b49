package routestest

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// A Way is one of those in which people write a quantity along a circuit.
type Way int

// The ways. In each, a position's total is tied to Element(next, totals...).
const (
	None      Way = iota
	Remaining     // what is still to be delivered, by an equation
	Carried       // what has been collected, by an inequality
	Waiting       // the time, with windows
	Exact         // the time with no waiting, by an equation that starts at the depots
	Ends          // the time at which a job ends, where the successors run backwards
	Ways
)

// A Trip is routes that are written by hand, as one circuit with copies of the depot.
type Trip struct {
	*wcsp.Problem
	Next []wcsp.Var[int]
}

// DrawTrip returns a random one with some quantities. The depots are at random positions.
func DrawTrip(random *rand.Rand, stops, depots int, ways ...Way) Trip {
	n := stops + depots
	t, isDepot := Trip{Problem: wcsp.New()}, make([]bool, n)
	for _, k := range random.Perm(n)[:depots] {
		isDepot[k] = true
	}
	lengths := make([][]int, n)
	for k := range n {
		values := random.Perm(n)
		if random.IntN(2) == 0 {
			values = slices.DeleteFunc(values, func(j int) bool { return j == k })
		}
		for range n {
			lengths[k] = append(lengths[k], 1+random.IntN(9))
		}
		t.Next = append(t.Next, wcsp.NewVar(t.Problem, "", values...))
		wcsp.Unary(t.Problem, "distance", t.Next[k], func(j int) wcsp.Cost { return wcsp.Cost(lengths[k][j]) })
	}
	wcsp.Circuit(t.Problem, "trip", wcsp.Forbidden, t.Next)
	for _, way := range ways {
		t.addQuantity(random, way, isDepot, lengths)
	}
	return t
}

func (t Trip) addQuantity(random *rand.Rand, way Way, isDepot []bool, lengths [][]int) {
	n, p := len(isDepot), t.Problem
	depots := len(slices.DeleteFunc(slices.Clone(isDepot), func(is bool) bool { return !is }))
	capacity, horizon := 3+3*(n-depots)/depots, 100+14*n
	totals, amounts := make([]wcsp.Int, n), make([]int, n)
	for k := range n {
		if !isDepot[k] {
			amounts[k] = 1 + random.IntN(3)
		}
		switch opens := random.IntN(4 * n); {
		case way == None:
			return
		case isDepot[k] && (way == Carried || way == Waiting):
			totals[k] = wcsp.Const(horizon)
		case isDepot[k]:
		case way == Remaining || way == Carried:
			totals[k] = wcsp.NewInt(p, "", amounts[k], capacity)
		case way == Waiting:
			totals[k] = wcsp.NewInt(p, "", opens, opens+6*n)
		default:
			totals[k] = wcsp.NewInt(p, "", 0, horizon)
			wcsp.Within(p, "late", totals[k], 0, opens, 0, 2)
		}
	}
	array := slices.Clone(totals)
	for k := range n {
		if isDepot[k] && way == Exact {
			array[k] = wcsp.NewInt(p, "", 0, horizon)
		}
	}
	for k, next := range t.Next {
		later := wcsp.Element(wcsp.AsInt(next), array...)
		leg := wcsp.IntOf(next, func(j int) int { return amounts[k] + lengths[k][j] })
		var rule wcsp.Condition
		switch {
		case isDepot[k] && way == Waiting:
			rule = later.Minus(leg).AtLeast(0)
		case way == Exact:
			rule = later.Minus(totals[k]).Minus(leg).Is(0)
		case isDepot[k]:
			continue
		case way == Remaining:
			rule = totals[k].Minus(later).Is(amounts[k])
		case way == Carried:
			rule = later.Minus(totals[k]).Minus(wcsp.IntOf(next, func(j int) int { return amounts[j] })).AtLeast(0)
		case way == Waiting:
			rule = later.Minus(totals[k]).Minus(leg).AtLeast(0)
		case way == Ends:
			rule = totals[k].Minus(later).Minus(leg).Is(0)
		}
		wcsp.Require(p, "link", wcsp.Forbidden, rule)
	}
}
