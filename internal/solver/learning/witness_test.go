package learning

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/learning/cdcl"
	"github.com/softac-go/softac/internal/testkit/cdcltest"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// complete returns the cheapest values that a model's variables can have under a solution, and their cost.
func complete(p *wcsp.Problem, task solver.Task, solution []int) (cheapest cdcltest.Point, cost wcsp.Cost) {
	o := newOptimiser(task, solvertest.NewHost(p))
	for _, l := range o.fixing(solution) {
		o.AddClause(l)
	}
	o.Pause(o.descent.plain.bound, false)
	for _, l := range o.descent.leaps {
		o.AddClause(l.Not())
	}
	for o.Solve(nil, math.MaxInt64) == cdcl.Solved {
		cheapest = cdcltest.PointOf(o.Solver)
		cost = cheapest.Total(o.model.Costs)
		o.Tighten(o.descent.plain.bound, cost-1)
	}
	return cheapest, cost + o.model.Offset
}

// witness has an optimiser carry a solution along. While that beats the cutoff, no inference may cut it off.
func witness(o *optimiser, p *wcsp.Problem, task solver.Task, solution []int, fail func(string)) {
	point, cost := complete(p, task, solution)
	want, _ := p.Evaluate(solution)
	if want *= model.Sign(p); point == nil || cost > want || cost < want && !o.model.Relaxed {
		fail(fmt.Sprintf("%v costs %d in the model, want %d", solution, cost, want))
	}
	first := len(point)
	o.Audit = func(nogood []cdcl.Lit) {
		for _, d := range o.cores.definitions[len(point)-first:] {
			value := -d.base
			if len(d.members) == 0 && point.Holds(d.flags) {
				value = 1
			}
			for _, v := range d.members {
				value += point.Value(v)
			}
			point = append(point, value)
		}
		if want < o.host.Cutoff() && point.All(nogood) {
			fail(fmt.Sprintf("%v cuts off a solution that costs %d", nogood, want))
		}
	}
}

func TestNoInferenceCutsOffTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := smallProblems().Draw(t, "problem")
		task := drawTask(t, p)
		optimum, solution := wcsptest.Optimum(p)
		if optimum == wcsp.Forbidden {
			return
		}
		turns := drawTurns(t)
		solvertest.Check(t, p, func(host solver.Host) {
			o := newOptimiser(task, host)
			if !o.Stopped() {
				witness(o, p, task, solution, func(fault string) { t.Fatal(fault) })
			}
			turns.take(o)
		})
	})
}

// The witness is the best solution of a longer search, which is the optimum where that is proved.
func TestNoInferenceCutsOffTheBestOfAPublicInstance(t *testing.T) {
	dir := os.Getenv("SOFTAC_INSTANCES")
	index, err := os.Open(filepath.Join(dir, "index.tsv"))
	if dir == "" || err != nil || os.Getenv("SOFTAC_WITNESS") == "" {
		t.Skip("it takes minutes: set SOFTAC_INSTANCES and SOFTAC_WITNESS")
	}
	defer index.Close()
	for lines := bufio.NewScanner(index); lines.Scan(); {
		row := strings.Split(lines.Text(), "\t")
		if len(row) < 5 || row[4] != "-" {
			continue
		}
		t.Run(row[0]+"/"+filepath.Base(row[1]), func(t *testing.T) {
			p, err := format.ReadFile(t.Context(), filepath.Join(dir, row[1]), nil)
			if err != nil {
				t.Skip(err)
			}
			task, first := solver.Task{Model: modeltest.Of(p), Memory: 1 << 28}, solvertest.NewHost(p)
			first.Effort = 5e8
			if work(task, first); !first.Solved() {
				t.Skip("there is no witness")
			}
			second := solvertest.NewHost(p)
			second.Effort, task.Seed = 3e8, 1
			o := newOptimiser(task, second)
			witness(o, p, task, first.Best(), func(fault string) { t.Fatal(fault) })
			if o.run(); second.Bound() > first.Cutoff() {
				t.Errorf("it proved %d, and %d is the cost of a solution", second.Bound(), first.Cutoff())
			}
		})
	}
}
