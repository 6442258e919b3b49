package format_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// Release ba13172 made these checkpoints, of costs that it rounded and that are now exact.
func TestCheckpointsOfRoundedCostsResume(t *testing.T) {
	names := []string{"a.lp", "a.wbo", "a.wcnf", "a.qpbo", "a.txt"}
	for i, name := range names {
		p, err := format.ReadFile(t.Context(), filepath.Join("testdata", "rounded", name), nil)
		if err != nil {
			t.Fatal(err)
		}
		resume := func(name string) (search.Result, error) {
			c, err := search.ReadCheckpoint(filepath.Join("testdata", "rounded", name+".checkpoint"))
			if err != nil {
				t.Fatal(err)
			}
			return search.Solve(t.Context(), p, &search.Options{Resume: c})
		}
		fresh, _ := search.Solve(t.Context(), p, nil)
		if r, err := resume(name); err != nil || r.Status != search.Optimal || r.Cost != fresh.Cost {
			t.Errorf("%s: got %v at %d, %v; want the optimum %d", name, r.Status, r.Cost, err, fresh.Cost)
		}
		if _, err := resume(names[(i+1)%len(names)]); err == nil {
			t.Errorf("%s takes the checkpoint of another file", name)
		}
	}
}

func solveProgram(t *testing.T, text string) (search.Result, error) {
	t.Helper()
	p, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: format.LP})
	if err != nil {
		return search.Result{}, err
	}
	return search.Solve(t.Context(), p, nil)
}

// The column z is there to make the others ranges.
func TestALongFractionOnARangeLosesNoSolution(t *testing.T) {
	for _, third := range []string{"0.333333333333", "0.333333333334"} {
		for _, bounds := range []string{"x free", "-100000 <= x <= 100000", "-100000 <= x <= -7"} {
			for _, test := range []struct {
				goal, relation string
				y              wcsp.Cost
			}{{"min", ">=", -1000}, {"max", "<=", -1000}, {"min", "=", -20000}, {"max", "=", -5}, {"min", ">=", 1000}, {"max", "<=", 1000}} {
				if test.y > 0 && strings.HasSuffix(bounds, "-7") {
					continue
				}
				text := fmt.Sprintf("%s\nx\nst\n%s x - y %s 0\nbounds\n%s\ny = %d\nz <= 1e8\ngeneral\nx y z\nend", test.goal, third, test.relation, bounds, test.y)
				if r, err := solveProgram(t, text); err != nil || r.Status != search.Optimal || r.Cost != 3*test.y {
					t.Errorf("%q: got %v at %d, %v; want %d", text, r.Status, r.Cost, err, 3*test.y)
				}
			}
		}
	}
}

func TestACoefficientOfARangeIsNotRoundedAway(t *testing.T) {
	const text = "max\nx\nst\n0.25 x + 1e13 v - 1e13 w <= 100\nv - w = 0\nbounds\nx <= 1000\nv <= 1000\nw <= 1000\nz <= 1e8\ngeneral\nx v w z\nend"
	if r, err := solveProgram(t, text); !errors.Is(err, wcsp.ErrOverflow) {
		t.Errorf("got %v at %d, %v; want an overflow, as the optimum is 400", r.Status, r.Cost, err)
	}
}

// Each file has a solution, which nine digits lose in the first two.
func TestNumbersRoundedBesideAContinuousVariableProveNothing(t *testing.T) {
	for _, test := range []struct {
		part, total string
		want        search.Status
	}{
		{"0.1234567894", "1.2469135788", search.Unknown},
		{"0.1234567894", "0.2469135788", search.Unknown},
		{"0.123456789", "0.246913578", search.Optimal},
		{"0.333333333333", "0.666666666666", search.Optimal},
	} {
		r, err := solveProgram(t, fmt.Sprintf("max\nx\nst\ns + t + x = %s\nbounds\ns = %s\nt = %[2]s\nbinary\nx\nend", test.total, test.part))
		if err != nil || r.Status != test.want || (r.Caveat == "") != (test.want == search.Optimal) {
			t.Errorf("%s: got %v, %q, %v; want %v", test.total, r.Status, r.Caveat, err, test.want)
		}
	}
}
