package engine

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/presolve"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

// A choice is the size of a presolved model, and the ranks of the solvers that take it.
type choice struct {
	variables, constraints int
	ranks                  [32]rank
}

func choose(p *wcsp.Problem) choice {
	m := presolve.Run(modeltest.Of(p), presolve.Optimum, func(int) bool { return true }).Model
	c := choice{variables: len(m.Sizes), constraints: len(m.Constraints)}
	for i, r := range policy {
		c.ranks[i] = r.rank(m.Features(nil))
		if r.onModel == nil {
			continue
		}
		if made := r.onModel(solver.Task{Model: m, Techniques: ^solver.Technique(0), Memory: 1 << 28}); made == nil {
			c.ranks[i] = rank{}
		} else if made.LongShot {
			c.ranks[i] = outsider
		}
	}
	return c
}

func TestPaddingChangesNeitherTheModelsSizeNorTheSolvers(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(problems.Paddings)) {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			seed := problems.Seeds().Draw(t, "seed")
			sample := problems.Large(seed)
			padded := problems.Paddings[name](sample.Problem, rand.New(rand.NewPCG(seed, 1)))
			if padded.Err() != nil { // its costs are too large to repeat
				return
			}
			if plain, got := choose(sample.Problem), choose(padded); got != plain {
				t.Fatalf("%#v gives %v, and padded %v", sample, plain, got)
			}
		}))
	}
}

func TestTheRankOfTheRelaxationFollowsTheConstraints(t *testing.T) {
	for want, f := range map[rank]model.Features{
		specialist: {HardClauses: 200, Covering: true},
		favourite:  {Linear: 100, Logic: 100},
		outsider:   {HardClauses: 200},
		remote:     {SoftTuples: 90},
		{}:         {SoftTuples: 160_000},
	} {
		if got := relaxationRank(&f); got != want {
			t.Errorf("%+v has the rank %v, want %v", f, got, want)
		}
	}
}

// A probe is a solver that only spends, and records how it started.
type probe struct {
	started bool
	at      int64 // the effort of all solvers by then
	granted int64
}

// runProbes runs rows whose solvers each spend so much, beside a lead that has no end in sight.
func runProbes(t *testing.T, table []row, memory, each, all int64) []probe {
	p, err := gen.Uniform(1, 60, 5, 1, 9)
	if err != nil {
		t.Fatal(err)
	}
	r, probes := newRun(t), make([]probe, len(table))
	var total int64
	for i := range table {
		table[i].technique = solver.Learning
		table[i].onModel = func(task solver.Task) *solver.Solver {
			probes[i] = probe{true, total, task.Memory}
			return &solver.Solver{Work: func(host solver.Host) {
				for spent := int64(0); spent < each && host.Spend(1<<20); {
					spent += 1 << 20
				}
			}}
		}
	}
	settings := Settings{Workers: 1, Memory: memory}
	settings.Choose(propagate.NC, solver.Learning, 0)
	settings.pace = func(now int64) {
		if total = now; total > all || !slices.ContainsFunc(probes, func(p probe) bool { return !p.started }) {
			r.Stop()
		}
	}
	solveWith(table, r, p, settings)
	return probes
}

func needing(effort, bytes int64) func(*model.Features) needs {
	return func(*model.Features) needs { return needs{effort, bytes} }
}

var heavy = always(rank{1 << 10, 1 << 10, 0})

func TestASolverStartsOnceTheSearchHasSpentAsMuchAsItsSetUp(t *testing.T) {
	const setUp = 1 << 32
	probes := runProbes(t, []row{{rank: heavy, needs: needing(setUp, 0), role: constructs}, {rank: heavy, needs: needing(setUp, 0)}}, 1<<30, 1<<40, 4*setUp)
	if probes[0].at > grace || probes[1].at < setUp-grace || probes[1].at > 2*setUp {
		t.Errorf("construction and the other solver started as %+v", probes)
	}
}

func TestTheLedgerGrantsNoMoreThanTheBudget(t *testing.T) {
	const budget, each = 1000, 1 << 28
	half := row{rank: heavy, memory: 0.5, needs: needing(0, 200)}
	probes := runProbes(t, []row{half, half, half}, budget, each, 8*each)
	if sum := probes[0].granted + probes[1].granted + budget*leadMemory; sum != budget {
		t.Errorf("the lead and the first two solvers have %d bytes", sum)
	}
	if !probes[2].started || probes[2].at < each {
		t.Errorf("the third started as %+v, want it to wait for the memory of another", probes[2])
	}
}

func TestConstructionAndACompleteSolverStartWithNoMemory(t *testing.T) {
	large := needing(0, 1<<40)
	probes := runProbes(t, []row{
		{rank: heavy, needs: large, role: constructs}, {rank: always(favourite), memory: 1, needs: large, role: proves}, {rank: heavy, memory: 1, needs: large},
	}, 1, 1<<40, 1<<30)
	if !probes[0].started || !probes[1].started || probes[2].started {
		t.Errorf("they started as %+v", probes)
	}
}
