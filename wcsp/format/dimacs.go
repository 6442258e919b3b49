package format

import (
	"math"
	"strings"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// A dimacsReader reads clauses as a MaxSAT problem: an assignment costs the
// weight of the clauses that it falsifies. Value 1 is true.
type dimacsReader struct {
	*builder
	weighted  bool
	header    bool
	variables int    // as the header declares, or else the highest met
	top       uint64 // if not 0, weights from here up are hard

	literals []int32 // of every clause, each ended by 0
	weights  []wcsp.Cost
}

func readDIMACS(b *builder, weighted bool) {
	r := dimacsReader{builder: b, weighted: weighted}
	r.Comment = 'c'
	declared := 0
	if r.Peek() == 'p' {
		declared = r.readHeader()
	} else if !weighted {
		r.Failf(`the file has no header line such as "p cnf 3 4"`)
	}
	for c := r.Peek(); c != 0 && c != '%'; c = r.Peek() { // SATLIB ends its files with "%"
		if r.header && len(r.weights) == declared {
			r.End("the last of the header's clauses")
		}
		r.clause()
	}
	if len(r.weights) < declared {
		r.Failf("the header declares %d clauses, and the file holds %d", declared, len(r.weights))
	}
	r.addBooleans(r.variables, false)
	r.addClauses()
}

// readHeader reads the "p" line, and returns the number of clauses.
func (r *dimacsReader) readHeader() int {
	r.Comment = 0 // "cnf" is none
	if p := r.Word("the header"); string(p) != "p" {
		r.Failf(`the header should start with "p", not %s`, scan.Quote(p))
	}
	kind := strings.ToLower(string(r.Word("cnf or wcnf")))
	if kind != "cnf" && kind != "wcnf" {
		r.Failf("the header should name cnf or wcnf, not %s", scan.Quote([]byte(kind)))
	}
	r.Comment, r.header, r.weighted = 'c', true, kind == "wcnf"
	r.variables = r.variableCount()
	clauses := r.Count("the number of clauses")
	if r.weighted && r.MoreOnLine() {
		if r.top = r.Uint("the top weight"); r.top == 0 {
			r.Failf("the top weight is 0, and must be positive")
		}
	}
	if r.MoreOnLine() {
		r.Failf("%s follows the header on its line", scan.Quote(r.Word("")))
	}
	return clauses
}

func (r *dimacsReader) clause() {
	r.weights = append(r.weights, r.weight())
	for r.OK() {
		literal := r.Int("a literal or the 0 that ends a clause")
		if x := max(literal, -literal); x > int64(r.variables) || x < 0 {
			if r.header || x < 0 || x > math.MaxInt32 {
				r.Failf("the literal %d is not among the %d variables", literal, r.variables)
			}
			r.admitVariables(x)
			r.variables = int(x)
		}
		if r.literals = append(r.literals, int32(literal)); literal == 0 {
			return
		}
	}
}

func (r *dimacsReader) weight() wcsp.Cost {
	if !r.weighted {
		return 1
	}
	if r.Peek() == 'h' {
		if word := r.Word(""); len(word) > 1 {
			r.NotNumber(word, "the weight of a clause", `a whole number or "h"`)
		}
		return wcsp.Forbidden
	}
	w := r.Uint("the weight of a clause")
	if r.top != 0 && w >= r.top {
		return wcsp.Forbidden
	}
	if w > uint64(wcsp.MaxTotal) {
		r.Failf("the weight %d is past %d: %w", w, wcsp.MaxTotal, wcsp.ErrOverflow)
	}
	return wcsp.Cost(w)
}

// addClauses adds each clause as the table of the one tuple that falsifies it.
func (r *dimacsReader) addClauses() {
	literals := r.literals
	for i := 0; i < len(r.weights) && r.running(i); i++ {
		r.startScope()
		r.startTable()
		for ; literals[0] != 0; literals = literals[1:] {
			x, falsifying := literals[0], 0
			if x < 0 {
				x, falsifying = -x, 1
			}
			r.extendScope(int(x) - 1)
			r.tuples = append(r.tuples, falsifying)
		}
		literals = literals[1:]
		r.costs = append(r.costs, r.weights[i])
		r.add("", r.sparse(r.sizes, 0), r.scope...)
	}
}
