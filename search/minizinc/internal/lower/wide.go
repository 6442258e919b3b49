package lower

import (
	"math"
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// A number is wide if it has more values than a variable of the problem may have. A sum may be
// wide, so such a number is a sum of digits, and sums and conditions say what it equals. The
// operations here do that where they must, and are those of wcsp elsewhere. Each digit has one
// value in a solution, so the problem still has the solutions of the model, one for one.

// An amount is a number with bounds on its value.
type amount struct {
	wcsp.Int
	hull flat.Interval
}

// amount returns that of a variable that is fixed or needed.
func (b *builder) amount(v flat.Var) amount { return amount{b.number(v), b.Domain(v).Hull()} }

func (b *builder) constantAmount(n int64) amount { return amount{b.constantOf(n), flat.Point(n)} }

func (a amount) negated() amount { return amount{a.Times(-1), a.hull.Negated()} }

func (p *plan) isWide(i flat.Interval) bool { return i.Size() > p.widest }

func (p *plan) anyWide(amounts []amount) bool {
	return slices.ContainsFunc(amounts, func(a amount) bool { return p.isWide(a.hull) })
}

func ints(amounts []amount) []wcsp.Int {
	numbers := make([]wcsp.Int, len(amounts))
	for k, a := range amounts {
		numbers[k] = a.Int
	}
	return numbers
}

// A digit is a variable that counts in multiples of its place.
type digit struct {
	wcsp.Int
	place int64
}

// newDigits adds the digits of a number that may take each value of an interval, and returns
// them with the number. The highest digit carries the sign, and none passes the base in magnitude.
func (b *builder) newDigits(i flat.Interval, base int64) ([]digit, wcsp.Int) {
	var digits []digit
	highest, place := i, int64(1)
	for highest.Magnitude() > base {
		digits = append(digits, digit{wcsp.NewInt(b.problem, b.name, 0, b.int(base-1)), place})
		highest, place = highest.Floor(base), flat.Product(place, base)
	}
	digits = append(digits, digit{wcsp.NewInt(b.problem, b.name, b.int(highest.Lo), b.int(highest.Hi)), place})
	terms := make([]wcsp.Int, len(digits))
	for k, d := range digits {
		terms[k] = d.Times(b.int(d.place))
	}
	sum := wcsp.Sum(terms...)
	b.between(sum, i)
	return digits, sum
}

// newInt adds a number that may take each value of an interval.
func (b *builder) newInt(i flat.Interval) wcsp.Int {
	if !b.isWide(i) {
		return wcsp.NewInt(b.problem, b.name, b.int(i.Lo), b.int(i.Hi))
	}
	const leastBase = 1 << 21 // the tree search would take on narrower digits, value by value
	_, sum := b.newDigits(i, min(b.widest, max(leastBase, squareRoot(i.Magnitude())+1)))
	return sum
}

func squareRoot(n int64) int64 { return int64(math.Sqrt(float64(n))) }

// digitsOf returns the digits of an amount.
func (b *builder) digitsOf(a amount, base int64) []digit {
	if a.hull.Magnitude() <= base {
		return []digit{{b.limited(a.Int, a.hull), 1}}
	}
	digits, sum := b.newDigits(a.hull, base)
	b.hard(sum.Minus(a.Int).Is(0))
	return digits
}

// held returns e, and requires it to lie in an interval. If that is wide, e must be a sum.
func (b *builder) held(e wcsp.Int, i flat.Interval) wcsp.Int {
	if !b.isWide(i) {
		return b.limited(e, i)
	}
	b.between(e, i)
	return e
}

// largest returns the greatest of one or more amounts. As in each operation below, the result
// must lie in the given interval in every solution.
func (b *builder) largest(result flat.Interval, args ...amount) wcsp.Int {
	if !b.isWide(result) {
		return b.narrowed(wcsp.Max(ints(args)...), result, args)
	}
	y, reached := b.newInt(result), make([]wcsp.Condition, len(args))
	for k, arg := range args {
		b.hard(y.Minus(arg.Int).AtLeast(0))
		reached[k] = y.Minus(arg.Int).AtMost(0)
	}
	b.hard(wcsp.Any(reached...))
	return y
}

// least returns the least of one or more amounts.
func (b *builder) least(result flat.Interval, args ...amount) wcsp.Int {
	if !b.isWide(result) && !b.anyWide(args) {
		return wcsp.Min(ints(args)...)
	}
	negated := make([]amount, len(args))
	for k, arg := range args {
		negated[k] = arg.negated()
	}
	return b.largest(result.Negated(), negated...).Times(-1)
}

// entry returns the entry that an index counts to from 0. The index has no other values.
func (b *builder) entry(result flat.Interval, index wcsp.Int, entries ...amount) wcsp.Int {
	if !b.isWide(result) {
		return b.narrowed(wcsp.Element(index, ints(entries)...), result, entries)
	}
	y := b.newInt(result)
	for k := 0; k < len(entries) && b.spend(b.line, termSize); k++ {
		b.hard(wcsp.Any(index.Is(k).Not(), y.Minus(entries[k].Int).Is(0)))
	}
	return y
}

// narrowed limits an operation that wcsp would take to be as wide as one of its arguments.
func (b *builder) narrowed(operation wcsp.Int, result flat.Interval, args []amount) wcsp.Int {
	if b.anyWide(args) {
		return b.limited(operation, result)
	}
	return operation
}

// product returns x times y, by long multiplication if either or the result is wide. If the
// result has a smaller magnitude than the factors allow, that limits each product of two digits.
func (b *builder) product(result flat.Interval, x, y amount) wcsp.Int {
	natural := x.hull.Times(y.hull)
	const mostProduct = 1 << 54 // wcsp refuses one that could pass 2^55
	limit := result.Magnitude()
	limits := limit < natural.Magnitude()
	narrowFactors := !b.isWide(x.hull) && !b.isWide(y.hull)
	switch {
	case narrowFactors && !b.isWide(natural):
		return wcsp.Product(x.Int, y.Int)
	case x.hull.Size() == 1:
		return y.Times(b.int(x.hull.Lo))
	case y.hull.Size() == 1:
		return x.Times(b.int(y.hull.Lo))
	case narrowFactors && !b.isWide(result) && natural.Magnitude() <= mostProduct:
		return b.limited(wcsp.Product(x.Int, y.Int), result)
	case limits && (x.hull.Lo < 0 || y.hull.Lo < 0): // digits of both signs could cancel, and so have no limit
		hull := flat.Interval{Hi: limit}
		return b.signed(amount{b.held(b.product(hull, b.magnitude(x), b.magnitude(y)), hull), hull}, x, y)
	case x.hull.Magnitude() > y.hull.Magnitude():
		x, y = y, x
	}
	most := b.widest / 2 // of the product of two digits, which may have either sign
	base := max(2, min(x.hull.Magnitude(), squareRoot(most)))
	xDigits, yDigits := b.digitsOf(x, base), b.digitsOf(y, max(2, most/base))
	var terms []wcsp.Int
	for _, dx := range xDigits {
		for _, dy := range yDigits {
			part, place := wcsp.Product(dx.Int, dy.Int), flat.Product(dx.place, dy.place)
			if limits && place > limit {
				b.hard(wcsp.Any(dx.Is(0), dy.Is(0)))
				continue
			}
			if limits && limit/place < most {
				part = b.limited(part, flat.Interval{Hi: limit / place})
			}
			terms = append(terms, part.Times(b.int(place)))
		}
	}
	return wcsp.Sum(terms...)
}

// columns returns a variable of the problem for each column of some rows. That of a wide
// number has just the values in its column.
func (b *builder) columns(rows [][]int64, first int, vars ...flat.Var) []wcsp.Var[int] {
	columns := make([]wcsp.Var[int], len(vars))
	for k, v := range vars {
		if b.width(v) <= b.widest || b.isView(v) {
			columns[k] = b.variable(v)
			continue
		}
		columns[k] = b.newColumn(rows, first+k)
		b.hard(wcsp.IntOf(columns[k], identity).Minus(b.number(v)).Is(0))
	}
	return columns
}

// newColumn adds a variable with the values in a column of some rows, or with just 0 if there are none.
func (b *builder) newColumn(rows [][]int64, k int) wcsp.Var[int] {
	values := make([]int, max(1, len(rows)))
	for r, row := range rows {
		values[r] = b.int(row[k])
	}
	slices.Sort(values)
	return wcsp.NewVar(b.problem, b.name, slices.Compact(values)...)
}
