package lower

import (
	"math/bits"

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

// link ties an index into a matrix to its row and its column value by value. The sum that
// defines it says the same, but prunes only their bounds.
func (b *builder) link(index flat.Var) {
	c := b.of[index]
	if c == nil || !isSum(c) || b.numbers[index].linked || len(c.Args) != 2 || b.isView(index) {
		return
	}
	rows, columns := b.Domain(c.Args[0]), b.Domain(c.Args[1])
	if count := flat.Product(rows.Hull().Size(), columns.Hull().Size()); count > b.costTuples || !b.spend(b.line, 3*count) {
		return
	}
	var cells flat.Table
	for row := range rows.Values() {
		for column := range columns.Values() {
			at, _ := c.Function.Value([]int64{row, column})
			cells.Rows = append(cells.Rows, []int64{row, column, at})
		}
	}
	b.bind(index, b.limited(b.number(index), b.Domain(index).Hull()))
	b.numbers[index].linked = true
	b.addListed(cells, c.Args, b.variable(index))
}

// materialise makes a defined number a variable, and holds it to its domain if that is to be checked.
func (b *builder) materialise(c *flat.Constraint, checked bool) {
	v, hull := c.Result, b.Domain(c.Result).Hull()
	e := b.numbers[v].Int
	if hull.Size() > b.widest { // only a sum is left so wide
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
		y := b.newInt(result)
		b.addListed(f, c.Args, y.Var(b.problem, b.name))
		return y
	}
	args := b.all(c.Args)
	switch f := c.Function.(type) {
	case flat.Sum:
		return sum(f.Factors, args, b.int).Plus(b.constantOf(f.Constant))
	case flat.Test:
		return wcsp.HowMany(b.test(c, true))
	case flat.Extreme:
		if f.Least {
			return wcsp.Min(args...)
		}
		return wcsp.Max(args...)
	case flat.Abs:
		return wcsp.Abs(args[0])
	case flat.Times:
		return wcsp.Product(args[0], args[1])
	case flat.Div:
		quotient, _ := b.divide(args[0], args[1], b.Domain(c.Args[0]), b.Domain(c.Args[1]))
		return quotient
	case flat.Mod:
		_, remainder := b.divide(args[0], args[1], b.Domain(c.Args[0]), b.Domain(c.Args[1]))
		return remainder
	case flat.Pow:
		return b.power(args[0], args[1], b.Domain(c.Args[1]), result.Magnitude())
	case flat.Lookup:
		return b.element(c.Args[0], len(f.Entries), func(k int64) wcsp.Int { return b.constantOf(f.Entries[k-1]) })
	case flat.Element:
		return b.element(c.Args[0], len(args)-1, func(k int64) wcsp.Int { return args[k] })
	case flat.Automaton:
		b.addSequence(f, c.Args, 0)
		return b.pathCost(f, args)
	}
	b.addGlobal(c)
	return wcsp.Const(1)
}

func sum(factors []int64, args []wcsp.Int, convert func(int64) int) wcsp.Int {
	terms := make([]wcsp.Int, len(args))
	for k, arg := range args {
		terms[k] = arg.Times(convert(factors[k]))
	}
	return wcsp.Sum(terms...)
}

// element returns the entry, of so many, that an index counts to from 1.
func (b *builder) element(index flat.Var, count int, entry func(k int64) wcsp.Int) wcsp.Int {
	at, valid := b.index(index, count)
	if len(valid) == 0 || !b.spend(b.line, valid.Hull().Size()) {
		return wcsp.Int{}
	}
	var entries []wcsp.Int
	for k := range (flat.Domain{valid.Hull()}).Values() {
		entries = append(entries, entry(k))
	}
	return wcsp.Element(at.Minus(b.constantOf(valid[0].Lo)), entries...)
}

// index returns a variable that equals v and is from 1 to count, and the values that it can have.
func (b *builder) index(v flat.Var, count int) (wcsp.Int, flat.Domain) {
	valid := b.Domain(v).Within(flat.Interval{Lo: 1, Hi: int64(count)})
	if len(valid) == 0 {
		b.hard(wcsp.Any())
		return wcsp.Int{}, nil
	}
	at := b.limited(b.number(v), valid.Hull())
	if !b.isView(v) && !b.Domain(v).Fixed() && b.numbers[v].variable == nil {
		b.bind(v, at)
	}
	return at, valid
}

// divide returns the quotient and the remainder of x by y, given their domains.
func (b *builder) divide(x, y wcsp.Int, dx, dy flat.Domain) (quotient, remainder wcsp.Int) {
	quotients, _ := flat.Div{}.Range([]flat.Domain{dx, dy})
	remainders, _ := flat.Mod{}.Range([]flat.Domain{dx, dy})
	quotient, remainder = b.newInt(quotients), b.newInt(remainders)
	b.hard(wcsp.Product(y, quotient).Plus(remainder).Minus(x).Is(0))
	if !dy.Fixed() || dy.Has(0) {
		b.hard(wcsp.Abs(y).Minus(wcsp.Abs(remainder)).AtLeast(1))
	}
	if remainders.Lo < 0 && remainders.Hi > 0 {
		b.hard(wcsp.Any(x.AtLeast(0), remainder.AtMost(0)))
		b.hard(wcsp.Any(x.AtMost(0), remainder.AtLeast(0)))
	}
	return quotient, remainder
}

// power returns x to the power y, which is to have at most a magnitude. It multiplies by x
// up to an even number of times that only -1, 0 and 1 survive, and then corrects for the
// exponents beyond that and below 0.
func (b *builder) power(x, y wcsp.Int, exponents flat.Domain, magnitude int64) wcsp.Int {
	magnitude = max(magnitude, 1)
	most, hull, result := (bits.Len64(uint64(magnitude))+1)&^1, exponents.Hull(), wcsp.Const(1)
	for k := 1; k <= most && int64(k) <= hull.Hi; k++ {
		factor := wcsp.Element(wcsp.HowMany(y.AtLeast(k)), wcsp.Const(1), x)
		result = b.limited(wcsp.Product(result, factor), flat.Interval{Lo: -magnitude, Hi: magnitude})
	}
	if hull.Lo >= 0 && hull.Hi <= int64(most) {
		return result
	}
	_, parity := b.divide(y, wcsp.Const(2), exponents, flat.Only(2))
	negative := y.AtMost(-1)
	b.hard(wcsp.All(negative, x.Is(0)).Not())
	flipped := wcsp.All(x.Is(-1), parity.Is(0).Not(), wcsp.Any(negative, y.AtLeast(most+1)))
	vanishes := wcsp.All(negative, x.Is(1).Not(), x.Is(-1).Not())
	return result.Minus(wcsp.HowMany(flipped, flipped, vanishes))
}

// pathCost returns the cost of an automaton's steps, as a sum over its states.
func (b *builder) pathCost(f flat.Automaton, symbols []wcsp.Int) wcsp.Int {
	if f.Costs == nil || !b.spend(b.line, 2*int64(len(symbols))*int64(len(f.Next))) {
		return wcsp.Int{}
	}
	var rows, costs, steps []wcsp.Int // a row is where a state's entries start
	for at, next := range f.Next {
		rows, costs = append(rows, b.constantOf(max(0, next-1)*f.Symbols)), append(costs, b.constantOf(f.Costs[at]))
	}
	row := b.constantOf((f.Start - 1) * f.Symbols)
	for _, symbol := range symbols {
		at := b.limited(row.Plus(symbol).Minus(wcsp.Const(1)), flat.Interval{Hi: int64(len(f.Next) - 1)})
		row, steps = wcsp.Element(at, rows...), append(steps, wcsp.Element(at, costs...))
	}
	return wcsp.Sum(steps...)
}
