package format_test

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// A plane has coefficients for three continuous variables and one integer, and then a right side.
type plane [5]float64

func (p plane) at(x [4]float64) float64 { return p[0]*x[0] + p[1]*x[1] + p[2]*x[2] + p[3]*x[3] }

func (p plane) String() string { return fmt.Sprintf("%+g a %+g b %+g c %+g n", p[0], p[1], p[2], p[3]) }

func (p plane) negated() plane { return plane{-p[0], -p[1], -p[2], -p[3], -p[4]} }

// crossing returns the point at which three planes meet, by Cramer's rule. It is not finite if there is none.
func crossing(planes [3]plane, n float64) (x [4]float64) {
	determinant := func(m [3]plane) (sum float64) {
		for k := range 3 {
			sum += m[0][k] * (m[1][(k+1)%3]*m[2][(k+2)%3] - m[1][(k+2)%3]*m[2][(k+1)%3])
		}
		return sum
	}
	for k := range 3 {
		m := planes
		for i := range m {
			m[i][k] = m[i][4] - m[i][3]*n
		}
		x[k] = determinant(m) / determinant(planes)
	}
	x[3] = n
	return x
}

func keeps(x [4]float64, atMost []plane) bool {
	return !slices.ContainsFunc(atMost, func(p plane) bool { return !(p.at(x) <= p[4]+1e-9) })
}

// leastVertex returns the least cost of a vertex, for any value of the integer from 0 to 2.
func leastVertex(cost plane, atMost []plane) float64 {
	least := math.Inf(1)
	for n := range 3 {
		for i := range atMost {
			for j := range i {
				for k := range j {
					if x := crossing([3]plane{atMost[i], atMost[j], atMost[k]}, float64(n)); keeps(x, atMost) {
						least = min(least, cost.at(x))
					}
				}
			}
		}
	}
	return least
}

func solved(t rapid.TB, p *wcsp.Problem) (res search.Result, cost float64, values map[string]string) {
	res = must(search.Solve(context.Background(), p, &search.Options{Workers: 1, NodeLimit: 1e5}))
	if res.Assignment == nil {
		return res, math.Inf(1), nil
	}
	var text bytes.Buffer
	if err := format.WriteSolution(&text, p, res.Assignment); err != nil {
		t.Fatal(err)
	}
	if again := must(format.ReadSolution(&text, p)); !slices.Equal(again, res.Assignment) {
		t.Fatalf("the solution %v is read back as %v", res.Assignment, again)
	}
	return res, must(strconv.ParseFloat(p.FormatCost(res.Cost), 64)), maps.Collect(format.Values(p, res.Assignment))
}

func TestContinuousVariablesLoseNoOptimum(t *testing.T) {
	opened := 0
	rapid.Check(t, func(t *rapid.T) {
		for range 3 {
			coefficients := oneOf(t, []float64{0, 1, -1}, []float64{0, 0, 1, -1, 1, -1, 2, -3, 0.5})
			drawPlane := func() plane {
				return plane{oneOf(t, coefficients...), oneOf(t, coefficients...), oneOf(t, coefficients...), float64(draw(t, -3, 3)), float64(draw(t, -6, 6)) / 2}
			}
			cost, atMost := drawPlane(), []plane{}
			text := fmt.Sprintf("min\n%v\nst\n", cost)
			for range draw(t, 1, 4) {
				p, relation := drawPlane(), oneOf(t, "<=", "<=", "=")
				if atMost, text = append(atMost, p), text+fmt.Sprintf("%v %s %g\n", p, relation, p[4]); relation == "=" {
					atMost = append(atMost, p.negated())
				}
			}
			text += "bounds\nn <= 2\n"
			for k := range 3 {
				var above, below plane
				above[k], above[4], below[k], below[4] = 1, oneOf(t, 0, 2, 2.5, 4), -1, oneOf(t, 0, 0.25, 3)
				atMost, text = append(atMost, above, below), text+fmt.Sprintf("%g <= %c <= %g\n", -below[4], 'a'+k, above[4])
			}
			text += "general\nn\nend\n"
			p, err := format.Read(t.Context(), strings.NewReader(text), nil)
			if err != nil && strings.Contains(err.Error(), "is continuous") {
				continue
			} else if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			opened++
			res, got, values := solved(t, p)
			if want := leastVertex(cost, atMost); got != want && !(math.Abs(got-want) < 1e-9) || res.Caveat != "" {
				t.Fatalf("got %v (%s), want %v, from\n%s", got, res.Caveat, want, text)
			}
			var x [4]float64
			for k, name := range []string{"a", "b", "c", "n"} {
				x[k], _ = strconv.ParseFloat(values[name], 64)
			}
			if values != nil && (!keeps(x, atMost) || math.Abs(cost.at(x)-got) > 1e-9) {
				t.Fatalf("%v is no solution of cost %v in\n%s", values, got, text)
			}
		}
	})
	if opened == 0 {
		t.Error("every program was refused")
	}
}

func TestRangesMeanWhatListsDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		program := drawProgram(t)
		p := must(format.Read(t.Context(), strings.NewReader(program.lp(false)), &format.Options{Limits: format.Limits{DomainSize: 2}}))
		if got, want := solutionsOf(t, p, len(program.lows)), program.solutions(); !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v, from\n%s", got, want, program.lp(false))
		}
	})
}

func TestWideProgramsClaimWhatIsProved(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"bounded by the objective", "min\n3 x + 2 y\nst\nx + y >= 12\nx - y >= 1", "optimal 31 map[x:7 y:5]"},
		{"bounded by two rows together", "max\nx + y\nst\nx - y <= 3\n2 y - x <= 4", "optimal 17 map[x:10 y:7]"},
		{"free of cost", "min\nx\nst\nx >= 2\ny - x >= 1\ny - 9 x >= -15\nbounds\nx <= 2", "optimal 2"},
		{"free", "min\nx - y\nst\nx >= -7\ny <= -9\nbounds\nx free\ny free", "optimal 2 map[x:-7 y:-9]"},
		{"unbounded", "max\nx\nst\nx - y <= 1", "feasible"},
		{"infeasible by its rows", "min\nx\nst\nx + y <= -1\nx - z >= 0\ngeneral\nz", "infeasible"},
		{"infeasible in the window", "min\nx\nst\n2 x - 2 y = 1", "unknown"},
		{"far from 0", "min\nx + y\nst\nx >= 5000000000000\ny - 3 x >= 1", "optimal 20000000000001 map[x:5000000000000 y:15000000000001]"},
		{"in digits", "max\n2 x + y\nst\nx + y <= 30000000005\nbounds\nx <= 1e10\ny <= 1e11", "optimal 40000000005 map[* x:10000000000 y:20000000005]"},
		{"a wide total", "min\nt\nst\nt - 1234.567 x - 0.001 y = 0.5\nx - y >= 5000000", "optimal 6172835000.500 map[t:6172835000.5 x:5000000 y:0]"},
		{"a fine makespan", "min\nt\nst\nt - 1234.5678 x >= 0\nt - 999.0001 y >= 0\nx + y = 1000", "optimal 552447.0553 map[* t:552447.0553 x:447 y:553]"},
		{"a mean", "min\nt\nst\nt - 0.333333333333 x - 0.333333333333 y = 0\nx + 2 y >= 6\nt <= 1", "optimal * map[t:1 x:0 y:3]"},
		{"long fractions on a range", "max\nx - y\nst\n0.333333333333 x - 0.666666666667 y = 1000000\nbounds\nx <= 1e8\ny <= 1", "optimal 3000001 map[x:3000002 y:1]"},
		{"a square", "min\n-7 x + y + [ 2 x ^ 2 ] / 2", "feasible -12"},
		{"tiny costs", "min\n-4e-8 x + 1e9 y\nbounds\nx <= 1\ny <= 1", "optimal -0.00000004"},
		{"rounded costs", "min\n-4e-9 x + 1e9 y\nbounds\nx <= 1\ny <= 1", "feasible 0.0000000"},
	} {
		p := read(t, test.text+"\ngeneral\nx y\nend\n", nil)
		res, _, values := solved(t, p)
		got := fmt.Sprint(res.Status, " ", p.FormatCost(res.Cost), " ", values)
		if !matches(test.want, got) {
			t.Errorf("%s: got %s, want %s", test.name, got, test.want)
		}
		if proved := res.Status == search.Optimal || res.Status == search.Infeasible; proved != (res.Caveat == "") || !proved && !p.Better(res.Bound, res.Cost) {
			t.Errorf("%s: %v, with the bound %d and the caveat %q", test.name, res.Status, res.Bound, res.Caveat)
		}
	}
}

// matches reports whether a text starts as a pattern does, in which a star stands for anything.
func matches(pattern, text string) bool {
	return regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\*`, ".*")).MatchString(text)
}

// The files in testdata are one model as five tools write it. Its optimum is that of HiGHS.
func TestWhatToolsWrite(t *testing.T) {
	files := must(os.ReadDir("testdata/writers"))
	for _, file := range files {
		var warnings strings.Builder
		res, cost, _ := solved(t, must(format.ReadFile(t.Context(), "testdata/writers/"+file.Name(), &format.Options{Warnings: &warnings})))
		if res.Status != search.Optimal || cost != 31.75 || warnings.Len() > 0 {
			t.Errorf("%s: %v %v %s", file.Name(), res.Status, cost, &warnings)
		}
	}
	if len(files) == 0 {
		t.Error("there are no files")
	}
}
