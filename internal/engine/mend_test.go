package engine

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/wcsp"
)

func startingAt(start []int) Settings {
	s := Settings{Workers: 1, Memory: 1 << 30, Start: start}
	s.Choose(nil, 0, 0)
	return s
}

func TestWhatIsMendedIsASolution(t *testing.T) {
	mended := 0
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Ruled(false)
		start := p.Complete([]int{g.IntN(4) - 1, g.IntN(3), g.IntN(3), g.IntN(3)})
		if solution := mend(t.Context(), p, startingAt(start), 1); solution != nil {
			mended++
			if cost, err := p.Evaluate(solution); cost == wcsp.Forbidden {
				t.Fatalf("%v became %v, which is no solution: %v\n%#v", start, solution, err, p)
			}
		}
	})
	if mended == 0 {
		t.Error("nothing was mended")
	}
}

func TestMendingChangesOnlyWhatIsNearAFault(t *testing.T) {
	const n = 2000
	p, start := wcsp.New(), make([]int, n)
	var vars []wcsp.Var[int]
	for i := range n {
		vars, start[i] = append(vars, wcsp.NewVar(p, "", 0, 1, 2, 3)), i%2
		if i > 0 {
			wcsp.Binary(p, "differ", vars[i-1], vars[i], func(a, b int) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })
		}
	}
	wcsp.Stay(p, "changes", 1, start)
	start[500], start[700] = 3, 3
	wcsp.Among(p, "one three", wcsp.Forbidden, vars, 0, 1, 3)
	wcsp.Clause(p, "as its neighbours are", wcsp.Forbidden, vars[100].Is(1))
	solution := Mend(t.Context(), p, startingAt(start))
	if cost, err := p.Evaluate(solution); err != nil || cost > 4 {
		t.Errorf("the mended start costs %d, %v", cost, err)
	}
}
