package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// answers are the fields of a report that only some flags ask for.
type answers struct {
	Count     *int64    `json:"count,omitzero"`
	Solutions []listed  `json:"solutions,omitzero"`
	Marginals []priced  `json:"marginals,omitzero"`
	Costs     []priced  `json:"costs,omitzero"`
	Conflict  *conflict `json:"conflict,omitzero"`
}

type listed struct {
	Objective  *json.Number `json:"objective"`
	Second     *json.Number `json:"second,omitzero"`
	Assignment []int        `json:"assignment"`
}

// priced is a value or a function, and its cost.
type priced struct {
	Name string       `json:"name"`
	Cost *json.Number `json:"cost"`
}

type conflict struct {
	Functions   []string `json:"functions"`
	Assumptions []string `json:"assumptions"`
	Bound       bool     `json:"bound"`
	Minimal     bool     `json:"minimal"`
}

// write writes a listed solution as a paragraph that is a solution file.
func (l listed) write(w io.Writer, p *wcsp.Problem, number int64) error {
	fmt.Fprintf(w, "# solution %d, objective %s", number, *l.Objective)
	if l.Second != nil {
		fmt.Fprintf(w, " and %s", *l.Second)
	}
	fmt.Fprintln(w)
	if err := format.WriteSolution(w, p, l.Assignment); err != nil {
		return err
	}
	_, err := fmt.Fprintln(w)
	return err
}

// writeSolutions writes the listed solutions, or if there is no list, the best.
func (r report) writeSolutions(w io.Writer, p *wcsp.Problem) error {
	if r.Solutions == nil && r.Assignment != nil {
		return format.WriteSolution(w, p, r.Assignment)
	}
	for i, s := range r.Solutions {
		if err := s.write(w, p, int64(i+1)); err != nil {
			return err
		}
	}
	return nil
}

// comment writes the answers other than solutions, as comments.
func (a answers) comment(w io.Writer) {
	if a.Count != nil {
		fmt.Fprintf(w, "# count      %d\n", *a.Count)
	}
	commentPrices(w, "marginal", a.Marginals)
	commentPrices(w, "cost", a.Costs)
	if a.Conflict != nil {
		a.Conflict.comment(w)
	}
}

func commentPrices(w io.Writer, label string, prices []priced) {
	for _, p := range prices {
		cost := json.Number("none")
		if p.Cost != nil {
			cost = *p.Cost
		}
		fmt.Fprintf(w, "# %-10s %s for %q\n", label, cost, p.Name)
	}
}

func (c conflict) comment(w io.Writer) {
	for _, name := range c.Functions {
		fmt.Fprintf(w, "# conflict   %q\n", name)
	}
	for _, assumption := range c.Assumptions {
		fmt.Fprintf(w, "# conflict   -assume %q\n", assumption)
	}
	if c.Bound {
		fmt.Fprintln(w, "# conflict   the bound that the objective must beat")
	}
	if !c.Minimal {
		fmt.Fprintln(w, "# conflict   (not proved minimal)")
	}
}
