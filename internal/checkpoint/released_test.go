package checkpoint_test

import (
	"path/filepath"
	"testing"

	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func TestReleasedCheckpointsOfEveryKindResume(t *testing.T) {
	for name, p := range problems.Released() {
		c, err := search.ReadCheckpoint(filepath.Join("testdata", "released", name+".checkpoint"))
		if err != nil {
			t.Fatal(err)
		}
		res, err := search.Solve(t.Context(), p, &search.Options{Resume: c})
		if optimum, _ := wcsptest.Optimum(p); err != nil || res.Status != search.Optimal || res.Cost != optimum {
			t.Errorf("%s: got %+v, %v; want the optimum %d", name, res, err, optimum)
		}
	}
}
