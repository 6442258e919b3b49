package schedule_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/solver/learning/schedule"
)

func going() bool { return true }

func TestSchedulesAreFeasible(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		n, capacities := 1+random.IntN(12), []int64{1, 3, 5}
		uses, releases, starts, order := make([][]schedule.Use, n), make([]int64, n), make([]int64, n), random.Perm(n)
		var arcs []schedule.Arc
		for k, i := range order {
			releases[i], starts[i] = random.Int64N(5), random.Int64N(20)
			for _, r := range random.Perm(3)[:random.IntN(4)] {
				uses[i] = append(uses[i], schedule.Use{Resource: r, Offset: random.Int64N(5) - 2, Length: 1 + random.Int64N(4), Demand: 1 + random.Int64N(capacities[r])})
			}
			for range random.IntN(min(k, 2) + 1) {
				arcs = append(arcs, schedule.Arc{From: order[random.IntN(k)], To: i, Gap: random.Int64N(7) - 2})
			}
		}
		end := schedule.New(uses, releases, arcs, capacities).Justify(starts, going)
		if slices.ContainsFunc(arcs, func(a schedule.Arc) bool { return starts[a.From]+a.Gap > starts[a.To] }) {
			t.Fatalf("%v breaks one of %v", starts, arcs)
		}
		loads := map[[2]int64]int64{}
		for i, own := range uses {
			if starts[i] < releases[i] {
				t.Fatalf("%d starts at %d, before %d", i, starts[i], releases[i])
			}
			for _, u := range own {
				for time := starts[i] + u.Offset; time < starts[i]+u.Offset+u.Length; time++ {
					slot := [2]int64{int64(u.Resource), time}
					if loads[slot] += u.Demand; loads[slot] > capacities[u.Resource] || time >= end {
						t.Fatalf("%v, which ends at %d, overloads resource %d at %d", starts, end, u.Resource, time)
					}
				}
			}
		}
	})
}

func TestJustifyingClosesGaps(t *testing.T) {
	use := func(length int64) []schedule.Use { return []schedule.Use{{Length: length, Demand: 1}} }
	// In this order the long one would start last, and end at 3.
	if end := schedule.New([][]schedule.Use{use(1), use(1), use(2)}, make([]int64, 3), nil, []int64{2}).Justify([]int64{0, 1, 2}, going); end != 2 {
		t.Errorf("it ends at %d, want 2", end)
	}
}

func TestACycleIsRefused(t *testing.T) {
	if schedule.New(make([][]schedule.Use, 2), make([]int64, 2), []schedule.Arc{{From: 0, To: 1}, {From: 1, To: 0}}, nil) != nil {
		t.Error("it took a cycle")
	}
}
