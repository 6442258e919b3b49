// Package network is the normal form of a weighted problem, which every later
// stage works on: it minimises, no cost is negative, no variable repeats in a
// scope, and small functions on one scope are summed into one dense table.
package network

import (
	"context"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// A Network is a weighted problem in normal form. The cost of an assignment is
// Constant plus its unary costs and factors, and is a solution's if below Top.
// That sum, less Constant, cannot pass wcsp.MaxTotal.
type Network struct {
	Unary    [][]wcsp.Cost // by variable and value
	Factors  []Factor
	Constant wcsp.Cost // may be negative, but not Forbidden
	Top      wcsp.Cost // finite
}

// A Factor is a function of two or more distinct variables. If it is a dense
// table, its scope is ascending and no other dense table has that scope.
type Factor struct {
	Scope    []int
	Function wcsp.Function
}

// Dense returns the factor's costs if it is a dense table, and nil if not.
func (f Factor) Dense() []wcsp.Cost { return denseCosts(f.Function) }

func denseCosts(f wcsp.Function) []wcsp.Cost {
	if t, ok := f.(*wcsp.Table); ok {
		if _, sparse := t.Default(); !sparse {
			return t.Costs()
		}
	}
	return nil
}

// From returns the normal form of p's model, with the same variables and values.
func From(ctx context.Context, p *wcsp.Problem) (*Network, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if wideCosts(p) > MostWideCosts {
		return nil, TooWide(p)
	}
	m, err := model.New(ctx, p)
	if err != nil {
		return nil, err
	}
	return Lower(ctx, m)
}

// Lower returns the normal form of a model, with the same variables and values.
func Lower(ctx context.Context, m *model.Model) (*Network, error) {
	b := NewBuilder(ctx, m.Sizes, nil, len(m.Constraints))
	b.constant[0] = m.Constant
	for i := range m.Constraints {
		c := &m.Constraints[i]
		for scope, f := range constraint.ByBin(c.Function, c.Scope) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if c.Kind != model.Loads || !constraint.AlwaysHolds(f) {
				b.addInPieces(f, scope)
			}
		}
	}
	return b.Finish(m.Top)
}

// Sizes returns the number of values of each variable.
func (n *Network) Sizes() []int {
	sizes := make([]int, len(n.Unary))
	for x, costs := range n.Unary {
		sizes[x] = len(costs)
	}
	return sizes
}

// Values returns the number of values of all variables.
func (n *Network) Values() (count int) {
	for _, costs := range n.Unary {
		count += len(costs)
	}
	return count
}

// Problem returns the network as a problem, without its Constant: each
// assignment costs that much less. The two share their functions.
func (n *Network) Problem() *wcsp.Problem {
	p := wcsp.New()
	for x, costs := range n.Unary {
		p.AddVariable("", len(costs))
		p.Add("", wcsp.Dense([]int{len(costs)}, costs), x)
	}
	for _, f := range n.Factors {
		p.Add("", f.Function, f.Scope...)
	}
	p.SetCutoff(n.Top - n.Constant)
	return p
}

// Model returns the network as a model. The two share their factors.
func (n *Network) Model(watch *halt.Watch) *model.Model {
	m := &model.Model{Sizes: n.Sizes(), Constant: n.Constant, Top: n.Top}
	for x, costs := range n.Unary {
		watch.Count(len(costs))
		m.Constraints = model.AppendSimplest(m.Constraints, model.NewConstraint(wcsp.Dense(m.Sizes[x:x+1], costs), []int{x}, model.NoTerm))
	}
	for _, f := range n.Factors {
		watch.Count(16 * len(f.Scope))
		m.Constraints = append(m.Constraints, model.NewConstraint(f.Function, f.Scope, model.NoTerm))
	}
	return m
}

// Incidence returns, for each variable, the indexes of its factors.
func (n *Network) Incidence() [][]int {
	degree, total := make([]int, len(n.Unary)), 0
	for _, f := range n.Factors {
		total += len(f.Scope)
		for _, x := range f.Scope {
			degree[x]++
		}
	}
	all, incidence := make([]int, total), make([][]int, len(n.Unary))
	for x, d := range degree {
		incidence[x], all = all[:0:d], all[d:]
	}
	for i, f := range n.Factors {
		for _, x := range f.Scope {
			incidence[x] = append(incidence[x], i)
		}
	}
	return incidence
}
