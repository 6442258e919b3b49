package encode

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/clique"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/solver/learning/global"
)

// mostOrdered is the most tasks on one machine that get a Boolean for each two of them.
const mostOrdered = 128

// A pair is a task that never overlaps another, and its length.
type pair struct {
	x, other int
	length   int64
}

// Disjoint implements constraint.Model.
func (e *encoder) Disjoint(x int, lengthX int64, y int, lengthY int64, conditions ...constraint.Condition) {
	literals := e.conditions(conditions)
	e.order(x, lengthX, y, lengthY, literals)
	if len(literals) == 0 && x != y && min(lengthX, lengthY) > 0 {
		e.apart = append(e.apart, pair{x, y, lengthX}, pair{y, x, lengthY})
	}
}

// order requires x+lengthX <= y or y+lengthY <= x, if all the conditions hold.
func (e *encoder) order(x int, lengthX int64, y int, lengthY int64, conditions []cdcl.Lit) {
	if lengthX+lengthY <= 1 {
		return
	}
	first := e.s.NewBool()
	second := first.Not()
	if conditions = slices.DeleteFunc(conditions, e.s.IsTrue); len(conditions) > 0 {
		second = e.s.NewBool()
		e.s.AddClause(first.Not(), second.Not())
		e.s.AddClause(append(cdcl.Negated(conditions), first, second)...)
		for _, l := range conditions {
			e.s.AddClause(first.Not(), l)
			e.s.AddClause(second.Not(), l)
		}
	}
	startX, startY := e.integer(x, cdcl.Last), e.integer(y, cdcl.Last)
	e.s.AddDifference(startX, lengthX, startY, first)
	e.s.AddDifference(startY, lengthY, startX, second)
	if max(x, y) < e.own {
		e.Orders = append(e.Orders, Order{first, x, y}, Order{second, y, x})
	}
	e.Room -= 16
	e.s.Spend(0)
}

// Cumulative implements constraint.Model.
func (e *encoder) Cumulative(jobs []constraint.Job, capacity int64) {
	var tasks []global.Task
	var starts []int
	total := int64(0)
	jobs = slices.SortedStableFunc(slices.Values(jobs), func(a, b constraint.Job) int { return cmp.Compare(b.Demand, a.Demand) })
	for _, j := range jobs {
		if present := e.conjunction(e.conditions(j.If)); j.Demand > capacity {
			e.s.AddClause(present.Not())
		} else {
			tasks = append(tasks, global.Task{Start: e.integer(j.Start, cdcl.Last), Offset: j.Offset, Length: j.Length, Demand: j.Demand, Present: present})
			starts, total = append(starts, j.Start), total+j.Demand
		}
	}
	if total <= capacity {
		return
	}
	e.Resources = append(e.Resources, Resource{tasks, capacity})
	// No two of the first so many fit together.
	alone := 1
	for alone < len(tasks) && tasks[alone-1].Demand+tasks[alone].Demand > capacity {
		alone++
	}
	machine := slices.Clone(tasks[:alone])
	for i := range machine {
		machine[i].Demand = 1
	}
	global.Energy(e.s, machine, 1)
	if alone == len(tasks) && alone <= mostOrdered && 8*alone*alone < e.Room {
		for i, a := range tasks {
			for j, b := range tasks[:i] {
				e.order(starts[i], a.Offset+a.Length-b.Offset, starts[j], b.Offset+b.Length-a.Offset, []cdcl.Lit{a.Present, b.Present})
			}
		}
		return
	}
	for _, x := range starts {
		e.integer(x, cdcl.Early)
	}
	if global.Cumulative(e.s, tasks, capacity); alone < len(tasks) {
		global.Energy(e.s, tasks, capacity)
	}
}

// findMachines adds edge finding to sets of tasks in which no two overlap, which cover the pairs.
func (e *encoder) findMachines() {
	if len(e.apart) == 0 {
		return
	}
	slices.SortFunc(e.apart, func(a, b pair) int { return cmp.Or(a.x-b.x, a.other-b.other, cmp.Compare(b.length, a.length)) })
	e.apart = slices.CompactFunc(e.apart, func(a, b pair) bool { return a.x == b.x && a.other == b.other })
	neighbours, lengths := make([][]int, len(e.variables)), map[[2]int]int64{}
	for _, p := range e.apart {
		neighbours[p.x], lengths[[2]int{p.x, p.other}] = append(neighbours[p.x], p.other), p.length
	}
	steps := 16 * len(e.apart) // dense graphs have too many sets
	clique.Cover(neighbours, func(members []int, lookups int) bool {
		if steps < 0 || !e.s.Spend(200+30*len(neighbours[members[0]])) {
			return false
		}
		steps -= lookups
		var tasks []global.Task
		for _, x := range members {
			length := int64(1 << 32)
			for _, other := range members {
				if other != x {
					length = min(length, lengths[[2]int{x, other}])
				}
			}
			tasks = append(tasks, global.Task{Start: e.integer(x, cdcl.Last), Length: length, Demand: 1, Present: cdcl.True()})
		}
		global.Energy(e.s, tasks, 1)
		return true
	})
}
