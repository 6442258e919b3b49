package semiring_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/softac-go/softac/semiring"
)

// The example of figure 2.4 in the thesis, there and back.
func TestValuedConstraintsOfFigure24(t *testing.T) {
	p := semiring.New(semiring.Weighted(100))
	x, y := p.AddVariable("x", 2), p.AddVariable("y", 2)
	p.Add("c", []int64{1, 3, 1, 2}, x, y)
	want := []semiring.Valued[int64]{
		{Name: "c", Scope: []int{x, y}, Allowed: []bool{false, true, false, true}, Penalty: 1},
		{Name: "c", Scope: []int{x, y}, Allowed: []bool{true, false, true, true}, Penalty: 3},
		{Name: "c", Scope: []int{x, y}, Allowed: []bool{true, true, true, false}, Penalty: 2},
	}
	if diff := cmp.Diff(want, p.Valued()); diff != "" {
		t.Fatal(diff)
	}
	for _, c := range want {
		p.AddValued(c)
	}
	if diff := cmp.Diff([]int64{1, 3, 1, 2}, must(p.Combine(p.Constraints()[1:]...)).Values); diff != "" {
		t.Error(diff)
	}
}

func TestTypedConstraintsAndPartialAssignments(t *testing.T) {
	p := semiring.New(semiring.Weighted(math.MaxInt64))
	x, y := semiring.NewVar[int64, int64](p, "x", 1, 2), semiring.NewVar[int64, int64](p, "y", 3, 4, 5)
	semiring.Unary(p, "", x, func(a int64) int64 { return a })
	semiring.Binary(p, "", y, x, func(b, a int64) int64 { return 10 * (b - a) })
	semiring.Ternary(p, "", x, y, x, func(a, b, c int64) int64 { return 100 * (a + b - c) })
	semiring.Nary(p, "", []semiring.Var[int64]{y, y}, func(v []int64) int64 { return 1000 * v[0] * v[1] })
	for want, a := range map[int64][]int{25532: {1, 2}, 2: {1, semiring.Unassigned}, 9000: {semiring.Unassigned, 0}} {
		if got := must(p.Evaluate(a)); got != want {
			t.Errorf("Evaluate(%v) = %d, want %d", a, got, want)
		}
	}
}

func errOf[T any](_ T, err error) error { return err }

func constant[V any](s semiring.Semiring[V], v V) error {
	p := semiring.New(s)
	p.Add("", []V{v})
	return p.Err()
}

func TestMistakesAreNamed(t *testing.T) {
	type problem = *semiring.Problem[bool]
	ctx, yes := t.Context(), func(int) bool { return true }
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	on := func(mistake func(p problem) error) error {
		p := semiring.New(semiring.Classical())
		p.Add("", []bool{true, true}, p.AddVariable("x", 2))
		return errors.Join(mistake(p), p.Err())
	}
	for want, err := range map[string]error{
		"is nil":             problem(nil).Err(),
		"no semiring":        constant(nil, 1),
		"want at least 1":    semiring.New(semiring.Weighted(0)).Err(),
		"-1 is not between":  constant(semiring.Weighted(9), -1),
		"1.5 is not between": constant(semiring.Fuzzy(), 1.5),
		"NaN":                constant(semiring.Product(semiring.Classical(), semiring.WeightedReal()), semiring.Pair[bool, float64]{Second: math.NaN()}),
		"[0 -1] is not":      constant(semiring.Lexicographic(), []int64{0, -1}),
		"2^40":               constant(semiring.Lexicographic(), []int64{1 << 41}),
		"universe":           constant(semiring.Sets(3), 4),
		"not finite":         constant(semiring.SumProduct(), -1),
		"natural":            constant[*big.Int](semiring.Counting(), nil),
		"has 0 values":       on(func(p problem) error { semiring.NewVar[bool, int](p, "y"); return nil }),
		"twice":              on(func(p problem) error { semiring.NewVar(p, "y", 1, 1); return nil }),
		"do not fill":        on(func(p problem) error { p.Add("", []bool{true}, 0); return nil }),
		"variable 1 is not":  on(func(p problem) error { p.Add("", nil, 1); return nil }),
		"zero Var":           on(func(p problem) error { semiring.Unary(p, "", semiring.Var[int]{}, yes); return nil }),
		"function is nil":    on(func(p problem) error { semiring.Unary(p, "", semiring.NewVar(p, "", 1), nil); return nil }),
		"index 2":            on(func(p problem) error { return errOf(p.Evaluate([]int{2})) }),
		"0 values for 1":     on(func(p problem) error { return errOf(p.Evaluate(nil)) }),
		"not distinct":       on(func(p problem) error { return errOf(p.Project(p.Constraints()[0], 0, 0)) }),
		"repeated":           on(func(p problem) error { return errOf(p.Sum(ctx, 0, 0, 0)) }),
		"variable 7 is not":  on(func(p problem) error { return errOf(p.Sum(ctx, 0, 7)) }),
		"limit, -1":          on(func(p problem) error { return errOf(p.Marginals(ctx, -1)) }),
		"canceled":           on(func(p problem) error { return errOf(p.Marginals(cancelled, 0)) }),
		"context canceled":   on(func(p problem) error { return errOf(p.XAC(cancelled, nil)) }),
		"Iterations is -1":   on(func(p problem) error { return errOf(p.XAC(ctx, &semiring.XACOptions[bool]{Iterations: -1})) }),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// colouring counts the ways to give three colours to a graph.
func colouring(n int, joined func(x, y int) bool) *semiring.Problem[*big.Int] {
	s := semiring.Counting()
	p, vars := semiring.New(s), make([]semiring.Var[int], n)
	for y := range vars {
		vars[y] = semiring.NewVar(p, "", 0, 1, 2)
		for x := range y {
			if joined(x, y) {
				semiring.Binary(p, "", vars[x], vars[y], func(a, b int) *big.Int { return p.If(a == b, s.Zero()) })
			}
		}
	}
	return p
}

func TestEliminationDoesNotEnumerate(t *testing.T) {
	const n = 500
	ring := colouring(n, func(x, y int) bool { return y == x+1 || x == 0 && y == n-1 })
	want := new(big.Int).Lsh(big.NewInt(1), n)
	want.Add(want, big.NewInt(2))
	if got := must(ring.Sum(t.Context(), 0)).Values[0]; got.Cmp(want) != 0 {
		t.Errorf("a ring has %v colourings, want %v", got, want)
	}
	star := colouring(n, func(x, _ int) bool { return x == 0 })
	want.Lsh(big.NewInt(1), n-1)
	if got := must(star.Marginals(t.Context(), 13*n))[7][1]; got.Cmp(want) != 0 {
		t.Errorf("a star has %v colourings with one leaf fixed, want %v", got, want)
	}
	if _, err := ring.Marginals(t.Context(), n); !errors.Is(err, semiring.ErrTooLarge) {
		t.Errorf("under a small limit: %v", err)
	}
	if _, err := colouring(60, func(int, int) bool { return true }).Sum(t.Context(), 0); !errors.Is(err, semiring.ErrTooLarge) {
		t.Errorf("on a clique: %v", err)
	}
}
