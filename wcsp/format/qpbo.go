package format

import (
	"bytes"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A matrixReader reads a quadratic function of two-valued variables, as the entries of a matrix.
type matrixReader struct {
	*builder
	n, first  int  // the variables are numbered from first
	spins     bool // they take 1 and -1
	symmetric bool // an entry off the diagonal stands for its mirror image too

	cells   [][2]int
	weights []scan.Decimal
}

func readQPBO(b *builder) {
	r := matrixReader{builder: b, first: 1, symmetric: true}
	r.SetComments("#c")
	switch {
	case r.Peek() == 'p':
		r.qbsolv()
	case isBQP(r.Preview()):
		r.bqp()
	default:
		r.qpbo()
	}
	r.End("the last of the header's coefficients")
	r.build()
}

// qpbo reads toulbar2's form. The signs of the header's counts choose variables in
// {1, -1} over {0, 1}, and maximising over minimising.
func (r *matrixReader) qpbo() {
	r.n, r.spins = r.marked("the number of variables")
	r.admitVariables(int64(r.n))
	entries, maximize := r.marked("the number of coefficients")
	r.problem.SetMaximize(maximize)
	r.entries(entries)
}

// qbsolv reads the form that starts "p qubo topology variables diagonals couplers".
func (r *matrixReader) qbsolv() {
	r.SetComments("") // a topology may be "chimera"
	if !bytes.Equal(r.Word("the header"), []byte("p")) || !bytes.EqualFold(r.Word("qubo"), []byte("qubo")) {
		r.Failf(`the header should start with "p qubo"`)
	}
	r.Word("the topology")
	r.SetComments("#c")
	r.n, r.first, r.symmetric = r.variableCount(), 0, false
	diagonal, couplers := r.Count("the number of nodes"), r.Count("the number of couplers")
	r.entries(r.Within(int64(diagonal)+int64(couplers), "the number of coefficients", math.MaxInt32))
}

// isBQP reports whether a text starts as the OR-Library's bqp files do: a line with the
// number of problems, and then what qpbo has.
func isBQP(text []byte) bool {
	lines := firstLines(text, 3, "#")
	return len(lines[0]) == 1 && len(lines[1]) == 2 && len(lines[2]) == 3 && numeric(slices.Concat(lines...))
}

// bqp reads the first problem of such a file, which is to be maximised.
func (r *matrixReader) bqp() {
	problems := r.Count("the number of problems")
	if problems == 0 {
		r.Failf("the file holds no problem")
	} else if problems > 1 {
		r.Warnf(r.Line(), "the file holds %d problems, and only the first is read", problems)
	}
	r.problem.SetMaximize(true)
	r.n = r.variableCount()
	r.entries(r.Count("the number of coefficients"))
	for ; problems > 1 && r.OK(); problems-- {
		r.Count("the number of variables")
		for words := 3 * int64(r.Count("the number of coefficients")); words > 0 && r.OK(); words-- {
			r.Decimal("a number of a later problem")
		}
	}
}

func (r *matrixReader) entries(n int) {
	listed := map[[2]int]bool{}
	for ; n > 0 && r.OK(); n-- {
		i, j := r.ordinal("a row"), r.ordinal("a column")
		if listed[[2]int{i, j}] {
			r.Warnf(r.Line(), "row %d, column %d is listed twice, and both count", i+r.first, j+r.first)
		} else if r.symmetric && listed[[2]int{j, i}] {
			r.Failf("row %d, column %d is listed on both sides of the diagonal: list one triangle, whose entries count twice", i+r.first, j+r.first)
		}
		listed[[2]int{i, j}] = true
		r.cells, r.weights = append(r.cells, [2]int{min(i, j), max(i, j)}), append(r.weights, r.Decimal("a coefficient"))
	}
}

// ordinal reads the number of a variable, and returns its index.
func (r *matrixReader) ordinal(what string) int {
	i := r.Count(what)
	if i < r.first || i-r.first >= r.n {
		r.Failf("%s is %d, out of the range %d to %d", what, i, r.first, r.n-1+r.first)
		return 0
	}
	return i - r.first
}

func (r *matrixReader) build() {
	product, value := []int64{0, 0, 0, 1 + int64(bit(r.symmetric))}, []int64{0, 1}
	if r.spins {
		product, value = []int64{2, -2, -2, 2}, []int64{1, -1}
	}
	r.addBooleans(r.first, r.n, r.spins)
	r.addScaled(float64(product[3]-product[1]), eachOnce(r.weights), func(places int) {
		for k := 0; k < len(r.cells) && r.running(k); k++ {
			w := fixed(r.weights[k], places)
			if cell := r.cells[k]; cell[0] == cell[1] {
				r.addMultiple(w, value, cell[:1])
			} else {
				r.addMultiple(w, product, cell[:])
			}
		}
	})
}

// addMultiple adds w times a table on two-valued variables.
func (r *matrixReader) addMultiple(w wcsp.Cost, table []int64, scope []int) {
	r.startTable()
	for _, n := range table {
		r.costs = append(r.costs, times(w, n))
	}
	r.add("", r.dense([]int{2, 2}[:len(scope)], r.costs), scope...)
}
