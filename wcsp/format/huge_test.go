package format_test

import (
	"errors"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func optimumOf(p *wcsp.Problem) wcsp.Cost {
	best := wcsp.Forbidden
	for _, cost := range wcsptest.Assignments(p) {
		if p.Better(cost, best) {
			best = cost
		}
	}
	return best
}

// A file is read with every optimum at its true cost, or is refused; and it is not refused if its optimum is small.
func TestHugeCostsLoseNoOptimum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const bound = wcsp.MaxTotal
		sign, text := oneOf[int64](t, 1, -1), ""
		sums := make([]big.Int, 8)
		for range draw(t, 1, 6) {
			x, y := draw(t, 0, 2), draw(t, 0, 2)
			costs := rapid.SliceOfN(rapid.OneOf(rapid.Int64Range(-9, 9), rapid.SampledFrom([]int64{1, 1 << 40, bound / 3, bound - 1, bound})), 4, 4).Draw(t, "costs")
			text += fmt.Sprintf("{[%d %d] [%d %d %d %d]}\n", x, y, sign*costs[0], sign*costs[1], sign*costs[2], sign*costs[3])
			for i := range sums {
				sums[i].Add(&sums[i], big.NewInt(costs[2*(i>>(2-x)&1)+i>>(2-y)&1]))
			}
		}
		best := bound
		for i := range sums {
			best = min(best, sums[i].Int64())
		}
		text = fmt.Sprintf("{{p %c%d} [2 2 2] {%s}}", "> <"[sign+1], sign*bound, text)
		p, err := format.Read(t.Context(), strings.NewReader(text), nil)
		if errors.Is(err, wcsp.ErrOverflow) && best > 1<<50 {
			return
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		i := 0
		for _, got := range wcsptest.Assignments(p) {
			want := sums[i].Int64()
			if i++; got != sign*want && (got != wcsp.Forbidden || want == best && best < bound) {
				t.Fatalf("assignment %d costs %d, want %d, in\n%s", i-1, got, sign*want, text)
			}
		}
	})
}

func TestEveryFormatTakesHugeCosts(t *testing.T) {
	chain := "MARKOV 2 2 2 40" + strings.Repeat(" 2 0 1", 40) + strings.Repeat(" 4 -1e9 -0.5 -1e9 -1e9", 40)
	for _, test := range []struct {
		format         format.Format
		text, evidence string
		want           string
	}{
		{format.LG, chain, "", "20.0000000"},
		{format.LG, strings.Replace(chain, "-0.5 -1e9 -1e9", "-0.5 -1 -1e9", 40), "1 0 1", "40.0000000"},
		{format.WCSP, "t 1 2 1 9000000000000000000\n2\n1 0 4 1\n0 8000000000000000000\n", "", "4"},
		{format.WCNF, "18446744073709551615 1 0\n3 -1 0\n", "", "3"},
		{format.QPBO, "2 3\n1 1 -1\n2 2 -2\n1 2 1e30\n", "", "-2"},
		{format.ORLib, "2 1\n9 10\n9 20\n1\n1e20 2\n", "", "22"},
		{format.OPB, "min: +100000000000000000000000 ~x1 +2 x1 ;", "", "2"},
		{format.OPB, "soft: ;\n[1000000000000000000] +1 x1 +1 x2 +1 x3 >= 2 ;\n[1] +1 ~x1 +1 ~x2 +1 ~x3 >= 2 ;", "", "1"},
		{format.LP, "Maximize\n3 x - 1e19 y\nst\nx - 2 y <= 1\nBounds\nx <= 5\nGeneral\nx\nBinary\ny\nEnd", "", "3"},
	} {
		var warnings strings.Builder
		opts := &format.Options{Format: test.format, Warnings: &warnings}
		if test.evidence != "" {
			opts.Evidence = strings.NewReader(test.evidence)
		}
		p := read(t, test.text, opts)
		if got := p.FormatCost(optimumOf(p)); got != test.want || !strings.Contains(warnings.String(), "read as forbidden") {
			t.Errorf("%.40q: the optimum is %s, want %s; warned %q", test.text, got, test.want, &warnings)
		}
	}
}
