// Package cuts finds rows that hold at every point of a program, but not at a solution
// of its linear relaxation. Floating point picks which to try, and integers derive them.
package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

const (
	// leastDepth is the least distance from the solution to a cut.
	leastDepth = 1e-3
	// mostParallel is the greatest cosine between two cuts of a round.
	mostParallel = 0.9
	// integral is how near to a bound a value counts as being there.
	integral = 1e-6
)

// A Separator collects the cuts of one round. They hold within its domain.
type Separator struct {
	program *program.Program
	domain  *program.Domain
	x       []float64 // the solution to cut off
	sums    []float64 // by row, at x
	spend   func(effort int) bool
	found   []cut

	dense   []int64 // by column, and zero between uses
	touched []int32
}

type cut struct {
	program.Row
	depth, norm float64
}

// New returns a Separator of a solution. Its methods end early once spend returns false.
func New(p *program.Program, d *program.Domain, x []float64, spend func(effort int) bool) *Separator {
	s := &Separator{program: p, domain: d, x: x, spend: spend, dense: make([]int64, len(x))}
	for _, row := range p.Rows {
		s.sums = append(s.sums, s.sum(row.Terms))
	}
	spend(2*p.Entries() + len(x))
	return s
}

func (s *Separator) sum(terms []program.Term) (sum float64) {
	for _, t := range terms {
		sum += float64(t.Coefficient) * s.x[t.Column]
	}
	return sum
}

// keep records that the terms total at most upper, if that cuts deep enough.
func (s *Separator) keep(terms []program.Term, upper int64) {
	row := program.Row{Terms: terms, Lower: math.MinInt64, Upper: upper, Cut: true}
	if len(terms) == 0 || program.Magnitude(terms, s.program.Upper) > program.MaxMagnitude ||
		!row.Tighten(s.program.Upper) || row.Lower > row.Upper {
		return
	}
	norm := 0.0
	for _, t := range row.Terms {
		norm += float64(t.Coefficient) * float64(t.Coefficient)
	}
	norm = math.Sqrt(norm)
	if depth := (s.sum(row.Terms) - float64(row.Upper)) / norm; depth > leastDepth {
		s.found = append(s.found, cut{row, depth, norm})
	}
}

// Best returns the deepest cuts that are not nearly parallel, within limits on their
// number and on their entries in all.
func (s *Separator) Best(count, entries int) (rows []program.Row) {
	slices.SortStableFunc(s.found, func(a, b cut) int { return cmp.Compare(b.depth, a.depth) })
	var chosen []cut
	for _, c := range s.found {
		if len(c.Terms) > entries {
			continue
		}
		for _, t := range c.Terms {
			s.dense[t.Column] = t.Coefficient
		}
		work := 0
		parallel := slices.ContainsFunc(chosen, func(other cut) bool {
			product := 0.0
			for _, t := range other.Terms {
				product += float64(t.Coefficient) * float64(s.dense[t.Column])
			}
			work += len(other.Terms)
			return product > mostParallel*c.norm*other.norm
		})
		for _, t := range c.Terms {
			s.dense[t.Column] = 0
		}
		if !parallel {
			chosen, rows, entries = append(chosen, c), append(rows, c.Row), entries-len(c.Terms)
		}
		if len(rows) == count || !s.spend(work) {
			break
		}
	}
	return rows
}

// FromRows looks for covers and roundings of each side of each row but the cuts.
func (s *Separator) FromRows() {
	for i, row := range s.program.Rows {
		if row.Cut || !s.promising(row.Terms) {
			continue
		}
		least, most := program.Range(row.Terms, s.program.Upper)
		if row.Upper < most {
			s.cover(row.Terms, row.Upper)
			s.roundRow(row.Terms, row.Upper, float64(row.Upper)-s.sums[i])
		}
		if row.Lower > least {
			terms := program.Negated(row.Terms)
			s.cover(terms, -row.Lower)
			s.roundRow(terms, -row.Lower, s.sums[i]-float64(row.Lower))
		}
		if !s.spend(100 * len(row.Terms)) {
			return
		}
	}
}

// promising reports whether some column is fractional, and some coefficient is not 1 or -1.
func (s *Separator) promising(terms []program.Term) bool {
	return slices.ContainsFunc(terms, func(t program.Term) bool { return t.Coefficient > 1 || t.Coefficient < -1 }) &&
		slices.ContainsFunc(terms, func(t program.Term) bool { return s.fractional(t.Column) })
}

func (s *Separator) fractional(j int32) bool { return math.Abs(s.x[j]-math.Round(s.x[j])) > integral }
