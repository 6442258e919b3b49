package main

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/softac-go/softac/wcsp"
)

// An estimate is a mean, and half the width of its 95% confidence interval.
type estimate struct{ mean, margin float64 }

func estimateOf(samples []float64) estimate {
	n := float64(len(samples))
	if n < 2 {
		return estimate{mean: stat.Mean(samples, nil)}
	}
	mean, deviation := stat.MeanStdDev(samples, nil)
	return estimate{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdErr(deviation, n)}
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', 4, 64) }

// ranks gives equal costs the average of their ranks.
func ranks(costs []wcsp.Cost) []float64 {
	result := make([]float64, len(costs))
	for i, c := range costs {
		result[i] = 0.5
		for _, other := range costs {
			if other < c {
				result[i]++
			} else if other == c {
				result[i] += 0.5
			}
		}
	}
	return result
}

// spearman returns the rank correlation of a heuristic's costs with the exact
// ones, averaged over the variables. A variable whose values are all equally
// good is left out, and if that is all of them the result is NaN. One whose
// values the heuristic cannot tell apart counts as 0.
func spearman(exact, heuristic [][]wcsp.Cost) float64 {
	constant := func(costs []wcsp.Cost) bool { return slices.Min(costs) == slices.Max(costs) }
	var scores []float64
	for x := range exact {
		switch {
		case constant(exact[x]):
		case constant(heuristic[x]):
			scores = append(scores, 0)
		default:
			scores = append(scores, stat.Correlation(ranks(exact[x]), ranks(heuristic[x]), nil))
		}
	}
	if scores == nil {
		return math.NaN()
	}
	return stat.Mean(scores, nil)
}
