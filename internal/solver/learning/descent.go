package learning

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/wcsp"
)

// A descent searches for a solution that beats the cutoff, near the best one.
type descent struct {
	o       *optimiser
	ceiling int64 // above the cost of every solution
	// The costs must beat the cutoff, both as the model has them and as the cores do.
	plain, restated objective
	version         int // of the cores that restated has
	// leaps[k] asks for 4^(k+1) less than that. While solutions come easily the search assumes
	// ever greater ones, so as not to creep down a wide range.
	leaps []cdcl.Lit
	easy  int // the solutions in a row that came easily
	turns int
}

// An objective is a bound on some terms, which the offset makes a cost.
type objective struct {
	bound  cdcl.Bound
	offset int64
}

// easyConflicts is the most that a solution may take to count as easy.
const easyConflicts = 50

func leap(k int) int64 { return 4 << (2 * k) }

func (d *descent) init(o *optimiser) {
	least, most := o.Extremes(o.model.Costs)
	d.o, d.ceiling, o.bound = o, o.model.Offset+most+1, o.model.Offset+least-1
	if o.model.Relaxed {
		d.ceiling = wcsp.MaxTotal + 1
	}
	terms := slices.Clone(o.model.Costs)
	for k := 0; leap(k) < (most-least)/4; k++ {
		l := cdcl.Lit{Var: o.NewVar(1, cdcl.Final), Bound: 1}
		d.leaps, terms = append(d.leaps, l), append(terms, cdcl.Term{Var: l.Var, Factor: leap(k)})
	}
	d.plain = objective{o.AddBound(terms), o.model.Offset}
	d.restated.bound = o.AddBound(nil)
	d.relax()
}

// relax lets solutions cost anything that what is already learnt allows.
func (d *descent) relax() {
	d.o.Pause(d.plain.bound, true)
	d.o.Pause(d.restated.bound, true)
}

// enforce has solutions beat the cutoff.
func (d *descent) enforce() {
	o := d.o
	if c := &o.cores; d.version != c.version {
		o.Remove(d.restated.bound)
		d.restated, d.version = objective{o.AddBound(c.terms()), c.offset}, c.version
	}
	for _, goal := range []objective{d.plain, d.restated} {
		if goal == d.plain || d.version > 0 {
			o.Tighten(goal.bound, o.cutoff()-1-goal.offset)
			o.Pause(goal.bound, false)
		}
	}
}

func (d *descent) work(until int64) bool {
	d.turns++
	d.descend(until)
	return true
}

func (d *descent) descend(until int64) {
	o := d.o
	for o.Effort < until && o.alive() {
		o.follow(true)
		// One turn in four roams, in case the best solution is a poor guide.
		o.Guided = o.host.Solved() && d.turns%4 != 0 || o.centre.values != nil && d.turns == 1
		if d.turns%2 == 1 && o.Guided {
			o.hope()
		}
		d.enforce()
		k := min(d.easy/2, len(d.leaps)) - 1
		for k >= 0 && float64(leap(k)) > o.gap()/2 {
			k--
		}
		conflicts := o.Conflicts
		switch outcome := o.search(d.leaps[max(k, 0):k+1], until); {
		case outcome == cdcl.Solved && o.Conflicts-conflicts <= easyConflicts:
			d.easy = min(d.easy+1, 2*k+4)
		case outcome == cdcl.Failed && k >= 0:
			o.prove(o.cutoff() - leap(k))
			d.easy = 2 * k
		default:
			d.easy = max(0, k)
		}
	}
}
