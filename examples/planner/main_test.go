package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp/format"
)

func TestAPlannersDay(t *testing.T) {
	var out strings.Builder
	s := &session{ward: newWard(7), out: &out, limits: search.Options{StallEffort: 1 << 26, Workers: 1}}
	file := filepath.Join(t.TempDir(), "ward.softac")
	if err := s.run(t.Context(), file); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"fair shifts: 60 instances", "goes from", "infeasible, because of [", "promised (day 0)", "closest plan breaks [", "rest has"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("there is no %q in:\n%s", want, out.String())
		}
	}
	saved := must(format.ReadFile(t.Context(), file, nil))
	if got := must(saved.Evaluate(s.roster.Assignment())); got != s.roster.Score().Cost {
		t.Errorf("the saved model gives the roster %d, want %d", got, s.roster.Score().Cost)
	}
}
