package wcsp_test

import (
	"testing"

	"github.com/softac-go/softac/wcsp"
)

func TestATaskOfLength0ConflictsUnderDisjointOnly(t *testing.T) {
	p := wcsp.New()
	instant, long := wcsp.NewInt(p, "instant", 0, 5), wcsp.NewInt(p, "long", 1, 1)
	wcsp.NoOverlap(p, "no overlap", wcsp.Forbidden, []wcsp.Task{{Start: instant}, {Start: long, Length: 3}})
	wcsp.Disjoint(p, "disjoint", 1, instant.Var(p, ""), 0, long.Var(p, ""), 3)
	for start, want := range []wcsp.Cost{0, 0, 1, 1, 0, 0} {
		if got := must(p.Evaluate(p.Complete([]int{start, 0}))); got != want {
			t.Errorf("at %d it costs %d, want %d", start, got, want)
		}
	}
}

// This is the manual's recipe for a schedule.
func TestAFinishAfterEachTaskIgnoresThoseThatDoNotRun(t *testing.T) {
	p := wcsp.New()
	way := wcsp.NewVar(p, "way", "tiles", "thatch")
	finish := wcsp.Task{Start: wcsp.NewInt(p, "finish", 0, 20)}
	for name, length := range map[string]int{"tiles": 3, "thatch": 9} {
		task := wcsp.Task{Start: wcsp.NewInt(p, name, 0, 20), Length: length, If: way.OneOf(name)}
		wcsp.Require(p, "finish", wcsp.Forbidden, task.Before(finish))
	}
	wcsp.Pay(p, "days", 1, finish.Start)
	if got := best(p).Cost; got != 3 {
		t.Errorf("it takes %d days, want 3", got)
	}
}
