package wcsptest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
)

// Equivalent returns nil if p and q have the same domain sizes and direction
// and give every assignment the same cost, however their terms are arranged.
// Otherwise the error names the first difference.
func Equivalent(p, q *wcsp.Problem) error {
	if err := comparableProblems(p, q); err != nil {
		return err
	}
	if a, b := domainSizes(p), domainSizes(q); !slices.Equal(a, b) {
		return fmt.Errorf("wcsptest: the domain sizes are %v in the first problem and %v in the second", a, b)
	}
	return sameCosts(p, q, func(a []int) []int { return a })
}

// Reduces checks a transformation that changes the variables or drops
// solutions, such as elimination or dominance. It returns nil if q has the
// optimum of p, and back maps each feasible assignment of q to an assignment
// of p with the same cost. back must not keep or modify its argument.
func Reduces(p, q *wcsp.Problem, back func(assignment []int) []int) error {
	if err := comparableProblems(p, q); err != nil {
		return err
	}
	want, _ := Optimum(p)
	if got, _ := Optimum(q); got != want {
		return fmt.Errorf("wcsptest: the optimum is %s in the first problem and %s in the second", p.FormatCost(want), q.FormatCost(got))
	}
	return sameCosts(p, q, func(a []int) []int {
		if cost, _ := q.Evaluate(a); cost == wcsp.Forbidden {
			return nil
		}
		return append([]int{}, back(a)...)
	})
}

func comparableProblems(p, q *wcsp.Problem) error {
	if err := errors.Join(p.Err(), q.Err()); err != nil {
		return err
	}
	if p.Maximizes() != q.Maximizes() {
		return errors.New("wcsptest: one problem minimises and the other maximises")
	}
	if p.Decimals() != q.Decimals() {
		return fmt.Errorf("wcsptest: costs have %d decimal places in the first problem and %d in the second", p.Decimals(), q.Decimals())
	}
	return nil
}

// sameCosts compares each assignment of q with its image in p, if it has one.
func sameCosts(p, q *wcsp.Problem, image func([]int) []int) error {
	for a, got := range Assignments(q) {
		b := image(a)
		if b == nil {
			continue
		}
		want, err := p.Evaluate(b)
		if err != nil {
			return fmt.Errorf("wcsptest: mapping %v back: %w", a, err)
		}
		if got != want {
			return fmt.Errorf("wcsptest: %v costs %s in the first problem, but %v costs %s in the second", b, p.FormatCost(want), a, q.FormatCost(got))
		}
	}
	return nil
}

// CmpOptions returns the go-cmp options that compare problems by content:
// names, domains, objective, and terms in order. Two functions are equal if
// they have the same sizes and costs, however they are stored.
func CmpOptions() cmp.Options {
	return cmp.Options{
		cmp.Transformer("Problem", viewProblem),
		cmp.Transformer("Function", viewFunction),
	}
}

type problemView struct {
	Name, Err string
	Maximizes bool
	Decimals  int
	Cutoff    wcsp.Cost
	Variables []variableView
	Terms     []termView
}

type variableView struct {
	Name   string
	Values []string
}

type termView struct {
	Name     string
	Scope    []int
	Function wcsp.Function
}

type functionView struct {
	Sizes []int
	Costs []wcsp.Cost
}

func viewProblem(p *wcsp.Problem) problemView {
	if err := p.Err(); err != nil {
		return problemView{Err: err.Error()}
	}
	view := problemView{Name: p.Name(), Maximizes: p.Maximizes(), Decimals: p.Decimals(), Cutoff: p.Cutoff()}
	for x := range p.NumVariables() {
		values := make([]string, p.Size(x))
		for a := range values {
			values[a] = p.ValueName(x, a)
		}
		view.Variables = append(view.Variables, variableView{p.VariableName(x), values})
	}
	for _, term := range p.Terms() {
		view.Terms = append(view.Terms, termView{term.Name, append([]int{}, term.Scope...), term.Function})
	}
	return view
}

func viewFunction(f wcsp.Function) functionView {
	if f == nil {
		return functionView{}
	}
	view := functionView{Sizes: append([]int{}, f.Sizes()...)}
	t := make([]int, len(view.Sizes))
	for more := true; more; more = tuple.Next(view.Sizes, t) {
		view.Costs = append(view.Costs, f.Cost(t))
	}
	return view
}
