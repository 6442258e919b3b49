package cluster

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp/format"
)

// The archive has a problem, and the store that the first release left when it was killed
// during the search. Never rewrite it.
func TestAReleasedStoreIsCarriedOn(t *testing.T) {
	t.Parallel()
	archive, dir := must(zip.OpenReader("testdata/released-store.zip")), t.TempDir()
	defer archive.Close()
	check(t, os.CopyFS(dir, archive))
	s := must(StartServer(&ServerOptions{Dir: filepath.Join(dir, "store")}))
	t.Cleanup(s.Close)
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
