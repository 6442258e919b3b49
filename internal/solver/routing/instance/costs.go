package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// costs are the constraints on one variable. Most are about one special value, such as that of a stop
// that is left out, and those are summed at once. The others are asked each time.
type costs struct {
	special          int
	ifSpecial, usual Cost
	functions        []wcsp.Function
	value            [1]int
}

// takeCosts covers the constraints on x alone, and returns them with the sum of their floors.
func (r *reader) takeCosts(x, special int) (all costs, floor Cost) {
	all.special = special
	for i, c := range r.unary(x) {
		r.covered[i], floor = true, floor+c.Floor()
		if special < r.sizes[x] && namesOnly(c, special) {
			all.ifSpecial = arith.Add(all.ifSpecial, c.Function.Cost([]int{special}))
			all.usual = arith.Add(all.usual, c.Function.Cost([]int{(special + 1) % r.sizes[x]}))
		} else {
			all.functions = append(all.functions, c.Function)
		}
	}
	return all, floor
}

// namesOnly reports whether a constraint on one variable is known to treat all values but one alike.
func namesOnly(c *model.Constraint, a int) bool {
	if f := c.Clause(); f != nil {
		return !slices.ContainsFunc(f.Literals, func(l constraint.Literal) bool { return l.Value != a })
	}
	f := c.Sum()
	return f != nil && !slices.ContainsFunc(f.Form.Parts, func(p constraint.Part) bool {
		return p.Factor != 0 || slices.ContainsFunc(p.Entries, func(e constraint.Entry) bool { return e.Value != a })
	})
}

func (c *costs) at(a int) Cost {
	sum := c.usual
	if a == c.special {
		sum = c.ifSpecial
	}
	for _, f := range c.functions {
		c.value[0] = a
		sum = arith.Add(sum, f.Cost(c.value[:]))
	}
	return sum
}
