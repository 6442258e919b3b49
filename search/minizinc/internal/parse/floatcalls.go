package parse

import (
	"math/big"
	"slices"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// floatFunctions are the built-ins on floats that give a result, and keep it exact.
var floatFunctions = map[string]func(*call){
	"int2float": func(c *call) {
		x := c.variable()
		c.yield(nil, c.float(), func([]multiple) multiple { return c.inUnit(x, big.NewRat(1, 1)) })
	},
	"float_plus": func(c *call) {
		c.floatSum("eq", rationals(1, 1, -1), []*floating{c.float(), c.float(), c.float()}, scan.Decimal{}, false, false)
	},
	"float_times": func(c *call) { c.yield(c.floatPair(), c.float(), c.product) },
	"float_abs":   func(c *call) { c.yield([]*floating{c.float()}, c.float(), c.scaled(flat.Abs{})) },
	"float_max":   func(c *call) { c.yield(c.floatPair(), c.float(), c.scaled(flat.Extreme{})) },
	"float_min":   func(c *call) { c.yield(c.floatPair(), c.float(), c.scaled(flat.Extreme{Least: true})) },

	"array_float_maximum":     func(c *call) { c.floatExtreme(flat.Extreme{}) },
	"array_float_minimum":     func(c *call) { c.floatExtreme(flat.Extreme{Least: true}) },
	"array_float_element":     (*call).floatElement,
	"array_var_float_element": (*call).floatElement,
}

// onFloats takes the arguments of a predicate on floats, and has it added later.
func (c *call) onFloats(base string, reified, half bool) {
	c.defines = flat.None
	comparison, linear := strings.CutPrefix(strings.TrimPrefix(base, "float_"), "lin_")
	switch add := floatFunctions[c.predicate]; {
	case add != nil:
		add(c)
	case comparisons[comparison] == nil:
		c.Failf("the predicate %.60q is not exact: softac takes sums, products, extremes, elements and comparisons of floats", c.predicate)
	case linear:
		factors, terms := arrayOf(c, c.decimal, "an array of fixed floats"), c.floatArray()
		if side := c.next(); c.sameLength(len(factors), len(terms)) {
			c.compareFloats(comparison, factors, terms, side, reified, half)
		}
	default:
		if left := c.next(); left.kind == float && left.array == nil { // so that it may be a rounded number
			c.compareFloats(mirrored[comparison], rationals(1), []*floating{c.float()}, left, reified, half)
		} else {
			c.compareFloats(comparison, rationals(1), []*floating{c.floatOf(left)}, c.next(), reified, half)
		}
	}
}

var mirrored = map[string]string{"eq": "eq", "ne": "ne", "le": "ge", "lt": "gt", "ge": "le", "gt": "lt"}

func rationals(numbers ...int64) (all []*big.Rat) {
	for _, n := range numbers {
		all = append(all, big.NewRat(n, 1))
	}
	return all
}

func (c *call) floatOf(e expression) *floating {
	f, ok := c.asFloat(e.scalar)
	c.want(ok && e.array == nil, "a float")
	return f
}

func (c *call) float() *floating        { return c.floatOf(c.next()) }
func (c *call) floatPair() []*floating  { return []*floating{c.float(), c.float()} }
func (c *call) floatArray() []*floating { return arrayOf(c, c.asFloat, "an array of floats") }

// arrayOf takes the next argument as an array.
func arrayOf[T any](c *call, convert func(scalar) (T, bool), what string) (items []T) {
	a := c.next().array
	ok := a != nil && c.admit(len(a.items)) && c.running()
	if ok {
		items, ok = converted(a, new([]T), convert)
	}
	c.want(ok, what)
	return items
}

// compareFloats is floatSum for a right side that may be a variable.
func (c *call) compareFloats(comparison string, factors []*big.Rat, terms []*floating, side expression, reified, half bool) {
	if side.kind == float && side.array == nil {
		c.floatSum(comparison, factors, terms, c.decimals[side.n], reified, half)
	} else {
		c.floatSum(comparison, append(factors, big.NewRat(-1, 1)), append(terms, c.floatOf(side)), scan.Decimal{}, reified, half)
	}
}

// floatSum compares a sum of multiples of floats with a number. An equation makes its last unknown float known.
func (c *call) floatSum(comparison string, factors []*big.Rat, terms []*floating, side scan.Decimal, reified, half bool) {
	control := flat.True
	if reified {
		control = c.boolean()
	}
	var needs []*floating
	var weights []*big.Rat
	for k, f := range terms {
		if factors[k].Sign() != 0 {
			needs, weights = append(needs, f), append(weights, factors[k])
		}
	}
	spare := 0
	if comparison == "eq" && control == flat.True {
		spare = 1
	}
	c.await(needs, spare, func() {
		var known []multiple
		unknown := -1
		for k, f := range needs {
			if f.unit == nil {
				unknown = k
			} else {
				known = append(known, f.times(weights[k]))
			}
		}
		if unknown < 0 {
			c.control(c.compared(known, comparison, side), control, half)
			return
		}
		value, _ := c.decimal(c.literal(float, side))
		known = append(known, multiple{flat.True, value.Neg(value)})
		factor := new(big.Rat).Quo(big.NewRat(-1, 1), weights[unknown])
		for k := range known {
			known[k] = known[k].times(factor)
		}
		c.know(needs[unknown], c.total(known, commonUnit(known)))
	})
}

// integral returns a sum as whole factors of variables, times a unit, plus a constant.
func (c *call) integral(terms []multiple) (factors []int64, vars []flat.Var, unit, constant *big.Rat) {
	var varying []multiple
	constant = new(big.Rat)
	for _, t := range terms {
		if t.v == flat.True {
			constant.Add(constant, t.unit)
		} else {
			varying = append(varying, t)
		}
	}
	unit = commonUnit(varying)
	for _, t := range varying {
		factors, vars = append(factors, c.whole(t.unit, unit)), append(vars, t.v)
	}
	return factors, vars, unit, constant
}

// whole returns how many times a unit goes into a multiple of it.
func (c *call) whole(r, unit *big.Rat) int64 {
	n := floor(new(big.Rat).Quo(r, unit))
	if !c.require(-flat.Inf < n && n < flat.Inf, "floats that are below 2^60 times their common unit") {
		return 0
	}
	return n
}

// compared returns the relation of a sum to a number.
func (c *call) compared(terms []multiple, comparison string, side scan.Decimal) relation {
	factors, vars, unit, constant := c.integral(terms)
	bound := inUnits(side, constant, unit)
	n := floor(bound)
	c.require(-flat.Inf < n && n < flat.Inf, "a right side that is below 2^60 times the unit of its terms")
	set := comparisons[comparison](n)
	switch {
	case bound.IsInt():
	case comparison == "eq":
		set = nil
	case comparison == "ne":
		set = flat.Domain{flat.Integers}
	case comparison == "lt":
		set = comparisons["le"](n)
	case comparison == "ge":
		set = comparisons["gt"](n)
	}
	return relation{flat.Test{Factors: factors, Set: set}, vars}
}

// inUnit returns an integer variable times a positive unit.
func (c *call) inUnit(v flat.Var, unit *big.Rat) multiple {
	if d := c.model.Domain(v); d.Fixed() {
		return multiple{flat.True, new(big.Rat).Mul(unit, big.NewRat(d[0].Lo, 1))}
	}
	return multiple{v, unit}
}

// total returns a sum in a unit of which each term is a whole multiple.
func (c *call) total(terms []multiple, unit *big.Rat) multiple {
	return c.inUnit(c.counted(terms, unit), unit)
}

// counted returns a variable that counts the units in such a sum.
func (c *call) counted(terms []multiple, unit *big.Rat) flat.Var {
	var factors []int64
	var vars []flat.Var
	constant := new(big.Rat)
	for _, t := range terms {
		if t.v == flat.True {
			constant.Add(constant, t.unit)
		} else {
			factors, vars = append(factors, c.whole(t.unit, unit)), append(vars, t.v)
		}
	}
	offset := c.whole(constant, unit)
	switch {
	case vars == nil:
		return c.model.Constant(offset)
	case offset == 0 && slices.Equal(factors, []int64{1}):
		return vars[0]
	}
	c.defines = c.newVar("a part of "+c.predicate, flat.Domain{flat.Integers})
	c.add(flat.True, flat.Test{Factors: append(factors, -1), Set: flat.Only(-offset)}, append(vars, c.defines)...)
	sum := c.defines
	c.defines = flat.None
	return sum
}

// yield has a float equal a function of others.
func (c *call) yield(args []*floating, result *floating, f func([]multiple) multiple) {
	c.await(args, 0, func() {
		known := make([]multiple, len(args))
		for k, arg := range args {
			known[k] = arg.multiple
		}
		if value := f(known); result.unit == nil {
			c.know(result, value)
		} else {
			c.control(c.compared([]multiple{value, result.times(big.NewRat(-1, 1))}, "eq", scan.Decimal{}), flat.True, false)
		}
	})
}

// scaled returns a function of floats that a function of integers gives in any common unit. Its
// arguments are the given integers and then the floats.
func (c *call) scaled(f flat.Function, integers ...flat.Var) func([]multiple) multiple {
	return func(args []multiple) multiple {
		unit, vars := commonUnit(args), slices.Clone(integers)
		for k := range args {
			vars = append(vars, c.counted(args[k:k+1], unit))
		}
		return multiple{c.define(flat.Domain{flat.Integers}, f, vars...), unit}
	}
}

func (c *call) product(args []multiple) multiple {
	x, y := args[0], args[1]
	if x.v == flat.True {
		x, y = y, x
	}
	if y.v != flat.True {
		x.v = c.define(flat.Domain{flat.Integers}, flat.Times{}, x.v, y.v)
	}
	terms := []multiple{x.times(y.unit)}
	return c.total(terms, commonUnit(terms))
}

func (c *call) floatExtreme(f flat.Extreme) {
	result, args := c.float(), c.floatArray()
	c.require(len(args) > 0, "an array that is not empty")
	c.yield(args, result, c.scaled(f))
}

func (c *call) floatElement() {
	index := c.variable()
	c.yield(c.floatArray(), c.float(), func(args []multiple) multiple {
		if slices.ContainsFunc(args, func(m multiple) bool { return m.v != flat.True }) {
			return c.scaled(flat.Element{}, index)(args)
		}
		unit, entries := commonUnit(args), make([]int64, len(args))
		for k, arg := range args {
			entries[k] = c.whole(arg.unit, unit)
		}
		return multiple{c.define(flat.Domain{flat.Integers}, flat.Lookup{Entries: entries}, index), unit}
	})
}
