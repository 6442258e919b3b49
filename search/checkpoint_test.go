package search_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// pigeons puts n pigeons in n-1 holes, at a cost for each pair that shares one.
// The optimum is 1, and its proof is slow: out of reach from 20 pigeons on.
func pigeons(n int) *wcsp.Problem { return perched(n, 1) }

// perched is pigeons whose holes each have several perches as values. With more than
// one it stays slow under a cutoff of 1, which makes pigeons an assignment problem.
func perched(n, perches int) *wcsp.Problem {
	p, size := wcsp.New(), (n-1)*perches
	for x := range n {
		p.AddVariable("", size)
		for y := range x {
			costs := make([]wcsp.Cost, size*size)
			for at := range costs {
				hole := at / size / perches
				costs[at] = wcsp.If(hole == at%size/perches, wcsp.Cost(1+hole*(x+y)%3))
			}
			p.Add("", wcsp.Dense([]int{size, size}, costs), y, x)
		}
	}
	return p
}

// reckless is an unsound plug-in: it drops each value 0 that it can.
func reckless(s *propagate.State) propagate.Propagator { return dropper{s, propagate.NC(s)} }

type dropper struct {
	s  *propagate.State
	nc propagate.Propagator
}

func (dropper) Unsound() bool { return true }

func (d dropper) Propagate() bool {
	for x := range d.s.NumVariables() {
		if d.s.Remaining(x) > 1 && d.s.Has(x, 0) && !d.s.Remove(x, 0) {
			return false
		}
	}
	return d.nc.Propagate()
}

// keepLast returns a hook that stores each checkpoint, by way of its encoding.
func keepLast(t rapid.TB, last **search.Checkpoint) func(*search.Checkpoint) search.Action {
	return func(c *search.Checkpoint) search.Action {
		*last = new(search.Checkpoint)
		b, err := c.MarshalBinary()
		if err := errors.Join(err, (*last).UnmarshalBinary(b)); err != nil {
			t.Error(err)
		}
		return search.Continue
	}
}

func TestResumingReachesTheOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := anyProblem().Draw(t, "problem")
		cutoff := anyOptions(t, p).Cutoff
		var last *search.Checkpoint
		var nodes int64
		for legs := rapid.IntRange(1, 6).Draw(t, "legs"); legs >= 0; legs-- {
			o := anyOptions(t, p)
			o.Cutoff, o.Resume, o.Hooks.Checkpoint = cutoff, last, keepLast(t, &last)
			if legs > 0 {
				o.NodeLimit = rapid.Int64Range(1, 4).Draw(t, "nodes")
				if sometimes(t, "unsound") {
					o.Propagator = reckless
				}
			}
			res, err := search.Solve(context.Background(), p, o)
			if err != nil {
				t.Fatal(err)
			}
			checkResult(t, p, o, res)
			if res.Status == search.Optimal || res.Status == search.Infeasible {
				return
			}
			if last == o.Resume || res.Stats.Nodes < nodes {
				t.Fatalf("%+v left no checkpoint, or forgot %d nodes", res, nodes)
			}
			nodes = res.Stats.Nodes
		}
		t.Fatal("no proof without a limit")
	})
}

func interrupted(t *testing.T, p *wcsp.Problem, o search.Options) (last *search.Checkpoint) {
	o.NodeLimit, o.Propagator, o.Hooks.Checkpoint = 3, propagate.NC, keepLast(t, &last)
	if _, err := search.Solve(t.Context(), p, &o); err != nil || last == nil {
		t.Fatalf("no checkpoint: %v", err)
	}
	return last
}

func TestResumingDoesNotSearchAgain(t *testing.T) {
	p, whole := pigeons(7), search.Options{Propagator: propagate.NC, Workers: 1, VarOrder: search.ByIndex}
	want, _ := search.Solve(t.Context(), p, &whole)
	o := whole
	o.NodeLimit, o.Hooks.Checkpoint = want.Stats.Nodes/10, keepLast(t, &o.Resume)
	for range 20 {
		if res, err := search.Solve(t.Context(), p, &o); err != nil {
			t.Fatal(err)
		} else if res.Status == search.Optimal && res.Cost == want.Cost {
			return
		}
	}
	t.Errorf("20 searches of a tenth of %d nodes did not finish", want.Stats.Nodes)
}

func TestCheckpointsComeOnTimeAndCanStop(t *testing.T) {
	calls := 0
	res, err := search.Solve(t.Context(), pigeons(40), &search.Options{Workers: 1, CheckpointEvery: 1, Hooks: search.Hooks{
		Checkpoint: func(*search.Checkpoint) search.Action { calls++; return search.Action(min(calls-1, 1)) },
	}})
	if err != nil || res.Reason != search.Stopped || calls != 3 {
		t.Errorf("%v after %d checkpoints, %v; want it stopped by the second, and one more", res.Reason, calls, err)
	}
}

func TestResumingRefusesWhatDoesNotFit(t *testing.T) {
	p := pigeons(8)
	plain, cut := interrupted(t, p, search.Options{}), interrupted(t, p, search.Options{Cutoff: new(wcsp.Cost(1))})
	changed := p.Clone()
	changed.Add("", wcsp.Dense(nil, []wcsp.Cost{1}))
	for _, c := range []struct {
		p    *wcsp.Problem
		o    search.Options
		want string
	}{
		{changed, search.Options{Resume: plain}, "another problem"},
		{p, search.Options{Resume: plain, Assume: []wcsp.Literal{{}}}, "other assumptions"},
		{p, search.Options{Resume: cut}, "under the cutoff 1"},
		{p, search.Options{Resume: cut, Cutoff: new(wcsp.Cost(2))}, "under the cutoff 1"},
		{p, search.Options{Resume: new(search.Checkpoint)}, "empty"},
	} {
		_, err := search.Solve(t.Context(), c.p, &c.o)
		wantError(t, err, c.want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestCheckpointFiles(t *testing.T) {
	dir, c := t.TempDir(), interrupted(t, pigeons(8), search.Options{})
	name := filepath.Join(dir, "state")
	if _, err := search.ReadCheckpoint(name); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	if err := os.WriteFile(name, []byte("something else"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := search.ReadCheckpoint(name)
	wantError(t, err, "state: not a checkpoint")
	wantError(t, c.WriteFile(dir), "not a regular file")
	wantError(t, c.WriteFile(filepath.Join(dir, "absent", "state")), "writing the checkpoint")
	if err := c.WriteFile(name); err != nil {
		t.Fatal(err)
	}
	if _, err := search.ReadCheckpoint(name); err != nil {
		t.Error(err)
	}
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("left %v", files)
	}
}

func TestAHookOnDecisionsMayJoinASearchThatSortedItsValues(t *testing.T) {
	const variables, values = 7, 24
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 1))
	frequency := random.Perm(values)
	for x := range variables {
		p.AddVariable("", values)
		for y := range x {
			apart := 4 + random.IntN(6)
			p.Add("", wcsp.Computed([]int{values, values}, 0, 10, func(t []int) wcsp.Cost {
				return wcsp.Cost(max(0, apart-max(frequency[t[0]]-frequency[t[1]], frequency[t[1]]-frequency[t[0]])))
			}), x, y)
		}
	}
	var last *search.Checkpoint
	o := search.Options{Workers: 1, Propagator: propagate.EDAC, With: search.Reordering}
	want := prove(t, p, o).Cost
	first := o
	first.NodeLimit, first.Hooks.Checkpoint = 100, keepLast(t, &last)
	res, err := search.Solve(t.Context(), p, &first)
	if err != nil || last == nil || !strings.Contains(fmt.Sprint(res.Stats.Steps), "sorted the values") {
		t.Fatalf("got %v, %v; want a checkpoint after sorting", res.Stats.Steps, err)
	}
	decisions := 0
	o.Resume, o.Hooks.Decision = last, func(search.Decision) search.Action {
		decisions++
		return search.Continue
	}
	if got := prove(t, p, o).Cost; got != want || decisions == 0 {
		t.Errorf("got %d after %d decisions, want %d", got, decisions, want)
	}
}

// afterUnused returns p's costs on variables that come after so many unused ones.
func afterUnused(unused int, p *wcsp.Problem) *wcsp.Problem {
	q := wcsp.New()
	for range unused {
		q.AddVariable("", 2)
	}
	for x := range p.NumVariables() {
		q.AddVariable("", p.Size(x))
	}
	for _, term := range p.Terms() {
		var scope []int
		for _, x := range term.Scope {
			scope = append(scope, unused+x)
		}
		q.Add("", term.Function, scope...)
	}
	return q
}

func TestAUsersOrderMayJoinASearchThatWasOnlyPresolved(t *testing.T) {
	p := afterUnused(2, pigeons(5))
	o := search.Options{Workers: 1, Propagator: propagate.NC, Resume: interrupted(t, p, search.Options{Workers: 1, With: search.Presolve})}
	seen := 0
	o.ChooseVar = func(view search.View[wcsp.Cost]) int {
		seen = view.NumVariables()
		x := seen - 1
		for view.Remaining(x) < 2 {
			x--
		}
		return x
	}
	if cost := prove(t, p, o).Cost; cost != 1 || seen != p.NumVariables() {
		t.Errorf("got the cost %d from a view of %d variables, want 1 and %d", cost, seen, p.NumVariables())
	}
}
