package format

import (
	"math"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// leastWindow is the fewest values to which a column is cut. It is also the window of a column in a
// product, which becomes a table.
const leastWindow = 1 << 10

// confine returns domains that variables can have. A column that is bounded is searched in full,
// unless sums could then overflow. Of any other there is only a window. What is then still too wide
// is split into digits.
func (p *program) confine(domains []domain) []domain {
	most, wanted := p.windowSizes(domains)
	w := &windows{full: slices.Clone(domains)}
	for c, d := range domains {
		size := most[c]
		if d.magnitude() > farthest {
			size = min(size, wanted[c])
		} else if d.size() <= max(size, text.MaxDomainSize) {
			continue
		}
		if d = d.meet(domain{-farthest, farthest}); d.low <= d.high {
			first := float64(origin.Place(int64(d.low), int64(d.high), int64(size)))
			domains[c], w.cut = d.meet(domain{first, first + math.Floor(size) - 1}), append(w.cut, c)
		}
	}
	if w.cut != nil {
		w.searched, w.rows, w.slopes, p.windows = slices.Clone(domains), slices.Clone(p.rows), p.slopes(), w
		if !slices.ContainsFunc(p.objective.terms, func(term monomial) bool { return len(term.factors) > 1 }) {
			w.costs = append([]monomial{{}}, p.objective.terms...)
		}
	}
	for c := range w.full {
		if d := domains[c]; d.size() > mostInRange && d.magnitude() <= farthest {
			domains = p.split(c, domains)
		}
	}
	p.substitute()
	return domains
}

// windowSizes returns for each column the most values at which its rows and costs can be summed, and
// the number that it should have if it is unbounded. That is fewer than usual if it keeps the
// costs exact, but always well past what the numbers in any one row call for.
func (p *program) windowSizes(domains []domain) (most, wanted []float64) {
	most, wanted = slices.Repeat([]float64{2 * farthest}, len(domains)), slices.Repeat([]float64{origin.WindowSize}, len(domains))
	isWide := func(term monomial) bool {
		return len(term.factors) > 0 && domains[term.factors[0].column].size() > text.MaxDomainSize
	}
	// share divides half of some room among the wide terms.
	share := func(terms []monomial, room float64, sizes []float64) {
		weight := 0.0
		for _, term := range terms {
			if isWide(term) {
				weight += math.Abs(term.coefficient.Float())
			}
		}
		for _, term := range terms {
			if isWide(term) && weight > 0 {
				c := term.factors[0].column
				sizes[c] = min(sizes[c], max(leastWindow, room/2/weight))
			}
		}
	}
	far := 0.0
	for i := 0; i < len(p.rows) && p.running(i); i++ {
		places := mostPlaces(p.rows[i].terms, func(d scan.Decimal) scan.Decimal { d, _ = settled(d); return d })
		share(p.rows[i].terms, maxSum/2/math.Pow10(places), most)
		far = max(far, p.rows[i].travel(domains))
	}
	places := min(mostPlaces(p.objective.terms, scan.Decimal.Denoised), mostDecimals)
	share(p.objective.terms, float64(wcsp.MaxTotal/2)/math.Pow10(min(places, fewestDecimals)), most)
	share(p.objective.terms, float64(wcsp.MaxTotal/2)/math.Pow10(places), wanted)
	for c := range wanted {
		if wanted[c] = max(wanted[c], 16*far); p.columns[c].nonlinear {
			most[c] = min(most[c], mostInRange)
		}
	}
	for _, term := range p.objective.terms {
		for k := 0; len(term.factors) > 1 && k < len(term.factors); k++ {
			most[term.factors[k].column] = leastWindow
		}
	}
	return most, wanted
}

// travel estimates how far a row can send an unbounded column from its value nearest to 0: to make up
// for the other terms, or to use up the row's bound.
func (r row) travel(domains []domain) (far float64) {
	for bound, sign := range r.sides() {
		excess, lightest := -sign*bound.Float(), math.Inf(1)
		for _, term := range r.terms {
			a := sign * term.coefficient.Float()
			if span := term.span(a, domains); span.magnitude() <= math.Abs(a)*farthest {
				excess += span.high
			} else {
				excess, lightest = excess+max(span.low, min(0, span.high)), min(lightest, math.Abs(a))
			}
		}
		if needed := max(excess, min(-excess, math.Abs(bound.Float()))) / lightest; needed > far {
			far = needed
		}
	}
	return far
}

func mostPlaces(terms []monomial, used func(scan.Decimal) scan.Decimal) (places int) {
	for _, term := range terms {
		places = max(places, used(term.coefficient).Places())
	}
	return places
}

// windows is what it takes to tell whether a better solution may lie outside those of a program.
type windows struct {
	cut            []int // the columns that have one
	full, searched []domain

	columns  []column
	rows     []row
	slopes   []float64
	costs    []monomial // nil if they are not linear
	sign     int64      // makes the smaller cost the better
	decimals int
	rounding int64
	rounds   int // of narrowing, for one question
}

// recordWindows tells the problem of its windows, once it has its costs.
func (p *program) recordWindows() {
	w := p.windows
	if w == nil {
		return
	}
	w.columns, w.sign, w.decimals = p.columns, direction(p.problem), p.problem.Decimals()
	size := len(w.columns)
	for _, r := range w.rows {
		size += len(r.terms)
	}
	w.rounds = max(2, min((1<<19)/size, 200))
	p.record.Cut = w.hiding
}

// hiding is the record's Cut.
func (w *windows) hiding(cost wcsp.Cost, attained bool) (origin.Window, bool) {
	rows, toBeat := slices.Clone(w.rows), math.Inf(1)
	if cost != wcsp.Forbidden && w.costs != nil {
		limit := row{terms: w.costs}
		if limit.upper = (&scan.Decimal{Digits: cost + w.sign*w.rounding, Exp: -w.decimals}); w.sign < 0 {
			limit.lower, limit.upper = limit.upper, nil
		}
		rows = slices.Insert(rows, 0, limit)
		toBeat = (float64(w.sign*cost+w.rounding) - 0.5) * math.Pow10(-w.decimals)
	}
	k := w.escaping(rows, toBeat)
	if k < 0 || attained && w.enclose(rows) {
		return origin.Window{}, false
	}
	c, d := w.columns[w.cut[k]], w.searched[w.cut[k]]
	return origin.Window{Name: c.name, Low: valueText(big.NewRat(int64(d.low), 1), c.step), High: valueText(big.NewRat(int64(d.high), 1), c.step)}, true
}

// escaping narrows the full domains, and returns which of the columns that were cut is not then within
// its window. It returns -1 if all are, or if no solution can cost less than toBeat.
func (w *windows) escaping(rows []row, toBeat float64) (k int) {
	domains := slices.Clone(w.full)
	outside := func(c int) bool { return domains[c].meet(w.searched[c]) != domains[c] }
	for round, changed := 0, true; changed && round < w.rounds; round++ {
		changed = tighten(rows, domains, domain.whole)
		if slices.ContainsFunc(domains, func(d domain) bool { return d.low > d.high }) || w.leastCost(domains) > toBeat {
			return -1
		}
		if !slices.ContainsFunc(w.cut, outside) {
			return -1
		}
		kept := undominated(w.rows, w.slopes, domains)
		for _, c := range w.cut {
			// An assumption may forbid some values, so a part of the window is left to spare.
			d, searched := &domains[c], w.searched[c]
			if spare := searched.size() / 4; d.high > searched.high && kept[c].high < searched.high-spare {
				d.high, changed = searched.high, true
			} else if d.low < searched.low && kept[c].low > searched.low+spare {
				d.low, changed = searched.low, true
			}
		}
		if k = slices.IndexFunc(w.cut, outside); k < 0 {
			break
		}
	}
	return k
}

// leastCost returns a bound on the cost that is minimised.
func (w *windows) leastCost(domains []domain) float64 {
	if w.costs == nil {
		return math.Inf(-1)
	}
	sum, magnitude := 0.0, 0.0
	for _, term := range w.costs {
		least := term.span(float64(w.sign)*term.coefficient.Float(), domains).low
		sum, magnitude = sum+least, magnitude+math.Abs(least)
	}
	return sum - 1e-14*magnitude*float64(len(w.costs))
}

// enclose reports whether the real points within the windows that keep the rows all stay clear of
// where they were cut. The points that keep the rows are a convex set. So if one is within the
// windows, then all are.
func (w *windows) enclose(rows []row) bool {
	domains := slices.Clone(w.searched)
	touches := func(c int) bool {
		d, searched, full := domains[c], w.searched[c], w.full[c]
		return d.low == searched.low && full.low < searched.low || d.high == searched.high && full.high > searched.high
	}
	for round, changed := 0, true; changed && round < w.rounds; round++ {
		changed = tighten(rows, domains, func(d domain) domain { return d })
		if !slices.ContainsFunc(w.cut, touches) {
			return true
		}
	}
	return false
}

// tighten narrows the domains by each row once, and reports whether any changed. It turns the rows
// round for the next time, since bounds pass along a chain of them quickly in one direction only.
func tighten(rows []row, domains []domain, round func(domain) domain) (changed bool) {
	for _, r := range rows {
		r.implied(domains, func(c int, by domain) {
			if d := domains[c].meet(round(by)); d != domains[c] && domains[c].low <= domains[c].high {
				domains[c], changed = d, true
			}
		})
	}
	slices.Reverse(rows)
	return changed
}
