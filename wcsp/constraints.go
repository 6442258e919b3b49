package wcsp

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

// Linear wants a sum to lie from lower to upper, and costs weight for each unit
// by which it misses. The i-th variable adds amount(i, its value) to the sum.
// For a bound on one side, give math.MinInt64 or math.MaxInt64 as the other.
//
// Linear calls amount once for each value, and does not keep it. No sum may
// pass 2^60 in magnitude.
//
// Prefer [Within], which says the same of the [Sum] of an [IntOf] for each variable. It also
// takes other expressions, and a weight for each side.
func Linear[T comparable](p *Problem, name string, weight Cost, vars []Var[T], lower, upper int64, amount func(i int, value T) int64) {
	scope, owned := scopeOf(p, name, vars...)
	if !p.accepts(name, amount != nil, owned) {
		return
	}
	f, err := constraint.NewLinear(eachValue(vars, amount), lower, upper, weight)
	if err != nil {
		p.failTerm(name, err)
		return
	}
	p.Add(name, f, scope...)
}

// Among wants from lower to upper of the variables to take one of the values,
// and costs weight for each one too few or too many.
func Among[T comparable](p *Problem, name string, weight Cost, vars []Var[T], lower, upper int, values ...T) {
	counted := make(map[T]int64, len(values))
	for _, value := range values {
		counted[value] = 1
	}
	Linear(p, name, weight, vars, int64(lower), int64(upper), func(_ int, value T) int64 { return counted[value] })
}

// AllDifferent wants no two of the variables to be equal, and costs weight for
// each one that repeats the value of an earlier one.
func AllDifferent[T comparable](p *Problem, name string, weight Cost, vars []Var[T]) {
	if scope, owned := scopeOf(p, name, vars...); owned {
		p.Add(name, constraint.NewAllDifferent(symbolsOf(vars, new(constraint.Numbering[T]).Of), constraint.Var, weight), scope...)
	}
}

// A Count says that from Lower to Upper variables should take a value.
type Count[T comparable] struct {
	Value        T
	Lower, Upper int
}

// Cardinality wants every count to hold, and costs weight for each variable too
// few or too many in each. A value may have one count; one with none is free.
// It bounds better than an [Among] for each value does.
func Cardinality[T comparable](p *Problem, name string, weight Cost, vars []Var[T], counts ...Count[T]) {
	scope, owned := scopeOf(p, name, vars...)
	if !owned {
		return
	}
	number, numbered := new(constraint.Numbering[T]).Of, make([]constraint.Count, len(counts))
	symbols := symbolsOf(vars, number)
	for i, c := range counts {
		numbered[i] = constraint.Count{Symbol: number(c.Value), Lower: c.Lower, Upper: c.Upper}
	}
	f, err := constraint.NewCardinality(symbols, constraint.Dec, weight, numbered)
	if err != nil {
		p.failTerm(name, err)
		return
	}
	p.Add(name, f, scope...)
}

// Disjoint wants two tasks, which start at a and b, not to overlap: it costs
// weight unless a+lengthA <= b or b+lengthB <= a. If the values of each
// variable rise in steps of 1 it needs no table, so there may be millions.
//
// So a task of length 0 may not lie strictly inside the other, as it may under [NoOverlap].
func Disjoint(p *Problem, name string, weight Cost, a Var[int], lengthA int, b Var[int], lengthB int) {
	if !p.accepts(name, true, a.handle().belongsTo(p) && b.handle().belongsTo(p)) {
		return
	}
	if !steps(a) || !steps(b) {
		Binary(p, name, a, b, func(x, y int) Cost { return If(overrun(x, lengthA, y) > 0 && overrun(y, lengthB, x) > 0, weight) })
		return
	}
	x, y := a.domain.value(0), b.domain.value(0)
	p.Add(name, constraint.NewDisjunction(p.Size(a.index), p.Size(b.index), overrun(x, lengthA, y), overrun(y, lengthB, x), weight), a.index, b.index)
}

// overrun returns start + length - next, or a number of that sign past 2^60.
func overrun(start, length, next int) int64 {
	if rough := float64(start) + float64(length) - float64(next); rough < -1<<61 || rough > 1<<61 {
		return int64(math.Copysign(1<<61, rough))
	}
	return int64(start) + int64(length) - int64(next)
}

// steps reports whether each value is one more than the last.
func steps(v Var[int]) bool {
	values := v.domain.values
	return v.domain.isRange() || slices.IsSorted(values) && values[len(values)-1]-values[0] == len(values)-1
}

// eachValue converts each value of each variable. A row that repeats the one before shares it.
func eachValue[T comparable, U int | int64](vars []Var[T], convert func(i int, value T) U) [][]U {
	rows := make([][]U, len(vars))
	var row []U
	for i, v := range vars {
		row = row[:0]
		for _, value := range v.Values() {
			row = append(row, convert(i, value))
		}
		if i > 0 && slices.Equal(row, rows[i-1]) {
			rows[i] = rows[i-1]
		} else {
			rows[i] = slices.Clone(row)
		}
	}
	return rows
}

// symbolsOf numbers each value of each variable. Variables that share their values share a
// row, which is worked out once.
func symbolsOf[T comparable](vars []Var[T], number func(T) int) constraint.Symbols {
	symbols, rows := make(constraint.Symbols, len(vars)), map[listKey[T]][]int{}
	for i, v := range vars {
		row, known := rows[v.domain.key()]
		if !known {
			row = make([]int, len(v.Values()))
			for a, value := range v.Values() {
				row[a] = number(value)
			}
			rows[v.domain.key()] = row
		}
		symbols[i] = row
	}
	return symbols
}
