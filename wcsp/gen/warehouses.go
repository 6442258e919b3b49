package gen

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/softac-go/softac/wcsp"
)

// Warehouses is an uncapacitated warehouse location problem (UWLP): open some
// warehouses, and supply each store from one that is open, at the least cost.
type Warehouses struct {
	Opening []wcsp.Cost   // the cost of opening each warehouse
	Supply  [][]wcsp.Cost // Supply[s][w] is the cost of supplying store s from warehouse w
}

// Problem returns the weighted problem. Its first variables are the warehouses,
// with the value 0 for closed and 1 for open. The stores follow, each with the
// index of its warehouse as its value.
func (d Warehouses) Problem() (*wcsp.Problem, error) {
	n := len(d.Opening)
	if n == 0 && len(d.Supply) > 0 {
		return nil, errors.New("gen: there are stores but no warehouse")
	}
	p := wcsp.New()
	mustBeOpen := make([]*wcsp.Table, n)
	for w, cost := range d.Opening {
		p.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{0, cost}), p.AddVariable("warehouse"+strconv.Itoa(w), 2))
		mustBeOpen[w] = wcsp.Sparse([]int{2, n}, 0, []int{0, w}, []wcsp.Cost{wcsp.Forbidden})
	}
	for s, costs := range d.Supply {
		if len(costs) != n {
			return nil, fmt.Errorf("gen: store %d has %d supply costs for %d warehouses", s, len(costs), n)
		}
		store := p.AddVariable("store"+strconv.Itoa(s), n)
		p.Add("", wcsp.Dense([]int{n}, costs), store)
		for w, table := range mustBeOpen {
			p.Add("", table, w, store)
		}
	}
	return built(p)
}
