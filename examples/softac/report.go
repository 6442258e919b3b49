package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A report is the result as it is printed. Tools depend on its JSON form:
// fields may be added, and never changed.
type report struct {
	Status     string                 `json:"status"`
	Reason     string                 `json:"reason"`
	Objective  *json.Number           `json:"objective"`
	Bound      *json.Number           `json:"bound"`
	Assignment []int                  `json:"assignment"`
	Values     map[string]json.Number `json:"values,omitempty"`
	Nodes      int64                  `json:"nodes"`
	Failures   int64                  `json:"failures"`
	Checks     int64                  `json:"checks"`
	Seconds    float64                `json:"seconds"`
	Caveat     string                 `json:"caveat,omitempty"`
	answers
}

// finite reports whether a cost or a bound is a number, and does not stand for none.
func finite(c wcsp.Cost) bool { return -wcsp.MaxTotal <= c && c <= wcsp.MaxTotal }

// shown returns a cost or a bound as text.
func shown(p *wcsp.Problem, c wcsp.Cost) string {
	if !finite(c) {
		return "none"
	}
	return p.FormatCost(c)
}

// exact returns a cost as a decimal number in the file's units, or nil if it stands for none.
func exact(p *wcsp.Problem, c wcsp.Cost) *json.Number {
	if !finite(c) {
		return nil
	}
	return new(json.Number(p.FormatCost(c)))
}

// print writes a result on standard output.
func (c *command) print(p *wcsp.Problem, res search.Result, more answers) error {
	r := report{
		Status: res.Status.String(), Reason: res.Reason.String(),
		Objective: exact(p, res.Cost), Bound: exact(p, res.Bound), Assignment: res.Assignment,
		Nodes: res.Stats.Nodes, Failures: res.Stats.Failures, Checks: res.Stats.Checks, Seconds: c.seconds(),
		Caveat: res.Caveat, answers: more,
	}
	if c.json {
		r.Values = c.numbers(p, res.Assignment)
		return json.NewEncoder(c.stdout).Encode(r)
	}
	out := bufio.NewWriter(c.stdout)
	if err := r.writeSolutions(out, p); err != nil {
		return err
	}
	r.comment(out)
	r.summarize(out)
	return out.Flush()
}

// numbers returns the value of each variable of an LP or MPS file, where an index does not tell it.
func (c *command) numbers(p *wcsp.Problem, assignment []int) map[string]json.Number {
	if f := cmp.Or(c.reading.Format, format.ByExtension(c.file)); f != format.LP && f != format.MPS || assignment == nil {
		return nil
	}
	numbers := map[string]json.Number{}
	for variable, value := range format.Values(p, assignment) {
		numbers[variable] = json.Number(value)
	}
	return numbers
}

// summarize writes the figures as comments, so that the whole output is a
// solution file. They come last, where a long solution does not scroll them away.
func (r report) summarize(w io.Writer) {
	fmt.Fprintf(w, "# status     %s", r.Status)
	if r.Reason != search.Completed.String() {
		fmt.Fprintf(w, " (%s)", r.Reason)
	}
	fmt.Fprintln(w)
	if r.Objective != nil {
		fmt.Fprintf(w, "# objective  %s\n", *r.Objective)
	}
	if r.Bound != nil {
		fmt.Fprintf(w, "# bound      %s\n", *r.Bound)
	}
	fmt.Fprintf(w, "# effort     %d nodes, %d checks, %.3f s\n", r.Nodes, r.Checks, r.Seconds)
}
