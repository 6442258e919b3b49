package format

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// These methods read the answers of the MaxSAT, Pseudo-Boolean and UAI competitions.

// evaluation reads lines that start with c, s, o or v, and takes the last solution.
func (r *solutionReader) evaluation() {
	r.SetComments("#c")
	var words []string
	status, line, stale := "", 0, false
	for r.Peek() != 0 {
		switch kind := string(r.Word("")); kind {
		case "s":
			status, stale = strings.TrimSpace(string(r.Span(lineEnd))), true
		case "o":
			r.SkipLine()
			stale = true
		case "v":
			if stale || line == 0 {
				words, line, stale = nil, r.Line(), false
			}
			words = r.appendLine(words)
		default:
			r.Failf("a line should start with c, s, o or v, not %.40q", kind)
		}
	}
	if line == 0 {
		r.Failf("there is no v line, and the status is %.40q", status)
	}
	r.Revisit(line)
	own := r.own()
	if bits := strings.Join(words, ""); strings.Trim(bits, "01") != "" || len(words) > 1 && len(bits) != own {
		r.literals(words)
	} else if len(bits) != own {
		r.Failf("the v line has %d values for %d variables", len(bits), own)
	} else {
		for x := range own {
			r.setTruth(x, bits[x] == '1')
		}
	}
}

// appendLine appends the words of the rest of the line. One may be longer than the scanner's.
func (r *solutionReader) appendLine(words []string) []string {
	r.SetComments("") // a variable may start with c
	defer r.SetComments("#c")
	for r.MoreOnLine() {
		var word []byte
		quoted := false
		for c := r.Ahead(1); len(c) > 0 && (c[0] > ' ' || quoted && c[0] != '\n'); c = r.Ahead(1) {
			quoted = quoted != (c[0] == '"')
			word = append(word, r.Byte())
		}
		if word == nil {
			r.Failf("the v line holds a control character")
		}
		words = append(words, string(word))
	}
	return words
}

// literals takes the words of a v line: numbers from 1 or names, with a minus sign for false.
func (r *solutionReader) literals(words []string) {
	if n := len(words); n > 0 && words[n-1] == "0" {
		words = words[:n-1]
	}
	for i := 0; i < len(words) && r.OK(); i++ {
		name, negated := strings.CutPrefix(strings.Replace(words[i], "~", "-", bit(words[i][0] == '~')), "-")
		if n, err := strconv.Atoi(name); err == nil && 1 <= n && n <= len(r.assignment) {
			name = r.problem.VariableName(n - 1)
		} else if len(name) > 2 && name[0] == '"' && name[len(name)-1] == '"' {
			name = name[1 : len(name)-1]
		}
		if x := r.claim(name); r.OK() {
			r.setTruth(x, !negated)
		}
	}
}

func (r *solutionReader) setTruth(x int, truth bool) {
	if r.assignment[x] = bit(truth); r.problem.Size(x) != 2 {
		r.Failf("variable %q has %d values, and a v line takes two", r.problem.VariableName(x), r.problem.Size(x))
	}
}

// result reads the UAI competition's: the task, perhaps a 1 for one sample, the number of
// variables and their value indexes. A later solution follows "-BEGIN-".
func (r *solutionReader) result() {
	r.Word("")
	var numbers []int
	for r.Peek() != 0 {
		const what = "a number of the result"
		if word := r.Word(""); bytes.Equal(word, []byte("-BEGIN-")) {
			numbers = nil
		} else {
			numbers = append(numbers, r.Within(r.ParseInt(word, what), what, math.MaxInt32))
		}
	}
	n := len(r.assignment)
	if len(numbers) == n+2 && numbers[0] == 1 {
		numbers = numbers[1:]
	}
	if len(numbers) != n+1 || numbers[0] != n {
		r.Failf("the result should be the number of variables, %d, and a value for each", n)
		return
	}
	for x, a := range numbers[1:] {
		r.assignment[x] = r.Within(int64(a), r.describe(x), r.problem.Size(x))
	}
}
