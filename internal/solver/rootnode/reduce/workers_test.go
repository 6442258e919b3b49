package reduce_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/internal/testkit/team"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

// The tables are large enough to be shared out. Some are on one scope, and all have negative costs.
func TestSeveralWorkersMakeTheSameRootAsOne(t *testing.T) {
	const variables, values = 12, 80
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 2))
	draw := func(count int, most wcsp.Cost) (costs []wcsp.Cost) {
		for range count {
			costs = append(costs, random.Int64N(most)-3)
		}
		return costs
	}
	for range variables {
		p.Add("", wcsp.Dense([]int{values}, draw(values, 5000)), p.AddVariable("", values))
	}
	for range 300 {
		p.Add("", wcsp.Dense([]int{values, values}, draw(values*values, 100)), random.Perm(variables)[:2]...)
	}
	root := func(ctx context.Context) (*network.Network, wcsp.Cost) {
		n, err := network.From(ctx, p)
		if err != nil {
			t.Fatal(err)
		}
		r := reduce.New(ctx, n, nil)
		if r.Dominate(variables*values) == 0 {
			t.Fatal("no value is dominated")
		}
		state, err := propagate.NewState(ctx, r.Network.Problem())
		if err != nil {
			t.Fatal(err)
		}
		if !propagate.EDAC(state).Propagate() {
			t.Fatal("the root has failed")
		}
		return r.Network, state.Bound()
	}
	want, wantBound := root(t.Context())
	if got, bound := root(team.Of(t.Context(), 4)); !reflect.DeepEqual(got, want) || bound != wantBound {
		t.Errorf("the networks differ, or the bounds %d and %d", bound, wantBound)
	}
}
