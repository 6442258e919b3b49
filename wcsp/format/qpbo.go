package format

import (
	"math"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// readQPBO reads the upper triangle of a symmetric matrix W, for the objective
// x'Wx. The signs of the header's counts choose variables in {1, -1} over
// {0, 1}, and maximising over minimising.
func readQPBO(b *builder) {
	b.Comment = '#'
	n, spins := b.marked("the number of variables")
	b.admitVariables(int64(n))
	entries, maximize := b.marked("the number of coefficients")
	var cells [][2]int
	var weights []scan.Decimal
	for ; entries > 0 && b.OK(); entries-- {
		i, j := b.ordinal("a row", n), b.ordinal("a column", n)
		if i > j {
			b.Failf("row %d, column %d lies below the diagonal: list the upper triangle only", i+1, j+1)
		}
		cells, weights = append(cells, [2]int{i, j}), append(weights, b.Decimal("a coefficient"))
	}
	b.End("the last of the header's coefficients")

	product, value := []wcsp.Cost{0, 0, 0, 2}, []wcsp.Cost{0, 1}
	if spins {
		product, value = []wcsp.Cost{2, -2, -2, 2}, []wcsp.Cost{1, -1}
	}
	b.addBooleans(n, spins)
	b.problem.SetMaximize(maximize)
	places := placesFor(weights)
	b.problem.SetDecimals(places)
	for k := 0; k < len(cells) && b.running(k); k++ {
		w := b.fixed(weights[k], places)
		if cell := cells[k]; cell[0] == cell[1] {
			b.addMultiple(w, value, cell[:1])
		} else {
			b.addMultiple(w, product, cell[:])
		}
	}
}

// addMultiple adds w times a table on two-valued variables.
func (b *builder) addMultiple(w wcsp.Cost, table []wcsp.Cost, scope []int) {
	b.startTable()
	for _, c := range table {
		b.costs = append(b.costs, w*c)
	}
	b.add("", b.dense([]int{2, 2}[:len(scope)], b.costs), scope...)
}

// ordinal reads a number from 1 to n, and returns it as an index from 0.
func (b *builder) ordinal(what string, n int) int {
	i := b.Count(what)
	if i < 1 || i > n {
		b.Failf("%s is %d, out of the range 1 to %d", what, i, n)
		return 0
	}
	return i - 1
}

// placesFor returns the fewest decimal places that hold all the numbers
// exactly. It gives up places past the seventh if the sum has no room for them.
func placesFor(numbers []scan.Decimal) int {
	const kept, most, room = 7, 18, float64(wcsp.MaxTotal / 16)
	places, sum := 0, 0.0
	for _, d := range numbers {
		places = max(places, min(d.Places(), most))
		if d.Digits != 0 {
			sum += math.Abs(float64(d.Digits)) * math.Pow10(d.Exp)
		}
	}
	for places > kept && sum*math.Pow10(places) > room {
		places--
	}
	return places
}

// fixed returns a number as a cost with the given decimal places.
func (b *builder) fixed(d scan.Decimal, places int) wcsp.Cost {
	c, ok := d.Fixed(places)
	if !ok || max(c, -c) > wcsp.MaxTotal {
		b.Failf("the number %de%d, at %d decimal places: %w", d.Digits, d.Exp, places, wcsp.ErrOverflow)
		return 0
	}
	return c
}
