package wire_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/search/cluster/internal/wire"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// Each file holds a fingerprint, and then the problem as a store of the first release does.
func TestReleasedProblemsOfEveryKindOpen(t *testing.T) {
	for name, p := range problems.Released() {
		b, err := os.ReadFile(filepath.Join("testdata", "released", name+".problem"))
		if err != nil {
			t.Fatal(err)
		}
		fingerprint := checkpoint.Fingerprint(b)
		got, err := wire.Unpack(t.Context(), b[len(fingerprint):], fingerprint)
		if err == nil {
			err = wcsptest.Equivalent(p, got.Problem)
		}
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if sent, _, err := wire.Pack(t.Context(), p); err != nil || sent.Fingerprint != fingerprint {
			t.Errorf("%s is now sent under another fingerprint: %v", name, err)
		}
	}
}
