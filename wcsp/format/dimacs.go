package format

import (
	"cmp"
	"math"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

// A dimacsReader reads clauses as a MaxSAT problem: an assignment costs the
// weight of the clauses that it falsifies. Value 1 is true.
type dimacsReader struct {
	*builder
	weights   clauseWeights
	weighted  bool
	header    bool
	variables int // as the header declares, or else the highest met

	literals []int32 // of every clause, each ended by 0
	clauses  int
}

func readDIMACS(b *builder, weighted bool) {
	r := dimacsReader{builder: b, weighted: weighted, weights: clauseWeights{builder: b, fractions: map[int]scan.Decimal{}}}
	r.SetComments("c")
	declared := 0
	if r.Peek() == 'p' {
		declared = r.readHeader()
	}
	line := r.Line()
	for c := r.Peek(); c != 0 && c != '%'; c = r.Peek() {
		if r.header && r.clauses == declared {
			r.End("the last of the header's clauses")
		}
		r.clause()
	}
	if r.clauses < declared {
		r.Failf("the header declares %d clauses, and the file holds %d", declared, r.clauses)
	}
	r.trailer()
	if !r.header {
		r.doubtWeights(line)
	}
	r.addBooleans(1, r.variables, false)
	r.weights.scale(r.addClauses)
}

// trailer passes what follows a "%", with which SATLIB ends its files.
func (r *dimacsReader) trailer() {
	for line := r.Line(); r.Peek() != 0; r.SkipLine() {
		word := r.Word("")
		if !isNumber(word) && string(word) != "h" && string(word) != "p" || string(word) == "0" && !r.MoreOnLine() {
			continue
		}
		if r.header {
			r.Warnf(line, `"%%" ends the clauses, so those after it are left out`)
			return
		}
		r.Revisit(line)
		r.Failf(`"%%" ends the clauses, and more follow it: a comment starts with "c"`)
	}
}

// doubtWeights reports a file with no header that is read as weighted but may have no
// weights, or the other way round.
func (r *dimacsReader) doubtWeights(line int) {
	const doubt = "with no header, the clauses may be plain (cnf) or start with their weights (wcnf)"
	switch w := &r.weights; {
	case r.guessed && r.clauses == 0:
		r.Failf(undecided)
	case w.marked || r.clauses == 0:
	case r.guessed && w.negative > 0:
		r.Revisit(w.negative)
		r.Failf("%s: name the format", doubt)
	case r.guessed || w.negative > 0 && r.Format == "":
		r.Warnf(cmp.Or(w.negative, line), "%s; they are read as wcnf, unless you name the format", doubt)
	case !r.weighted && r.Format == "":
		r.Warnf(line, "%s; they are read as cnf, unless you name the format", doubt)
	}
}

// readHeader reads the "p" line, and returns the number of clauses.
func (r *dimacsReader) readHeader() int {
	r.SetComments("") // "cnf" is none
	if p := r.Word("the header"); string(p) != "p" {
		r.Failf(`the header should start with "p", not %s`, scan.Quote(p))
	}
	kind := strings.ToLower(string(r.Word("cnf or wcnf")))
	if kind != "cnf" && kind != "wcnf" {
		r.Failf("the header should name cnf or wcnf, not %s", scan.Quote([]byte(kind)))
	}
	r.SetComments("c")
	r.header, r.weighted = true, kind == "wcnf"
	r.variables = r.variableCount()
	clauses := r.Count("the number of clauses")
	if r.weighted && r.MoreOnLine() {
		r.weights.readTop()
	}
	if r.MoreOnLine() {
		r.Failf("%s follows the header on its line", scan.Quote(r.Word("")))
	}
	return clauses
}

func (r *dimacsReader) clause() {
	line := 0
	if r.clauses++; !r.header {
		line = r.Line()
	}
	if r.weighted {
		r.weights.readWeight()
	}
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
			break
		}
	}
	if !r.header && r.Line() != line {
		r.Warnf(line, "the clause runs over the end of its line: its 0 may be missing")
	}
}

// addClauses adds each clause as the table of the one tuple that falsifies it.
func (r *dimacsReader) addClauses() {
	literals := r.literals
	for i := 0; i < r.clauses && r.running(i); i++ {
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
		if r.costs = append(r.costs, 1); r.weighted {
			r.costs[0] = r.weights.costs[i]
		}
		r.add("", r.sparse(r.sizes, 0), r.scope...)
	}
}
