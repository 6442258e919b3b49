// Roster plans a week of shifts on a small ward, and then answers what a planner
// asks next: who lost which wish, what else would do, what if a shift is fixed,
// and which rules clash when no roster is left.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func main() {
	r := newRoster()
	for _, question := range []func(context.Context) error{r.offerThree, r.whatIf, r.whyNot} {
		if err := question(context.Background()); err != nil {
			log.Fatal(err)
		}
	}
}

// options returns the options of a search. One worker gives the same rosters on
// every run.
func options(assume ...wcsp.Literal) *search.Options {
	return &search.Options{Workers: 1, Assume: assume}
}

// offerThree prints the best roster, and two that are clearly different.
func (r *roster) offerThree(ctx context.Context) error {
	const distance = 10
	fmt.Printf("Three rosters, each at least %d entries from the others (E early, L late, N night)\n", distance)
	rosters, outcome := search.Diverse(ctx, r.problem, 3, distance, options())
	for s := range rosters {
		if err := r.print(s.Cost, s.Assignment); err != nil {
			return err
		}
	}
	_, err := outcome()
	return err
}

// whatIf prices each shift for one person on one day, and then fixes one.
func (r *roster) whatIf(ctx context.Context) error {
	slot := r.shifts["Ana"][friday]
	costs, _, err := search.MinMarginals(ctx, r.problem, slot.Index(), options())
	if err != nil {
		return err
	}
	fmt.Println("\nThe best roster for each of Ana's shifts on Friday")
	for a, s := range slot.Values() {
		fmt.Printf("  %-6s %s\n", s, r.problem.FormatCost(costs[a]))
	}

	fmt.Println("\nWhat if Ana must work Friday night?")
	return r.solveUnder(ctx, slot.Is(night))
}

// whyNot grants more leave than the ward can bear.
func (r *roster) whyNot(ctx context.Context) error {
	fmt.Println("\nWhat if Ben has Monday off, Ana and Chloe have Saturday off, and Dev's last night is Friday?")
	return r.solveUnder(ctx,
		r.shifts["Ben"][monday].Is(off),
		r.shifts["Ana"][saturday].Is(off), r.shifts["Chloe"][saturday].Is(off),
		r.shifts["Dev"][friday].Is(night), r.shifts["Dev"][saturday].IsNot(night))
}

// solveUnder prints the best roster under the assumptions, or why there is none.
func (r *roster) solveUnder(ctx context.Context, assume ...wcsp.Literal) error {
	res, err := search.Solve(ctx, r.problem, options(assume...))
	if err != nil {
		return err
	}
	if res.Status != search.Infeasible {
		return r.print(res.Cost, res.Assignment)
	}
	conflict, err := search.Explain(ctx, r.problem, options(assume...))
	if err != nil {
		return err
	}
	fmt.Println("\n  No roster: these cannot all hold")
	for _, name := range conflict.Names {
		fmt.Println("    rule:   ", name)
	}
	for _, l := range conflict.Assumptions {
		verb := "is"
		if l.Not {
			verb = "is not"
		}
		fmt.Println("    request:", r.problem.VariableName(l.Var), verb, r.problem.ValueName(l.Var, l.Value))
	}
	return nil
}
