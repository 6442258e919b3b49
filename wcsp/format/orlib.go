package format

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// A warehouseReader reads an uncapacitated warehouse location problem, in the
// OR-Library's form or in UflLib's simple one.
type warehouseReader struct {
	*builder
	warehouses, stores int
	numbers            []scan.Decimal // every cost, in the file's order
}

func readORLib(b *builder) {
	if isBQP(b.Preview()) {
		readQPBO(b)
		return
	}
	r := warehouseReader{builder: b}
	r.SetComments("#")
	name, simple := r.title()
	r.warehouses, r.stores = r.Count("the number of warehouses"), r.Count("the number of stores")
	n, m := int64(r.warehouses), int64(r.stores)
	r.admitVariables(n + m)
	r.within(n, "values in a domain", "DomainSize", r.Limits.DomainSize)
	r.within(n*(m+2), "values in all domains", "Values", r.Limits.Values)
	if n == 0 {
		r.Failf("there is no warehouse")
	}
	if simple {
		r.byWarehouse()
	} else {
		r.byStore()
	}
	r.End("the last of the header's costs")
	if r.OK() {
		r.build(name, simple)
	}
}

// title reads the line "FILE: name" that marks the simple form.
func (r *warehouseReader) title() (name string, found bool) {
	if c := r.Peek(); c != 'F' && c != 'f' {
		return "", false
	}
	const mark = "FILE:"
	line := r.Span(lineEnd)
	if len(line) < len(mark) || !bytes.EqualFold(line[:len(mark)], []byte(mark)) {
		r.Failf("the file should start with two counts or with %s, not %s", mark, scan.Quote(line))
		return "", false
	}
	return strings.TrimSpace(string(line[len(mark):])), true
}

var lineEnd = &scan.Set{'\n': true}

func (r *warehouseReader) costs(n int, what string) {
	for ; n > 0 && r.OK(); n-- {
		r.numbers = append(r.numbers, r.Decimal(what))
	}
}

// byStore reads the warehouses, and then a row for each store. Capacities and
// demands play no part.
func (r *warehouseReader) byStore() {
	smallest, line, demand := math.Inf(1), 0, 0.0
	for w := 0; w < r.warehouses && r.OK(); w++ {
		if word := r.Word("a capacity"); !bytes.EqualFold(word, []byte("capacity")) {
			if capacity := r.ParseDecimal(word, "a capacity").Float(); capacity < smallest {
				smallest, line = capacity, r.Line()
			}
		}
		r.costs(1, "the cost of opening a warehouse")
	}
	for s := 0; s < r.stores && r.OK(); s++ {
		demand += r.Decimal("a demand").Float()
		r.costs(r.warehouses, "the cost of supplying a store")
	}
	if smallest < demand*(1-1e-9) {
		r.Warnf(line, "a capacity of %.10g is below the total demand of %.10g, and is ignored: the problem is read as uncapacitated", smallest, demand)
	}
}

// byWarehouse reads a numbered row for each warehouse.
func (r *warehouseReader) byWarehouse() {
	if n := r.Int("the 0 that ends the header"); n != 0 {
		r.Failf("the header should end with 0, not %d", n)
	}
	for w := 1; w <= r.warehouses && r.OK(); w++ {
		if n := r.Int("the number of a warehouse"); n != int64(w) {
			r.Failf("the row of warehouse %d starts with %d: a count disagrees with the content", w, n)
		}
		r.costs(1, "the cost of opening a warehouse")
		r.costs(r.stores, "the cost of supplying a store")
	}
}

func (r *warehouseReader) build(name string, byWarehouse bool) {
	r.addScaled(1, eachOnce(r.numbers), func(places int) { r.buildAt(places, name, byWarehouse) })
}

func (r *warehouseReader) buildAt(places int, name string, byWarehouse bool) {
	n, m := r.warehouses, r.stores
	row := func(s int) []wcsp.Cost { // the opening costs are row 0
		costs := make([]wcsp.Cost, n)
		for w := range costs {
			at := s*n + w
			if byWarehouse {
				at = w*(m+1) + s
			}
			costs[w] = fixed(r.numbers[at], places)
		}
		return costs
	}
	data := gen.Warehouses{Opening: row(0)}
	for s := range m {
		data.Supply = append(data.Supply, row(s+1))
	}
	p, err := data.Problem()
	huge := errors.Is(err, wcsp.ErrOverflow)
	if huge { // the costs then go through add, which knows what to do with huge ones
		free := make([]wcsp.Cost, n)
		p, err = gen.Warehouses{Opening: free, Supply: slices.Repeat([][]wcsp.Cost{free}, m)}.Problem()
	}
	if r.Fail(err); !r.OK() {
		return
	}
	p.SetName(name)
	p.SetDecimals(places)
	if r.problem = p; huge {
		r.addCosts(data)
	}
}

func (r *warehouseReader) addCosts(data gen.Warehouses) {
	for w, cost := range data.Opening {
		r.add("", wcsp.Dense([]int{2}, []wcsp.Cost{0, cost}), w)
	}
	for s, costs := range data.Supply {
		r.add("", wcsp.Dense([]int{len(costs)}, costs), r.warehouses+s)
	}
}
