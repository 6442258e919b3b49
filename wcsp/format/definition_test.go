package format_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

// top is the upper bound of the files of this test.
const top = 100

// A definition draws a keyword with its parameters, in the notation of .cfn but with « and »
// around a list whose length .wcsp states, and returns the cost that it gives a tuple.
type definition func(t *rapid.T, n int) (call string, cost func(x []int) int)

func listed[T any](items []T) string {
	return fmt.Sprintf("«%d %s»", len(items), strings.TrimSuffix(fmt.Sprint(items)[1:], "]"))
}

func occurrences(x []int, values ...int) (n int) {
	for _, a := range x {
		if slices.Contains(values, a) {
			n++
		}
	}
	return n
}

func total(n int, each func(i int) int) (sum int) {
	for i := range n {
		sum += each(i)
	}
	return sum
}

func when(condition bool, n int) int { return int(wcsp.If(condition, int64(n))) }

func drawValues(t *rapid.T) []int {
	return rapid.SliceOfNDistinct(rapid.IntRange(0, 3), 0, 3, rapid.ID).Draw(t, "values")
}

func drawPrice(t *rapid.T, metrics ...string) (text string, price func(gap int) int) {
	if metrics == nil {
		metrics = []string{"hard", "lin", "quad"}
	}
	metric, weight := oneOf(t, metrics...), oneOf(t, 3, 0, top)
	return fmt.Sprint(metric, " ", weight, " "), func(gap int) int {
		gap = max(gap, 0)
		return weight * map[string]int{"hard": min(gap, 1), "lin": gap, "var": gap, "edit": gap, "quad": gap * gap}[metric]
	}
}

func drawComparator(t *rapid.T) (text string, gap func(left, right int) int) {
	relation := oneOf(t, "==", "!=", "<", "<=", ">", ">=")
	return relation + " ", func(left, right int) (gap int) {
		for !holds(left-gap, relation, right) && !holds(left+gap, relation, right) {
			gap++
		}
		return gap
	}
}

func drawBounds(t *rapid.T) (text string, cost func(x []int, price func(int) int) int) {
	var rows [][]int
	for _, value := range drawValues(t) {
		lower := draw(t, 0, 2)
		rows = append(rows, []int{value, lower, lower + draw(t, 0, 2)})
	}
	return listed(rows), func(x []int, price func(int) int) int {
		return total(len(rows), func(i int) int {
			return price(max(rows[i][1]-occurrences(x, rows[i][0]), occurrences(x, rows[i][0])-rows[i][2]))
		})
	}
}

func forbidding(gap int) int { return when(gap > 0, top) }

func imbalance(x []int, a int) int {
	return occurrences(x[:len(x)/2], a) - occurrences(x[len(x)/2:], a)
}

// words returns every word of a length over four letters.
func words(length int) (all [][]int) {
	for x, more := make([]int, length), true; more; more = tuple.Next(slices.Repeat([]int{4}, length), x) {
		all = append(all, slices.Clone(x))
	}
	return all
}

// distance returns the fewest edits that let an automaton accept x from a state, if that is at most the limit.
func distance(x []int, state int, ends []int, transitions [][]int, edits bool, limit int) int {
	if limit < 0 {
		return top
	}
	best := when(len(x) > 0 || !slices.Contains(ends, state), top)
	try := func(cost int, rest []int, next int) {
		best = min(best, cost+distance(rest, next, ends, transitions, edits, min(limit, best-1)-cost))
	}
	if edits && len(x) > 0 {
		try(1, x[1:], state)
	}
	for _, way := range transitions {
		if way[0] == state && len(x) > 0 {
			try(when(way[1] != x[0], 1), x[1:], way[2])
		}
		if way[0] == state && edits {
			try(1, x, way[2])
		}
	}
	return best
}

func derivation(x []int, symbol int, terminals, pairs [][]int) int {
	best := top
	for _, r := range terminals {
		if r[0] == symbol && slices.Equal(x, r[1:2]) {
			best = min(best, total(len(r)-2, func(int) int { return r[2] }))
		}
	}
	for _, r := range pairs {
		for k := 1; k < len(x) && r[0] == symbol; k++ {
			best = min(best, total(len(r)-3, func(int) int { return r[3] })+derivation(x[:k], r[1], terminals, pairs)+derivation(x[k:], r[2], terminals, pairs))
		}
	}
	return best
}

func drawRows(t *rapid.T, most int, highs ...int) (rows [][]int) {
	for range draw(t, 0, most) {
		var row []int
		for _, high := range highs {
			row = append(row, draw(t, 0, high))
		}
		rows = append(rows, row)
	}
	return rows
}

var definitions = map[string]definition{
	"wamong": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t)
		values, lower := drawValues(t), draw(t, 0, 3)
		return fmt.Sprint(text, listed(values), " ", lower, " 3"), func(x []int) int { return price(max(lower-occurrences(x, values...), occurrences(x, values...)-3)) }
	},
	"samong samongdp": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t, "var")
		values := drawValues(t)
		return text + "1 2 " + listed(values), func(x []int) int { return price(max(1-occurrences(x, values...), occurrences(x, values...)-2)) }
	},
	"wvaramong": func(t *rapid.T, n int) (string, func([]int) int) {
		text, price := drawPrice(t, "hard")
		values := drawValues(t)
		return text + listed(values), func(x []int) int { return price(when(occurrences(x[:n-1], values...) != x[n-1], 1)) }
	},
	"wsum": func(t *rapid.T, n int) (string, func([]int) int) {
		text, price := drawPrice(t)
		relation, gap := drawComparator(t)
		side := draw(t, -1, 7)
		return fmt.Sprint(text, relation, side), func(x []int) int { return price(gap(total(n, func(i int) int { return x[i] }), side)) }
	},
	"wvarsum": func(t *rapid.T, n int) (string, func([]int) int) {
		text, price := drawPrice(t)
		relation, gap := drawComparator(t)
		return text + relation, func(x []int) int { return price(gap(total(n-1, func(i int) int { return x[i] }), x[n-1])) }
	},
	"woverlap": func(t *rapid.T, n int) (string, func([]int) int) {
		text, price := drawPrice(t)
		relation, gap := drawComparator(t)
		side := draw(t, 0, 2)
		return fmt.Sprint(text, relation, side), func(x []int) int {
			return price(gap(total(n/2, func(i int) int { return when(x[i] == x[n/2+i] && x[i] != 0, 1) }), side))
		}
	},
	"walldiff walldifferent": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t)
		return text, func(x []int) int { return total(3, func(a int) int { return price(occurrences(x, a) - 1) }) }
	},
	"salldiffdp": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t, "var")
		return text, func(x []int) int { return total(3, func(a int) int { return price(occurrences(x, a) - 1) }) }
	},
	"salldiffkp": func(*rapid.T, int) (string, func([]int) int) {
		return fmt.Sprint("hard ", top), func(x []int) int { return total(3, func(a int) int { return forbidding(occurrences(x, a) - 1) }) }
	},
	"alldiff": func(t *rapid.T, n int) (string, func([]int) int) {
		excepted := drawValues(t)
		return listed(excepted) + " «1 [0 2]»", func(x []int) int {
			room := 1 + when(slices.Contains(excepted, 0), n-1)
			return 2*max(0, room-occurrences(x, 0)) + total(3, func(a int) int { return when(!slices.Contains(excepted, a), forbidding(occurrences(x, a)-1)) })
		}
	},
	"gcc": func(t *rapid.T, _ int) (string, func([]int) int) {
		bounds, cost := drawBounds(t)
		return bounds + oneOf(t, "", " «0»"), func(x []int) int { return cost(x, forbidding) }
	},
	"wgcc": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t)
		bounds, cost := drawBounds(t)
		return text + bounds, func(x []int) int { return cost(x, price) }
	},
	"sgccdp sgcckp": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t, "var")
		bounds, cost := drawBounds(t)
		return text + bounds, func(x []int) int { return cost(x, price) }
	},
	"wsame": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t)
		return text, func(x []int) int {
			return total(3, func(a int) int { return price(max(imbalance(x, a), -imbalance(x, a))) })
		}
	},
	"wsamegcc": func(t *rapid.T, n int) (string, func([]int) int) {
		text, price := drawPrice(t)
		return text + "«1 [0 1 1]»", func(x []int) int {
			return total(3, func(a int) int { return price(max(imbalance(x, a), -imbalance(x, a))) }) +
				price(when(occurrences(x[:n/2], 0) != 1, 1)) + price(when(occurrences(x[n/2:], 0) != 1, 1))
		}
	},
	"wdiverse whdiverse wtdiverse": func(t *rapid.T, n int) (string, func([]int) int) {
		least, values := draw(t, 0, n), rapid.SliceOfN(rapid.IntRange(0, 2), n, n).Draw(t, "values")
		return fmt.Sprint(least, " ", values), func(x []int) int {
			return forbidding(least - total(n, func(i int) int { return when(x[i] != values[i], 1) }))
		}
	},
	"clique": func(t *rapid.T, n int) (string, func([]int) int) {
		text, sets := "1 [", make([][]int, n)
		for k := range sets {
			sets[k] = drawValues(t)
			text += listed(sets[k]) + " "
		}
		return text + "]", func(x []int) int {
			return forbidding(total(n, func(i int) int { return occurrences(x[i:i+1], sets[i]...) }) - 1)
		}
	},
	"knapsackp": func(t *rapid.T, n int) (string, func([]int) int) {
		text, lists := "4 [", make([][][]int, n)
		for k := range lists {
			lists[k] = drawRows(t, 3, 3, 4)
			text += listed(lists[k]) + " "
		}
		return text + "]", func(x []int) int {
			return forbidding(4 - total(n, func(k int) int {
				return total(len(lists[k]), func(i int) int { return when(lists[k][i][0] == x[k], lists[k][i][1]) })
			}))
		}
	},
	"knapsackv": func(t *rapid.T, n int) (string, func([]int) int) {
		rows := drawRows(t, 8, n-1, 3, 4)
		return "3 " + listed(rows), func(x []int) int {
			return forbidding(3 - total(len(rows), func(i int) int { return when(x[n-1-rows[i][0]] == rows[i][1], rows[i][2]) }))
		}
	},
	"max smaxdp": func(t *rapid.T, n int) (string, func([]int) int) {
		fallback, rows := oneOf(t, 3, top), drawRows(t, 8, n-1, 2, top+10)
		return fmt.Sprint(fallback, " ", listed(rows)), func(x []int) int {
			costs := slices.Repeat([]int{fallback}, n)
			for _, r := range rows {
				if x[n-1-r[0]] == r[1] {
					costs[r[0]] = r[2]
				}
			}
			return slices.Max(costs)
		}
	},
	"sregular": func(t *rapid.T, _ int) (string, func([]int) int) {
		text, price := drawPrice(t, "var", "edit")
		ends, transitions := drawValues(t), drawRows(t, 6, 3, 2, 3)
		return text + "4 «1 0» " + listed(ends) + " " + listed(transitions), func(x []int) int {
			edits := distance(x, 0, ends, transitions, strings.HasPrefix(text, "edit"), 8)
			return price(edits) + when(edits >= top, top)
		}
	},
}

// checkDefinition compares a keyword's function, in both formats, with its definition. The scope
// has the variables in reverse.
func checkDefinition(t *rapid.T, sizes []int, keyword, numbered, bracketed string, cost func([]int) int) {
	n, scope := len(sizes), ""
	for k := range n {
		scope += fmt.Sprint(n-1-k, " ")
	}
	for f, text := range map[format.Format]string{
		format.WCSP: fmt.Sprintf("p %d 3 1 %d\n%s\n%d %s -1 %s %s\n", n, top, strings.Trim(fmt.Sprint(sizes), "[]"), n, scope, keyword, asWCSP(numbered)),
		format.CFN:  fmt.Sprintf("{{p <%d} %v {{[%s] type %s params {%s}}}}", top, sizes, scope, keyword, asCFN(bracketed)),
	} {
		p, err := format.Read(t.Context(), strings.NewReader(text), &format.Options{Format: f})
		if err != nil {
			t.Fatalf("%v in\n%s", err, text)
		}
		for assignment, got := range wcsptest.Assignments(p) {
			x := slices.Clone(assignment)
			if slices.Reverse(x); min(got, top) != int64(min(cost(x), top)) {
				t.Fatalf("%v costs %d, want %d, in\n%s", x, got, cost(x), text)
			}
		}
	}
}

// listMarks finds the start of a list with its length, and its end.
var listMarks = regexp.MustCompile(`«(\d+)|»`)

func asWCSP(call string) string {
	return strings.NewReplacer("[", " ", "]", " ").Replace(listMarks.ReplaceAllString(call, " $1 "))
}

func asCFN(call string) string {
	return listMarks.ReplaceAllString(strings.ReplaceAll(call, "»", "]"), "[")
}

func drawSizes(t *rapid.T) []int {
	n := oneOf(t, 4, 2)
	return rapid.SliceOfN(rapid.SampledFrom([]int{3, 2, 1}), n, n).Draw(t, "sizes")
}

func TestKeywordsMatchTheirDefinitions(t *testing.T) {
	for keywords, define := range definitions {
		t.Run(keywords, rapid.MakeCheck(func(t *rapid.T) {
			sizes := drawSizes(t)
			call, cost := define(t, len(sizes))
			checkDefinition(t, sizes, oneOf(t, strings.Fields(keywords)...), call, call, cost)
		}))
	}
}

func TestSoftSameMatchesItsDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, weight := rapid.SliceOfN(rapid.IntRange(1, 3), 4, 4).Draw(t, "sizes"), oneOf(t, 3, top)
		checkDefinition(t, sizes, "ssame", fmt.Sprint(weight, " 2 2 3 1 2 0"), fmt.Sprint(weight, " [3 1] [2 0]"), func(x []int) int {
			differences := func(a, b int) int { return when(x[0] != x[a], 1) + when(x[2] != x[b], 1) }
			return weight * min(differences(1, 3), differences(3, 1))
		})
	})
}

func TestGrammarsMatchTheirDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes, metric, weight := drawSizes(t), oneOf(t, "var", "weight"), oneOf(t, 3, top)
		costs := []int{5}[:when(metric == "weight", 1)]
		terminals, pairs := drawRows(t, 5, append([]int{1, 2}, costs...)...), drawRows(t, 5, append([]int{1, 1, 1}, costs...)...)
		var rules [][]int
		for i, r := range slices.Concat(terminals, pairs) {
			rules = append(rules, append([]int{when(i >= len(terminals), 1) + 2*len(costs)}, r...))
		}
		derived := map[string]int{}
		for _, word := range words(len(sizes)) {
			if cost := derivation(word, 0, terminals, pairs); cost < top {
				derived[fmt.Sprint(word)] = cost
			}
		}
		start := fmt.Sprint(metric, " ", weight, " 2 3 0 ")
		checkDefinition(t, sizes, oneOf(t, "sgrammar", "sgrammardp"), start+listed(rules), start+listed(terminals)+listed(pairs), func(x []int) int {
			best := top
			for word, cost := range derived {
				changes := total(len(x), func(i int) int { return when(int(word[1+2*i]-'0') != x[i], 1) })
				best = min(best, cost+changes*map[string]int{"var": weight, "weight": top}[metric])
			}
			return best
		})
	})
}
