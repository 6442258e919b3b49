package lns

import (
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/solver"
)

const (
	// A descent ends after it has freed each variable this often in vain, and tried
	// at least so many neighbourhoods.
	coverings, leastTries = 4, 8
	// firstSize is that of each arm.
	firstSize = 8
)

// A Worker is a solver of sub-models.
type Worker struct {
	// Work solves the task's model until it has a proof, or its host stops it.
	Work func(solver.Task, solver.Host)
	// Effort is what it gets for one sub-model.
	Effort int64
	// Sideways says that it is as quick to find a solution of the centre's cost as a better one.
	Sideways bool
}

// A descent is the solver's search. It goes down in turn from the best solution, from
// another of the pool, and from a shaken copy.
type descent struct {
	*Search
	task   solver.Task
	cutter *model.Cutter

	current []int // a solution, which the descent owns
	cost    model.Cost
	spent   int64
	stopped bool
	found   int
}

// Solve searches the neighbourhoods of the host's solutions, of which there must be one,
// until it is stopped.
func Solve(task solver.Task, host solver.Host, workers ...Worker) {
	d := newDescent(task, host, workers)
	if d == nil {
		return
	}
	for round := 0; d.spend(0); round++ {
		if d.begin(round) {
			d.descend()
		}
	}
	host.Note(solver.Neighbourhoods, "found "+solver.Counted(d.found, "better solution")+" in neighbourhoods")
}

func newDescent(task solver.Task, host solver.Host, workers []Worker) *descent {
	d := &descent{Search: NewSearch(task.Model, host, rand.New(rand.NewPCG(task.Seed, 2))), task: task}
	if d.Search == nil || len(workers) == 0 || !halt.Run(host.Over, func(watch *halt.Watch) { d.cutter = model.NewCutter(task.Model, watch) }) {
		return nil
	}
	selectors := []Selector{Connected, AroundCost, Differing}
	if task.Model.Features(nil).HasNamed() {
		selectors = append(selectors, WholeScopes, Scattered)
	}
	selectors = append(selectors, structural(task.Model)...)
	for _, w := range workers {
		d.Add(func() Outcome { return d.visit(w) }, firstSize, selectors...)
	}
	return d
}

// spend passes on some effort and the region's. It returns false if the solver must stop.
func (d *descent) spend(effort int) bool {
	effort += d.Effort
	d.Effort = 0
	d.spent += int64(effort)
	d.stopped = d.stopped || !d.host.Spend(effort)
	return !d.stopped
}

// begin picks the assignment to descend from, and reports whether that is a solution.
func (d *descent) begin(round int) bool {
	start := d.host.Best()
	if pool := d.host.Pool(); round%2 == 1 && len(pool) > 0 {
		start = pool[d.random.IntN(len(pool))]
	}
	d.current = slices.Clone(start)
	for x, a := range d.current {
		if a < 0 { // a reduced problem has lost the value
			d.current[x] = d.random.IntN(d.model.Sizes[x])
		}
	}
	if round%4 >= 2 {
		d.Choose(Connected, 1+len(d.decisions)>>d.random.IntN(4), d.current)
		for _, x := range d.Free {
			d.current[x] = d.random.IntN(d.model.Sizes[x])
		}
	}
	d.cost = d.model.Total(d.current)
	d.Effort += 1000 + 10*int(d.model.Features(nil).Positions)
	return d.cost != model.Forbidden
}

// descend tries neighbourhoods until they stop paying, or another solver finds a better solution.
func (d *descent) descend() {
	n, cutoff := len(d.current), d.host.Cutoff()
	for freed, tries := 0, 0; (freed < coverings*n || tries < leastTries) && d.spend(100) && d.host.Cutoff() >= min(cutoff, d.cost); {
		if !d.Visit(d.current) {
			freed, tries = freed+len(d.Free)+n/64, tries+1
			continue
		}
		freed, tries = 0, 0
		if d.cost < d.host.Cutoff() {
			d.offer()
		}
	}
	if !d.stopped { // it is only for the pool: each better solution has been offered
		d.offer()
	}
}

func (d *descent) offer() {
	if d.host.Offer(d.current) {
		d.found++
	}
	d.Effort += 10 * int(d.model.Features(nil).Positions)
}

// visit has a worker solve the sub-model of the region, and moves to its solution.
func (d *descent) visit(w Worker) Outcome {
	spent := d.spent
	part := d.cutter.Cut(d.Free, d.current, d.spend)
	if part == nil {
		return Outcome{}
	}
	centre := tuple.Gather(nil, d.current, part.Variables)
	before := part.Cost(centre)
	presolved := presolve.Run(part.Model, presolve.Optimum, d.spend)
	if presolved == nil {
		return Outcome{}
	}
	h := newPartHost(d, part, presolved, centre, w)
	if len(presolved.Model.Sizes) > 0 {
		task := d.task
		task.Model, task.Memos, task.Seed = presolved.Model, nil, d.random.Uint64()
		w.Work(task, h)
	} else {
		h.Prove(model.Forbidden)
	}
	for y, a := range presolved.Lift(h.best) {
		d.current[part.Variables[y]] = a
	}
	d.cost += h.cost - before
	outcome := Outcome{Improved: h.cost < before, Size: TooLarge, Effort: d.spent - spent}
	if h.proved {
		outcome.Size = TooSmall
	}
	return outcome
}
