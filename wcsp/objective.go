package wcsp

import (
	"fmt"

	"github.com/softac-go/softac/internal/base/tuple"
)

// maxDecimals is the most digits after the point that a Cost has room for.
const maxDecimals = 18

// SetMaximize chooses the direction: the greatest sum if true, the least if false.
func (p *Problem) SetMaximize(maximize bool) { p.maximize = maximize }

// Maximizes reports whether the greatest sum is the best.
func (p *Problem) Maximizes() bool { return p.maximize }

// SetDecimals says that costs have n decimal places, from 0 to 18: with 2, a
// Cost of 150 stands for 1.50. It changes how costs are printed and written,
// and no stored cost.
func (p *Problem) SetDecimals(n int) {
	if n < 0 || n > maxDecimals {
		p.fail(fmt.Errorf("%d decimal places, want 0 to %d", n, maxDecimals))
		return
	}
	p.decimals = n
}

// Decimals returns the number of decimal places in a cost.
func (p *Problem) Decimals() int { return p.decimals }

// SetCutoff forbids every assignment whose sum is not strictly better than c:
// it is an upper bound when minimising, and a lower one when maximising.
// Forbidden removes the cutoff.
func (p *Problem) SetCutoff(c Cost) { p.cutoff, p.hasCutoff = c, c != Forbidden }

// Cutoff returns the cost that a solution must beat, or Forbidden if there is none.
func (p *Problem) Cutoff() Cost {
	if !p.hasCutoff {
		return Forbidden
	}
	return p.cutoff
}

// Better reports whether a is strictly better than b in the problem's
// direction. Every finite cost is better than Forbidden.
func (p *Problem) Better(a, b Cost) bool {
	if p.maximize && a != Forbidden && b != Forbidden {
		return a > b
	}
	return a < b
}

// Evaluate returns the sum of the terms under an assignment, which holds a
// value index for each variable. The result is Forbidden if a term forbids the
// assignment or the sum does not beat the cutoff.
//
// It is strict about derived variables: after you change one of your own by hand, they are
// stale, and the result is Forbidden until [Problem.Complete] has renewed them. To score
// edits, use package search/plan, which does that itself and is far quicker.
func (p *Problem) Evaluate(assignment []int) (Cost, error) {
	if err := p.Err(); err != nil {
		return Forbidden, err
	}
	if len(assignment) != len(p.variables) {
		err := fmt.Errorf("wcsp: the assignment has %d values for %d variables", len(assignment), len(p.variables))
		if n := len(p.book().Recipes); n > 0 && len(assignment) == len(p.variables)-n {
			err = fmt.Errorf("%w; Problem.Complete adds those of the derived variables", err)
		}
		return Forbidden, err
	}
	for x, a := range assignment {
		if a < 0 || a >= p.Size(x) {
			return Forbidden, fmt.Errorf("wcsp: the assignment gives index %d to variable %q, which has %d values", a, p.VariableName(x), p.Size(x))
		}
	}
	sum, values := Cost(0), make([]int, 0, 8)
	for i, term := range p.Terms() {
		values = tuple.Gather(values[:0], assignment, term.Scope)
		c := term.Function.Cost(values)
		if c == Forbidden {
			return Forbidden, nil
		}
		if least, most := term.Function.Range(); c < least || c > most {
			return Forbidden, fmt.Errorf("wcsp: term %d (%q) costs %d, outside its range of %d to %d", i, term.Name, c, least, most)
		}
		sum += c
	}
	if !p.Better(sum, p.Cutoff()) {
		return Forbidden, nil
	}
	return sum, nil
}
