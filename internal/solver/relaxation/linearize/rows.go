package linearize

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/wcsp"
)

// An expression is a constant plus terms, in which a column may repeat.
type expression struct {
	terms    []program.Term
	constant int64
}

func (e *expression) add(column int32, coefficient int64) {
	e.terms = append(e.terms, program.Term{Column: column, Coefficient: coefficient})
}

// addSpan adds an amount for when a variable has one of the values from first to end-1,
// which are whole runs. If they are most of them, it counts the others instead.
func (e *expression) addSpan(x encoding, first, end int, amount int64) {
	switch {
	case end-first == x.size:
		e.constant += amount
	case x.runs == none && first == 1:
		e.add(x.index, amount)
	case x.runs == none:
		e.add(x.index, -amount)
		e.constant += amount
	case 2*(x.run(end)-x.run(first)) <= x.count():
		e.addRuns(x, x.run(first), x.run(end), amount)
	default:
		e.addRuns(x, 0, x.run(first), -amount)
		e.addRuns(x, x.run(end), x.count(), -amount)
		e.constant += amount
	}
}

func (e *expression) addRuns(x encoding, first, end int, amount int64) {
	for k := first; k < end; k++ {
		e.add(x.runs+int32(k), amount)
	}
}

func (e *expression) addValue(x encoding, a int, amount int64) { e.addSpan(x, a, a+1, amount) }

// addMultiple adds one of a variable's index.
func (e *expression) addMultiple(x encoding, factor int64) {
	if x.index != none {
		e.add(x.index, factor)
		return
	}
	for a := 1; a < x.size; a++ {
		e.addValue(x, a, factor*int64(a))
	}
}

// A line is a sum with all the bounds on it, so that two of them can share a row.
type line struct {
	terms          []program.Term
	lowers, uppers []side
}

// A side is a bound, and the cost of each unit that misses it.
type side struct{ bound, weight int64 }

// writeSum adds a sum, if it still fits now that its columns are known. It returns the effort.
func (w *writer) writeSum(s sum) (effort int) {
	terms, magnitude := 0, w.magnitude(sum{multiples: s.multiples})
	for _, a := range s.spans {
		width := max(1, w.encodings[a.x].width(a.first, a.end))
		terms, magnitude = terms+width, magnitude+float64(width)*math.Abs(float64(a.amount))
	}
	if magnitude > mostMagnitude || !w.fits(terms-len(s.spans)) {
		w.dropped = true
		return 20 * len(s.spans)
	}
	e := expression{terms: make([]program.Term, 0, terms+len(s.multiples))}
	for _, a := range s.spans {
		e.addSpan(w.encodings[a.x], a.first, a.end, a.amount)
	}
	for _, t := range s.multiples {
		e.addMultiple(w.encodings[t.Var], t.Factor)
	}
	w.bound(s.weight, e, s.lower, s.upper)
	return 400 + 60*len(e.terms)
}

// require forbids an expression to miss its bounds.
func (w *writer) require(e expression, lower, upper int64) { w.bound(wcsp.Forbidden, e, lower, upper) }

// bound charges a weight for each unit by which an expression misses its bounds.
func (w *writer) bound(weight int64, e expression, lower, upper int64) {
	terms := program.Collect(e.terms)
	if lower, upper = lower-e.constant, upper-e.constant; len(terms) > 0 && terms[0].Coefficient < 0 {
		terms, lower, upper = program.Negated(terms), -upper, -lower
	}
	least, most := program.Range(terms, w.Upper)
	switch hard := weight == wcsp.Forbidden; {
	case lower <= least && upper >= most:
	case !hard && lower >= most: // it always misses, so that its cost is linear
		w.charge(-weight, expression{terms, -lower})
	case !hard && upper <= least:
		w.charge(weight, expression{terms, -upper})
	default:
		l := w.lineOf(terms)
		if lower > least {
			l.lowers = append(l.lowers, side{min(lower, most+1), weight})
		}
		if upper < most {
			l.uppers = append(l.uppers, side{max(upper, least-1), weight})
		}
	}
}

func (w *writer) lineOf(terms []program.Term) *line {
	hash := uint64(0)
	for _, t := range terms {
		hash = (hash ^ hash>>29 + uint64(t.Column)<<32 + uint64(t.Coefficient)) * 0x9e3779b97f4a7c15
	}
	at, seen := w.lineAt[hash]
	if !seen || !slices.Equal(w.lines[at].terms, terms) {
		at = len(w.lines)
		w.lineAt[hash], w.lines = at, append(w.lines, line{terms: terms})
	}
	return &w.lines[at]
}

// writeLine gives each side a row, which a lower and an upper one share if they are in order.
func (w *writer) writeLine(l line) {
	least, most := program.Range(l.terms, w.Upper)
	lowers, uppers := tightest(l.lowers, 1), tightest(l.uppers, -1)
	for len(lowers)+len(uppers) > 0 {
		row := program.Row{Terms: slices.Clip(l.terms), Lower: -far, Upper: far}
		if len(lowers) > 0 {
			row.Lower = lowers[0].bound
			w.soften(&row, lowers[0].weight, 1, row.Lower-least)
			lowers = lowers[1:]
		}
		if len(uppers) > 0 && uppers[0].bound >= row.Lower {
			row.Upper = uppers[0].bound
			w.soften(&row, uppers[0].weight, -1, most-row.Upper)
			uppers = uppers[1:]
		}
		low, high := program.Range(row.Terms, w.Upper)
		row.Lower, row.Upper = max(row.Lower, low), min(row.Upper, high)
		w.Rows = append(w.Rows, row)
	}
}

// tightest keeps the soft sides, and the hard one whose bound times sign is greatest.
func tightest(sides []side, sign int64) []side {
	slices.SortFunc(sides, func(s, t side) int {
		return cmp.Or(cmp.Compare(t.weight, s.weight), cmp.Compare(sign*t.bound, sign*s.bound))
	})
	return slices.CompactFunc(sides, func(s, t side) bool { return min(s.weight, t.weight) == wcsp.Forbidden })
}

// soften gives a row a slack of up to so many units, unless its weight is Forbidden.
func (w *writer) soften(row *program.Row, weight, sign, units int64) {
	if weight != wcsp.Forbidden {
		slack := w.column(units)
		w.charge(weight, expression{terms: []program.Term{{Column: slack, Coefficient: 1}}})
		row.Terms = append(row.Terms, program.Term{Column: slack, Coefficient: sign})
	}
}
