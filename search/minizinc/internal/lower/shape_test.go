package lower

import (
	"fmt"
	"strings"
	"testing"
)

func TestDefinedVariablesDisappear(t *testing.T) {
	const (
		pair  = "var 1..9: x; var 1..9: y; var int: d; var int: a; var bool: b; var 0..1: n; var 0..500: cost;"
		wide  = "var 0..9999: x; var 0..9999: y; var 0..9999: z; var int: d; var int: a; var bool: b; var int: cost;"
		apart = "constraint int_lin_eq([1, -1, -1], [x, y, d], 0) :: defines_var(d); constraint int_abs(d, a);"
	)
	for _, test := range []struct {
		name, text string
		variables  int
		terms      string
	}{
		{
			"a weighted comparison",
			pair + apart + "constraint int_le_reif(a, 2, b); constraint bool2int(b, n); constraint int_lin_eq([7, -1], [n, cost], 0);",
			2, "Table[0 1]",
		},
		{
			"a matrix",
			"var 1..2: x; var 1..2: y; var int: at; var int: cost; constraint int_lin_eq([2, 1, -1], [x, y, at], 2) :: defines_var(at);" +
				"constraint array_int_element(at, [5, 0, 3, 9], cost);",
			2, "Table[0 1]",
		},
		{
			"a table with a column of costs",
			"var 1..2: x; var 1..2: y; var 0..9: cost; constraint softac_table([cost, x, y], [5, 1, 1, 0, 1, 2, 3, 2, 1]);",
			2, "Table[0 1]",
		},
		{
			"a hard distance",
			"var 1..9: x; var 1..9: y; var int: d; var 3..8: a; var 0..0: cost;" + apart,
			2, "Table[0 1]",
		},
		{"a deviation", strings.ReplaceAll(wide, "var bool: b;", "") + apart + "constraint int_plus(a, 0, cost);", 3, "Bounded[0 1]"},
		{
			"a soft inequality",
			"var 0..9999: x; var 0..9999: y; var bool: cost; constraint int_le_reif(x, y, cost);",
			2, "Bounded[0 1]",
		},
		{
			"a weighted automaton",
			"array [1..4] of var 1..9: x; var 0..5: cost; constraint softac_regular(x, 2, [1, 2, 1, 0], 1, 1..2, [1, 2, 3, 4], cost);",
			4, "Table[0] Table[1] Table[2] Table[3] Automaton[0 1 2 3]",
		},
	} {
		p := lowerText(t, test.text+"solve minimize cost;", usual, false).Problem
		var terms []string
		for _, term := range p.Terms() {
			_, kind, _ := strings.Cut(fmt.Sprintf("%T", term.Function), ".")
			terms = append(terms, fmt.Sprint(kind, term.Scope))
		}
		if got := strings.Join(terms, " "); p.NumVariables() != test.variables || got != test.terms {
			t.Errorf("%s has %d variables and the terms %s, want %d and %s", test.name, p.NumVariables(), got, test.variables, test.terms)
		}
	}
}

// chain returns a model in which each of so many definitions rests on the last.
func chain(n int) string {
	var text strings.Builder
	for i := range n + 1 {
		fmt.Fprintf(&text, "var 0..9: x%d; var int: s%d; var 0..9: m%d; var bool: b%d;\n", i, i, i, i)
	}
	text.WriteString("constraint int_eq(s0, 0);\n")
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&text, "constraint int_plus(s%d, x%d, s%d);\n", i-1, i, i)
		fmt.Fprintf(&text, "constraint int_max(m%d, x%d, m%d);\n", i-1, i, i)
		fmt.Fprintf(&text, "constraint int_lin_le_reif([1, 1], [x%d, b%d], 4, b%d);\n", i, i-1, i)
	}
	fmt.Fprintf(&text, "constraint int_lin_le([1, 1, 1], [s%d, m%d, b%d], %d);\nsolve maximize s%d;\n", n, n, n, n, n)
	return text.String()
}

func TestTheProblemGrowsAsTheTextDoes(t *testing.T) {
	const n = 3000
	scopes := 0
	for _, term := range lowerText(t, chain(n), usual, false).Problem.Terms() {
		scopes += len(term.Scope)
	}
	if scopes > 20*n {
		t.Errorf("%d links take %d places in scopes", n, scopes)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		text := chain(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				lowerText(b, text, usual, false)
			}
		})
	}
}
