package cluster

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// serveArchive starts a server on a copy of the store in an archive.
func serveArchive(t *testing.T, name string) (*Server, *zip.ReadCloser) {
	archive, dir := must(zip.OpenReader(name)), t.TempDir()
	t.Cleanup(func() { check(t, archive.Close()) })
	check(t, os.CopyFS(dir, archive))
	s := must(StartServer(&ServerOptions{Dir: filepath.Join(dir, "store")}))
	t.Cleanup(s.Close)
	return s, archive
}

// The archive has a problem, and the store that the first release left when it was killed
// during the search. Never rewrite it.
func TestAReleasedStoreIsCarriedOn(t *testing.T) {
	t.Parallel()
	s, archive := serveArchive(t, "testdata/released-store.zip")
	p, o := must(format.ReadFS(t.Context(), archive, "problem.wcsp", nil)), plain(0)
	o.TimeLimit = time.Minute
	var inherited search.Result
	o.Hooks.Progress = func(sofar search.Result) search.Action {
		if inherited.Assignment == nil && sofar.Assignment != nil {
			inherited = sofar
			hire(t, s.Conn(), 1)
		}
		return search.Continue
	}
	res, err := Cluster{Conn: s.Conn()}.Solve(t.Context(), p, o)
	if inherited.Stats.Nodes == 0 || inherited.Bound == 0 {
		t.Errorf("before any worker came, it had %+v", inherited)
	}
	if err != nil || res.Status != search.Optimal || res.Cost != 456 {
		t.Errorf("got %+v and the error %v, want the optimum 456", res, err)
	}
	wantClean(t, s.Conn())
}

// droppedElement returns a problem whose first variable was the index of a rule that has been
// dropped. Its best values lie outside that rule's array.
func droppedElement() *wcsp.Problem {
	p := wcsp.New()
	var x []wcsp.Int
	for range 24 {
		x = append(x, wcsp.NewInt(p, "", 0, 5))
	}
	for i := range x {
		for j := range i {
			wcsp.Binary(p, "pair", x[i].Var(p, ""), x[j].Var(p, ""), func(a, b int) wcsp.Cost {
				return wcsp.Cost((i*a*a + j*b + 7*a*b + i*j) % 11)
			})
		}
	}
	wcsp.Pay(p, "reward", -10000, x[0])
	wcsp.Require(p, "lookup", wcsp.Forbidden, wcsp.Element(x[0], x[1], x[2], x[3]).AtMost(4))
	p.Drop("lookup")
	return p
}

// The archive has the store that release ba13172 left when it was killed during a search of
// droppedElement. Its bound was -19476, which most assignments beat. Never rewrite it.
func TestAReleasedStoreOfADroppedElementGivesItsSolutionAndCounts(t *testing.T) {
	t.Parallel()
	s, _ := serveArchive(t, "testdata/dropped-element-store.zip")
	p, o := droppedElement(), plain(0)
	o.Assume, o.TimeLimit = []wcsp.Literal{{Var: 4, Value: 1}}, 10*time.Second
	o.Hooks.Solution = func(wcsp.Cost, []int) search.Action { return search.Stop }
	res, err := Cluster{Conn: s.Conn()}.Solve(t.Context(), p, o)
	if err != nil || res.Cost != -19092 || res.Stats.Nodes == 0 {
		t.Fatalf("got %+v and the error %v, want the cost -19092 and some nodes", res, err)
	}
	res.Assignment[0] = 5
	if better := must(p.Evaluate(p.Complete(res.Assignment))); better < res.Bound {
		t.Errorf("the bound %d cuts off a solution of cost %d", res.Bound, better)
	}
	wantClean(t, s.Conn())
}
