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

// A Separator collects the cuts of one round. They hold within its box.
type Separator struct {
	program *program.Program
	box     program.Box
	domain  *program.Domain // of Cliques
	x       []float64       // the solution to cut off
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
func New(p *program.Program, box program.Box, x []float64, spend func(effort int) bool) *Separator {
	spend(len(x))
	return &Separator{program: p, box: box, x: x, spend: spend, dense: make([]int64, len(x))}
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
	if depth := (program.Sum(row.Terms, s.x) - float64(row.Upper)) / norm; depth > leastDepth {
		s.found = append(s.found, cut{row, depth, norm})
	}
}

// DenseEntries returns how many terms a cut has beyond the few that hardly slow a pivot.
func DenseEntries(row program.Row) int { return max(0, len(row.Terms)-16) }

// Best returns the deepest cuts that are not nearly parallel, within limits on their
// number and on their dense entries in all.
func (s *Separator) Best(count, entries int) (rows []program.Row) {
	slices.SortStableFunc(s.found, func(a, b cut) int { return cmp.Compare(b.depth, a.depth) })
	var chosen []cut
	for _, c := range s.found {
		if DenseEntries(c.Row) > entries {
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
			chosen, rows, entries = append(chosen, c), append(rows, c.Row), entries-DenseEntries(c.Row)
		}
		if len(rows) == count || !s.spend(work) {
			break
		}
	}
	return rows
}

// FromRows looks for covers and roundings of each side of each row but the cuts.
func (s *Separator) FromRows() {
	for _, row := range s.program.Rows {
		if !s.spend(5 + len(row.Terms)) {
			return
		}
		if row.Cut || !s.promising(row.Terms) {
			continue
		}
		least, most := program.Range(row.Terms, s.program.Upper)
		sum := program.Sum(row.Terms, s.x)
		if row.Upper < most {
			s.cover(row.Terms, row.Upper)
			s.roundRow(row.Terms, row.Upper, float64(row.Upper)-sum)
		}
		if row.Lower > least {
			terms := program.Negated(row.Terms)
			s.cover(terms, -row.Lower)
			s.roundRow(terms, -row.Lower, sum-float64(row.Lower))
		}
		s.spend(500 + 100*len(row.Terms))
	}
}

// promising reports whether some column is fractional, and some coefficient is not 1 or -1.
func (s *Separator) promising(terms []program.Term) bool {
	return slices.ContainsFunc(terms, func(t program.Term) bool { return t.Coefficient > 1 || t.Coefficient < -1 }) &&
		slices.ContainsFunc(terms, func(t program.Term) bool { return s.fractional(t.Column) })
}

func (s *Separator) fractional(j int32) bool { return math.Abs(s.x[j]-math.Round(s.x[j])) > integral }
