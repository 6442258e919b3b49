package parse

import (
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// A float that integers determine is a whole multiple of some fraction, and so is one more
// integer. The constraints on floats wait for the end of the text. Then each is added as soon as the
// floats that it needs are known, and may make another known.

// A multiple is an integer variable times a unit. A constant is a multiple of flat.True, and any
// other has a positive unit.
type multiple struct {
	v    flat.Var
	unit *big.Rat
}

func (m multiple) times(factor *big.Rat) multiple {
	return multiple{m.v, new(big.Rat).Mul(m.unit, factor)}
}

// A floating is a float of the model.
type floating struct {
	multiple // has no unit until it is known
	name     string
	line     int
	users    []*floatRule
}

// A floatRule is a constraint that waits for floats.
type floatRule struct {
	line    int
	unknown int // how many more must be known
	add     func()
}

// floats are what the parser keeps of them.
type floats struct {
	decimals  []scan.Decimal // the numbers in the text; a range has two in a row
	floatings []*floating    // the variables
	ready     []*floatRule
	finally   []func() // for when all are known
}

func (p *parser) literal(kind kind, numbers ...scan.Decimal) scalar {
	p.decimals = append(p.decimals, numbers...)
	return scalar{kind, int64(len(p.decimals) - len(numbers))}
}

func (p *parser) newFloat(name string) scalar {
	p.countVariable()
	p.floatings = append(p.floatings, &floating{name: name, line: p.Line()})
	return scalar{floatVariable, int64(len(p.floatings) - 1)}
}

// A float64 that a compiler has worked out, and printed in full, has noise in its last digits.
const (
	exactDigits = 14    // a number with no more is what it says
	shortDigits = 10    // a longer one stands for a decimal with so many,
	noise       = 1e-13 // if it differs from that by at most this part of itself
)

// fraction returns the decimal that a number stands for. If there is none, as for 0.3333333333333333,
// it returns the number itself and false.
func fraction(d scan.Decimal) (*big.Rat, bool) {
	if d.Significant() <= exactDigits && !d.Rounded {
		return d.Rat(), true
	}
	unit := int64(1)
	for n := d.Significant(); n > shortDigits; n-- {
		unit *= 10
	}
	for n := d.Digits; n%10 == 0; n /= 10 {
		unit *= 10
	}
	magnitude := max(d.Digits, -d.Digits)
	short := (magnitude + unit/2) / unit * unit
	if float64(max(short-magnitude, magnitude-short)) > noise*float64(magnitude) {
		return d.Rat(), false
	}
	return scan.Decimal{Digits: d.Digits / magnitude * short, Exp: d.Exp}.Rat(), true
}

// decimal returns a number of the text, which must not have been rounded.
func (p *parser) decimal(s scalar) (*big.Rat, bool) {
	switch s.kind {
	case number:
		return big.NewRat(s.n, 1), true
	case float:
		r, exact := fraction(p.decimals[s.n])
		if !exact {
			p.Failf("the float %v is not a decimal of up to %d digits: round it, or scale the model to integers", p.decimals[s.n].Float(), exactDigits)
		}
		return r, true
	}
	return new(big.Rat), false
}

// asFloat returns a float variable, or a number as a constant, and false for anything else.
func (p *parser) asFloat(s scalar) (*floating, bool) {
	if s.kind == floatVariable {
		return p.floatings[s.n], true
	}
	value, ok := p.decimal(s)
	return &floating{multiple: multiple{flat.True, value}}, ok
}

// await has add called once all but so many of some floats are known.
func (p *parser) await(needs []*floating, spare int, add func()) {
	r := &floatRule{line: p.Line(), unknown: -spare, add: add}
	for _, f := range needs {
		if f.unit == nil {
			f.users, r.unknown = append(f.users, r), r.unknown+1
		}
	}
	if r.unknown <= 0 {
		p.ready = append(p.ready, r)
	}
}

// know gives a float its value.
func (p *parser) know(f *floating, value multiple) {
	f.multiple = value
	for _, r := range f.users {
		r.unknown--
		if r.unknown == 0 {
			p.ready = append(p.ready, r)
		}
	}
}

// addFloats adds the constraints on floats, and fails if some float stays unknown.
func (p *parser) addFloats() {
	for ; len(p.ready) > 0 && p.running(); p.ready = p.ready[1:] {
		p.Revisit(p.ready[0].line)
		p.ready[0].add()
	}
	if k := slices.IndexFunc(p.floatings, func(f *floating) bool { return f.unit == nil }); k >= 0 {
		p.Revisit(p.floatings[k].line)
		p.Failf("%.40q is a float variable that no equation makes a function of integers, and softac takes no other", p.floatings[k].name)
	}
	for i := 0; i < len(p.finally) && p.running(); i++ {
		p.finally[i]()
	}
}

// boundFloat keeps a float within a range of the text.
func (p *parser) boundFloat(f *floating, bounds scalar) {
	c := &call{parser: p, predicate: "the domain of " + f.name, line: p.Line(), defines: flat.None}
	p.await([]*floating{f}, 0, func() {
		factors, vars, unit, constant := c.integral([]multiple{f.multiple})
		least, most := inUnits(p.decimals[bounds.n], constant, unit), inUnits(p.decimals[bounds.n+1], constant, unit)
		allowed := flat.Between(ceiling(least), floor(most))
		if len(vars) == 1 {
			p.model.Variables[f.v].Domain = p.model.Domain(f.v).Meet(allowed)
		} else {
			c.add(flat.True, flat.Test{Factors: factors, Set: allowed}, vars...)
		}
	})
}

// inUnits returns a number less a constant, in some unit. A number that has been rounded is
// taken for a whole multiple if it is within a millionth of one.
func inUnits(d scan.Decimal, constant, unit *big.Rat) *big.Rat {
	r, exact := fraction(d)
	r.Quo(r.Sub(r, constant), unit)
	nearest := big.NewRat(floor(new(big.Rat).Add(r, big.NewRat(1, 2))), 1)
	if miss := new(big.Rat).Sub(r, nearest); !exact && miss.Abs(miss).Cmp(big.NewRat(1, 1e6)) < 0 {
		return nearest
	}
	return r
}

// floor rounds down, or gives flat.Inf of the same sign for a number that is too large.
func floor(r *big.Rat) int64 {
	n := new(big.Int).Div(r.Num(), r.Denom())
	if n.CmpAbs(big.NewInt(farthest)) >= 0 {
		return flat.Inf * int64(n.Sign())
	}
	return n.Int64()
}

func ceiling(r *big.Rat) int64 { return -floor(new(big.Rat).Neg(r)) }

// commonUnit returns the greatest fraction of which all the units are whole multiples, or 1 if all are 0.
func commonUnit(terms []multiple) *big.Rat {
	numerator, denominator, shared := new(big.Int), big.NewInt(1), new(big.Int)
	for _, t := range terms {
		numerator.GCD(nil, nil, numerator, t.unit.Num())
		shared.GCD(nil, nil, denominator, t.unit.Denom())
		denominator.Mul(denominator, t.unit.Denom()).Quo(denominator, shared)
	}
	if numerator.Sign() == 0 {
		return big.NewRat(1, 1)
	}
	return new(big.Rat).SetFrac(numerator, denominator)
}
