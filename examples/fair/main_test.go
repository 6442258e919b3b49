package main

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

func TestEachPlanIsBestInItsOwnRow(t *testing.T) {
	var out strings.Builder
	if err := run(&out, 5, 5, time.Minute); err != nil {
		t.Fatal(err)
	}
	for plan, label := range []string{"total", "heaviest", "overloaded"} {
		row := regexp.MustCompile(`(?m)^ *` + label + ` +(\d+) +(\d+) +(\d+)$`).FindStringSubmatch(out.String())
		if row == nil || strings.Count(out.String(), "optimal") != 3 {
			t.Fatalf("got:\n%s", out.String())
		}
		own, _ := strconv.Atoi(row[1+plan])
		for _, cell := range row[1:] {
			if other, _ := strconv.Atoi(cell); other < own {
				t.Errorf("plan %d is not best in the row %q:\n%s", plan, label, out.String())
			}
		}
	}
}

func TestLeximinOnASmallRosterIsThatOfBruteForce(t *testing.T) {
	const people, days = 5, 3
	p := roster(people, days)
	v := wcsp.NewValued(p, semiring.Leximin(), wcsp.PerSubject("person"), func(_ wcsp.Account, burden wcsp.Cost) []int64 { return []int64{burden} })
	want, assignment := v.Semiring().Zero(), make([]int, people*days)
	// Each day has two people off, two by day and one by night, in any order.
	var fill func(cell int, left [3]int)
	fill = func(cell int, left [3]int) {
		if cell == len(assignment) {
			if burdens, _ := v.Evaluate(assignment); slices.Compare(burdens, want) < 0 {
				want = burdens
			}
			return
		}
		if cell%people == 0 {
			left = [3]int{2, 2, 1}
		}
		for shift := range left {
			rest := left
			rest[shift]--
			if rest[shift] >= 0 {
				assignment[cell%people*days+cell/people] = shift
				fill(cell+1, rest)
			}
		}
	}
	fill(0, [3]int{})
	got, err := search.SolveValued(t.Context(), v, nil)
	if err != nil || got.Status != search.Optimal || !slices.Equal(got.Cost, want) {
		t.Errorf("got %v at %v, %v; want %v", got.Status, got.Cost, err, want)
	}
}
