package moves

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/delta"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/testkit/modeltest"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func generator(p *wcsp.Problem, seed uint64) (*Generator, *model.Model) {
	m := modeltest.Of(p)
	s := delta.New(m, m.Definitions(nil).All(), nil, nil)
	if len(s.Decisions) == 0 {
		return nil, m
	}
	return New(s, m, seed, nil), m
}

// timetable has events with periods and rooms of their own choice, of which groups may not clash. Event
// i can have period i%periods and room i/periods, and that is a solution.
func timetable(seed uint64) (p *wcsp.Problem, solution []int) {
	const events, periods, rooms = 24, 8, 4
	p, random := wcsp.New(), rand.New(rand.NewPCG(seed, 1))
	var slots []wcsp.Var[[2]int]
	var when []wcsp.Var[int]
	for i := range events {
		var choices [][2]int
		for period := range periods {
			for room := range rooms {
				if period == i%periods && room == i/periods || random.IntN(4) > 0 {
					choices = append(choices, [2]int{period, room})
				}
			}
		}
		slots = append(slots, wcsp.NewVar(p, "", choices...))
		solution = append(solution, slices.Index(choices, [2]int{i % periods, i / periods}))
	}
	for _, slot := range slots {
		when = append(when, wcsp.Map(p, "", slot, func(s [2]int) int { return s[0] }))
	}
	wcsp.AllDifferent(p, "", wcsp.Forbidden, slots)
	for range 12 {
		var group []wcsp.Var[int]
		for _, period := range random.Perm(periods)[:4] {
			group = append(group, when[period+periods*random.IntN(events/periods)])
		}
		wcsp.AllDifferent(p, "", wcsp.Forbidden, group)
	}
	return p, solution
}

func TestEveryKindOfMoveKeepsTheStateTrue(t *testing.T) {
	timetables := rapid.Map(rapid.Uint64(), func(seed uint64) *wcsp.Problem { p, _ := timetable(seed); return p })
	rapid.Check(t, func(t *rapid.T) {
		p := rapid.OneOf(wcsptest.Problems(wcsptest.Shape{Named: true}), problems.Problems(8), problems.Models(), timetables).Draw(t, "problem")
		g, m := generator(p, rapid.Uint64().Draw(t, "seed"))
		for i := 0; g != nil && i < 200; i++ {
			g.MostStrain = float64(g.Below(3))
			g.Kinds[g.Below(len(g.Kinds))].Propose()
			if g.Below(4) == 0 {
				g.Undo()
				continue
			}
			g.Settle()
			g.Commit()
			if want := m.Total(g.Values); g.Feasible() != (want != wcsp.Forbidden) || g.Feasible() && g.Cost != want {
				t.Fatalf("%v has the cost %d and breaks %v, but evaluates to %d", g.Values, g.Cost, g.Broken(), want)
			}
		}
	})
}

func TestKempeChainsMoveSeveralEventsAndKeepASolution(t *testing.T) {
	p, solution := timetable(1)
	g, _ := generator(p, 1)
	for x, a := range solution {
		g.Move(x, a)
	}
	kind := g.Kinds[slices.IndexFunc(g.Kinds, func(k Kind) bool { return k.Name == "Kempe chain of classes" })]
	long, broken := 0, 0
	for range 2000 {
		kind.Propose()
		g.Settle()
		if g.ExtraPenalty > 0 {
			broken++
			g.Undo()
			continue
		}
		if len(g.steps) > 2 && len(g.Changed) > 0 {
			long++
		}
		g.Commit()
	}
	if !g.Feasible() || long < 100 || broken > long {
		t.Errorf("%d chains of over two events kept the solution, and %d chains broke it", long, broken)
	}
}
