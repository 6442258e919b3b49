package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// ordering is chapter 4: how like the exact order of values each algorithm's is.
func (l *lab) ordering(ctx context.Context) error {
	algorithms := []string{vanilla, directional, edac, ac}
	rows := [][]string{{"density", "variables", "algorithm", "instances", "rho", "rho_margin"}}
	chart := figure{yLabel: "rank correlation with the exact order"}
	for _, density := range []float64{0.3, 0.5, 0.7, 0.9} {
		view := panel{title: fmt.Sprint("density ", density), xLabel: "variables", curves: curvesFor(algorithms)}
		for n := 5; n <= 10; n++ {
			scores, err := l.correlations(ctx, n, density, algorithms)
			if err != nil {
				return err
			}
			for i, algorithm := range algorithms {
				if len(scores[i]) == 0 {
					continue
				}
				rho := estimateOf(scores[i])
				view.curves[i].marks = append(view.curves[i].marks, mark{x: n, estimate: rho})
				rows = append(rows, []string{number(density), strconv.Itoa(n), algorithm, strconv.Itoa(len(scores[i])), number(rho.mean), number(rho.margin)})
			}
		}
		chart.panels = append(chart.panels, view)
		fmt.Fprintln(l.log, "ordering:", view.title)
	}
	if err := l.writeCSV("ordering", rows); err != nil {
		return err
	}
	return l.create("figure-4.2.png", chart.write)
}

// correlations returns each algorithm's score on each instance that has one.
func (l *lab) correlations(ctx context.Context, n int, density float64, algorithms []string) ([][]float64, error) {
	scores := make([][]float64, len(algorithms))
	for seed := range uint64(l.samples) {
		p, err := gen.MaxCSP(seed, n, values, density, tightness)
		if err != nil {
			return nil, err
		}
		exact, err := exactCosts(ctx, p)
		if err != nil {
			return nil, err
		}
		for i, algorithm := range algorithms {
			costs, err := heuristicCosts(ctx, p, algorithm)
			if err != nil {
				return nil, err
			}
			if rho := spearman(exact, costs); !math.IsNaN(rho) {
				scores[i] = append(scores[i], rho)
			}
		}
	}
	return scores, nil
}

// exactCosts returns the cost of the best assignment with each value.
func exactCosts(ctx context.Context, p *wcsp.Problem) ([][]wcsp.Cost, error) {
	costs := make([][]wcsp.Cost, p.NumVariables())
	for x := range costs {
		for a := range p.Size(x) {
			only := slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, p.Size(x))
			only[a] = 0
			fixed := p.Clone()
			fixed.Add("", wcsp.Dense([]int{p.Size(x)}, only), x)
			best, err := optimum(ctx, fixed)
			if err != nil {
				return nil, err
			}
			costs[x] = append(costs[x], best)
		}
	}
	return costs, nil
}

// heuristicCosts returns xAC's marginals, or the unary costs that another
// algorithm leaves at the root.
func heuristicCosts(ctx context.Context, p *wcsp.Problem, algorithm string) ([][]wcsp.Cost, error) {
	s, err := propagate.NewState(ctx, p)
	if err != nil {
		return nil, err
	}
	if algorithm == vanilla || algorithm == directional {
		return propagate.Marginals(s, propagate.XACOptions{Directional: algorithm == directional})
	}
	pluginOf(algorithm)(s).Propagate()
	costs := make([][]wcsp.Cost, s.NumVariables())
	for x := range costs {
		costs[x] = slices.Repeat([]wcsp.Cost{wcsp.Forbidden}, s.Size(x))
		for a := range s.Values(x) {
			costs[x][a] = s.Unary(x, a)
		}
	}
	return costs, s.Err()
}
