package format_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// solutionsOf returns the cost of each solution by the values of the first n variables, which must decide the rest.
func solutionsOf(t rapid.TB, p *wcsp.Problem, n int) map[string]float64 {
	found := map[string]float64{}
	for assignment, cost := range wcsptest.Assignments(p) {
		if cost == wcsp.Forbidden {
			continue
		}
		var values []string
		for x, a := range assignment[:n] {
			values = append(values, p.ValueName(x, a))
		}
		key := fmt.Sprint(values)
		if _, twice := found[key]; twice {
			t.Fatalf("two solutions have the values %s", key)
		}
		found[key] = must(strconv.ParseFloat(p.FormatCost(cost), 64))
	}
	return found
}

func holds(left int, relation string, right int) bool {
	return map[string]bool{
		"<": left < right, "<=": left <= right, "=": left == right, "==": left == right, "!=": left != right, ">=": left >= right, ">": left > right,
	}[relation]
}

func draw(t *rapid.T, low, high int) int { return rapid.IntRange(low, high).Draw(t, "number") }

func oneOf[T any](t *rapid.T, choices ...T) T { return choices[draw(t, 0, len(choices)-1)] }

// drawPolynomial returns a sum of products of literals as OPB has it, and its value.
func drawPolynomial(t *rapid.T, n, terms int) (text string, value func(x []int) int) {
	var coefficients []int
	var products [][][2]int // of a variable and its true value
	for range draw(t, 1, terms) {
		coefficients = append(coefficients, draw(t, -4, 4))
		text += fmt.Sprintf("%+d ", coefficients[len(coefficients)-1])
		var product [][2]int
		for range oneOf(t, 1, 1, 1, 1, 2, 3) {
			literal := [2]int{draw(t, 0, n-1), draw(t, 0, 1)}
			product, text = append(product, literal), text+fmt.Sprintf("%sx%d ", "~"[literal[1]:], literal[0]+1)
		}
		products = append(products, product)
	}
	return text, func(x []int) (sum int) {
		for i, product := range products {
			if !slices.ContainsFunc(product, func(l [2]int) bool { return x[l[0]] != l[1] }) {
				sum += coefficients[i]
			}
		}
		return sum
	}
}

func TestPseudoBooleanFilesMeanWhatTheySay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, soft, top := draw(t, 1, 3), draw(t, 0, 1) == 1, 1000
		text, objective := drawPolynomial(t, n, 3)
		if text = oneOf(t, "min: ", "max: ") + text; soft {
			top = draw(t, 1, 12)
			text, objective = fmt.Sprint("soft: ", top), func([]int) int { return 0 }
		}
		text = fmt.Sprintf("* #variable= %d #constraint= 2\n%s;\n", n, text)
		costs := []func([]int) int{objective}
		for range 2 {
			left, value := drawPolynomial(t, n, 3)
			relation, right, weight := oneOf(t, ">=", "=", "<=", "<", ">", "!="), draw(t, -4, 4), 1_000_000
			if soft && draw(t, 0, 2) > 0 {
				weight = draw(t, 1, 6)
				text += fmt.Sprintf("[%d] ", weight)
			}
			text += fmt.Sprintf("%s%s %d ;\n", left, relation, right)
			costs = append(costs, func(x []int) int { return int(wcsp.If(!holds(value(x), relation, right), int64(weight))) })
		}
		p, want := must(format.Read(t.Context(), strings.NewReader(text), nil)), map[string]float64{}
		for x, more := make([]int, n), true; more; more = tuple.Next(slices.Repeat([]int{2}, n), x) {
			sum := costs[0](x) + costs[1](x) + costs[2](x)
			if sum >= top {
				continue
			}
			want[fmt.Sprint(x)] = float64(sum)
			line := "v " + strings.Trim(fmt.Sprint(x), "[]")
			if cost := must(p.Evaluate(must(format.ReadSolution(strings.NewReader(line), p)))); cost != int64(sum) {
				t.Fatalf("%q costs %d, want %d, in\n%s", line, cost, sum, text)
			}
		}
		if got := solutionsOf(t, p, n); !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v, from\n%s", got, want, text)
		}
	})
}

// An integerProgram has numbers in quarters, which a float64 holds exactly.
type integerProgram struct {
	lows, highs, costs []int
	constant           int
	rows               []programRow
}

type programRow struct {
	coefficients []int
	relation     string // or "" for a range
	side, width  int
	when         int // the value of the first variable under which it holds, or -1 for any
}

func quarters(n int) string { return fmt.Sprintf("%+g", float64(n)/4) }

func drawProgram(t *rapid.T) (p integerProgram) {
	p.lows, p.highs, p.costs, p.constant = []int{0}, []int{1}, []int{draw(t, -9, 9)}, draw(t, -9, 9)
	for range draw(t, 1, 2) {
		low := draw(t, -3, 2)
		p.lows, p.highs, p.costs = append(p.lows, low), append(p.highs, low+draw(t, 0, 3)), append(p.costs, draw(t, -9, 9))
	}
	for range draw(t, 0, 2) {
		coefficients := rapid.SliceOfN(rapid.IntRange(-6, 6), len(p.lows), len(p.lows)).Draw(t, "coefficients")
		p.rows = append(p.rows, programRow{coefficients, oneOf(t, "<=", ">=", "=", ""), draw(t, -9, 9), draw(t, 0, 6), oneOf(t, -1, -1, 0, 1)})
	}
	return p
}

func (p integerProgram) solutions() map[string]float64 {
	found, sizes := map[string]float64{}, make([]int, len(p.lows))
	for k := range sizes {
		sizes[k] = p.highs[k] - p.lows[k] + 1
	}
	for at, more := make([]int, len(sizes)), true; more; more = tuple.Next(sizes, at) {
		x := make([]int, len(at))
		dot := func(coefficients []int) (sum int) {
			for k, c := range coefficients {
				x[k] = p.lows[k] + at[k]
				sum += c * x[k]
			}
			return sum
		}
		cost := dot(p.costs) + p.constant
		if !slices.ContainsFunc(p.rows, func(r programRow) bool {
			sum := dot(r.coefficients)
			return r.when != 1-x[0] && !holds(sum, r.relation, r.side) && (r.relation != "" || sum < r.side || sum > r.side+r.width)
		}) {
			found[fmt.Sprint(x)] = float64(cost) / 4
		}
	}
	return found
}

// lp writes the bounds of the second variable as rows if they are to be implied.
func (p integerProgram) lp(implied bool) string {
	sum := func(coefficients []int) (text string) {
		for k, c := range coefficients {
			text += fmt.Sprintf(" %s y[%d]", quarters(c), k)
		}
		return text
	}
	text := "Minimize\n obj:" + sum(p.costs) + quarters(p.constant) + "\nSubject To\n"
	for _, r := range p.rows {
		if r.when >= 0 {
			text += fmt.Sprintf("y[0] = %d ->", r.when)
		}
		if r.relation == "" {
			text += fmt.Sprintf("%s <= %s <= %s\n", quarters(r.side), sum(r.coefficients), quarters(r.side+r.width))
		} else {
			text += fmt.Sprintf("%s %s %s\n", sum(r.coefficients), r.relation, quarters(r.side))
		}
	}
	if implied {
		text += fmt.Sprintf("%d <= -3 y[1] <= %d\n", -3*p.highs[1], -3*p.lows[1])
	}
	text += "Bounds\n"
	for k := range p.lows {
		if text += fmt.Sprintf("%d <= y[%d] <= %d\n", p.lows[k], k, p.highs[k]); k == 1 && implied {
			text += "y[1] free\n"
		}
	}
	return text + "General\n" + "y[0] y[1] y[2]"[:5*len(p.lows)-1] + "\nEnd\n"
}

func (p integerProgram) mps() string {
	var rows, columns, sides, ranges, bounds, indicators string
	for i, r := range p.rows {
		rows += fmt.Sprintf(" %s r%d\n", map[string]string{"<=": "L", ">=": "G", "=": "E", "": "LEGE"[(r.width+i)%4:][:1]}[r.relation], i)
		side, width := r.side, r.width
		if kind := (r.width + i) % 4; r.relation == "" {
			if kind < 2 {
				side, width = side+width, -width
			}
			ranges += fmt.Sprintf(" RNG r%d %s\n", i, quarters(width))
		}
		if sides += fmt.Sprintf(" RHS r%d %s\n", i, quarters(side)); r.when >= 0 {
			indicators += fmt.Sprintf(" IF r%d y0 %d\n", i, r.when)
		}
	}
	for k, c := range p.costs {
		columns += fmt.Sprintf(" y%d obj %s\n", k, quarters(c))
		for i, r := range p.rows {
			columns += fmt.Sprintf(" y%d r%d %s\n", k, i, quarters(r.coefficients[k]))
		}
		bounds += fmt.Sprintf(" LO BND y%d %d\n UP BND y%[1]d %[3]d\n", k, p.lows[k], p.highs[k])
	}
	return fmt.Sprintf("NAME p\nROWS\n N obj\n%sCOLUMNS\n M 'MARKER' 'INTORG'\n%s M 'MARKER' 'INTEND'\nRHS\n RHS obj %s\n%sRANGES\n%sBOUNDS\n%sINDICATORS\n%sENDATA\n",
		rows, columns, quarters(-p.constant), sides, ranges, bounds, indicators)
}

func TestIntegerProgramsMeanWhatTheySay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		program := drawProgram(t)
		for _, text := range []string{program.lp(false), program.lp(true), program.mps()} {
			p, err := format.Read(t.Context(), strings.NewReader(text), nil)
			if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			if got, want := solutionsOf(t, p, len(program.lows)), program.solutions(); !maps.Equal(got, want) {
				t.Fatalf("got %v, want %v, from\n%s", got, want, text)
			}
		}
	})
}

func TestHugeCoefficientsKeepTheirMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		relation, right, text := oneOf(t, ">=", ">", "<=", "<"), draw(t, -9, 9), "* three variables\n"
		var coefficients [3]int64
		for k := range coefficients {
			coefficients[k] = int64(draw(t, -9, 9)) * oneOf[int64](t, 1, 1e11, 1e15)
			text += fmt.Sprintf("%+d x%d ", coefficients[k], k+1)
		}
		text += fmt.Sprint(relation, " ", right, ";")
		for x, cost := range wcsptest.Assignments(must(format.Read(t.Context(), strings.NewReader(text), nil))) {
			left := coefficients[0]*int64(x[0]) + coefficients[1]*int64(x[1]) + coefficients[2]*int64(x[2])
			if holds(cmp.Compare(left, int64(right)), relation, 0) != (cost == 0) {
				t.Fatalf("%v costs %d in %s", x, cost, text)
			}
		}
	})
}

func TestRowsKeepTheirStructure(t *testing.T) {
	p := read(t, "min: 2 x1 +3 x1 x2 x3;\n1 x1 +5 ~x2 >= 1;\n1 x1 +1 x2 +1 x3 = 1;\n", nil)
	var got []string
	for _, term := range p.Terms() {
		got = append(got, fmt.Sprintf("%T%v", term.Function, term.Scope))
	}
	if want := "*wcsp.Table[0] *constraint.Clause[0 1 2] *constraint.Clause[0 1] *constraint.Linear[0 1 2]"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestLongRowsAreWrittenAsKnapsacks(t *testing.T) {
	for _, size := range []int{2, 3} {
		p, rows, scope := wcsp.New(), [][]int64{}, []int{}
		for k := range 30 {
			rows, scope = append(rows, []int64{1, int64(k % 3), -2}[:size]), append(scope, p.AddVariable("", size))
		}
		slices.Reverse(scope)
		p.Add("", must(constraint.NewLinear(rows, int64(87-29*size), int64(91-29*size), wcsp.Forbidden)), scope...)
		for _, f := range []format.Format{format.WCSP, format.CFN} {
			var text strings.Builder
			if err := format.Write(&text, p, f); err != nil {
				t.Fatal(err)
			}
			agreeOnSamples(t, p, read(t, text.String(), nil))
		}
	}
}
