package main

import (
	"context"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// The parameters of sections 5.2, 5.3 and 6.3.3.
const (
	values      = 5
	density     = 0.5
	tightness   = 0.5
	greatest    = 10
	squareOrder = 5
)

func maxCSP(seed uint64, n int) (*wcsp.Problem, error) {
	return gen.MaxCSP(seed, n, values, density, tightness)
}

func uniformCOP(seed uint64, n int) (*wcsp.Problem, error) {
	return gen.Uniform(seed, n, values, density, greatest)
}

// compared returns the thesis's contenders, and the hybrids that it proposes.
func compared() []string { return []string{tp, tpOnOff, printedTP, vac, edac, edacVAC, edacXAC} }

func (l *lab) maxCSPs(ctx context.Context) error {
	return l.sweep(ctx, family{
		name: "maxcsp", title: "MaxCSPs", size: "variables", from: 10, to: 19, generate: maxCSP, algorithms: compared(),
		plots: [measures]string{"figure-5.1", "figure-5.2", "maxcsp-seconds"},
	})
}

func (l *lab) uniformCOPs(ctx context.Context) error {
	return l.sweep(ctx, family{
		name: "uicop", title: "Uniform integer COPs", size: "variables", from: 10, to: 19, generate: uniformCOP, algorithms: compared(),
		plots: [measures]string{"figure-5.3", "figure-5.4", "uicop-seconds"},
	})
}

// variants compares every algorithm, at sizes where all of them finish.
func (l *lab) variants(ctx context.Context) error {
	all := []string{plain, vanilla, tp, onOff, tpOnOff, directional, rp, star, printedTP, ac, edac, vac, edacVAC, edacXAC}
	return l.sweep(ctx,
		family{name: "variants-maxcsp", size: "variables", from: 10, to: 10, generate: maxCSP, algorithms: all},
		family{name: "variants-uicop", size: "variables", from: 8, to: 8, generate: uniformCOP, algorithms: all},
	)
}

func (l *lab) quasigroups(ctx context.Context) error {
	in := func(name string, form func(gen.Square, wcsp.Cost) (*wcsp.Problem, error)) family {
		return family{
			name: name, title: "Quasigroups of order 5", size: "holes", from: 5, to: 20, heavyTailed: true,
			algorithms: []string{tp, tpOnOff, vac, edac, plain},
			generate: func(seed uint64, holes int) (*wcsp.Problem, error) {
				square, err := gen.Quasigroup(seed, squareOrder, holes)
				if err != nil {
					return nil, err
				}
				return form(square, 1)
			},
		}
	}
	natural := in("quasigroups", gen.Square.Natural)
	natural.plots = [measures]string{"figure-6.2", "figure-6.3", "quasigroups-seconds"}
	return l.sweep(ctx, natural, in("quasigroups-preprocessed", gen.Square.Preprocessed))
}
