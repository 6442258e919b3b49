package wcsp

import (
	"errors"
	"fmt"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/semiring"
)

// FromSemiring returns a problem over [semiring.Weighted] as one that gives
// each assignment the same cost, with Forbidden for the semiring's top. It has
// the same variable names and indexes. Costs too large to sum are an error that
// wraps [ErrOverflow].
func FromSemiring(source *semiring.Problem[int64]) (*Problem, error) {
	if err := source.Err(); err != nil {
		return nil, err
	}
	top := source.Semiring().Zero()
	if source.Semiring() != semiring.Weighted(top) {
		return nil, errors.New("wcsp: the problem's semiring is not semiring.Weighted")
	}
	p := New()
	p.SetCutoff(top)
	for x := range source.NumVariables() {
		p.AddVariable(source.VariableName(x), source.Size(x))
	}
	for _, c := range source.Constraints() {
		sizes, costs := make([]int, len(c.Scope)), make([]Cost, len(c.Values))
		for k, x := range c.Scope {
			sizes[k] = p.Size(x)
		}
		for i, cost := range c.Values {
			costs[i] = max(cost, If(cost >= top, Forbidden))
		}
		p.Add(c.Name, Dense(sizes, costs), c.Scope...)
	}
	if p.err != nil {
		return nil, p.err
	}
	return p, nil
}

// ToSemiring returns p as a problem over [semiring.Weighted], whose costs are
// never negative and always minimised. An assignment of value v there costs
// offset+v in p, or offset-v if p maximises; it is Forbidden if v is the
// semiring's Zero. The offset is 0 if p minimises and has no negative cost.
//
// Every term becomes a full table, so none may have more than 2^24 tuples.
func ToSemiring(p *Problem) (converted *semiring.Problem[int64], offset Cost, err error) {
	if err := p.Err(); err != nil {
		return nil, 0, err
	}
	if p.book().Overflows() {
		return nil, 0, fmt.Errorf("wcsp: %w: the levels of priority do not fit in one cost", ErrOverflow)
	}
	for _, term := range p.Terms() {
		offset += p.baseline(term.Function)
	}
	top := Forbidden
	if p.hasCutoff { // clamped to where it has the same effect and cannot overflow
		top = p.excess(max(-2*MaxTotal, min(p.cutoff, 2*MaxTotal)), offset)
	}
	converted = semiring.New(semiring.Weighted(max(top, 1)))
	for x := range p.variables {
		converted.AddVariable(p.VariableName(x), p.Size(x))
	}
	for i, term := range p.Terms() {
		for scope, f := range constraint.ByBin(term.Function, term.Scope) {
			values, err := p.excesses(f)
			if err != nil {
				return nil, 0, fmt.Errorf("wcsp: term %d (%q) %w", i, term.Name, err)
			}
			converted.Add(term.Name, values, scope...)
		}
	}
	if top < 1 {
		converted.Add("cutoff", []int64{Forbidden})
	}
	return converted, offset, converted.Err()
}

// baseline returns 0, or the best cost of f if that is better.
func (p *Problem) baseline(f Function) Cost {
	least, most := f.Range()
	if p.maximize {
		return max(most, 0)
	}
	return min(least, 0)
}

// excess returns how much worse c is than base.
func (p *Problem) excess(c, base Cost) Cost {
	if p.maximize {
		return base - c
	}
	return c - base
}

// excesses returns how much worse each tuple of f is than its baseline.
func (p *Problem) excesses(f Function) ([]Cost, error) {
	count, ok := tuple.Count(f.Sizes(), maxTabulated)
	if !ok {
		return nil, fmt.Errorf("has more than %d tuples, too many to tabulate", maxTabulated)
	}
	least, most := f.Range()
	costs, t, base := make([]Cost, count), make([]int, len(f.Sizes())), p.baseline(f)
	for i := range costs {
		if costs[i] = f.Cost(t); costs[i] != Forbidden {
			if costs[i] < least || costs[i] > most {
				return nil, fmt.Errorf("costs %d, outside its range of %d to %d", costs[i], least, most)
			}
			costs[i] = p.excess(costs[i], base)
		}
		tuple.Next(f.Sizes(), t)
	}
	return costs, nil
}
