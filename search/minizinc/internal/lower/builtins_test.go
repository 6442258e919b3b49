package lower

import (
	"math"
	"slices"
)

// A builtin is a predicate by its definition in MiniZinc's handbook. Its signature has a
// letter for each argument:
//
//	i, b  an integer or a Boolean    I, B  an array of them
//	r, t  the same, as a result      N     an array of integers that are seldom negative
//	c     a constant                 C, D  an array of constants, or of false and true
//	s     a set                      W     an array of constants that are not negative
//
// The arrays of one call have one length. Other letters are in drawArgument.
type builtin struct {
	name, signature string
	holds           func(a arguments) bool
}

// arguments holds the numbers of each argument: one if it is no array or set.
type arguments [][]int64

func (a arguments) at(k int) int64 { return a[k][0] }

func (a arguments) dot() (sum int64) {
	for k := range a[0] {
		sum += a[0][k] * a[1][k]
	}
	return sum
}

func occurrences(numbers []int64, n int64) (count int64) {
	for _, m := range numbers {
		count += bit(m == n)
	}
	return count
}

// relations also have the forms _reif and _imp.
var relations = []builtin{
	{"int_eq", "ii", func(a arguments) bool { return a.at(0) == a.at(1) }},
	{"int_ne", "ii", func(a arguments) bool { return a.at(0) != a.at(1) }},
	{"int_le", "ii", func(a arguments) bool { return a.at(0) <= a.at(1) }},
	{"int_lt", "ii", func(a arguments) bool { return a.at(0) < a.at(1) }},
	{"int_ge", "ii", func(a arguments) bool { return a.at(0) >= a.at(1) }},
	{"int_gt", "ii", func(a arguments) bool { return a.at(0) > a.at(1) }},
	{"int_lin_eq", "CIc", func(a arguments) bool { return a.dot() == a.at(2) }},
	{"int_lin_ne", "CIc", func(a arguments) bool { return a.dot() != a.at(2) }},
	{"int_lin_le", "CIc", func(a arguments) bool { return a.dot() <= a.at(2) }},
	{"set_in", "is", func(a arguments) bool { return slices.Contains(a[1], a.at(0)) }},
	{"bool_eq", "bb", func(a arguments) bool { return a.at(0) == a.at(1) }},
	{"bool_le", "bb", func(a arguments) bool { return a.at(0) <= a.at(1) }},
	{"bool_lt", "bb", func(a arguments) bool { return a.at(0) < a.at(1) }},
	{"bool_not", "bt", func(a arguments) bool { return a.at(0) != a.at(1) }},
	{"bool_lin_eq", "CBr", func(a arguments) bool { return a.dot() == a.at(2) }},
	{"bool_lin_le", "CBc", func(a arguments) bool { return a.dot() <= a.at(2) }},
	{"bool_clause", "BB", func(a arguments) bool { return slices.Contains(a[0], 1) || slices.Contains(a[1], 0) }},
}

// connectives are relations whose plain name takes a result too.
var connectives = []builtin{
	{"bool_and", "bb", func(a arguments) bool { return a.at(0)&a.at(1) == 1 }},
	{"bool_or", "bb", func(a arguments) bool { return a.at(0)|a.at(1) == 1 }},
	{"bool_xor", "bb", func(a arguments) bool { return a.at(0)^a.at(1) == 1 }},
	{"array_bool_and", "B", func(a arguments) bool { return !slices.Contains(a[0], 0) }},
	{"array_bool_or", "B", func(a arguments) bool { return slices.Contains(a[0], 1) }},
	{"array_bool_xor", "B", func(a arguments) bool { return occurrences(a[0], 1)%2 == 1 }},
}

var functions = []builtin{
	{"bool2int", "br", func(a arguments) bool { return a.at(0) == a.at(1) }},
	{"int_abs", "ir", func(a arguments) bool { return max(a.at(0), -a.at(0)) == a.at(1) }},
	{"int_plus", "iir", func(a arguments) bool { return a.at(0)+a.at(1) == a.at(2) }},
	{"int_minus", "iir", func(a arguments) bool { return a.at(0)-a.at(1) == a.at(2) }},
	{"int_times", "iir", func(a arguments) bool { return a.at(0)*a.at(1) == a.at(2) }},
	{"int_div", "iir", func(a arguments) bool { return a.at(1) != 0 && a.at(0)/a.at(1) == a.at(2) }},
	{"int_mod", "iir", func(a arguments) bool { return a.at(1) != 0 && a.at(0)%a.at(1) == a.at(2) }},
	{"int_pow", "iir", isPower},
	{"int_pow_fixed", "icr", isPower},
	{"int_max", "iir", func(a arguments) bool { return max(a.at(0), a.at(1)) == a.at(2) }},
	{"int_min", "iir", func(a arguments) bool { return min(a.at(0), a.at(1)) == a.at(2) }},
	{"array_int_maximum", "rJ", func(a arguments) bool { return a.at(0) == slices.Max(a[1]) }},
	{"array_int_minimum", "rJ", func(a arguments) bool { return a.at(0) == slices.Min(a[1]) }},
	{"array_int_element", "iCr", isElement},
	{"array_bool_element", "iDt", isElement},
	{"array_var_int_element", "iIr", isElement},
	{"array_var_bool_element", "iBt", isElement},

	{"fzn_all_different_int", "I", func(a arguments) bool {
		return !slices.ContainsFunc(a[0], func(n int64) bool { return occurrences(a[0], n) > 1 })
	}},
	{"fzn_global_cardinality_low_up", "ICLW", func(a arguments) bool {
		for k, value := range a[1] {
			if n := occurrences(a[0], value); n < a[2][k] || n > a[3][k] {
				return false
			}
		}
		return true
	}},
	{"fzn_cumulative", "INNi", isCumulative},
	{"softac_table", "KT", func(a arguments) bool {
		return slices.ContainsFunc(slices.Collect(slices.Chunk(a[1], len(a[0]))), func(row []int64) bool { return slices.Equal(row, a[0]) })
	}},
	{"softac_regular", "N2Q1sEr", isRegular},
	{"softac_circuit", "Nf", isCircuit},
	{"softac_inverse", "NfNf", func(a arguments) bool {
		undoes := func(f []int64, first int64, g []int64, second int64) bool {
			for i, j := range f {
				if j -= second; j < 0 || j >= int64(len(g)) || g[j] != first+int64(i) {
					return false
				}
			}
			return true
		}
		return undoes(a[0], a.at(1), a[2], a.at(3)) && undoes(a[2], a.at(3), a[0], a.at(1))
	}},
	{"softac_bin_packing_load", "NWNf", func(a arguments) bool {
		loads := make([]int64, len(a[2]))
		for item, bin := range a[0] {
			if bin -= a.at(3); bin < 0 || bin >= int64(len(loads)) {
				return false
			}
			loads[bin] += a[1][item]
		}
		return slices.Equal(loads, a[2])
	}},
	{"softac_bin_packing", "NWWf", func(a arguments) bool {
		loads := make([]int64, len(a[2]))
		for item, bin := range a[0] {
			if bin -= a.at(3); bin < 0 || bin >= int64(len(loads)) {
				return false
			}
			if loads[bin] += a[1][item]; loads[bin] > a[2][bin] {
				return false
			}
		}
		return true
	}},
}

func isPower(a arguments) bool {
	return math.Trunc(math.Pow(float64(a.at(0)), float64(a.at(1)))) == float64(a.at(2))
}

func isElement(a arguments) bool {
	return 1 <= a.at(0) && a.at(0) <= int64(len(a[1])) && a[1][a.at(0)-1] == a.at(2)
}

func isCumulative(a arguments) bool {
	for _, time := range a[0] {
		load := int64(0)
		for k, start := range a[0] {
			load += bit(start <= time && time < start+a[1][k]) * a[2][k]
		}
		if load > a.at(3) {
			return false
		}
	}
	return slices.Min(slices.Concat(a[1:]...)) >= 0
}

func isRegular(a arguments) bool {
	state, sum := a.at(3), int64(0)
	for _, symbol := range a[0] {
		if symbol < 1 || symbol > a.at(1) || state == 0 {
			return false
		}
		at := (state-1)*a.at(1) + symbol - 1
		if state = a[2][at]; len(a[5]) > 0 {
			sum += a[5][at]
		}
	}
	return state != 0 && slices.Contains(a[4], state) && sum == a.at(6)
}

func isCircuit(a arguments) bool {
	node, seen := a.at(1), map[int64]bool{}
	for range a[0] {
		if seen[node] = true; node < a.at(1) || node-a.at(1) >= int64(len(a[0])) {
			return false
		}
		node = a[0][node-a.at(1)]
	}
	return node == a.at(1) && len(seen) == len(a[0]) && len(seen) != 1
}

// builtins lists every form of every predicate.
var builtins = func() []builtin {
	all := slices.Concat(relations, connectives, functions)
	for _, r := range slices.Concat(relations, connectives) {
		control := len(r.signature)
		reified := func(a arguments) bool { return bit(r.holds(a)) == a.at(control) }
		all = append(all,
			builtin{r.name + "_reif", r.signature + "t", reified},
			builtin{r.name + "_imp", r.signature + "t", func(a arguments) bool { return bit(r.holds(a)) >= a.at(control) }})
		if slices.ContainsFunc(connectives, func(c builtin) bool { return c.name == r.name }) {
			all = append(all, builtin{r.name, r.signature + "t", reified})
		}
	}
	return all
}()
