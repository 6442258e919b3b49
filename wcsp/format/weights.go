package format

import (
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// clauseWeights reads the weights of clauses. Nearly all are whole numbers, which may
// need all 64 bits to be compared with the top weight.
type clauseWeights struct {
	*builder
	top       uint64       // if not 0, whole weights from here up are hard
	exactTop  scan.Decimal // for the others
	costs     []wcsp.Cost
	fractions map[int]scan.Decimal // by clause

	marked   bool // some weight is "h", or has a point that separates no thousands
	grouped  int  // the line of the first weight such as 1.500
	negative int  // and of the first below 0
}

var thousands = regexp.MustCompile(`^-?[1-9]\d{0,2}\.\d{3}$`)

// number reads a whole number that is not negative, or else any other.
func (w *clauseWeights) number(what string) (whole uint64, other *scan.Decimal) {
	if n, ok := w.Digits(); ok {
		return n, nil
	}
	word := w.Word(what)
	if n, err := strconv.ParseUint(string(word), 10, 64); err == nil {
		return n, nil
	}
	d := w.ParseDecimal(word, what)
	if !thousands.Match(word) {
		w.marked = w.marked || d.Places() > 0
	} else if w.grouped == 0 {
		w.grouped = w.Line()
	}
	if n, ok := d.Fixed(0); ok && n >= 0 && d.Places() == 0 {
		return uint64(n), nil
	}
	return 0, &d
}

func (w *clauseWeights) readTop() {
	whole, other := w.number("the top weight")
	if other == nil {
		w.top = whole
		w.exactTop, _ = scan.ParseDecimal(strconv.AppendUint(nil, whole, 10))
	} else if n, ok := other.Ceil(0); ok {
		w.top, w.exactTop = uint64(n), *other
	} else {
		w.top, w.exactTop = math.MaxUint64, *other
	}
	if w.exactTop.Digits <= 0 {
		w.Failf("the top weight must be positive")
	}
}

func (w *clauseWeights) readWeight() {
	const what = "the weight of a clause"
	weight := wcsp.Forbidden
	if w.Peek() == 'h' {
		if word := w.Word(""); len(word) > 1 {
			w.NotNumber(word, what, `a number or "h"`)
		}
		w.marked = true
	} else if whole, other := w.number(what); other == nil && (w.top == 0 || whole < w.top) {
		weight = wcsp.Cost(min(whole, uint64(tooLarge)))
	} else if other != nil && (w.top == 0 || other.Compare(w.exactTop) < 0) {
		w.fractions[len(w.costs)], weight = *other, 0
		if other.Digits < 0 && w.negative == 0 {
			w.negative = w.Line()
		}
	}
	w.costs = append(w.costs, weight)
}

// scale turns the weights into costs, and has the clauses added.
func (w *clauseWeights) scale(addClauses func()) {
	if w.grouped > 0 && !w.marked {
		w.Warnf(w.grouped, "a weight such as 1.500 is read as a decimal number: if its point separates thousands, leave the point out")
	}
	if len(w.fractions) == 0 {
		addClauses()
		return
	}
	wholes := slices.Clone(w.costs)
	exact := func(i int) scan.Decimal {
		if d, found := w.fractions[i]; found {
			return d
		}
		return scan.Decimal{Digits: wholes[i]}
	}
	soft := func(yield func(scan.Decimal, float64)) {
		for i, weight := range wholes {
			if weight != wcsp.Forbidden {
				yield(exact(i), 1)
			}
		}
	}
	w.addScaled(1, soft, func(places int) {
		for i, weight := range wholes {
			if weight != wcsp.Forbidden {
				w.costs[i] = fixed(exact(i), places)
			}
		}
		addClauses()
	})
}
