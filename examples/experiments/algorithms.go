package main

import (
	"context"
	"math"
	"time"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// The algorithms, by the names that they have in the results.
const (
	edac        = "EDAC"
	vac         = "VAC"
	tp          = "TP"
	tpOnOff     = "TP+OnOff"
	printedTP   = "printed TP"
	edacVAC     = "EDAC+VAC"
	edacXAC     = "EDAC+xAC"
	plain       = "BnB"
	ac          = "W-AC*2001"
	vanilla     = "xAC"
	directional = "directional xAC"
	onOff       = "OnOff"
	rp          = "RP"
	star        = "xAC*"
)

func pluginOf(algorithm string) propagate.Plugin {
	type xac = propagate.XACOptions
	return map[string]propagate.Plugin{
		plain:       propagate.None,
		ac:          propagate.AC,
		edac:        propagate.EDAC,
		vac:         propagate.VAC(propagate.VACOptions{}),
		edacVAC:     propagate.Chain(propagate.EDAC, propagate.VAC(propagate.VACOptions{RootOnly: true})),
		edacXAC:     propagate.Chain(propagate.EDAC, propagate.XAC(xac{})),
		vanilla:     propagate.XAC(xac{}),
		tp:          propagate.XAC(xac{TreePruning: true}),
		onOff:       propagate.XAC(xac{OnOff: true}),
		tpOnOff:     propagate.XAC(xac{TreePruning: true, OnOff: true}),
		rp:          propagate.XAC(xac{RadicalPruning: true}),
		star:        propagate.XAC(xac{TreePruning: true, OnOff: true, RadicalPruning: true}),
		printedTP:   propagate.XAC(xac{ConvergencePruning: true}),
		directional: propagate.XAC(xac{Directional: true}),
	}[algorithm]
}

// An outcome is one algorithm's work on one instance.
type outcome struct {
	search.Result
	spent time.Duration
}

func (o outcome) finished() bool { return o.Reason == search.Completed }

// solve runs the thesis's search, depth first with the variables in their own
// order, for about so much processor time at most.
func solve(ctx context.Context, p *wcsp.Problem, algorithm string, limit time.Duration) (outcome, error) {
	opts := search.Options{
		Propagator: pluginOf(algorithm), VarOrder: search.ByIndex, ValueOrder: search.CheapestFirst,
		SplitAbove: math.MaxInt, Workers: 1,
	}
	if algorithm == plain {
		opts.ValueOrder = search.RandomValue
	}
	started := processorTime()
	opts.Hooks.Progress = func(search.Result) search.Action {
		if processorTime()-started >= limit {
			return search.Stop
		}
		return search.Continue
	}
	res, err := search.Solve(ctx, p, &opts)
	if err == nil {
		err = ctx.Err()
	}
	return outcome{res, processorTime() - started}, err
}

// optimum solves a problem with the library's own defaults.
func optimum(ctx context.Context, p *wcsp.Problem) (wcsp.Cost, error) {
	res, err := search.Solve(ctx, p, &search.Options{Workers: 1})
	if err == nil {
		err = ctx.Err()
	}
	return res.Cost, err
}
