package search_test

import (
	"context"
	"fmt"
	"math"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
)

// With fuzzy constraints, the best meeting time is the one whose least happy
// guest is happiest.
func ExampleSolveOver_fuzzy() {
	p := semiring.New(semiring.Fuzzy())
	hour := semiring.NewVar(p, "hour", 9, 12, 16)
	room := semiring.NewVar(p, "room", "attic", "hall")
	semiring.Unary(p, "Ann is a lark", hour, func(h int) float64 { return map[int]float64{9: 1, 12: 0.7, 16: 0.2}[h] })
	semiring.Unary(p, "Bo is an owl", hour, func(h int) float64 { return map[int]float64{9: 0.3, 12: 0.6, 16: 1}[h] })
	semiring.Binary(p, "lunch is noisy", hour, room, func(h int, r string) float64 { return p.If(h == 12 && r == "hall", 0.4) })

	result, err := search.SolveOver(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Cost, hour.In(result.Assignment), room.In(result.Assignment))
	// Output: optimal 0.6 12 attic
}

// With priorities, no number of wishes outweighs one rule.
func ExampleSolveOver_priorities() {
	p := semiring.New(semiring.Lexicographic())
	rule, wish := []int64{1}, []int64{0, 100}
	ann, bo := semiring.NewVar(p, "Ann", "day", "night"), semiring.NewVar(p, "Bo", "day", "night")
	semiring.Binary(p, "cover both shifts", ann, bo, func(a, b string) []int64 { return p.If(a == b, rule) })
	semiring.Unary(p, "Ann is a trainee", ann, func(s string) []int64 { return p.If(s == "night", rule) })
	semiring.Unary(p, "Bo likes days", bo, func(s string) []int64 { return p.If(s == "night", wish) })

	result, err := search.SolveOver(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Cost, ann.In(result.Assignment), bo.In(result.Assignment))
	// Output: optimal [0 100] day night
}

// With two objectives, fare and hours, there is a best trip for each trade-off.
func ExampleSolveFront() {
	type trip = semiring.Pair[int64, float64]
	p := semiring.New(semiring.Product(semiring.Weighted(math.MaxInt64), semiring.WeightedReal()))
	fares := map[string]trip{
		"bus": {First: 20, Second: 9}, "train": {First: 60, Second: 4}, "plane": {First: 150, Second: 3.5},
	}
	out, back := semiring.NewVar(p, "out", "bus", "train", "plane"), semiring.NewVar(p, "back", "bus", "train")
	semiring.Unary(p, "out", out, func(by string) trip { return fares[by] })
	semiring.Unary(p, "back", back, func(by string) trip { return fares[by] })
	semiring.Binary(p, "late bus, so a taxi home", out, back, func(_, by string) trip { return p.If(by == "bus", trip{First: 15}) })

	front, err := search.SolveFront(context.Background(), p, nil)
	if err != nil {
		panic(err)
	}
	for _, s := range front.Solutions {
		fmt.Println(s.Cost, out.In(s.Assignment), back.In(s.Assignment))
	}
	// Output:
	// {55 18} bus bus
	// {80 13} bus train
	// {120 8} train train
	// {210 7.5} plane train
}
