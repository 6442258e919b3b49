package wcsp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// show solves p, and prints its best cost and assignment.
func show(p *wcsp.Problem) {
	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res.Status, " ", p.FormatCost(res.Cost), ":")
	for x, a := range res.Assignment {
		fmt.Printf(" %s=%s", p.VariableName(x), p.ValueName(x, a))
	}
	fmt.Println()
}

// week adds a variable for each working day.
func week(p *wcsp.Problem, shifts ...string) (days []wcsp.Var[string]) {
	for _, name := range []string{"mon", "tue", "wed", "thu", "fri"} {
		days = append(days, wcsp.NewVar(p, name, shifts...))
	}
	return days
}

func Example() {
	p := wcsp.New()
	alice := wcsp.NewVar(p, "alice", "early", "late", "night")
	bob := wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice dislikes nights", alice, func(s string) wcsp.Cost { return wcsp.If(s == "night", 5) })
	wcsp.Unary(p, "bob sleeps in", bob, func(s string) wcsp.Cost { return wcsp.If(s == "early", 2) })
	wcsp.Binary(p, "cover two shifts", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost, alice.In(res.Assignment), bob.In(res.Assignment))
	// Output: optimal 0 early late
}

func ExampleProblem_Add() {
	p := wcsp.New()
	x, y, z := p.AddVariable("x", 2), p.AddVariable("y", 2), p.AddVariable("z", 2)
	differ := wcsp.Dense([]int{2, 2}, []wcsp.Cost{4, 0, 0, 3})
	p.Add("", differ, x, y)
	p.Add("", differ, y, z)
	p.Add("", wcsp.Sparse([]int{2, 2, 2}, 1, []int{0, 1, 0}, []wcsp.Cost{wcsp.Forbidden}), x, y, z)
	show(p)
	// Output: optimal 1: x=1 y=0 z=1
}

func ExampleProblem_Err() {
	p := wcsp.New()
	size := wcsp.NewVar(p, "size", "small", "large")
	wcsp.Clause(p, "in stock", wcsp.Forbidden, size.Is("medium"))
	fmt.Println(p.Err())
	// Output: wcsp: term "in stock": literal 0 names a value that variable "size" does not have
}

func ExampleComputed() {
	p := wcsp.New()
	x, y := p.AddVariable("x", 10), p.AddVariable("y", 10)
	p.Add("near a root", wcsp.Computed([]int{10, 10}, 0, 1000, func(t []int) wcsp.Cost {
		miss := wcsp.Cost(t[0]*t[0]*t[0] + t[1] - 130)
		return max(miss, -miss)
	}), x, y)
	show(p)
	// Output: optimal 0: x=5 y=5
}

func ExampleClause() {
	p := wcsp.New()
	drink, dish := wcsp.NewVar(p, "drink", "red", "white", "water"), wcsp.NewVar(p, "dish", "fish", "beef")
	wcsp.Clause(p, "no red with fish", wcsp.Forbidden, drink.IsNot("red"), dish.IsNot("fish"))
	wcsp.Clause(p, "would like red", 2, drink.Is("red"))
	wcsp.Clause(p, "would like fish", 3, dish.Is("fish"))
	wcsp.Clause(p, "some wine", 1, drink.Is("red"), drink.Is("white"))
	show(p)
	// Output: optimal 2: drink=white dish=fish
}

// A knapsack, which maximises a price with two decimal places.
func ExampleLinear() {
	p := wcsp.New()
	p.SetMaximize(true)
	p.SetDecimals(2)
	kilos, cents := []int64{5, 4, 3}, []wcsp.Cost{1050, 675, 525}
	var packed []wcsp.Var[int64]
	for i, name := range []string{"tents", "stoves", "lamps"} {
		packed = append(packed, wcsp.NewVar[int64](p, name, 0, 1, 2))
		wcsp.Unary(p, "price", packed[i], func(n int64) wcsp.Cost { return n * cents[i] })
	}
	wcsp.Linear(p, "load", wcsp.Forbidden, packed, math.MinInt64, 12, func(i int, n int64) int64 { return n * kilos[i] })
	show(p)
	// Output: optimal 22.50: tents=1 stoves=1 lamps=1
}

func ExampleAllDifferent() {
	p := wcsp.New()
	wcsp.AllDifferent(p, "one talk a room", wcsp.Forbidden, []wcsp.Var[string]{
		wcsp.NewVar(p, "keynote", "hall"),
		wcsp.NewVar(p, "tutorial", "hall", "lab"),
		wcsp.NewVar(p, "panel", "lab", "attic", "hall"),
	})
	show(p)
	// Output: optimal 0: keynote=hall tutorial=lab panel=attic
}

func ExampleAmong() {
	p := wcsp.New()
	days := week(p, "office", "home")
	wcsp.Among(p, "three days in", 10, days, 3, 5, "office")
	for i, traffic := range []wcsp.Cost{12, 4, 3, 11, 15} {
		wcsp.Clause(p, "commute", traffic, days[i].Is("home"))
	}
	show(p)
	// Output: optimal 17: mon=home tue=office wed=office thu=home fri=home
}

func ExampleCardinality() {
	p := wcsp.New()
	days := week(p, "ann", "ben")
	wcsp.Cardinality(p, "fair shares", wcsp.Forbidden, days,
		wcsp.Count[string]{Value: "ann", Lower: 2, Upper: 3},
		wcsp.Count[string]{Value: "ben", Lower: 2, Upper: 3})
	for i, day := range days {
		wcsp.Clause(p, "ben tires through the week", wcsp.Cost(i+1), day.IsNot("ben"))
	}
	show(p)
	// Output: optimal 3: mon=ben tue=ben wed=ann thu=ann fri=ann
}

// The state is the number of days worked in a row.
func ExampleSequence() {
	p := wcsp.New()
	wcsp.Sequence(p, "rest", week(p, "work", "off"), 0, func(run int, shift string) (int, wcsp.Cost) {
		if shift == "off" {
			return 0, 10
		}
		return run + 1, wcsp.If(run == 2, wcsp.Forbidden)
	}, nil)
	show(p)
	// Output: optimal 10: mon=work tue=work wed=off thu=work fri=work
}

func ExampleDisjoint() {
	p := wcsp.New()
	bread, roast := wcsp.NewVar(p, "bread", 9, 10, 11, 12), wcsp.NewVar(p, "roast", 9, 10)
	wcsp.Disjoint(p, "one oven", wcsp.Forbidden, bread, 2, roast, 3)
	show(p)
	// Output: optimal 0: bread=12 roast=9
}
