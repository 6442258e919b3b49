package wcsp_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// A workshop is some tasks of every sort, on the first variables of a problem.
type workshop struct {
	*wcsp.Problem
	tasks []wcsp.Task
	own   int // the variables
}

func drawWorkshop(random *rand.Rand, longest int) workshop {
	w := workshop{Problem: wcsp.New()}
	for range 2 + random.IntN(2) {
		t := wcsp.Task{Start: wcsp.NewInt(w.Problem, "", 0, 3).Times(1 + longest/8), Length: random.IntN(3)}
		switch random.IntN(5) {
		case 0:
			t.Start = wcsp.Const(random.IntN(4))
		case 1:
			t.Extra = wcsp.NewInt(w.Problem, "", 1, longest)
		case 2:
			t, _ = wcsp.Alternatives(w.Problem, "", t.Start, 2, 0, longest)
		case 3:
			t.Extra = wcsp.Const(1)
		}
		if random.IntN(3) == 0 {
			t.If = wcsp.NewVar(w.Problem, "", false, true).OneOf(true)
		}
		w.tasks = append(w.tasks, t)
	}
	w.own = w.NumVariables()
	return w
}

// lack returns the set-up time that is lacking, and the time for which tasks overlap.
func (w workshop) lack(assignment []int, time func(a, b int) int) (setups, overlap wcsp.Cost) {
	start, end := func(i int) int { return w.tasks[i].Start.In(assignment) }, func(i int) int { return w.tasks[i].End().In(assignment) }
	var order []int
	busy := map[int]bool{}
	for i, t := range w.tasks {
		if t.If.In(assignment) && end(i) > start(i) {
			order = append(order, i)
			for now := start(i); now < end(i); now++ {
				overlap, busy[now] = overlap+wcsp.If(busy[now], 1), true
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(start(a), start(b)) })
	for k := 1; k < len(order); k++ {
		setups += wcsp.Cost(max(0, end(order[k-1])+time(order[k-1], order[k])-start(order[k])))
	}
	return setups, overlap
}

func TestRulesOnTasksCostWhatTheySay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		w, times := drawWorkshop(random, []int{3, 25, 100}[random.IntN(3)]), random.Perm(9)
		time := func(a, b int) int { return times[3*a+b] / 2 }
		wcsp.NoOverlap(w.Problem, "overlap", 1, w.tasks)
		wcsp.Setups(w.Problem, "setups", wcsp.Forbidden, w.tasks, time)
		wcsp.Pay(w.Problem, "makespan", 1, wcsp.Makespan(w.tasks...))
		wcsp.Require(w.Problem, "order", 1, w.tasks[0].Before(w.tasks[1]))
		for range 50 {
			assignment := make([]int, w.own)
			for x := range assignment {
				assignment[x] = random.IntN(w.Size(x))
			}
			assignment = w.Complete(assignment)
			setups, overlap := w.lack(assignment, time)
			makespan, first, second := 0, w.tasks[0], w.tasks[1]
			for _, task := range w.tasks {
				if task.If.In(assignment) {
					makespan = max(makespan, task.Start.In(assignment)+task.Length+task.Extra.In(assignment))
				}
			}
			isLate := first.If.In(assignment) && second.If.In(assignment) && first.End().In(assignment) > second.Start.In(assignment)
			want := slices.DeleteFunc([]wcsp.Charge{
				{Name: "overlap", Cost: overlap}, {Name: "setups", Cost: wcsp.If(setups > 0, wcsp.Forbidden)},
				{Name: "makespan", Cost: wcsp.Cost(makespan)}, {Name: "order", Cost: wcsp.If(isLate, 1)},
			}, func(c wcsp.Charge) bool { return c.Cost == 0 })
			if got, err := w.Breakdown(assignment); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%v is charged %v (%v), want %v", assignment, got, err, want)
			}
		}
	})
}

func TestAShortTaskMaySaveALongSetUp(t *testing.T) {
	p := wcsp.New()
	var tasks []wcsp.Task
	for range 3 {
		tasks = append(tasks, wcsp.Task{Start: wcsp.NewInt(p, "", 0, 10000), Length: 2})
	}
	wcsp.Setups(p, "", wcsp.Forbidden, tasks, func(a, b int) int { return int(wcsp.If(b != a+1, 100)) })
	wcsp.Pay(p, "", 1, wcsp.Makespan(tasks...))
	if res, err := search.Solve(t.Context(), p, &search.Options{Without: search.LocalSearch}); err != nil || res.Status != search.Optimal || res.Cost != 6 {
		t.Errorf("got %v at %d (%v), want the optimum 6", res.Status, res.Cost, err)
	}
}

func TestIntsCompare(t *testing.T) {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "", 0, 2), wcsp.NewInt(p, "", 1, 1)
	for a := range 3 {
		in := []int{a, 0}
		if wcsp.Equal(x, y).In(in) != (a == 1) || wcsp.Less(x, y).In(in) != (a < 1) || wcsp.LessOrEqual(x, y).In(in) != (a <= 1) {
			t.Errorf("%d compares wrongly with 1", a)
		}
	}
}

func TestMistakesInTasksAreNamed(t *testing.T) {
	two := []wcsp.Task{{Length: 1}, {Length: 1}}
	for want, build := range map[string]func(*wcsp.Problem){
		"extra length from -1 to 3": func(p *wcsp.Problem) { wcsp.NoOverlap(p, "rule", 1, []wcsp.Task{{Extra: wcsp.NewInt(p, "", -1, 3)}}) },
		"want one or more":          func(p *wcsp.Problem) { wcsp.Alternatives(p, "rule", wcsp.Int{}) },
		"lengths [2 -1]":            func(p *wcsp.Problem) { wcsp.Alternatives(p, "rule", wcsp.Int{}, 2, -1) },
		"set-up time is negative":   func(p *wcsp.Problem) { wcsp.Setups(p, "rule", 1, two, func(int, int) int { return -1 }) },
		"function is nil":           func(p *wcsp.Problem) { wcsp.Setups(p, "rule", 1, two, nil) },
	} {
		p := wcsp.New()
		build(p)
		if err := p.Err(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), `"rule"`) {
			t.Errorf("got %v, want an error in the rule with %q", err, want)
		}
	}
}
