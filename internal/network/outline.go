package network

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A function over more values than these is too dear to sweep at every change.
const largeClause, largeFunction = 64, 512

// An Outline is enough of a large function to tell cheaply that a sweep would find
// nothing. Each value has a number. The function costs nothing if the numbers of a
// tuple sum to between Lower and Upper; or, if Different, when no two are equal.
type Outline struct {
	Number       func(k, a int) int64
	Lower, Upper int64
	Different    bool // and the function is hard, and the numbers are symbols
}

// OutlineOf returns the outline of a function in normal form, or nil if it is
// small or has none.
func OutlineOf(f wcsp.Function) *Outline {
	if !isLarge(f.Sizes(), largeClause) {
		return nil
	}
	return outline(f, isLarge(f.Sizes(), largeFunction))
}

func isLarge(sizes []int, values int) bool {
	for _, size := range sizes {
		values -= size
	}
	return values < 0
}

func outline(f wcsp.Function, large bool) *Outline {
	switch f := f.(type) {
	case *wcsp.Table:
		if clause := model.AsClause(f); clause != nil {
			return outline(clause, large)
		}
	case *view:
		if inner := outline(f.f, large); inner != nil && f.shift == 0 {
			return inner.through(f)
		}
	case *constraint.Clause:
		if f.Weight > 0 {
			return clauseOutline(f)
		}
	case *constraint.Linear:
		if large && f.Weight > 0 {
			return &Outline{Number: func(k, a int) int64 { return f.Coefficients[k][a] }, Lower: max(f.Lower, -1<<61), Upper: min(f.Upper, 1<<61)}
		}
	case *constraint.AllDifferent:
		if large && f.Weight == wcsp.Forbidden {
			return &Outline{Number: func(k, a int) int64 { return int64(f.Symbols[k][a]) }, Different: true}
		}
	}
	return nil
}

func clauseOutline(f *constraint.Clause) *Outline {
	starts := make([]int32, len(f.Sizes())+1)
	for _, l := range f.Literals {
		starts[l.Position+1]++
	}
	for k := range f.Sizes() {
		starts[k+1] += starts[k]
	}
	return &Outline{Lower: 1, Upper: math.MaxInt32, Number: func(k, a int) int64 {
		own := f.Literals[starts[k]:starts[k+1]]
		for ; len(own) > 0 && own[0].Not; own = own[1:] {
			if own[0].Value != a {
				return 1
			}
		}
		_, named := slices.BinarySearchFunc(own, a, func(l constraint.Literal, a int) int { return l.Value - a })
		return wcsp.If(named, 1)
	}}
}

// through returns the outline of a view of the outlined function, or nil.
func (o *Outline) through(v *view) *Outline {
	positions, outer := make([][]int, len(v.sizes)), *o
	for k, slot := range v.slots {
		switch {
		case slot.Var != tuple.Fixed:
			if positions[slot.Var] = append(positions[slot.Var], k); o.Different && len(positions[slot.Var]) > 1 {
				return nil
			}
		case !o.Different:
			outer.Lower, outer.Upper = outer.Lower-o.Number(k, slot.Map[0]), outer.Upper-o.Number(k, slot.Map[0])
		}
	}
	outer.Number = func(j, a int) (sum int64) {
		for _, k := range positions[j] {
			sum += o.Number(k, v.slots[k].Value(a))
		}
		return sum
	}
	return &outer
}
