package constraint

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// An Op makes one number of several.
type Op int

// The operations.
const (
	Copy    Op = iota // its one argument
	Within            // 1 if its one argument is within the bounds, and otherwise 0
	Largest           // the largest of its arguments
	Element           // the one of the later arguments that the first counts to, from 0
	Product           // that of its two arguments
	Nearest           // like Element, but an index out of range counts as the nearest one within it
	ops
)

// An Operation is an Op with its parameters.
type Operation struct {
	Op     Op
	Bounds Span // of Within
}

// Operation appends one with its arguments.
func (r Record) Operation(o Operation, args []Form) Record {
	r = r.Numbers(int64(o.Op), o.Bounds.Low, o.Bounds.High)
	for _, arg := range args {
		r = r.Form(arg)
	}
	return r
}

func indexes(count int) Span { return Span{0, int64(count - 1)} }

// Apply returns the result, and how far an index is out of range. The result is then
// that of the nearest index.
func (o Operation) Apply(args []int64) (result, miss int64) {
	switch o.Op {
	case Within:
		return int64(bit(o.Bounds.miss(args[0]) == 0)), 0
	case Largest:
		return slices.Max(args), 0
	case Element:
		return args[1+clamp(args[0], 0, int64(len(args)-2))], indexes(len(args) - 1).miss(args[0])
	case Nearest:
		return args[1+clamp(args[0], 0, int64(len(args)-2))], 0
	case Product:
		return args[0] * args[1], 0
	}
	return args[0], 0
}

// over bounds the result. The span is empty if there is none.
func (o Operation) over(args []Span) Span {
	s := args[0]
	switch o.Op {
	case Within:
		return Span{int64(bit(o.Bounds.covers(s))), int64(bit(o.Bounds.meets(s)))}
	case Largest:
		for _, arg := range args {
			s = Span{max(s.Low, arg.Low), max(s.High, arg.High)}
		}
	case Element, Nearest:
		index, last := args[0], int64(len(args)-2)
		if o.Op == Nearest {
			index = Span{min(index.Low, last), max(index.High, 0)}
		}
		s = Span{math.MaxInt64, math.MinInt64}
		for i := max(index.Low, 0); i <= min(index.High, last); i++ {
			s = Span{min(s.Low, args[1+i].Low), max(s.High, args[1+i].High)}
		}
	case Product:
		a, b, c, d := s.Low*args[1].Low, s.Low*args[1].High, s.High*args[1].Low, s.High*args[1].High
		return Span{min(a, b, c, d), max(a, b, c, d)}
	}
	return s
}

// Span checks the arguments, and bounds the result.
func (o Operation) Span(args []Form, size func(x int) int) (Span, error) {
	switch n := len(args); {
	case o.Op < 0 || o.Op >= ops || o.Bounds.Low > o.Bounds.High:
		return Span{}, errors.New("the operation is malformed")
	case n < 1 || o.Op <= Within && n > 1 || o.Op == Product && n != 2:
		return Span{}, fmt.Errorf("the operation cannot take %d arguments", n)
	case slices.ContainsFunc(args, func(f Form) bool { return f.Magnitude(size) > MaxMagnitude }):
		return Span{}, errTooLarge
	case o.Op == Product && (1+args[0].Magnitude(size))*(1+args[1].Magnitude(size)) > MaxMagnitude/8:
		return Span{}, errors.New("a product could pass 2^55 in magnitude")
	}
	spans := make([]Span, len(args))
	for i, arg := range args {
		spans[i] = arg.Span(size)
	}
	result := o.over(spans)
	if result.Low > result.High {
		return result, fmt.Errorf("an index from %d to %d cannot be in the range of %d elements", spans[0].Low, spans[0].High, len(args)-1)
	}
	if o.Op == Product && sameForm(args[0], args[1]) {
		result.Low = max(result.Low, 0)
	}
	return result, nil
}

// simplified returns a copy in place of an element or a product whose first choice is constant.
func (o Operation) simplified(args []Form) (Operation, []Form) {
	isConstant := func(i int) bool { return len(args[i].Parts) == 0 }
	switch {
	case o.Op == Element && isConstant(0) && indexes(len(args)-1).miss(args[0].Constant) == 0:
		return Operation{Op: Copy}, []Form{args[1+args[0].Constant]}
	case o.Op == Product && isConstant(0):
		return Operation{Op: Copy}, []Form{Combine(Addend{args[1], args[0].Constant})}
	case o.Op == Product && isConstant(1):
		return Operation{Op: Copy}, []Form{Combine(Addend{args[0], args[1].Constant})}
	}
	return o, args
}

func sameForm(f, g Form) bool {
	difference := f.Minus(g)
	return difference.Constant == 0 && len(difference.Parts) == 0
}

// post requires a variable's form to be the result.
func (o Operation) post(w writer, result Form, args []Form) bool {
	switch o.Op {
	case Copy:
		w.equal(result, args[0])
	case Within:
		x, _ := result.Plain()
		w.inside(result, Span{0, 1})
		w.inside(args[0], o.Bounds, has(x, result.Constant, 1))
		w.outside(args[0], o.Bounds, has(x, result.Constant, 0))
	case Largest:
		postLargest(w, result, args)
	case Element:
		index, offset := w.variable(args[0], indexes(len(args)-1))
		for i, arg := range args[1:] {
			w.equal(result, arg, has(index, offset, int64(i)))
		}
	case Nearest:
		postNearest(w, result, args[0], args[1:])
	case Product:
		return postProduct(w, result, args[0], args[1])
	}
	return true
}

func postNearest(w writer, result, index Form, array []Form) {
	nearest, last := w.NewVar(len(array)), len(array)-1
	excess := index.Minus(Index(nearest, 0))
	w.inside(excess, Span{0, math.MaxInt64}, Is(nearest, 0).Negated())
	w.inside(excess, Span{math.MinInt64, 0}, Is(nearest, last).Negated())
	for i, element := range array {
		w.equal(result, element, Is(nearest, i))
	}
}

func postLargest(w writer, result Form, args []Form) {
	var reached []Condition
	for _, arg := range args {
		c, room := Is(w.NewVar(2), 1), result.Minus(arg)
		w.inside(room, Span{0, math.MaxInt64})
		w.inside(room, Span{math.MinInt64, 0}, c)
		reached = append(reached, c)
	}
	w.oneOf(nil, reached...)
}

// mostFactors is the width up to which a factor is posted value by value. A wider
// one is posted bit by bit. It is a variable for the tests' sake.
var mostFactors int64 = 256

func postProduct(w writer, result, u, v Form) bool {
	s, t := u.Span(w.size), v.Span(w.size)
	if s.High-s.Low > t.High-t.Low {
		u, v, s, t = v, u, t, s
	}
	if s.High-s.Low >= mostFactors && t.High-t.Low >= math.MaxInt32 {
		return false
	}
	// (u - a)(v - b) has a known sign at each corner (a, b), which bounds the product linearly.
	for i, corner := range [][2]int64{{s.Low, t.Low}, {s.High, t.High}, {s.Low, t.High}, {s.High, t.Low}} {
		a, b := corner[0], corner[1]
		w.inside(Combine(Addend{result, 1}, Addend{u, -b}, Addend{v, -a}), []Span{{-a * b, math.MaxInt64}, {math.MinInt64, -a * b}}[i/2])
	}
	if s.High-s.Low < mostFactors {
		x, offset := w.variable(u, s)
		for n := s.Low; n <= s.High; n++ {
			w.equal(result, Combine(Addend{v, n}), has(x, offset, n))
		}
		return true
	}
	digits, product := []Addend{{Form{Constant: s.Low}, 1}}, []Addend{{v, s.Low}}
	for i := range bits.Len64(uint64(s.High - s.Low)) {
		digit, part := w.NewVar(2), Index(w.NewVar(int(t.High-t.Low+1)), 0) // part is the digit times v - t.Low
		w.equal(part, Form{}, Is(digit, 0))
		w.equal(part, v.Minus(Form{Constant: t.Low}), Is(digit, 1))
		digits = append(digits, Addend{Indicator(digit, 1), 1 << i})
		product = append(product, Addend{part, 1 << i}, Addend{Indicator(digit, 1), t.Low << i})
	}
	w.equal(u, Combine(digits...))
	w.equal(result, Combine(product...))
	return true
}
