package presolve

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// mostCompared is the greatest size of a constraint that is compared with others, which cannot be interrupted.
const mostCompared = 1 << 18

// mergeRepeats makes one constraint of those that say the same thing, of the clauses that
// differ only in weight, and of the costs on each variable. It adds constants to the model's own.
func (s *state) mergeRepeats() (count int) {
	replacements := map[int][]model.Constraint{}
	for i, c := range s.all {
		if len(c.Scope) == 0 && c.Kind != model.Opaque {
			s.constant = arith.Add(s.constant, c.Function.Cost(nil))
			replacements[i] = nil
		}
	}
	s.infeasible = s.infeasible || s.constant == model.Forbidden
	for _, group := range s.repeats() {
		s.watch.Count(100 * len(group))
		if merged := s.merge(group); merged.Kind != model.Opaque {
			for _, i := range group {
				replacements[int(i)] = nil
			}
			replacements[int(group[0])] = model.AppendSimplest(nil, merged)
			count += len(group) - 1
			s.watch.Count(4 * bulk(&merged))
		}
	}
	s.replace(replacements)
	return count
}

// repeats returns the groups of two or more constraints that have the same content.
func (s *state) repeats() (groups [][]int32) {
	seed, byHash := maphash.MakeSeed(), map[uint64]int{}
	var own, first constraint.Record
	for _, i := range s.suspects() {
		own = s.content(own[:0], &s.constraints[i])
		hash := maphash.Bytes(seed, own)
		g, known := byHash[hash]
		if !known {
			byHash[hash], groups = len(groups), append(groups, []int32{i})
			continue
		}
		first = s.content(first[:0], &s.constraints[groups[g][0]])
		if bytes.Equal(own, first) {
			groups[g] = append(groups[g], i)
		}
	}
	return slices.DeleteFunc(groups, func(group []int32) bool { return len(group) < 2 })
}

// suspects returns the constraints whose outline another has too. Most have none such, and
// their content is never read.
func (s *state) suspects() (suspects []int32) {
	outlines := make([]uint64, len(s.constraints))
	isSuspect := make([]bool, len(s.constraints))
	firsts := make([]int32, 2<<bits.Len(uint(len(s.constraints)))) // a hash table of 1 + index
	for i, c := range s.all {
		if _, named := c.Function.(constraint.Constraint); len(c.Scope) == 0 || !named && c.Kind != model.Clause && c.Kind != model.Table {
			continue
		}
		outlines[i] = s.outline(c)
		at := int(outlines[i] >> 33 & uint64(len(firsts)-1))
		for firsts[at] != 0 && outlines[firsts[at]-1] != outlines[i] {
			at = (at + 1) & (len(firsts) - 1)
		}
		if firsts[at] == 0 {
			firsts[at] = int32(i + 1)
		} else {
			isSuspect[i], isSuspect[firsts[at]-1] = true, true
		}
		s.work(30)
	}
	for i, suspect := range isSuspect {
		s.watch.Count(1)
		if suspect && bulk(&s.constraints[i]) <= mostCompared {
			suspects = append(suspects, int32(i))
		}
	}
	return suspects
}

// bulk returns the size of a constraint, with a table's costs.
func bulk(c *model.Constraint) int {
	if t := c.Table(); t != nil {
		return c.Size() + len(t.Costs())
	}
	return c.Size()
}

// outline returns a hash that is the same for constraints of the same content.
func (s *state) outline(c *model.Constraint) (hash uint64) {
	if c.Kind == model.Clause && !isCosts(c) {
		for _, l := range c.Clause().Literals {
			hash += mix(s.code(c, l))
		}
		return hash
	}
	for _, x := range c.Scope {
		hash += mix(uint64(x))
	}
	return hash
}

// mix spreads the bits of a number, as the last step of SplitMix64 does.
func mix(n uint64) uint64 {
	n = (n + 1) * 0x9e3779b97f4a7c15
	n = (n ^ n>>30) * 0xbf58476d1ce4e5b9
	return (n ^ n>>27) * 0x94d049bb133111eb
}

// code returns a number for a literal. The two ways to say one on a Boolean have the same.
func (s *state) code(c *model.Constraint, l constraint.Literal) uint64 {
	x := c.Scope[l.Position]
	if l.Not && s.sizes[x] == 2 {
		l.Value, l.Not = 1-l.Value, false
	}
	code := uint64(x)<<32 | uint64(l.Value)<<1
	if l.Not {
		code++
	}
	return code
}

// isCosts reports whether a constraint is on one variable, and can be summed with others value by value.
func isCosts(c *model.Constraint) bool {
	return len(c.Scope) == 1 && (c.Function.Sizes()[0] <= model.FewValues || c.Table() != nil && model.IsFull(c.Table()))
}

// content appends what constraints must have in common to be merged.
func (s *state) content(r constraint.Record, c *model.Constraint) constraint.Record {
	switch t := c.Table(); {
	case isCosts(c):
		r = r.Text("costs").Ints(c.Scope...)
	case c.Kind == model.Clause:
		var codes []int64
		for _, l := range c.Clause().Literals {
			codes = append(codes, int64(s.code(c, l)))
		}
		slices.Sort(codes)
		r = r.Text("clause").Numbers(codes...)
	case t != nil:
		fallback, sparse := t.Default()
		r = r.Text("table").Ints(len(c.Scope)).Ints(c.Scope...).Flag(sparse).Numbers(fallback).Numbers(t.Costs()...)
		for values := range t.Tuples() {
			if !sparse {
				break
			}
			r = r.Ints(values...)
		}
	default:
		r = constraint.Encode(r.Text("named").Ints(len(c.Scope)).Ints(c.Scope...), c.Function.(constraint.Constraint))
	}
	s.work(100 + 4*len(r))
	return r
}

// merge returns the sum of some constraints of the same content.
func (s *state) merge(group []int32) model.Constraint {
	first := &s.constraints[group[0]]
	var f wcsp.Function
	switch least, most := first.Function.Range(); {
	case isCosts(first):
		f = wcsp.Dense(first.Function.Sizes(), s.unaryCosts(group))
	case first.Kind == model.Clause:
		var total model.Cost
		for _, i := range group {
			total = arith.Add(total, s.constraints[i].Clause().Weight)
		}
		f = model.Reweighed(first.Function, func(model.Cost) model.Cost { return total })
	case least == 0 && most == 0:
		return *first
	default:
		f = model.Reweighed(first.Function, func(weight model.Cost) model.Cost { return arith.Scale(weight, int64(len(group))) })
	}
	return model.NewConstraint(f, first.Scope, model.NoTerm)
}

// mergePositions gives each variable one position in the constraints that can restate themselves so.
func (s *state) mergePositions() (count int) {
	latest := make([]int32, len(s.sizes)) // by variable: 1 + the last constraint that had it
	identity := model.Substitution{Slot: func(x int) tuple.Slot { return tuple.Slot{Var: x} }, Watch: s.watch}
	replacements := map[int][]model.Constraint{}
	for i, c := range s.all {
		repeats := 0
		for _, x := range c.Scope {
			if latest[x] == int32(i+1) {
				repeats++
			}
			latest[x] = int32(i + 1)
		}
		if repeats == 0 {
			continue
		}
		s.work(300 + 20*c.Size())
		merged := identity.Append(nil, *c)
		if !slices.ContainsFunc(merged, func(d model.Constraint) bool { return len(d.Scope) == len(c.Scope) }) {
			replacements[i] = merged
			count += repeats
		}
	}
	s.replace(replacements)
	return count
}
