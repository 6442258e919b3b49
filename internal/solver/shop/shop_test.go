package shop

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/solvertest"
	"github.com/softac-go/softac/wcsp"
)

// drawShop returns one that may have alternatives, lags, releases, breaks and set-up times.
func drawShop(random *rand.Rand, jobs, steps int) (*wcsp.Problem, []wcsp.Task) {
	const machines, horizon = 3, 2000
	p, sometimes := wcsp.New(), func(n int) int { return random.IntN(2) * n }
	ways, lag, release, setup := 1+sometimes(2), 1+sometimes(4), 1+sometimes(9), 1+sometimes(5)
	var all []wcsp.Task
	on := make([][]wcsp.Task, machines)
	for i := range jobs * steps {
		lengths := []int{1 + random.IntN(9), 1 + random.IntN(9), 1 + random.IntN(9)}[:1+random.IntN(ways)]
		whole, tasks := wcsp.Alternatives(p, "", wcsp.NewInt(p, "", random.IntN(release), horizon), lengths...)
		for _, task := range tasks {
			m := random.IntN(machines)
			on[m] = append(on[m], task)
		}
		if i%steps > 0 {
			wcsp.Require(p, "", wcsp.Forbidden, wcsp.LessOrEqual(all[i-1].End().Plus(wcsp.Const(random.IntN(lag)-lag/2)), whole.Start))
		}
		all = append(all, whole)
	}
	for _, tasks := range on {
		if times := random.Perm(97); setup > 1 {
			wcsp.Setups(p, "", wcsp.Forbidden, tasks, func(a, b int) int { return times[(7*a+b)%97] % setup })
		} else {
			wcsp.NoOverlap(p, "", wcsp.Forbidden, append(tasks, wcsp.Task{Start: wcsp.Const(random.IntN(20)), Length: 1 + sometimes(4)}))
		}
	}
	if random.IntN(2) == 0 {
		wcsp.Pay(p, "", 1, wcsp.Makespan(all...))
		return p, all
	}
	finish := wcsp.Task{Start: wcsp.NewInt(p, "", 0, horizon)}
	for _, task := range all {
		wcsp.Require(p, "", wcsp.Forbidden, task.Before(finish))
	}
	wcsp.Pay(p, "", 1, finish.Start)
	return p, all
}

// A checkingHost takes every schedule, and holds its cost to the makespan.
type checkingHost struct {
	*solvertest.Host
	t      *rapid.T
	model  *model.Model
	search *search
	offers int
}

func (h *checkingHost) Offer(assignment []int) bool {
	h.offers++
	if cost := h.model.Total(assignment); cost != h.search.makespan {
		h.t.Fatalf("%v costs %d, but has the makespan %d", assignment, cost, h.search.makespan)
	}
	return false
}

func TestEveryMoveLeavesASchedule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		p, _ := drawShop(random, 3+random.IntN(3), 2+random.IntN(4))
		m := modeltest.Of(p)
		if random.IntN(2) == 0 {
			m = presolve.Run(m, presolve.Optimum, func(int) bool { return true }).Model
		}
		sh := read(m, nil)
		if sh == nil || sh.hasOtherRules {
			t.Fatalf("it is read as %+v", sh)
		}
		host := &checkingHost{Host: solvertest.NewHost(p), t: t, model: m}
		s := newSearch(host, solver.Task{Model: m}, sh)
		host.search = s
		s.adopt(nil)
		for s.moves = 1; s.moves <= 100; s.moves++ {
			s.step()
			if s.offer(); host.offers != int(s.moves) {
				t.Fatalf("the model forbids %+v", s.nodes)
			}
		}
	})
}

// hidden returns a job shop with no idle time in its shortest schedule, which is so long.
func hidden(machines, length int) (p *wcsp.Problem, first []wcsp.Task) {
	p = wcsp.New()
	random, on := rand.New(rand.NewPCG(1, 2)), make([][]wcsp.Task, machines)
	last := make([]wcsp.Task, machines)
	for now := 0; now < length; now += 6 {
		span := min(length-now, 6)
		for job, m := range random.Perm(machines) {
			cut := 1 + random.IntN(span-1)
			for _, part := range []int{cut, span - cut} {
				task := wcsp.Task{Start: wcsp.NewInt(p, "", 0, machines*length), Length: part}
				wcsp.Require(p, "", wcsp.Forbidden, last[job].Before(task))
				last[job], on[m] = task, append(on[m], task)
			}
		}
	}
	for _, tasks := range on {
		wcsp.NoOverlap(p, "", wcsp.Forbidden, tasks)
	}
	wcsp.Pay(p, "", 1, wcsp.Makespan(last...))
	return p, on[0]
}

func solve(p *wcsp.Problem) *solvertest.Host {
	host := solvertest.NewHost(p)
	host.Effort = 1 << 26
	New(solver.Task{Model: modeltest.Of(p)}).Work(host)
	return host
}

func TestItFindsAHiddenScheduleWhateverElseIsPaidFor(t *testing.T) {
	p, tasks := hidden(6, 36)
	if got := solve(p).Cutoff(); got != 36 {
		t.Errorf("the makespan is %d, want 36", got)
	}
	wcsp.Pay(p, "", 100, wcsp.HowMany(wcsp.NewVar(p, "", false, true).OneOf(true)))
	wcsp.Within(p, "", tasks[5].End(), 0, 17, 0, 1)
	if got := solve(p).Cutoff(); got > 37 {
		t.Errorf("with other rules it costs %d, want at most 37", got)
	}
}

func TestItDeclinesWhatIsNoShop(t *testing.T) {
	for name, spoil := range map[string]func(*wcsp.Problem, []wcsp.Task){
		"a resource for several": func(p *wcsp.Problem, tasks []wcsp.Task) {
			wcsp.Cumulative(p, "", wcsp.Forbidden, tasks[:3], []int{1, 1, 1}, 2)
		},
		"two machines at once": func(p *wcsp.Problem, tasks []wcsp.Task) { wcsp.NoOverlap(p, "", wcsp.Forbidden, tasks[:2]) },
		"a cycle": func(p *wcsp.Problem, tasks []wcsp.Task) {
			wcsp.Require(p, "", wcsp.Forbidden, tasks[1].Before(tasks[0]))
		},
		"a makespan that pays": func(p *wcsp.Problem, _ []wcsp.Task) { p.SetMaximize(true) },
	} {
		p, tasks := hidden(3, 12)
		if spoil(p, tasks); New(solver.Task{Model: modeltest.Of(p)}) != nil {
			t.Errorf("it takes a model with %s", name)
		}
	}
}
