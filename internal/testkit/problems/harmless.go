package problems

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// A Padding returns a problem that says what p does, less plainly. It may cost more by a
// constant, or count one of p's terms twice. p must have a variable and a term.
type Padding func(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem

// Paddings are the ways in which users say more than they need to.
var Paddings = map[string]Padding{
	"an unused variable":        unusedVariable,
	"an unused derived one":     unusedDerived,
	"a fixed variable":          fixedVariable,
	"a repeated constraint":     repeatedConstraint,
	"one that always holds":     trueConstraint,
	"an alias":                  alias,
	"a constant cost":           constantCost,
	"a sum split by a variable": splitSum,
}

func unusedVariable(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	p.AddVariable("", 2+random.IntN(2))
	return p
}

func unusedDerived(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x := random.IntN(p.NumVariables())
	y := p.AddVariable("", 2)
	addHard(p, []int{x, y}, func(t []int) bool { return t[1] == t[0]%2 })
	return p
}

// fixedVariable adds one that must be 1, and a constraint that holds whenever it is.
func fixedVariable(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x := random.IntN(p.NumVariables())
	y := p.AddVariable("", 2+random.IntN(2))
	wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: y, Value: 1})
	wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: y, Value: 1}, wcsp.Literal{Var: x})
	return p
}

func repeatedConstraint(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	term := p.Terms()[random.IntN(len(p.Terms()))]
	p.Add(term.Name, term.Function, term.Scope...)
	return p
}

func trueConstraint(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x, y := random.IntN(p.NumVariables()), random.IntN(p.NumVariables())
	sizes := []int{p.Size(x), p.Size(y)}
	switch random.IntN(3) {
	case 0:
		p.Add("", wcsp.Sparse(sizes, 0, nil, nil), x, y)
	case 1:
		wcsp.Clause(p, "", wcsp.Forbidden, wcsp.Literal{Var: x}, wcsp.Literal{Var: y}, wcsp.Literal{Var: x, Not: true})
	default:
		sum := constraint.Form{Parts: []constraint.Part{{Var: 0, Factor: 1}, {Var: 1, Factor: 1}}}
		f, _ := constraint.NewBounded(sizes, sum, constraint.Span{High: int64(sizes[0]) + int64(sizes[1])}, constraint.Inside, wcsp.Forbidden)
		p.Add("", f, x, y)
	}
	return p
}

func constantCost(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	p = p.Clone()
	x := random.IntN(p.NumVariables())
	if random.IntN(2) == 0 {
		p.Add("", wcsp.Dense(nil, []wcsp.Cost{7}))
	} else {
		p.Add("", wcsp.Sparse([]int{p.Size(x)}, 7, nil, nil), x)
	}
	return p
}

// alias has some terms speak of a copy of one of their variables.
func alias(p *wcsp.Problem, random *rand.Rand) *wcsp.Problem {
	x, y := random.IntN(p.NumVariables()), p.NumVariables()
	q := rebuilt(p, []int{p.Size(x)}, func(q *wcsp.Problem, term wcsp.Term) {
		scope := slices.Clone(term.Scope)
		if k := slices.Index(scope, x); k >= 0 && random.IntN(2) == 0 {
			scope[k] = y
		}
		q.Add(term.Name, term.Function, scope...)
	})
	difference := constraint.Form{Parts: []constraint.Part{{Var: 0, Factor: 1}, {Var: 1, Factor: -1}}}
	f, _ := constraint.NewBounded([]int{p.Size(x), p.Size(x)}, difference, constraint.Span{}, constraint.Inside, wcsp.Forbidden)
	q.Add("", f, x, y)
	return q
}

// splitSum gives the first two parts of a sum a variable of their own, if p has a sum whose numbers allow that.
func splitSum(p *wcsp.Problem, _ *rand.Rand) *wcsp.Problem {
	const widest = 64
	done := false
	return rebuilt(p, nil, func(q *wcsp.Problem, term wcsp.Term) {
		f, isSum := term.Function.(*constraint.Bounded)
		if linear, ok := term.Function.(*constraint.Linear); ok {
			f = linear.Bounded()
			isSum = f != nil
		}
		if done || !isSum || len(f.Form.Parts) < 3 {
			q.Add(term.Name, term.Function, term.Scope...)
			return
		}
		whole := f.Form.Renamed(func(k int) int { return term.Scope[k] })
		head := constraint.Form{Parts: whole.Parts[:min(2, len(whole.Parts))]}
		span := head.Span(q.Size)
		if span.High-span.Low < 2 || span.High-span.Low > widest {
			q.Add(term.Name, term.Function, term.Scope...)
			return
		}
		helper := constraint.Index(q.AddVariable("", int(span.High-span.Low+1)), span.Low)
		addSum(q, head.Minus(helper), constraint.Span{}, constraint.Inside, wcsp.Forbidden)
		addSum(q, whole.Minus(head.Minus(helper)), f.Span, f.Demand, f.Weight)
		done = true
	})
}

func addSum(p *wcsp.Problem, form constraint.Form, span constraint.Span, demand constraint.Demand, weight wcsp.Cost) {
	scope, placed := constraint.Place(nil, form)
	f, err := constraint.NewBounded(sizesOf(p, scope), placed[0], span, demand, weight)
	if err != nil {
		panic(err)
	}
	p.Add("", f, scope...)
}

func addHard(p *wcsp.Problem, scope []int, allows func(t []int) bool) {
	sizes := sizesOf(p, scope)
	var costs []wcsp.Cost
	for t, more := make([]int, len(scope)), true; more; more = tuple.Next(sizes, t) {
		costs = append(costs, wcsp.If(!allows(t), wcsp.Forbidden))
	}
	p.Add("", wcsp.Dense(sizes, costs), scope...)
}

func sizesOf(p *wcsp.Problem, scope []int) []int {
	sizes := make([]int, len(scope))
	for k, x := range scope {
		sizes[k] = p.Size(x)
	}
	return sizes
}

// rebuilt returns a problem with the variables of p and some more, to which add adds each of p's terms.
func rebuilt(p *wcsp.Problem, more []int, add func(q *wcsp.Problem, term wcsp.Term)) *wcsp.Problem {
	q := wcsp.New()
	q.SetMaximize(p.Maximizes())
	q.SetCutoff(p.Cutoff())
	for x := range p.NumVariables() {
		q.AddVariable("", p.Size(x))
	}
	for _, size := range more {
		q.AddVariable("", size)
	}
	for _, term := range p.Terms() {
		add(q, term)
	}
	return q
}
