package space

import (
	"math"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver/msac/branch"
	"github.com/softac-go/softac/wcsp"
)

// ChooseSplit returns the domain size above which to halve domains. That pays
// for frequencies and times, where the halves are unlike, and not for arbitrary
// labels. It tells the two apart from a sample of the binary tables: by whether
// a row is more like the next row than like a distant one.
func ChooseSplit(n *network.Network) int {
	const tables, rows = 64, 8
	top := n.Top - n.Constant
	var near, far float64
	for i := 0; i < len(n.Factors); i += 1 + len(n.Factors)/tables {
		f := n.Factors[i]
		costs, size := f.Dense(), len(n.Unary[f.Scope[0]])
		if costs == nil || len(f.Scope) > 2 || size <= branch.DefaultSplit {
			continue
		}
		row := func(a int) []wcsp.Cost { return costs[a%size*(len(costs)/size):][:len(costs)/size] }
		var toNext, toDistant float64
		for a := 0; a < size-1; a += 1 + size/rows {
			toNext += distance(row(a), row(a+1), top)
			toDistant += distance(row(a), row(a+size/3), top)
		}
		if total := toNext + toDistant; total > 0 { // each table has one vote
			near, far = near+toNext/total, far+toDistant/total
		}
	}
	if near > 0.8*far {
		return math.MaxInt
	}
	return branch.DefaultSplit
}

func distance(first, second []wcsp.Cost, top wcsp.Cost) float64 {
	var sum float64
	for i, c := range first {
		sum += math.Abs(float64(min(c, top) - min(second[i], top)))
	}
	return sum
}
