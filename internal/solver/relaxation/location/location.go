// Package location solves uncapacitated facility location, in whatever order and with
// whatever values it is written. Its linear relaxation is tight, but has a row for each
// client and facility. So this branches on the facilities under the Lagrangian bound that
// frees a client from taking just one (Cornuéjols, Fisher and Nemhauser 1977), and finds
// the multipliers by the volume algorithm (Barahona and Anbil 2000).
//
// Each set of decisions that it bounds counts as a node.
package location

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/wcsp"
)

// bytesPerValue is about what the solver keeps for each value.
const bytesPerValue = 96

// New returns the solver of a problem that has only unary costs, and costs for a value of
// one variable (a client) while a smaller one with two values (a facility) is closed.
func New(task solver.Task) *solver.Solver {
	features := task.Model.Features(task.Watch)
	if features.Counts[model.Clause] == 0 || features.Values > task.Memory/bytesPerValue {
		return nil
	}
	for i := range task.Model.Constraints {
		task.Watch.Count(1)
		if c := &task.Model.Constraints[i]; len(c.Scope) > 1 && !joinsClientAndFacility(c) {
			return nil
		}
	}
	return &solver.Solver{Work: func(host solver.Host) {
		if m := read(task.Model, host.Spend); m != nil {
			solve(m, host, task.Memos)
		}
	}}
}

func joinsClientAndFacility(c *model.Constraint) bool {
	sizes := c.Function.Sizes()
	return c.Kind == model.Clause && len(sizes) == 2 && min(sizes[0], sizes[1]) == 2 && max(sizes[0], sizes[1]) > 2
}

// A link is a penalty for a client's value while a facility has the value closed.
type link struct {
	client, value, facility, closed int
	penalty                         int64
}

func linkOf(c *model.Constraint) (link, bool) {
	clause := c.Clause()
	values, unique := clause.Falsifier()
	if !unique || clause.Weight < 0 {
		return link{}, false
	}
	k := slices.Index(clause.Sizes(), 2)
	return link{c.Scope[1-k], values[1-k], c.Scope[k], values[k], clause.Weight}, true
}

// An instance is a location problem. Its costs, but for the constant, are times 2^shift.
type instance struct {
	variables  int
	facilities []facility
	clients    []client
	constant   int64 // or Forbidden
	shift      int
}

type facility struct {
	variable, closed int
	cost             int64 // of opening it
	state            state // before any decision
}

type state int8

const (
	free state = iota
	opened
	closed
)

type client struct {
	variable int
	options  []option // the cheapest first, and all cheaper than the fallback
	fallback option   // the best value when all facilities are closed; its cost may be Forbidden
}

type option struct {
	cost            int64
	facility, value int32
}

// read returns the instance, or nil if the problem is not one after all, its costs are too
// large, or spend returns false.
func read(source *model.Model, spend func(int) bool) *instance {
	m := &instance{variables: len(source.Sizes), constant: source.Constant}
	unary, links := make([][]int64, m.variables), make([][]link, m.variables)
	closedValue := slices.Repeat([]int{-1}, m.variables)
	for x := range unary {
		unary[x] = make([]int64, source.Sizes[x])
	}
	for i := range source.Constraints {
		c := &source.Constraints[i]
		effort := 600
		switch len(c.Scope) {
		case 0:
			m.constant = arith.Add(m.constant, c.Function.Cost(nil))
		case 1:
			costs := unary[c.Scope[0]]
			for a, cost := range c.Costs() {
				costs[a] = arith.Add(costs[a], cost)
			}
			effort += 100 * len(costs) // with sorting them
		default:
			l, ok := linkOf(c)
			if !ok || closedValue[l.facility] == 1-l.closed {
				return nil
			}
			closedValue[l.facility], links[l.client] = l.closed, append(links[l.client], l)
		}
		if !spend(effort) {
			return nil
		}
	}
	numbers := make([]int32, m.variables) // of the facilities
	for x, value := range closedValue {
		if value >= 0 {
			numbers[x] = int32(len(m.facilities))
			m.addFacility(x, value, unary[x])
		}
	}
	for x, value := range closedValue {
		if value < 0 && !m.addClient(x, unary[x], links[x], numbers) {
			return nil
		}
	}
	if !m.scale() {
		return nil
	}
	return m
}

func (m *instance) addFacility(x, closedValue int, costs []int64) {
	f := facility{variable: x, closed: closedValue}
	switch ifClosed, ifOpen := costs[closedValue], costs[1-closedValue]; {
	case ifOpen <= ifClosed:
		f.state, m.constant = opened, arith.Add(m.constant, ifOpen)
	case ifOpen == wcsp.Forbidden:
		f.state, m.constant = closed, arith.Add(m.constant, ifClosed)
	default:
		f.cost, m.constant = ifOpen-ifClosed, arith.Add(m.constant, ifClosed)
	}
	m.facilities = append(m.facilities, f)
}

// addClient reports false if one of its values has two links.
func (m *instance) addClient(x int, costs []int64, links []link, numbers []int32) bool {
	least := slices.Min(costs)
	if m.constant = arith.Add(m.constant, least); least == wcsp.Forbidden {
		return true
	}
	c := client{variable: x, fallback: option{cost: wcsp.Forbidden}}
	penalties, linked := make([]int64, len(costs)), make([]bool, len(costs))
	for _, l := range links {
		if linked[l.value] {
			return false
		}
		linked[l.value], penalties[l.value] = true, l.penalty
		c.options = append(c.options, option{arith.Add(costs[l.value], -least), numbers[l.facility], int32(l.value)})
	}
	for a, cost := range costs {
		if cost = arith.Add(arith.Add(cost, -least), penalties[a]); cost < c.fallback.cost {
			c.fallback = option{cost: cost, value: int32(a)}
		}
	}
	slices.SortFunc(c.options, func(a, b option) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.value, b.value)) })
	seen := map[int32]bool{} // only the cheapest value of a facility matters
	c.options = slices.DeleteFunc(c.options, func(o option) bool {
		useless := o.cost >= c.fallback.cost || seen[o.facility]
		seen[o.facility] = true
		return useless
	})
	m.clients = append(m.clients, c)
	return true
}

// scale gives the costs a fraction for the multipliers, and reports false if a bound
// could overflow even without one.
func (m *instance) scale() bool {
	const mostShift = 10
	dearest, total := int64(0), 1.0
	for _, f := range m.facilities {
		dearest, total = max(dearest, f.cost), total+float64(f.cost)
	}
	for _, c := range m.clients { // no multiplier is above what a client alone would pay
		if c.fallback.cost != wcsp.Forbidden {
			total += float64(c.fallback.cost)
		} else if n := len(c.options); n > 0 {
			total += float64(c.options[n-1].cost + dearest)
		}
	}
	if m.shift = min(mostShift, 59-math.Ilogb(total*float64(len(m.facilities)+1))); m.shift < 0 {
		return false
	}
	for i := range m.facilities {
		m.facilities[i].cost <<= m.shift
	}
	for j := range m.clients {
		c := &m.clients[j]
		c.fallback.cost = arith.Scale(c.fallback.cost, 1<<m.shift)
		for k := range c.options {
			c.options[k].cost <<= m.shift
		}
	}
	return true
}
