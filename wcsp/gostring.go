package wcsp

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
)

// maxPrinted is the most tuples that GoString lists for a function that is not a table.
const maxPrinted = 1 << 10

// GoString returns the Go statements that rebuild p on the index layer, so
// that %#v prints a problem that can be pasted into a test. A named constraint
// appears as a call of wcsptest.Named, with its parameters in a comment. A function of
// your own appears as a dense table if it is small, with its type in a comment.
func (p *Problem) GoString() string {
	if p == nil {
		return "(*wcsp.Problem)(nil)"
	}
	var b strings.Builder
	b.WriteString("p := wcsp.New()\n")
	if p.maximize {
		b.WriteString("p.SetMaximize(true)\n")
	}
	if p.decimals != 0 {
		fmt.Fprintf(&b, "p.SetDecimals(%d)\n", p.decimals)
	}
	if p.hasCutoff {
		fmt.Fprintf(&b, "p.SetCutoff(%d)\n", p.cutoff)
	}
	for _, v := range p.variables {
		if v.size > maxDomain {
			fmt.Fprintf(&b, "wcsp.NewInt(p, %q, 0, %d)\n", v.name, v.size-1)
		} else {
			fmt.Fprintf(&b, "p.AddVariable(%q, %d)\n", v.name, v.size)
		}
	}
	terms, levels := p.Terms(), map[string]int(nil)
	if p.book().Overflows() {
		terms, levels = p.StatedTerms(), p.book().Levels
	}
	for _, name := range slices.Sorted(maps.Keys(levels)) {
		fmt.Fprintf(&b, "p.Declare(%d, %q)\n", levels[name], name)
	}
	for _, term := range terms {
		fmt.Fprintf(&b, "p.Add(%q, %s", term.Name, functionSource(term.Function))
		for _, x := range term.Scope {
			fmt.Fprintf(&b, ", %d", x)
		}
		b.WriteString(")\n")
	}
	return b.String()
}

func functionSource(f Function) string {
	sizes := append([]int{}, f.Sizes()...)
	if c, ok := f.(*constraint.Clause); ok {
		if falsifier, unique := c.Falsifier(); unique {
			f = Sparse(sizes, 0, falsifier, []Cost{c.Weight})
		}
	}
	if t, ok := f.(*Table); ok {
		if t.listing != nil {
			return fmt.Sprintf("wcsp.Sparse(%#v, %s, %#v, []wcsp.Cost{%s})", sizes, costSource(t.listing.fallback), t.listing.tuples, costSource(t.costs...))
		}
		return fmt.Sprintf("wcsp.Dense(%#v, []wcsp.Cost{%s})", sizes, costSource(t.costs...))
	}
	if c, ok := f.(constraint.Constraint); ok {
		return fmt.Sprintf("wcsptest.Named(%#v, \"%x\") /* %s */", sizes, []byte(constraint.Encode(nil, c)), constraint.Describe(c))
	}
	count, ok := tuple.Count(sizes, maxPrinted)
	if !ok {
		return fmt.Sprintf("nil /* %T */", f)
	}
	costs, t := make([]Cost, count), make([]int, len(sizes))
	for i := range costs {
		costs[i] = f.Cost(t)
		tuple.Next(sizes, t)
	}
	least, most := f.Range()
	return fmt.Sprintf("%s /* %T, %d to %d */", functionSource(Dense(sizes, costs)), f, least, most)
}

func costSource(costs ...Cost) string {
	words := make([]string, len(costs))
	for i, c := range costs {
		if words[i] = strconv.FormatInt(c, 10); c == Forbidden {
			words[i] = "wcsp.Forbidden"
		}
	}
	return strings.Join(words, ", ")
}
