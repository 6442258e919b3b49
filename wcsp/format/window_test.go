package format

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// The windows here are narrow, and the rows keep each column within a box that brute force can search.
func TestAWindowThatIsSaidToHideNothingHidesNothing(t *testing.T) {
	const n, box = 2, 14
	proofs := 0
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			number := func(most int64) scan.Decimal {
				return scan.Decimal{Digits: rapid.Int64Range(-most, most).Draw(t, "number")}
			}
			sum := func() []monomial { return []monomial{linear(number(3), 0), linear(number(3), 1)} }
			w := &windows{cut: []int{0, 1}, columns: make([]column, n), costs: sum(), sign: rapid.SampledFrom([]int64{1, -1}).Draw(t, "sign"), rounds: 50}
			for c := range n {
				low := rapid.SampledFrom([]float64{-box, 0}).Draw(t, "low")
				w.full, w.searched = append(w.full, domain{low, box}), append(w.searched, domain{max(low, -6), 6})
				w.slopes = append(w.slopes, float64(w.sign*w.costs[c].coefficient.Digits))
			}
			for range rapid.IntRange(0, 3).Draw(t, "rows") {
				r := row{terms: sum()}
				r.relate(rapid.SampledFrom([]byte("<<>>=")).Draw(t, "relation"), new(number(12)))
				w.rows = append(w.rows, r)
			}
			inside, anywhere := w.best(w.searched), w.best(w.full)
			for _, toBeat := range []int64{inside, inside - 2} {
				cost := w.sign * toBeat
				if toBeat > math.MaxInt32 {
					cost = wcsp.Forbidden
				}
				if _, cut := w.hiding(cost, toBeat == inside && cost != wcsp.Forbidden); cut {
					continue
				}
				if proofs++; anywhere < min(toBeat, math.MaxInt32) {
					t.Fatalf("nothing is said to beat %d, but %d does", toBeat, anywhere)
				}
			}
		}
	})
	if proofs == 0 {
		t.Error("nothing was ever proved")
	}
}

// best returns the least cost, times the sign, of two columns within their domains.
func (w *windows) best(domains []domain) int64 {
	best, sizes := wcsp.Forbidden, []int{int(domains[0].size()), int(domains[1].size())}
	for at, more := make([]int, 2), true; more; more = tuple.Next(sizes, at) {
		value := func(terms []monomial) int64 {
			return terms[0].coefficient.Digits*int64(int(domains[0].low)+at[0]) + terms[1].coefficient.Digits*int64(int(domains[1].low)+at[1])
		}
		if !slices.ContainsFunc(w.rows, func(r row) bool {
			return r.lower != nil && value(r.terms) < r.lower.Digits || r.upper != nil && value(r.terms) > r.upper.Digits
		}) {
			best = min(best, w.sign*value(w.costs))
		}
	}
	return best
}
