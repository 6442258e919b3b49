package parse

import (
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// A scalar is a number, a variable, a set or a float.
type scalar struct {
	kind kind
	n    int64 // the number, the variable, or an index into the parser's list of its kind
}

type kind uint8

const (
	number kind = iota
	variable
	set
	float
	floatRange
	floatSet
	floatVariable
)

// An expression is a scalar, or an array if that is not nil.
type expression struct {
	scalar
	array *array
}

// An array keeps what it was converted to, since one with a name may serve many constraints.
type array struct {
	items   []scalar
	numbers []int64
	vars    []flat.Var
}

func (p *parser) expression() expression {
	if !p.take("[") {
		return p.operand()
	}
	p.items = p.items[:0]
	p.list("]", func() { p.items = append(p.items, p.scalar()) })
	return expression{array: &array{items: slices.Clone(p.items)}}
}

func (p *parser) scalar() scalar {
	e := p.operand()
	if e.array != nil {
		p.Failf("an array stands where a single value should be")
	}
	return e.scalar
}

// operand reads any expression but an array in brackets.
func (p *parser) operand() expression {
	switch c := p.Peek(); {
	case startsName(c):
		return p.reference()
	case startsNumber(c):
		return expression{scalar: p.numberOrRange()}
	case p.take("{"):
		return expression{scalar: p.members()}
	}
	p.unexpected("a value")
	return expression{}
}

// reference reads a name, and the index that may follow that of an array.
func (p *parser) reference() expression {
	name := p.name("a name")
	e, known := p.names[string(name)]
	if !known {
		p.Failf("%s is not declared", scan.Quote(name))
	}
	if e.array == nil || !p.take("[") {
		return e
	}
	k := p.integer()
	if p.expect("]"); k < 1 || k > int64(len(e.array.items)) {
		p.Failf("the index %d is outside an array of %d", k, len(e.array.items))
		return expression{}
	}
	return expression{scalar: e.array.items[k-1]}
}

func (p *parser) integer() int64 {
	n, _, isFloat := p.number()
	if isFloat {
		p.Failf("a float stands where an integer should be")
	}
	return p.finite(n)
}

func (p *parser) finite(n int64) int64 {
	if n == flat.Inf || n == -flat.Inf {
		p.Failf("an integer passes 2^60 in magnitude")
		return 0
	}
	return n
}

func (p *parser) numberOrRange() scalar {
	lo, low, isFloat := p.number()
	if p.take("..") {
		hi, high, endsInFloat := p.number()
		if isFloat || endsInFloat {
			return p.literal(floatRange, low, high)
		}
		if lo == flat.Inf || hi == -flat.Inf {
			p.finite(flat.Inf)
		}
		return p.set(flat.Between(lo, hi))
	}
	if isFloat {
		return p.literal(float, low)
	}
	return scalar{number, p.finite(lo)}
}

// members reads a set after its opening brace.
func (p *parser) members() scalar {
	var members []int64
	floats := false
	p.list("}", func() {
		n, _, isFloat := p.number()
		members, floats = append(members, p.finite(n)), floats || isFloat
	})
	if floats {
		return scalar{kind: floatSet}
	}
	return p.set(flat.Only(members...))
}

func (p *parser) set(d flat.Domain) scalar {
	p.sets = append(p.sets, d)
	return scalar{set, int64(len(p.sets) - 1)}
}

// asVar returns a variable, or a number as a constant, and false for anything else.
func (p *parser) asVar(s scalar) (flat.Var, bool) {
	switch s.kind {
	case number:
		return p.model.Constant(s.n), true
	case variable:
		return flat.Var(s.n), true
	}
	return flat.False, false
}

// asNumber returns a number, or the value of a fixed variable, and false for anything else.
func (p *parser) asNumber(s scalar) (int64, bool) {
	if s.kind == variable && p.model.Domain(flat.Var(s.n)).Fixed() {
		return p.model.Domain(flat.Var(s.n))[0].Lo, true
	}
	return s.n, s.kind == number
}

// converted returns the items of an array as convert gives them, and keeps them in cache.
func converted[T any](a *array, cache *[]T, convert func(scalar) (T, bool)) ([]T, bool) {
	if *cache == nil {
		items := make([]T, len(a.items))
		for k, item := range a.items {
			var ok bool
			if items[k], ok = convert(item); !ok {
				return nil, false
			}
		}
		*cache = items
	}
	return *cache, true
}
