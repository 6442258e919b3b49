package search_test

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// A trial is a problem with its optimum, and the source of the choices made in solving it.
type trial struct {
	*rand.Rand
	t       *rapid.T
	p       *wcsp.Problem
	optimum wcsp.Cost
	// easy says that any options soon prove it, and tame that FDAC by conflicts does.
	easy, tame bool
	suits      search.Technique // that which it was drawn for, if any
}

// drawTrial takes the optimum of a small problem from brute force. The others are large
// enough for the solvers to take turns and for workers to start. They have it from a
// search that the small ones vouch for, and that any better solution would show wrong.
func drawTrial(t *rapid.T) *trial {
	c := &trial{Rand: rand.New(rand.NewPCG(problems.Seeds().Draw(t, "choices"), 0)), t: t}
	switch kind := c.IntN(10); {
	case kind < 2:
		c.p = anyProblem().Draw(t, "problem")
		c.optimum, _ = wcsptest.Optimum(c.p)
	case kind < 5:
		s := rapid.Map(problems.Seeds(), problems.Small).Draw(t, "problem")
		c.p, c.optimum, c.suits = s.Problem, s.Optimum(), search.Technique(s.Suits)
	case kind < 8:
		s := rapid.Map(problems.Seeds(), problems.Large).Draw(t, "problem")
		c.p, c.suits = s.Problem, search.Technique(s.Suits)
		c.trust(&search.Options{Workers: 1, TimeLimit: time.Second})
	case kind == 8:
		c.p = wcsptest.Problems(wcsptest.Shape{Variables: 16, Terms: 28, Arity: 6, Named: true}).Draw(t, "problem")
		c.trust(&search.Options{Workers: 1, TimeLimit: time.Second})
	default:
		c.p, c.tame = problems.Problems(20+c.IntN(40)).Draw(t, "problem"), true
		if c.oneIn(3) {
			c.p = uniform(t, c.Uint64(), 5, 0.6, 2+c.IntN(5), 14)
		}
		c.trust(&search.Options{Workers: 1, Propagator: propagate.EDAC})
	}
	sizes := make([]int, c.p.NumVariables())
	for x := range sizes {
		sizes[x] = c.p.Size(x)
	}
	_, c.easy = tuple.Count(sizes, 1<<18)
	return c
}

func (c *trial) oneIn(n int) bool { return c.IntN(n) == 0 }

func (c *trial) trust(o *search.Options) {
	res, err := search.Solve(context.Background(), c.p, o)
	if err != nil {
		c.t.Fatal(err)
	}
	if c.optimum = res.Cost; res.Reason != search.Completed {
		c.t.Skip("the problem is too hard")
	}
}

// isWide reports whether the problem has ranges that only clause learning takes.
func (c *trial) isWide() bool { return modeltest.Of(c.p).Features(nil).Untabled > 1<<18 }

// rewritten returns the problem as it is read back from a file, if the format can hold it.
func (c *trial) rewritten(as format.Format) *wcsp.Problem {
	var file bytes.Buffer
	err := format.Write(&file, c.p, as)
	if errors.Is(err, format.ErrUnwritable) {
		return c.p
	}
	p, readErr := format.Read(context.Background(), &file, &format.Options{Format: as})
	if err := errors.Join(err, readErr); err != nil {
		c.t.Fatal(err)
	}
	c.t.Logf("read back from %s", as)
	return p
}

// options draws some that set no limit and no cutoff. Half leave the proof to one or two
// techniques, beside a tree search that is too weak to get there first.
func (c *trial) options() search.Options {
	o := anyOptions(c.t, c.p)
	o.Workers = []int{1, 1, 1, 2, 2, 3, 4, 1 + c.IntN(16)}[c.IntN(8)]
	o.Memory = []int64{0, 0, 0, 1 << c.IntN(24)}[c.IntN(4)]
	if all := eachTechnique(); c.oneIn(2) {
		o.Propagator, o.ChooseVar, o.ChooseValue = propagate.None, nil, nil
		first := c.suits
		if first == 0 || c.oneIn(3) {
			first = all[c.IntN(len(all))]
		}
		o.With, o.Without = first|all[c.IntN(len(all))], 0
	}
	if c.tame && !c.easy {
		o.VarOrder, o.ChooseVar = search.ByConflicts, nil
		if o.Propagator != nil {
			o.Propagator = propagate.FDAC
		}
	}
	if c.isWide() {
		o.With, o.Without, o.ChooseVar, o.ChooseValue, o.Memory = o.With|search.Learning, o.Without&^search.Learning, nil, nil, 0
	}
	if !c.easy && !c.tame {
		o.TimeLimit = 50 * time.Millisecond
	}
	return *o
}

// interrupt has a search stop at some moment, and keep its last checkpoint.
func (c *trial) interrupt(o *search.Options, cancel func(), last **search.Checkpoint) {
	moment, keep := 1<<c.IntN(12), keepLast(c.t, last)
	tick := func(steps int) search.Action {
		if moment -= steps; moment <= 0 {
			cancel()
		}
		return search.Continue
	}
	switch o.Hooks.Checkpoint = keep; c.IntN(5) {
	case 0:
		o.NodeLimit = int64(moment)
	case 1:
		time.AfterFunc(time.Duration(moment)*10*time.Microsecond, cancel)
	case 2:
		o.Hooks.Decision = func(search.Decision) search.Action { return tick(1) }
	case 3:
		o.Hooks.Bound = func(wcsp.Cost) search.Action { return tick(256) }
	default: // as if the process died after a checkpoint in the middle of the search
		o.CheckpointEvery = time.Nanosecond
		o.Hooks.Checkpoint = func(checkpoint *search.Checkpoint) search.Action {
			if moment > 0 {
				keep(checkpoint)
			}
			return tick(64)
		}
	}
}

// TestWholeSolver solves a random problem, perhaps read back from a file, under random
// options and workers. It stops the search at random moments, and goes on from the
// checkpoint under the same options or others. The command internal/cmd/soak runs it for
// long, and with the thresholds shrunk.
func TestWholeSolver(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rapid.Check(t, func(t *rapid.T) {
		c := drawTrial(t)
		p, o := c.p, c.options()
		if c.oneIn(4) && !c.isWide() {
			p = c.rewritten([]format.Format{format.WCSP, format.CFN}[c.IntN(2)])
		}
		var cutoff *wcsp.Cost
		if c.optimum != wcsp.Forbidden && c.oneIn(2) { // only the optima pass it, and pruning is at its keenest from the start
			cutoff = new(wcsp.Cost)
			*cutoff = c.optimum + model.Sign(p)
		}
		var last *search.Checkpoint
		for stops := c.IntN(4) * c.IntN(4); ; stops-- {
			leg := o
			leg.Cutoff, leg.Resume = cutoff, last
			ctx, cancel := context.WithCancel(context.Background())
			if stops > 0 {
				c.interrupt(&leg, cancel, &last)
			}
			t.Logf("workers %d, memory %d, with %v, without %v, %d stops to come", o.Workers, o.Memory, o.With, o.Without, stops)
			runtime.GOMAXPROCS(o.Workers) // as on a machine that has so many cores
			res, err := search.Solve(ctx, p, &leg)
			if cancel(); err != nil {
				t.Fatal(err)
			}
			checkAgainst(t, c.p, c.optimum, res)
			if res.Reason == search.Completed || stops == 0 && res.Reason == search.TimeLimit {
				return
			}
			if stops == 0 {
				t.Fatalf("%+v: want a proof", res)
			}
			if c.oneIn(2) {
				o = c.options()
			}
		}
	})
}
