package format_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/testkit/problems"
	"github.com/softac-go/softac/internal/testkit/programs"
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/plan"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

type failer interface{ Fatalf(string, ...any) }

func saved(t failer, p *wcsp.Problem) string {
	var b bytes.Buffer
	if err := format.Write(&b, p, format.Softac); err != nil {
		t.Fatalf("writing: %v", err)
	}
	return b.String()
}

// reopened saves p and reads it back by its content. Saving that must give the same text.
func reopened(t failer, p *wcsp.Problem) *wcsp.Problem {
	text := saved(t, p)
	q, err := format.Read(context.Background(), strings.NewReader(text), nil)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	if again := saved(t, q); again != text {
		t.Fatalf("%s\nwas read as\n%s", text, again)
	}
	return q
}

// account returns all that a user can see of an assignment of the variables that are not derived.
func account(p *wcsp.Problem, own []int) string {
	pl, err := plan.New(p, own)
	if err != nil {
		return err.Error()
	}
	var names []string
	for x, a := range pl.Assignment() {
		names = append(names, p.VariableName(x)+"="+p.ValueName(x, a))
	}
	cost, err := p.Evaluate(pl.Assignment())
	text := fmt.Sprintln(names, p.FormatCost(cost), err, pl.Score())
	for _, v := range pl.Violations() {
		text += fmt.Sprintln(v.Rule, v.Level, v.Subjects, v.Cost, v.Vars)
	}
	return text
}

func TestASavedModelIsTheSameEvenOnceItIsRevised(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := programs.New(problems.Seeds().Draw(t, "seed"))
		p := g.Ruled(g.IntN(4) == 0)
		p.SetDecimals(g.IntN(3))
		p.SetCutoff(programs.Pick(g, wcsp.Forbidden, wcsp.Forbidden, 4))
		q := reopened(t, p)
		for range 2 {
			for range 6 {
				own := []int{g.IntN(3), g.IntN(3), g.IntN(3), g.IntN(p.Size(3))}
				if got, want := account(q, own), account(p, own); got != want {
					t.Fatalf("got\n%s\nwant\n%s\nin\n%s", got, want, saved(t, p))
				}
			}
			name := programs.Pick(g, "a", "b", "c", "d")
			p.Drop(name)
			q.Drop(name)
		}
	})
}

func TestRoutesAreSavedWithWhatIsDerivedFromThem(t *testing.T) {
	g := programs.New(1)
	p := g.Routed()
	q := reopened(t, p)
	for range 50 {
		next := g.Perm(6)
		if got, want := account(q, next), account(p, next); got != want {
			t.Fatalf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestTravelByCoordinatesIsSavedAtAnySize(t *testing.T) {
	const n = 3000
	p, x, stops := wcsp.New(), make([]float64, n), make([]wcsp.Stop, n)
	for i := range n {
		x[i], stops[i].Place = float64(i)/3, i
	}
	wcsp.PayTravel(p, "travel", 1, wcsp.NewRoutes(p, "van", stops, []wcsp.Vehicle{{}}), wcsp.Euclidean(x, x))
	if size := len(saved(t, reopened(t, p))); size > 300*n {
		t.Errorf("%d stops take %d bytes", n, size)
	}
}

func TestEveryKindIsSaved(t *testing.T) {
	for _, kind := range constraint.Kinds() {
		drawn := 0
		for seed := range uint64(60) {
			p, ok := ofKind(kind, seed)
			if !ok {
				continue
			}
			drawn++
			if q := reopened(t, p); checkpoint.FingerprintOf(nil, q, nil) != checkpoint.FingerprintOf(nil, p, nil) {
				t.Fatalf("%s has another fingerprint once read", saved(t, p))
			}
		}
		if drawn == 0 {
			t.Errorf("no %s was drawn", kind.Name)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		p := wcsptest.Problems(wcsptest.Shape{Variables: 4, Named: true}).Draw(t, "problem")
		if err := wcsptest.Equivalent(p, reopened(t, p)); err != nil {
			t.Fatal(err)
		}
	})
}

// ofKind returns a problem with one random term, unless the kind does not suit the sizes that are drawn.
func ofKind(kind constraint.Kind, seed uint64) (*wcsp.Problem, bool) {
	p, random := wcsp.New(), rand.New(rand.NewPCG(seed, 0))
	var scope, sizes []int
	for range 2 + random.IntN(4) {
		sizes = append(sizes, 2+random.IntN(3))
		scope = append(scope, p.AddVariable("", sizes[len(sizes)-1]))
	}
	f := kind.Draw(random, sizes, []wcsp.Cost{3, wcsp.Forbidden}[seed%2])
	if f != nil {
		p.Add(kind.Name, f, scope...)
	}
	return p, f != nil
}

func TestAGoFunctionTooLargeToListIsNamed(t *testing.T) {
	p := wcsp.New()
	p.Add("mine", wcsp.Computed([]int{1 << 11, 1 << 10}, 0, 0, func([]int) wcsp.Cost { return 0 }), p.AddVariable("", 1<<11), p.AddVariable("", 1<<10))
	if err := format.Write(new(bytes.Buffer), p, format.Softac); !errors.Is(err, format.ErrUnwritable) || !strings.Contains(err.Error(), `"mine"`) {
		t.Errorf("got %v", err)
	}
}

// The file stands for those that users have saved, and must never be rewritten.
func TestVersion1Opens(t *testing.T) {
	p, err := format.ReadFile(t.Context(), "testdata/version1.softac", nil)
	if err != nil {
		t.Fatal(err)
	}
	res, err := search.Solve(t.Context(), p, nil)
	if err != nil || res.Status != search.Optimal || !slices.Equal(res.Levels, []wcsp.Cost{4, 0}) {
		t.Fatalf("got %+v, %v", res, err)
	}
	const want = "[mon=ann tue=ann x2=2] forbidden <nil> 1 broken, 0/8\n"
	if got := account(p, []int{0, 0}); !strings.HasPrefix(got, want) || !strings.Contains(got, "rest 0 [day 1 nurse ann]") {
		t.Errorf("got %s", got)
	}
}

func TestAMalformedSoftacFileSaysWhy(t *testing.T) {
	const head = "softac 1\nvariable \"a\" range 0 1\nvariable \"b\" range 0 1\nfunction 2 2 2 dense 0 inf inf 0\n"
	for text, want := range map[string]string{
		"softac 2\nend":                       "version 2",
		head:                                  "the word end",
		head + "end more":                     "more",
		head + "term \"\" 0 1 0 derives\nend": "5: the term cannot derive",
		head + "term \"r\" 0 0 1 joins\nend":  "5: the term joins",
		head + "term \"r\" 0 0 2\nend":        "5: a variable index",
		head + "term \"r 0 0 1\nend":          "no closing quote",
		head + "function 1 2 \"new\" 0\nend":  `kind "new"`,
		head + "function 1 2000000000 \"linear\" 1 2000000000\nend": "malformed",
		head + "function 2 99999 99999 dense 0\nend":                "Limits.TableSize",
		head + "values 2000000 \"a\"\nend":                          "Limits.DomainSize",
	} {
		_, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: format.Softac})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %q", text, err, want)
		}
	}
}

func FuzzSoftac(f *testing.F) {
	sample, err := os.ReadFile("testdata/version1.softac")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(sample))
	for seed := range uint64(8) {
		f.Add(saved(f, programs.New(seed).Ruled(seed%2 == 0)))
		for _, kind := range constraint.Kinds() {
			if p, ok := ofKind(kind, seed); ok {
				f.Add(saved(f, p))
			}
		}
	}
	f.Fuzz(checkDamaged)
}

// checkDamaged fails unless a text gives an Error, or a problem that can be saved and, if it is small, solved.
func checkDamaged(t *testing.T, text string) {
	p, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: format.Softac, Limits: fuzzLimits})
	if err != nil {
		checkOutcome(t, p, err)
		return
	}
	if _, err := p.Evaluate(p.Complete(make([]int, p.NumVariables()))); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	reopened(t, p)
	if assignments(p) > 1<<10 {
		return
	}
	want, _ := wcsptest.Optimum(p)
	if res, err := search.Solve(t.Context(), p, &search.Options{Workers: 1}); err != nil || res.Levels == nil && res.Cost != want {
		t.Fatalf("got %d, %v; want %d in\n%s", res.Cost, err, want, text)
	}
}

// A fuzzer that changes bytes seldom keeps a kind's parameters well formed.
func TestAnyParameterOfAKindMayBeDamaged(t *testing.T) {
	odd := []string{"-1", "0", "1", "2", "3", "7", "100", "2147483647", "1099511627776", "9223372036854775807", "-9223372036854775808"}
	random := rand.New(rand.NewPCG(1, 2))
	for _, kind := range constraint.Kinds() {
		t.Run(kind.Name, func(t *testing.T) {
			for seed := range uint64(100) {
				p, ok := ofKind(kind, seed)
				if !ok {
					continue
				}
				head, rest, _ := strings.Cut(saved(t, p), strconv.Quote(kind.Name))
				parameters, tail, _ := strings.Cut(rest, "\n")
				words := strings.Fields(parameters)
				words[len(words)-1-random.IntN(1+random.IntN(len(words)))] = odd[random.IntN(len(odd))]
				text := head + strconv.Quote(kind.Name) + " " + strings.Join(words, " ") + "\n" + tail
				checkDamaged(t, text)
			}
		})
	}
}
