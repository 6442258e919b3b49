package format

import (
	"bytes"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// Energies are kept to energyDecimals places: energyUnit costs make one.
const (
	energyDecimals = 7
	energyUnit     = 1e7
)

// A uaiReader reads a network of factors as the sum of their energies, where
// the energy of an entry is minus its natural logarithm.
type uaiReader struct {
	*builder
	logarithms  bool // entries are logarithms already
	conditional bool // each row of a table is a distribution
	energies    *scan.Memo
}

func readUAI(b *builder, logarithms bool) {
	r := uaiReader{builder: b, logarithms: logarithms}
	r.energies = scan.NewMemo(r.energy)
	r.SetComments("#c")
	r.problem.SetDecimals(energyDecimals)
	kind := r.Word("MARKOV or BAYES")
	if r.conditional = bytes.EqualFold(kind, []byte("BAYES")); !r.conditional && !bytes.EqualFold(kind, []byte("MARKOV")) {
		r.Failf("the file should start with MARKOV or BAYES, not %s", scan.Quote(kind))
	}
	for n := r.variableCount(); n > 0 && r.OK(); n-- {
		r.addVariable("", r.Int("a domain size"))
	}
	var scopes, arities []int
	for n := r.Count("the number of factors"); n > 0 && r.OK(); n-- {
		r.readScope(r.Count("the size of a scope"))
		scopes, arities = append(scopes, r.scope...), append(arities, len(r.scope))
	}
	for i := 0; i < len(arities) && r.OK(); i++ {
		r.factor(i, scopes[:arities[i]])
		scopes = scopes[arities[i]:]
	}
	r.End("the last of the header's factors")
}

func (r *uaiReader) factor(i int, scope []int) {
	r.startScope()
	for _, x := range scope {
		r.extendScope(x)
	}
	entries := r.Count("the number of entries of a factor")
	if count, ok := tuple.Count(r.sizes, entries); !ok || count != entries {
		r.Failf("factor %d has %d entries, which is not the product of its domain sizes %v", i, entries, r.sizes)
	}
	r.admitTable(int64(entries))
	line := r.Line()
	r.costs = r.energies.Append(r.costs[:0], r.Scanner, entries, "an entry of a factor")
	if r.conditional && r.Warnings != nil && len(scope) > 0 && r.OK() {
		r.checkRows(i, line)
	}
	r.add("", r.dense(r.sizes, r.costs), scope...)
}

// checkRows warns unless the factor just read is a distribution of its last variable.
func (r *uaiReader) checkRows(i, line int) {
	const tolerance = 0.02 // for entries of two decimal places
	for row := range slices.Chunk(r.costs, r.sizes[len(r.sizes)-1]) {
		sum := 0.0
		for _, c := range row {
			sum += math.Exp(-float64(c) / energyUnit)
		}
		if math.Abs(sum-1) > tolerance {
			r.Warnf(line, "a row of factor %d sums to %.4g, not 1: in a BAYES table the child is the last variable of the scope, and varies fastest", i, sum)
			return
		}
	}
}

func (r *uaiReader) energy(word []byte) wcsp.Cost {
	const what = "an entry of a factor"
	if r.logarithms && scan.IsInfinity(word) && word[0] == '-' {
		return wcsp.Forbidden
	}
	d := r.ParseDecimal(word, what)
	switch {
	case r.logarithms:
		log, ok := d.Fixed(energyDecimals)
		if d.Digits < 0 && (!ok || log < -wcsp.MaxTotal) {
			return wcsp.Forbidden // how programs that cannot print -inf write the logarithm of 0
		} else if !ok {
			r.TooLarge(word, what)
		}
		return -log
	case d.Digits < 0:
		r.Failf("%s is %s, and must not be negative; if the entries are logarithms, the format is lg", what, scan.Quote(word))
		return 0
	case d.Digits == 0:
		return wcsp.Forbidden
	}
	return wcsp.Cost(math.Round(-energyUnit * (math.Log(float64(d.Digits)) + float64(d.Exp)*math.Ln10)))
}
