package local

import (
	"math"

	"github.com/softac-go/softac/internal/base/heap"
	"github.com/softac-go/softac/internal/delta"
)

const (
	// Construction tries so many of the first values that have room, and as many random ones.
	triedValues = 16
	// It looks at no more values than this for the first ones.
	mostScanned = 1 << 12
)

// A construction places decisions one by one, with forward checking. The next is the one with the
// fewest values left, as in DSATUR, and among those the one that takes the most room, as in
// first-fit decreasing.
type construction struct {
	*search
	ruledOut [][]bool // by variable and value; nil while none is
	left     []int32  // by variable: the values that are not
	queue    []candidate
	demands  []float32 // by decision
}

type candidate struct {
	x, left int32
	demand  float32
}

func harder(a, b candidate) bool { return a.left < b.left || a.left == b.left && a.demand > b.demand }

// construct gives the decisions the values of a start, which may be nil or partial, and places the rest.
func (s *search) construct(start []int) {
	n := len(s.Values)
	c := construction{search: s, ruledOut: make([][]bool, n), left: make([]int32, n), demands: make([]float32, n)}
	var clausal []int // those that cannot be taken out, and are improved in place instead
	for x := range c.left {
		c.left[x] = int32(s.Size(x))
	}
	for _, decision := range s.Decisions {
		switch x := int(decision); {
		case start != nil && start[x] >= 0:
			s.move(x, start[x])
		case s.IsQuoted(x) && s.AllShares(x) != nil:
			clausal = append(clausal, x)
		default:
			s.move(x, delta.Unplaced)
			c.enqueue(x)
		}
		if !s.spend() {
			return
		}
	}
	for len(c.queue) > 0 && s.spend() {
		s.Work += 100
		if x := int(heap.Pop(&c.queue, harder).x); s.Values[x] == delta.Unplaced {
			c.place(x)
			c.propagate(x)
		}
	}
	s.Random.Shuffle(len(clausal), func(i, j int) { clausal[i], clausal[j] = clausal[j], clausal[i] })
	for i := 0; i < len(clausal) && s.spend(); i++ {
		s.choice = choice{x: clausal[i], a: s.Values[clausal[i]]}
		s.consider(s.choice.x, 1-s.choice.a)
		s.move(s.choice.x, s.choice.a)
	}
	if !s.stopped {
		s.keep()
	}
}

func (c *construction) enqueue(x int) {
	if allowed := c.Allowed(x); allowed != nil {
		c.left[x] = int32(len(allowed))
	}
	demand := c.Demand(x, c.AnyValue(x)) + float64(c.Partners(x))
	for _, p := range c.Projections(x) {
		demand += c.Demand(p.Var, 0) + float64(c.Partners(p.Var))
	}
	c.demands[x] = float32(demand * (1 + c.Random.Float64()/1024)) // which breaks ties
	if demand == 0 {
		c.demands[x] = -c.Random.Float32()
	}
	c.Work += 50
	heap.Push(&c.queue, candidate{int32(x), c.left[x], c.demands[x]}, harder)
}

// place gives x the best of some values: that with the least penalty, and then the least cost.
func (c *construction) place(x int) {
	c.choice = choice{x: x, penalty: math.Inf(1)}
	size, tried, a := c.Size(x), 0, 0
	for ; a < min(size, mostScanned) && tried < triedValues; a++ {
		if c.Strain(x, a, 0) <= 0 {
			c.consider(x, a)
			tried++
		}
	}
	for i := 0; i < triedValues && a < size; i++ {
		if b := c.AnyValue(x); b >= a && c.Strain(x, b, 0) <= 0 {
			c.consider(x, b)
		}
	}
	if c.choice.penalty > tolerance {
		c.considerValues(x, triedValues)
	}
	c.move(x, c.choice.a)
}

// propagate rules out the values that the new value of x, and those of its projections, leave no room for.
func (c *construction) propagate(x int) {
	for _, claim := range c.Claims(x, c.Values[x]) {
		if c.IsExclusive(claim.Counter) && c.Room(claim.Counter) == 0 {
			amounts, _ := c.Addends(claim.Counter)
			for _, amount := range amounts {
				c.ruleOut(int(amount.Var), int(amount.Value))
			}
		}
	}
	for k := 0; k < c.Partners(x) && c.HasHardPairs(x); k++ {
		y := c.Partner(x, k)
		for b := 0; b < c.Size(y) && c.Values[y] == delta.Unplaced; b++ {
			if c.Strain(y, b, 0) > 0 {
				c.ruleOut(y, b)
			}
		}
	}
	for _, p := range c.Projections(x) {
		c.propagate(p.Var)
	}
}

func (c *construction) ruleOut(y, b int) {
	c.Work += 4
	if c.Values[y] != delta.Unplaced || c.ruledOut[y] != nil && c.ruledOut[y][b] {
		return
	}
	if c.ruledOut[y] == nil {
		c.ruledOut[y] = make([]bool, c.Size(y))
	}
	c.ruledOut[y][b] = true
	c.left[y]--
	if left := c.left[y]; left < triedValues || left&(left-1) == 0 { // the others would not change the order much
		x := c.Driver(y)
		heap.Push(&c.queue, candidate{int32(x), left, c.demands[x]}, harder)
		c.Work += 30
	}
}
