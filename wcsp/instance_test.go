package wcsp_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/softac-go/softac/wcsp"
)

// listed returns the instances that have a name, as "rule[subjects] x1 @weight", with x2 for several terms.
func listed(p *wcsp.Problem) (lines []string) {
	for _, in := range p.Instances() {
		if in.Rule != "" {
			lines = append(lines, fmt.Sprintf("%s%v x%d @%d", in.Rule, in.Subjects, min(len(in.Terms), 2), in.Weight))
		}
	}
	return lines
}

func TestEachCallAddsOneInstanceWithItsSubjects(t *testing.T) {
	p := wcsp.New()
	who := wcsp.NewVar(p, "night", "ann", "ben")
	x, y := wcsp.NewInt(p, "x", 0, 3), wcsp.NewInt(p, "y", 0, 3)
	wcsp.Unary(p, "first", who, func(string) wcsp.Cost { return 1 })
	wcsp.About(p, wcsp.Subject{Kind: "day", Name: "3"}, func() {
		wcsp.Pay(p, "spread", 2, wcsp.Max(x, y).Minus(wcsp.Min(x, y)))
		wcsp.About(p, who.Subject("nurse"), func() {
			wcsp.Within(p, "band", x.Plus(y), 2, 3, 1, 5)
			wcsp.Within(p, "band", x, 1, 1, 1, 1)
		})
		wcsp.Require(p, "both", wcsp.Forbidden, wcsp.All(x.AtLeast(1), y.AtLeast(1)))
	})
	wcsp.Stay(p, "stay", 1, []int{0, 1})
	want := []string{
		"first[] x1 @0", "spread[day 3] x2 @2", "band[day 3 nurse of night] x2 @0", "band[day 3 nurse of night] x1 @0",
		"both[day 3] x2 @0", "stay[] x1 @0", "stay[] x1 @0",
	}
	if got := listed(p); !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}

	q := p.Clone()
	q.Drop("first")
	q.Drop("band")
	q.Reweight("spread", 2, 6)
	wcsp.About(q, wcsp.Subject{Name: "late"}, func() { wcsp.Clause(q, "last", 1, who.Is("ann")) })
	revised := []string{"spread[day 3] x2 @6", want[4], want[5], want[6], "last[late] x1 @0"}
	for _, r := range []*wcsp.Problem{q, q.Clone()} {
		if got := listed(r); !slices.Equal(got, revised) {
			t.Errorf("after revising, got %q, want %q", got, revised)
		}
	}
	if got := listed(p); !slices.Equal(got, want) {
		t.Errorf("revising a clone left %q", got)
	}
}

func TestAVariableChoosesItsSubject(t *testing.T) {
	p := wcsp.New()
	who := wcsp.NewVar(p, "night", "ann", "ben")
	if got, want := who.Subject("nurse").In([]int{1}), (wcsp.Subject{Kind: "nurse", Name: "ben"}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	other := wcsp.New()
	if wcsp.About(other, who.Subject("nurse"), func() {}); other.Err() == nil {
		t.Error("the subject of another problem's variable is no mistake")
	}
}

func TestADeclaredRuleMayHaveNoInstances(t *testing.T) {
	p := wcsp.New()
	x := wcsp.NewInt(p, "x", 0, 3)
	wcsp.Pay(p, "early", 1, x)
	p.Declare(2, "holidays", "early")
	p.Declare(1, "late")
	p.SetPriority(3, "holidays")
	p.Reweight("holidays", 1, 2)
	p.Drop("holidays")
	wcsp.Pay(p, "late", 5, x)
	wcsp.Pay(p, "holidays", 7, x)
	if got, err := p.Levels([]int{2}); err != nil || !slices.Equal(got, []wcsp.Cost{0, 10, 2, 14}) {
		t.Errorf("the levels are %v, %v", got, err)
	}
	if p.Drop("holydays"); p.Err() == nil || !strings.Contains(p.Err().Error(), "Declare") {
		t.Errorf("a misspelt rule gives %v", p.Err())
	}
}
