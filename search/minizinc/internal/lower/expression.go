package lower

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// addDefined gives a variable that is needed its number.
func (b *builder) addDefined(c *flat.Constraint) {
	const deepest = 16 // so that a chain of definitions is not lowered again and again
	v, n := c.Result, &b.numbers[c.Result]
	switch c.Function.(type) {
	case flat.Lookup, flat.Element:
		b.link(c.Args[0])
	}
	if b.isTabulated(v) {
		n.Int, n.size = wcsp.IntOf(b.image(v)), b.tuples(b.views[v])
		return
	}
	varying := 0
	for _, arg := range c.Args {
		n.depth = max(n.depth, b.numbers[arg].depth+1)
		if varying += int(bit(!b.Domain(arg).Fixed())); isSum(c) || b.isView(v) {
			n.size += max(1, b.numbers[arg].size)
		}
	}
	n.Int = b.expression(c, b.Domain(v).Hull())
	checked := b.checked[v] && !b.isView(v)
	shared := isSum(c) && !b.isView(v) && varying > 1 && b.uses[v] > 1 && b.width(v) <= b.widest
	if checked || shared || n.depth > deepest && b.width(v) <= b.widest {
		b.materialise(c, checked)
	}
}

// materialise makes a defined number a variable, and holds it to its domain if that is to be checked.
func (b *builder) materialise(c *flat.Constraint, checked bool) {
	v, hull := c.Result, b.Domain(c.Result).Hull()
	e := b.numbers[v].Int
	if b.isWide(hull) {
		natural, _ := b.Range(c)
		b.require(e, natural, b.Domain(v))
		return
	}
	if b.bind(v, b.limited(e, hull)); checked {
		b.forbidHoles(v)
	}
}

// limited returns a variable that equals e, and requires it to lie in an interval.
func (b *builder) limited(e wcsp.Int, i flat.Interval) wcsp.Int {
	e = e.Limit(b.problem, b.name, b.int(i.Lo), b.int(i.Hi))
	if x := e.Var(b.problem, b.name); b.problem.Size(x.Index()) == 1 && !i.Has(int64(x.Values()[0])) {
		return b.newInt(flat.Point(i.Lo)) // there is no solution, but what follows counts on the interval
	}
	return e
}

// expression returns a constraint's function of its arguments, and requires that there is
// one. The caller will hold it to an interval.
func (b *builder) expression(c *flat.Constraint, result flat.Interval) wcsp.Int {
	if f, ok := c.Function.(flat.Table); ok {
		return b.lastColumn(f.Rows, c.Args, result)
	}
	args := b.amounts(c.Args)
	switch f := c.Function.(type) {
	case flat.Sum:
		return b.sum(f.Factors, ints(args)).Plus(b.constantOf(f.Constant))
	case flat.Test:
		return wcsp.HowMany(b.test(c, true))
	case flat.Extreme:
		if f.Least {
			return b.least(result, args...)
		}
		return b.largest(result, args...)
	case flat.Abs:
		return b.largest(result, args[0], args[0].negated())
	case flat.Times:
		return b.product(result, args[0], args[1])
	case flat.Div:
		return b.divide(args[0].Int, args[1].Int, b.Domain(c.Args[0]), b.Domain(c.Args[1]))
	case flat.Mod:
		return b.remainder(args[0].Int, args[1].Int, b.Domain(c.Args[0]), b.Domain(c.Args[1]))
	case flat.Pow:
		return b.power(args[0], args[1].Int, b.Domain(c.Args[1]), result.Magnitude())
	case flat.Lookup:
		return b.element(result, c.Args[0], len(f.Entries), func(k int64) amount { return b.constantAmount(f.Entries[k-1]) })
	case flat.Element:
		return b.element(result, c.Args[0], len(args)-1, func(k int64) amount { return args[k] })
	case flat.Automaton:
		b.addSequence(f, c.Args, 0)
		return b.pathCost(f, ints(args))
	}
	b.addGlobal(c)
	return wcsp.Const(1)
}

// lastColumn returns the number that ends the row that some variables start.
func (b *builder) lastColumn(rows [][]int64, vars []flat.Var, result flat.Interval) wcsp.Int {
	if b.isWide(result) {
		y := b.newColumn(rows, len(vars))
		b.addListed(rows, append(b.columns(rows, 0, vars...), y)...)
		return wcsp.IntOf(y, identity)
	}
	y := b.newInt(result)
	b.addListed(rows, append(b.columns(rows, 0, vars...), y.Var(b.problem, b.name))...)
	return y
}

func (b *builder) sum(factors []int64, args []wcsp.Int) wcsp.Int {
	terms := make([]wcsp.Int, len(args))
	for k, arg := range args {
		terms[k] = arg.Times(b.int(factors[k]))
	}
	return wcsp.Sum(terms...)
}

// pathCost returns the cost of an automaton's steps, as a sum over its states.
func (b *builder) pathCost(f flat.Automaton, symbols []wcsp.Int) wcsp.Int {
	if f.Costs == nil || !b.spend(b.line, 2*int64(len(symbols))*int64(len(f.Next))) {
		return wcsp.Int{}
	}
	var rows, steps []wcsp.Int // a row is where a state's entries start
	var costs []amount
	stepCosts := flat.Interval{Lo: slices.Min(f.Costs), Hi: slices.Max(f.Costs)}
	for at, next := range f.Next {
		rows, costs = append(rows, b.constantOf(max(0, next-1)*f.Symbols)), append(costs, b.constantAmount(f.Costs[at]))
	}
	row := b.constantOf((f.Start - 1) * f.Symbols)
	for _, symbol := range symbols {
		at := b.limited(row.Plus(symbol).Minus(wcsp.Const(1)), flat.Interval{Hi: int64(len(f.Next) - 1)})
		row, steps = wcsp.Element(at, rows...), append(steps, b.entry(stepCosts, at, costs...))
	}
	return wcsp.Sum(steps...)
}
