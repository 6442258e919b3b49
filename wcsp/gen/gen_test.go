package gen_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSkewedHasItsDensityTightnessAndSkew(t *testing.T) {
	p := must(gen.Skewed(1, 60, 5, 0.5, 0.5, 7))
	scopes, skewed := map[[2]int]bool{}, 0
	for _, term := range p.Terms() {
		if term.Scope[0] >= term.Scope[1] {
			t.Fatalf("a table has the scope %v", term.Scope)
		}
		scopes[[2]int(term.Scope)] = true
		rows, sum := map[int]bool{}, wcsp.Cost(0)
		for pair, c := range term.Function.(*wcsp.Table).Tuples() {
			if sum += c; c != 0 {
				rows[pair[0]] = true
			}
		}
		if sum == 5*7 && len(rows) <= 2 {
			skewed++
		} else if sum != 13*7 {
			t.Fatalf("a table's costs sum to %d over %d rows", sum, len(rows))
		}
	}
	if len(scopes) != 885 || len(p.Terms()) != 885 || skewed < 250 || skewed > 340 {
		t.Errorf("%d tables on %d scopes, %d skewed; want 885, about a third skewed", len(p.Terms()), len(scopes), skewed)
	}
}

func TestUniformDrawsEveryCost(t *testing.T) {
	counts := map[wcsp.Cost]int{}
	for _, term := range must(gen.Uniform(1, 11, 10, 1, 10)).Terms() {
		for _, c := range term.Function.(*wcsp.Table).Costs() {
			counts[c]++
		}
	}
	for c := range wcsp.Cost(11) {
		if len(counts) != 11 || counts[c] < 420 || counts[c] > 580 {
			t.Fatalf("the costs are drawn %v times, want about 500 each", counts)
		}
	}
}

func TestOneSeedGivesOneProblem(t *testing.T) {
	for name, generate := range map[string]func(uint64) (*wcsp.Problem, error){
		"MaxCSP":     func(seed uint64) (*wcsp.Problem, error) { return gen.MaxCSP(seed, 6, 3, 0.5, 0.5) },
		"Uniform":    func(seed uint64) (*wcsp.Problem, error) { return gen.Uniform(seed, 6, 3, 0.5, 10) },
		"Quasigroup": func(seed uint64) (*wcsp.Problem, error) { return must(gen.Quasigroup(seed, 4, 5)).Natural(1) },
	} {
		same := func(a, b uint64) bool { return cmp.Equal(must(generate(a)), must(generate(b)), wcsptest.CmpOptions()) }
		if !same(1, 1) || same(1, 2) {
			t.Errorf("%s does not follow its seed", name)
		}
	}
}

func TestLatinSquaresAreUniform(t *testing.T) {
	for order, squares := range map[int]int{1: 1, 2: 2, 3: 12, 4: 576} {
		const each = 30
		counts := map[string]int{}
		for seed := range uint64(squares * each) {
			s := must(gen.Quasigroup(seed, order, 0))
			if counts[fmt.Sprint(s)]++; seed < 100 {
				must(s.Preprocessed(1)) // which checks that it is Latin
			}
		}
		chiSquared := 0.0
		for _, count := range counts {
			chiSquared += float64((count-each)*(count-each)) / each
		}
		if limit := float64(squares) + 4*math.Sqrt(2*float64(squares)); len(counts) != squares || chiSquared > limit {
			t.Errorf("order %d: %d squares of %d, chi-squared %.0f, limit %.0f", order, len(counts), squares, chiSquared, limit)
		}
	}
}

func TestBothFormsHaveTheSameCompletions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.IntRange(1, 5).Draw(t, "order")
		holes := rapid.IntRange(0, min(order*order, 9-order)).Draw(t, "holes")
		s := must(gen.Quasigroup(rapid.Uint64().Draw(t, "seed"), order, holes))
		natural, preprocessed, completions := must(s.Natural(1)), must(s.Preprocessed(wcsp.Forbidden)), 0
		if preprocessed.NumVariables() != holes {
			t.Fatalf("%d variables for %d holes", preprocessed.NumVariables(), holes)
		}
		for filling, cost := range wcsptest.Assignments(preprocessed) {
			cells := slices.Concat(s...)
			for _, symbol := range filling {
				cells[slices.Index(cells, gen.Hole)] = symbol
			}
			_, err := gen.Square(slices.Collect(slices.Chunk(cells, order))).Preprocessed(1)
			if latin := err == nil; latin != (cost == 0) || latin != (must(natural.Evaluate(cells)) == 0) {
				t.Fatalf("%v costs %d; %v", cells, cost, err)
			}
			if cost == 0 {
				completions++
			}
		}
		if completions == 0 {
			t.Fatalf("%v has no completion", s)
		}
	})
}

func TestWarehouses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 3).Draw(t, "warehouses")
		costs := rapid.SliceOfN(rapid.Int64Range(0, 20), n, n)
		d := gen.Warehouses{Opening: costs.Draw(t, "opening"), Supply: rapid.SliceOfN(costs, 0, 3).Draw(t, "supply")}
		for a, got := range wcsptest.Assignments(must(d.Problem())) {
			want, closed := wcsp.Cost(0), false
			for w, c := range d.Opening {
				want += wcsp.If(a[w] == 1, c)
			}
			for s, w := range a[n:] {
				want, closed = want+d.Supply[s][w], closed || a[w] == 0
			}
			if want = max(want, wcsp.If(closed, wcsp.Forbidden)); got != want {
				t.Fatalf("%v costs %d, want %d", a, got, want)
			}
		}
	})
}

func TestRadioLinks(t *testing.T) {
	cost, frequency := rapid.SampledFrom([]wcsp.Cost{0, 1, 10, wcsp.Forbidden}), rapid.IntRange(1, 6)
	link := rapid.Custom(func(t *rapid.T) gen.Link {
		return gen.Link{
			Frequencies: rapid.SliceOfNDistinct(frequency, 1, 3, rapid.ID).Draw(t, "frequencies"),
			Current:     frequency.Draw(t, "current"), Mobility: cost.Draw(t, "mobility"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		d := gen.RadioLinks{Links: rapid.SliceOfN(link, 1, 4).Draw(t, "links")}
		for index := rapid.IntRange(0, len(d.Links)-1); rapid.IntRange(0, 3).Draw(t, "more") > 0; {
			d.Separations = append(d.Separations, gen.Separation{
				A: index.Draw(t, "a"), B: index.Draw(t, "b"), Distance: rapid.IntRange(-1, 2).Draw(t, "distance"),
				Exact: rapid.Bool().Draw(t, "exact"), Cost: cost.Draw(t, "cost"),
			})
		}
		for criterion := range gen.Cardinality + 1 {
			for a, got := range wcsptest.Assignments(must(d.Problem(criterion))) {
				if want := radioCost(d, criterion, a); got != want {
					t.Fatalf("%v costs %d under criterion %d, want %d", a, got, criterion, want)
				}
			}
		}
	})
}

func radioCost(d gen.RadioLinks, criterion gen.Criterion, assignment []int) wcsp.Cost {
	var used []int
	broken, sum := []wcsp.Cost{0}, wcsp.Cost(0)
	for i, link := range d.Links {
		used = append(used, link.Frequencies[assignment[i]])
		broken = append(broken, wcsp.If(used[i] != link.Current, link.Mobility))
	}
	for _, s := range d.Separations {
		apart := max(used[s.A]-used[s.B], used[s.B]-used[s.A])
		broken = append(broken, wcsp.If(s.Exact && apart != s.Distance || !s.Exact && apart <= s.Distance, s.Cost))
	}
	if worst := slices.Max(broken); worst == wcsp.Forbidden || worst > 0 && criterion != gen.MaxFeasibility {
		return wcsp.Forbidden
	}
	for _, c := range broken {
		sum += c
	}
	slices.Sort(used)
	return sum + wcsp.If(criterion == gen.Span, wcsp.Cost(used[len(used)-1])) +
		wcsp.If(criterion == gen.Cardinality, wcsp.Cost(len(slices.Compact(used))))
}

func TestEqualSeparationsShareATable(t *testing.T) {
	link := func() gen.Link { return gen.Link{Frequencies: []int{1, 5}} }
	terms := must(gen.RadioLinks{
		Links:       []gen.Link{link(), link(), link()},
		Separations: []gen.Separation{{A: 0, B: 1, Cost: 1}, {A: 1, B: 2, Cost: 1}},
	}.Problem(gen.MaxFeasibility)).Terms()
	if terms[0].Function != terms[1].Function {
		t.Error("each has its own table")
	}
}

func TestCardinalityKnowsAClique(t *testing.T) {
	d := gen.RadioLinks{Links: slices.Repeat([]gen.Link{{Frequencies: []int{1, 2, 3, 4, 5}}}, 5)}
	for _, pair := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 1}, {3, 4}} {
		d.Separations = append(d.Separations, gen.Separation{A: pair[0], B: pair[1], Cost: 1})
	}
	terms := must(d.Problem(gen.Cardinality)).Terms()
	if least, _ := terms[len(terms)-1].Function.Range(); least != 3 {
		t.Errorf("a triangle needs %d frequencies, want 3", least)
	}
}

func failure[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	wide := gen.Link{Frequencies: make([]int, 5000)}
	for f := range wide.Frequencies {
		wide.Frequencies[f] = f
	}
	for want, err := range map[string]error{
		"-1 variables":         failure(gen.MaxCSP(0, -1, 2, 0, 0)),
		"of 0 values":          failure(gen.MaxCSP(0, 1, 0, 0, 0)),
		"density is NaN":       failure(gen.MaxCSP(0, 2, 2, math.NaN(), 0)),
		"tightness is 1.5":     failure(gen.MaxCSP(0, 2, 2, 1, 1.5)),
		"hold more than":       failure(gen.MaxCSP(0, 1<<20, math.MaxInt32, 1, 1)),
		"too large to sum":     failure(gen.Skewed(0, 3, 2, 1, 1, wcsp.MaxTotal)),
		"greatest cost is -1":  failure(gen.Uniform(0, 2, 2, 1, -1)),
		"order is 0":           failure(gen.Quasigroup(0, 0, 0)),
		"5 holes":              failure(gen.Quasigroup(0, 2, 5)),
		"row 0 has 2 cells":    failure(gen.Square{{0, 1}}.Natural(1)),
		"holds 1":              failure(gen.Square{{1}}.Natural(1)),
		"repeats the symbol 0": failure(gen.Square{{0, 1}, {0, gen.Hole}}.Preprocessed(1)),
		"no warehouse":         failure(gen.Warehouses{Supply: [][]wcsp.Cost{{}}}.Problem()),
		"0 supply costs":       failure(gen.Warehouses{Opening: []wcsp.Cost{1}, Supply: [][]wcsp.Cost{{}}}.Problem()),
		"no criterion 9":       failure(gen.RadioLinks{}.Problem(9)),
		"has 0 values":         failure(gen.RadioLinks{Links: []gen.Link{{}}}.Problem(gen.Span)),
		"links 0 and 0, of 0":  failure(gen.RadioLinks{Separations: []gen.Separation{{}}}.Problem(gen.Span)),
		"pairs of frequencies": failure(gen.RadioLinks{Links: []gen.Link{wide}, Separations: []gen.Separation{{Cost: 1}}}.Problem(gen.Span)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
