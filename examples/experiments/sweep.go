package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// What is measured of each solve.
const (
	checks = iota
	nodes
	seconds
	measures
)

// A family is random problems of growing size, and who is to solve them.
type family struct {
	name, title string
	size        string // what from and to count
	from, to    int
	generate    func(seed uint64, size int) (*wcsp.Problem, error)
	algorithms  []string
	// heavyTailed says that a few instances of any size take very long. Each then
	// has an equal share of the budget, and no algorithm is dropped.
	heavyTailed bool
	plots       [measures]string // the names of the files, if any
}

type instance struct {
	*wcsp.Problem
	optimum wcsp.Cost
}

// A point is one algorithm's work on all the instances of one size. If the
// budget ran out, the work left undone counts as 0: the means are lower bounds.
type point struct {
	work             [measures]estimate
	finished, missed int // missed counts the finished solves that lost the optimum
}

func (l *lab) sweep(ctx context.Context, families ...family) error {
	for _, f := range families {
		if err := l.sweepOne(ctx, f); err != nil {
			return err
		}
	}
	return nil
}

// sweepOne drops an algorithm once it runs out of budget. The two variants that
// the thesis's claims are about come back for the largest size.
func (l *lab) sweepOne(ctx context.Context, f family) error {
	rows := [][]string{{
		f.size, "algorithm", "instances", "finished", "missed",
		"checks", "checks_margin", "nodes", "nodes_margin", "seconds", "seconds_margin",
	}}
	curves := [measures][]curve{curvesFor(f.algorithms), curvesFor(f.algorithms), curvesFor(f.algorithms)}
	dropped := map[string]bool{}
	for size := f.from; size <= f.to; size++ {
		instances, err := l.draw(ctx, f, size)
		if err != nil {
			return err
		}
		for i, algorithm := range f.algorithms {
			if returns := size == f.to && (algorithm == tp || algorithm == tpOnOff); dropped[algorithm] && !returns {
				continue
			}
			pt, err := l.measure(ctx, instances, algorithm, f.heavyTailed)
			if err != nil {
				return fmt.Errorf("%s with %d %s: %w", algorithm, size, f.size, err)
			}
			short := pt.finished < l.samples
			dropped[algorithm] = short && !f.heavyTailed
			row := []string{strconv.Itoa(size), algorithm, strconv.Itoa(l.samples), strconv.Itoa(pt.finished), strconv.Itoa(pt.missed)}
			for m, e := range pt.work {
				row = append(row, number(e.mean), number(e.margin))
				curves[m][i].marks = append(curves[m][i].marks, mark{size, e, short})
			}
			rows = append(rows, row)
			fmt.Fprintf(l.log, "%s: %d %s, %s: %d of %d finished\n", f.name, size, f.size, algorithm, pt.finished, l.samples)
		}
	}
	if err := l.writeCSV(f.name, rows); err != nil {
		return err
	}
	return l.plot(f, curves)
}

func (l *lab) plot(f family, curves [measures][]curve) error {
	for m, label := range [measures]string{"constraint checks", "nodes", "seconds"} {
		if f.plots[m] == "" {
			continue
		}
		chart := figure{yLabel: label, logarithmic: true, panels: []panel{{f.title, f.size, curves[m]}}}
		if err := l.create(f.plots[m]+".png", chart.write); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) draw(ctx context.Context, f family, size int) ([]instance, error) {
	var instances []instance
	for seed := range uint64(l.samples) {
		p, err := f.generate(seed, size)
		if err != nil {
			return nil, err
		}
		best, err := optimum(ctx, p)
		if err != nil {
			return nil, err
		}
		instances = append(instances, instance{p, best})
	}
	return instances, nil
}

func (l *lab) measure(ctx context.Context, instances []instance, algorithm string, evenly bool) (point, error) {
	var pt point
	var work [measures][]float64
	for m := range work {
		work[m] = make([]float64, len(instances))
	}
	for i, left := 0, l.budget; i < len(instances) && (evenly || left > 0); i++ {
		if evenly {
			left = l.budget / time.Duration(len(instances))
		}
		o, err := solve(ctx, instances[i].Problem, algorithm, left)
		if err != nil {
			return pt, err
		}
		left -= o.spent
		work[checks][i], work[nodes][i], work[seconds][i] = float64(o.Stats.Checks), float64(o.Stats.Nodes), o.spent.Seconds()
		if !o.finished() {
			continue
		}
		if pt.finished++; o.Cost != instances[i].optimum {
			if pt.missed++; o.Status == search.Optimal {
				return pt, fmt.Errorf("seed %d: both %d and %d were proved optimal", i, o.Cost, instances[i].optimum)
			}
		}
	}
	for m := range work {
		if pt.work[m] = estimateOf(work[m]); pt.finished < len(instances) {
			pt.work[m].margin = 0
		}
	}
	return pt, nil
}
