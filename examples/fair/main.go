// Fair solves one roster three times: for the least sum of burdens, by leximin, and under a
// valuation structure of its own. It prints each person's burden in the three plans.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"text/tabwriter"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/semiring"
	"github.com/softac-go/softac/wcsp"
)

// roster gives each person a shift or a day off on each day. All that a person minds is about them.
func roster(people, days int) *wcsp.Problem {
	p := wcsp.New()
	byDay := make([][]wcsp.Var[string], days)
	for i := range people {
		name := fmt.Sprint("person ", i+1)
		var row []wcsp.Var[string]
		for day := range days {
			row = append(row, wcsp.NewVar(p, fmt.Sprint(name, " on day ", day+1), "off", "day", "night"))
			byDay[day] = append(byDay[day], row[day])
		}
		wcsp.About(p, wcsp.Subject{Kind: "person", Name: name}, func() {
			wcsp.Among(p, "workload", wcsp.Forbidden, row, 0, days*5/7, "day", "night")
			for day, shift := range row {
				if day > 0 {
					wcsp.Clause(p, "rest after a night", wcsp.Forbidden, row[day-1].IsNot("night"), shift.IsNot("day"))
				}
				wcsp.Clause(p, "nights", wcsp.Cost(2+i%4), shift.IsNot("night"))
				if day%7 >= 5 {
					wcsp.Clause(p, "weekends", wcsp.Cost(1+i%3), shift.Is("off"))
				}
				if (3*i+day)%5 == 0 {
					wcsp.Clause(p, "wishes", 4, shift.Is("off"))
				}
			}
		})
	}
	for _, shifts := range byDay {
		wcsp.Among(p, "cover", wcsp.Forbidden, shifts, people*2/5, people*2/5, "day")
		wcsp.Among(p, "cover", wcsp.Forbidden, shifts, people/5, people/5, "night")
	}
	return p
}

// A strain is a valuation: how many people are overloaded, and then the sum of the burdens.
type strain struct{ overloaded, burden int64 }

// fewestOverloaded is the valuation structure of strains.
type fewestOverloaded struct{}

func (fewestOverloaded) Best() strain  { return strain{} }
func (fewestOverloaded) Worst() strain { return strain{overloaded: math.MaxInt64} }

func (s fewestOverloaded) Combine(a, b strain) strain {
	if a == s.Worst() || b == s.Worst() {
		return s.Worst()
	}
	return strain{a.overloaded + b.overloaded, a.burden + b.burden}
}

func (fewestOverloaded) Compare(a, b strain) int {
	return cmp.Or(cmp.Compare(a.overloaded, b.overloaded), cmp.Compare(a.burden, b.burden))
}

func main() {
	people, days := flag.Int("people", 10, "the number of people"), flag.Int("days", 14, "the number of days")
	limit := flag.Duration("time", 2*time.Second, "the time limit of each search")
	flag.Parse()
	if *people < 1 || *days < 1 || *limit <= 0 {
		log.Fatal("each flag must be positive")
	}
	if err := run(os.Stdout, *people, *days, *limit); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, people, days int, limit time.Duration) error {
	ctx, p, perPerson := context.Background(), roster(people, days), wcsp.PerSubject("person")
	bySum, err := search.Solve(ctx, p, &search.Options{TimeLimit: limit})
	if err != nil {
		return err
	}

	leximin := wcsp.NewValued(p, semiring.Leximin(), perPerson, func(_ wcsp.Account, burden wcsp.Cost) []int64 { return []int64{burden} })
	byLeximin, err := search.SolveValued(ctx, leximin, &search.OptionsOf[[]int64]{TimeLimit: limit})
	if err != nil {
		return err
	}

	overload := wcsp.Cost(days * 5 / 7)
	own := wcsp.NewValued(p, semiring.FromValuation(fewestOverloaded{}), perPerson, func(_ wcsp.Account, burden wcsp.Cost) strain {
		return strain{wcsp.If(burden > overload, 1), burden}
	})
	byOwn, err := search.SolveValued(ctx, own, &search.OptionsOf[strain]{TimeLimit: limit})
	if err != nil {
		return err
	}

	fmt.Fprintf(w, "A burden above %d is an overload.\n", overload)
	return compare(w, own, []plan{
		{"sum", bySum.Status, bySum.Assignment}, {"leximin", byLeximin.Status, byLeximin.Assignment}, {"fewest overloaded", byOwn.Status, byOwn.Assignment},
	})
}

type plan struct {
	name       string
	status     search.Status
	assignment []int
}

// compare prints a column for each plan.
func compare(w io.Writer, v *wcsp.Valued[strain], plans []plan) error {
	var labels []string
	cells := map[string]string{}
	add := func(label string, cell any) {
		if cells[label] == "" {
			labels = append(labels, label)
		}
		cells[label] += fmt.Sprint("\t", cell)
	}
	for _, plan := range plans {
		if plan.assignment == nil {
			return fmt.Errorf("the search by %s has no roster: its status is %v", plan.name, plan.status)
		}
		charges, err := v.Breakdown(plan.assignment)
		if err != nil {
			return err
		}
		add("", plan.name)
		total, heaviest := v.Semiring().One(), wcsp.Cost(0)
		for _, c := range charges {
			if len(c.Subjects) > 0 {
				add(c.Subjects[0].Name, c.Cost)
			}
			total, heaviest = v.Semiring().Times(total, c.Value), max(heaviest, c.Cost)
		}
		add("total", total.burden)
		add("heaviest", heaviest)
		add("overloaded", total.overloaded)
		add("status", plan.status)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, label := range labels {
		fmt.Fprint(table, label, cells[label], "\t\n")
	}
	return table.Flush()
}
