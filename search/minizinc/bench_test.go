package minizinc

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/parse"
)

// decomposed returns FlatZinc as MiniZinc writes it for logic on n integers: reified comparisons, clauses and sums.
func decomposed(n int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	variables, constraints := []byte("array [1..2] of int: difference = [1,-1];\narray [1..4] of int: weights = [3,1,4,2];\n"), []byte(nil)
	name := func(i int) string { return fmt.Sprintf("X_INTRODUCED_%d_", i) }
	for i := range n {
		variables = fmt.Appendf(variables, "var 1..100: %s;\n", name(i))
	}
	for i := range n {
		near := func() string { return name((i + 1 + random.IntN(50)) % n) }
		a, b, c := name(n+3*i), name(n+3*i+1), name(n+3*i+2)
		for _, flag := range []string{a, b, c} {
			variables = fmt.Appendf(variables, "var bool: %s ::var_is_introduced :: is_defined_var;\n", flag)
		}
		constraints = fmt.Appendf(constraints, "constraint int_eq_reif(%s,%d,%s):: defines_var(%[3]s);\n", name(i), 1+random.IntN(100), a)
		for _, flag := range []string{b, c} {
			constraints = fmt.Appendf(constraints, "constraint int_lin_le_reif(difference,[%s,%s],%d,%s):: defines_var(%[4]s);\n", name(i), near(), -random.IntN(9), flag)
		}
		constraints = fmt.Appendf(constraints, "constraint bool_clause([%s,%s],[%s]);\n", b, c, a)
		constraints = fmt.Appendf(constraints, "constraint array_bool_or([%s,%s,%s],true);\n", a, b, name(n+random.IntN(3*n)))
		constraints = fmt.Appendf(constraints, "constraint int_lin_le(weights,[%s,%s,%s,%s],800);\n", name(i), near(), near(), near())
	}
	return fmt.Appendf(append(variables, constraints...), "solve minimize %s;\n", name(0))
}

func BenchmarkRead(b *testing.B) {
	text := decomposed(10_000)
	b.Run("to a model", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		b.ReportAllocs()
		for b.Loop() {
			s := scan.New(bytes.NewReader(text))
			if parse.Model(b.Context(), s, parse.Limits{Variables: 1 << 24, Values: 1 << 24}); !s.OK() {
				b.Fatal(s.Err())
			}
		}
	})
	b.Run("to a problem", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		b.ReportAllocs()
		for b.Loop() {
			if err := new(answer).read(b.Context(), bytes.NewReader(text)); err != nil {
				b.Fatal(err)
			}
		}
	})
}
