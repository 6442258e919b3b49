package minizinc_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/softac-go/softac/search/minizinc"
)

// preamble is what the constraints of the redefinitions may use. Its indexes do not start at 1,
// which the library must allow for.
const preamble = `include "globals.mzn";
array[2..5] of var 0..5: x;
var int: a = x[2];
var int: b = x[3];
var int: c = x[4];
var int: d = x[5];
array[1..2, 1..3] of int: next = [| 1, 2, 0 | 2, 1, 1 |];
output [show(x)];
`

// redefinitions have a model for each file of the library.
var redefinitions = map[string]struct {
	constraint string
	calls      string // a predicate in the FlatZinc, which shows that the file took effect
	holds      func(a, b, c, d int) bool
}{
	"fzn_all_different_int.mzn": {
		"all_different([a, b + 1, c, d])", "fzn_all_different_int",
		func(a, b, c, d int) bool { return distinct(a, b+1, c, d) == 4 },
	},
	"fzn_bin_packing.mzn": {
		"bin_packing(4, x, array1d(2..5, [3, 1, 2, 2]))", "softac_bin_packing",
		func(a, b, c, d int) bool { return packs([6]int{4, 4, 4, 4, 4, 4}, a, b, c, d) },
	},
	"fzn_bin_packing_capa.mzn": {
		"bin_packing_capa(array1d(2..4, [3, 5, 1]), x, array1d(2..5, [3, 1, 2, 2]))", "softac_bin_packing",
		func(a, b, c, d int) bool { return packs([6]int{2: 3, 3: 5, 4: 1}, a, b, c, d) },
	},
	"fzn_bin_packing_load.mzn": {
		"bin_packing_load(array1d(2..4, [c, d, 5 - c - d]), [a, b, 3], [1, 3, 1])", "softac_bin_packing_load",
		func(a, b, c, d int) bool {
			return min(a, b) >= 2 && max(a, b) <= 4 && c == count(2, a, b, b, b) && d == count(3, a, b, b, b, 3)
		},
	},
	"fzn_circuit.mzn": {
		"circuit(x)", "softac_circuit",
		func(a, b, c, d int) bool {
			after := []int{0, 0, a, b, c, d}
			return min(a, b, c, d) == 2 && distinct(a, b, c, d) == 4 && distinct(2, a, after[a], after[after[a]]) == 4
		},
	},
	"fzn_cost_regular.mzn": {
		"cost_regular([a, b, c], 2, 3, next, 1, 1..2, [| 1, 0, 2 | 3, -1, 2 |], d)", "softac_regular",
		func(a, b, c, d int) bool {
			state, cost := run(a, b, c)
			return state != 0 && cost == d
		},
	},
	"fzn_cumulative.mzn": {
		"cumulative([a, b, 2], [2, c, 2], [2, 1, 1], d)", "fzn_cumulative",
		func(a, b, c, d int) bool { return peak(task{a, 2, 2}, task{b, c, 1}, task{2, 2, 1}) <= d },
	},
	"fzn_disjunctive.mzn": {
		"disjunctive([a, b, 2], [c, d, 2])", "fzn_cumulative",
		func(a, b, c, d int) bool { return peak(task{a, c, 1}, task{b, d, 1}, task{2, 2, 1}) <= 1 },
	},
	"fzn_disjunctive_strict.mzn": {
		"disjunctive_strict([a, b, 2], [c, d, 2])", "fzn_cumulative",
		func(a, b, c, d int) bool {
			return (a+c <= b || b+d <= a) && (a+c <= 2 || a >= 4) && (b+d <= 2 || b >= 4)
		},
	},
	"fzn_global_cardinality.mzn": {
		"global_cardinality([a, b, c], [1, 2], [d, 1])", "fzn_global_cardinality_low_up",
		func(a, b, c, d int) bool { return count(1, a, b, c) == d && count(2, a, b, c) == 1 },
	},
	"fzn_global_cardinality_low_up.mzn": {
		"global_cardinality(x, [1, 4], [0, 2], [1, 3])", "fzn_global_cardinality_low_up",
		func(a, b, c, d int) bool {
			fours := count(4, a, b, c, d)
			return count(1, a, b, c, d) <= 1 && 2 <= fours && fours <= 3
		},
	},
	"fzn_inverse.mzn": {
		"inverse(array1d(0..1, [a, b]), array1d(3..4, [c, d]))", "softac_inverse",
		func(a, b, c, d int) bool {
			return [4]int{a, b, c, d} == [4]int{3, 4, 0, 1} || [4]int{a, b, c, d} == [4]int{4, 3, 1, 0}
		},
	},
	"fzn_regular.mzn": {
		"regular(x, 2, 3, next, 1, {2})", "softac_regular",
		func(a, b, c, d int) bool {
			state, _ := run(a, b, c, d)
			return state == 2
		},
	},
	"fzn_regular_set.mzn": {
		"regular(x, 2, 2..4, array2d(1..2, 2..4, next), 1, {2})", "softac_regular",
		func(a, b, c, d int) bool {
			state, _ := run(a-1, b-1, c-1, d-1)
			return state == 2
		},
	},
	"fzn_table_bool.mzn": {
		"table([a > b, c > d], [| true, false | false, true |])", "softac_table",
		func(a, b, c, d int) bool { return a > b != (c > d) },
	},
	"fzn_table_int.mzn": {
		"table([a, d], [| 1, 2 | 3, 9 | 0, 0 |])", "softac_table",
		func(a, _, _, d int) bool { return a == 1 && d == 2 || a == 0 && d == 0 },
	},
	"redefinitions-2.0.mzn": {
		`max(x) - min(x) = 2 /\ (a > b <-> (c = 3 \/ d = 1 \/ not (a in {1, 4})))`, "array_int_maximum",
		func(a, b, c, d int) bool {
			return max(a, b, c, d)-min(a, b, c, d) == 2 && a > b == (c == 3 || d == 1 || a != 1 && a != 4)
		},
	},
	"redefinitions.mzn": {
		"let { var set of 0..5: s } in card(s) = 2 /\\ forall (n in 0..5) (n in s <-> exists (v in x) (v = n))", "int_eq_reif",
		func(a, b, c, d int) bool { return distinct(a, b, c, d) == 2 },
	},
}

func distinct(values ...int) int {
	return len(slices.Compact(slices.Sorted(slices.Values(values))))
}

func count(value int, values ...int) (n int) {
	for _, v := range values {
		if v == value {
			n++
		}
	}
	return n
}

// packs reports whether items that weigh 3, 1, 2 and 2 fit their bins.
func packs(room [6]int, bins ...int) bool {
	for k, weight := range []int{3, 1, 2, 2} {
		room[bins[k]] -= weight
	}
	return slices.Min(room[:]) >= 0
}

// run returns the state in which the preamble's automaton ends, or 0, and the cost of its steps.
func run(symbols ...int) (state, cost int) {
	next, costs := [2][3]int{{1, 2, 0}, {2, 1, 1}}, [2][3]int{{1, 0, 2}, {3, -1, 2}}
	state = 1
	for _, symbol := range symbols {
		if state == 0 || symbol < 1 || symbol > 3 {
			return 0, 0
		}
		state, cost = next[state-1][symbol-1], cost+costs[state-1][symbol-1]
	}
	return state, cost
}

type task struct{ start, length, demand int }

// peak returns the most that the tasks need at one time.
func peak(tasks ...task) int {
	var loads [10]int
	for _, t := range tasks {
		for offset := range t.length {
			loads[t.start+offset] += t.demand
		}
	}
	return slices.Max(loads[:])
}

func TestEachFileOfTheLibraryHasAModel(t *testing.T) {
	for file := range readTree(t, os.DirFS("library")) {
		if _, ok := redefinitions[file]; !ok {
			t.Errorf("%s has no model", file)
		}
	}
}

// arrayHead matches the name and the indexes of an array, which each compiler chooses for itself.
var arrayHead = regexp.MustCompile(`\w+ = array1d\(\d\.\.\d, `)

func TestTheLibraryUnderEachCompiler(t *testing.T) {
	eachCompiler(t, func(t *testing.T, compile compiler) {
		for file, r := range redefinitions {
			t.Run(file, func(t *testing.T) {
				flatZinc := compile(t, preamble+"constraint "+r.constraint+";")
				if !strings.Contains(flatZinc, "constraint "+r.calls+"(") {
					t.Errorf("there is no call of %s in\n%s", r.calls, flatZinc)
				}
				want := []string{"==========\n"}
				for n := range 6 * 6 * 6 * 6 {
					if a, b, c, d := n/216, n/36%6, n/6%6, n%6; r.holds(a, b, c, d) {
						want = append(want, fmt.Sprintf("[%d, %d, %d, %d]);\n", a, b, c, d))
					}
				}
				answer := arrayHead.ReplaceAllString(solve(t, flatZinc, minizinc.Options{All: true}), "")
				got := slices.Sorted(strings.SplitSeq(answer, "----------\n"))
				if !slices.Equal(got, want) {
					t.Errorf("got %d solutions, want %d:\n%q\n%q", len(got)-1, len(want)-1, got[:min(len(got), 5)], want[:min(len(want), 5)])
				}
			})
		}
		t.Run("empty arrays", func(t *testing.T) {
			flatZinc := compile(t, "array[1..2, 1..0] of var set of 1..3: s; array[1..0] of var float: f; var 1..3: x; solve maximize x;")
			if got := solve(t, flatZinc, minizinc.Options{}); !strings.Contains(got, "x = 3;\n") {
				t.Errorf("got\n%s", got)
			}
		})
	})
}
