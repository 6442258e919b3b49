package cluster_test

import (
	"context"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/cluster"
	"github.com/softac-go/softac/wcsp"
)

// The fingerprint of this problem takes minutes, so a search that waits for it hangs the test.
func TestASearchStoppedWhileHashingTouchesNoCheckpoint(t *testing.T) {
	const size = 1 << 30
	p := wcsp.New()
	for x := range 200 {
		wcsp.NewInt(p, "", 0, size-1)
		p.Add("", wcsp.Sparse([]int{size}, 1, []int{5}, []wcsp.Cost{0}), x)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	other := wcsp.New()
	wcsp.NewInt(other, "", 0, 1)
	other.Add("", wcsp.Dense([]int{2}, []wcsp.Cost{7, 8}), 0)
	var foreign *search.Checkpoint
	_, err := search.Solve(ended, other, &search.Options{Hooks: search.Hooks{Checkpoint: func(c *search.Checkpoint) search.Action {
		foreign = c
		return search.Continue
	}}})
	if err != nil || foreign == nil {
		t.Fatalf("a small problem left the checkpoint %v, and the error %v", foreign, err)
	}

	type solve func(context.Context, *wcsp.Problem, *search.Options) (search.Result, error)
	for name, solve := range map[string]solve{"search": search.Solve, "cluster": cluster.Cluster{}.Solve} {
		for _, resume := range []*search.Checkpoint{nil, foreign} {
			for reason, ctx := range map[search.Reason]context.Context{search.TimeLimit: t.Context(), search.Canceled: ended} {
				o := &search.Options{Resume: resume}
				if reason == search.TimeLimit {
					o.TimeLimit = 20 * time.Millisecond
				}
				o.Hooks.Checkpoint = func(*search.Checkpoint) search.Action {
					t.Errorf("%s handed out a checkpoint", name)
					return search.Continue
				}
				r, err := solve(ctx, p, o)
				if err != nil || r.Reason != reason || r.Assignment != nil || r.Bound != 0 {
					t.Errorf("%s: got %+v and %v, want only the reason %v", name, r, err, reason)
				}
			}
		}
	}
}
