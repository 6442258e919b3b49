package format

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// Values yields the name of each variable of p and of its value in an assignment, which must be
// one of p's. It goes on with the variables that a reader has replaced by a sum of others,
// such as a total in an LP file that has too many values for a variable.
func Values(p *wcsp.Problem, assignment []int) iter.Seq2[string, string] {
	return func(yield func(variable, value string) bool) {
		for x, a := range assignment {
			if !yield(p.VariableName(x), p.ValueName(x, a)) {
				return
			}
		}
		for _, v := range origin.Of(p).Omitted {
			if !yield(v.Name, v.Value(assignment)) {
				return
			}
		}
	}
}

// WriteSolution writes an assignment of p as one "variable = value" line for
// each that [Values] yields. Every later release will read it.
func WriteSolution(w io.Writer, p *wcsp.Problem, assignment []int) error {
	if _, err := p.Evaluate(assignment); err != nil {
		return err
	}
	for x, a := range assignment {
		variable, value := p.VariableName(x), p.ValueName(x, a)
		if err := checkNames(variable, value); err != nil {
			return err
		}
		if valueNamed(p, x, value) != a {
			return unwritable("variable %q has two values that print as %q", variable, value)
		}
	}
	out := bufio.NewWriter(w)
	for variable, value := range Values(p, assignment) {
		fmt.Fprintf(out, "%s = %s\n", plainOrQuoted(variable), plainOrQuoted(value))
	}
	return out.Flush()
}

func plainOrQuoted(name string) string {
	odd := func(c rune) bool { return !unicode.IsPrint(c) || strings.ContainsRune(` "#=`, c) }
	if name == "" || strings.ContainsFunc(name, odd) {
		return quote(name, func(int, rune) bool { return false })
	}
	return name
}

// valueNamed returns the value of x with the given name, or -1.
func valueNamed(p *wcsp.Problem, x int, name string) int {
	if label := origin.Of(p).Labels[x]; label != nil {
		return labelled(label, p.Size(x), name)
	}
	if n, err := strconv.Atoi(name); err == nil {
		first, _ := strconv.Atoi(p.ValueName(x, 0))
		for _, a := range []int{n, n - first} {
			if a >= 0 && a < p.Size(x) && p.ValueName(x, a) == name {
				return a
			}
		}
	}
	for a := 0; a < p.Size(x) && p.Size(x) <= maxListed; a++ { // a wider variable is a range
		if p.ValueName(x, a) == name {
			return a
		}
	}
	return -1
}

// labelled returns the value whose label is the given number, or -1. The labels are rising numbers.
func labelled(label func(a int) string, size int, number string) int {
	d, ok := scan.ParseDecimal([]byte(number))
	a, found := sort.Find(size, func(a int) int {
		e, _ := scan.ParseDecimal([]byte(label(a)))
		return d.Compare(e)
	})
	if !ok || !found {
		return -1
	}
	return a
}

// ReadSolution reads an assignment of p, in any of these forms:
//   - the "variable = value" pairs that [WriteSolution] writes, in any order;
//   - a value for each variable in turn, by index or by name, as toulbar2 writes it;
//   - the output of a solver for the MaxSAT or Pseudo-Boolean evaluations;
//   - a result for the UAI competition.
//
// It does not check that the assignment is feasible; [wcsp.Problem.Evaluate]
// does. The caller owns the slice.
func ReadSolution(r io.Reader, p *wcsp.Problem) ([]int, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	reader := solutionReader{problem: p, assignment: slices.Repeat([]int{-1}, p.NumVariables()), stated: map[string]string{}}
	if err := (input{settings: new(Options).settle(context.Background())}).parse(r, reader.read); err != nil {
		return nil, err
	}
	return reader.assignment, nil
}

type solutionReader struct {
	*scan.Scanner
	problem    *wcsp.Problem
	assignment []int
	unset      map[string][]int  // variables may share a name, and are then taken in order
	stated     map[string]string // the values of variables that the problem does without
}

func (r *solutionReader) read(s *scan.Scanner) {
	r.Scanner = s
	r.SetComments("#")
	if r.Peek() != 0 {
		r.form()()
	}
	r.derive()
	if x := slices.Index(r.assignment, -1); x >= 0 {
		r.Failf("variable %q is given no value", r.problem.VariableName(x))
	}
	for _, v := range origin.Of(r.problem).Omitted {
		if value, given := r.stated[v.Name]; given && r.OK() && labelled(func(int) string { return v.Value(r.assignment) }, 1, value) < 0 {
			r.Failf("variable %q is given the value %.40q, but the others make it %s", v.Name, value, v.Value(r.assignment))
		}
	}
}

var firstPair = regexp.MustCompile(`^(?:"(?:[^"\\]|\\.)*"|[^\s=]*)(?:\s|#.*\n)*=`)

// form returns the method that reads the text.
func (r *solutionReader) form() func() {
	text := r.Preview()
	lines := firstLines(text, 2, "#")
	switch first := lines[0]; {
	case firstPair.Match(text) && (len(first) < 2 || first[0] != "c" || !strings.HasPrefix(first[1], "==")):
		return r.pairs
	case len(first) == 0 || len(r.assignment) > 0 && valueNamed(r.problem, 0, first[0]) >= 0 && lines[1] == nil:
	case slices.Contains([]string{"c", "s", "o", "v"}, first[0]):
		return r.evaluation
	case startsWith(first, "MPE", "MAP"):
		return r.result
	}
	return r.inTurn
}

func (r *solutionReader) describe(x int) string {
	return fmt.Sprintf("the value index of variable %q", r.problem.VariableName(x))
}

// own returns the number of variables before the derived ones, which come last.
func (r *solutionReader) own() int {
	n := len(r.assignment)
	for n > 0 && strings.HasPrefix(r.problem.VariableName(n-1), derivedMark) {
		n--
	}
	return n
}

// inTurn reads a value for each variable. A number is an index.
func (r *solutionReader) inTurn() {
	own := r.own()
	for x := 0; x < len(r.assignment) && r.OK() && (x < own || r.Peek() != 0); x++ {
		word := r.name(r.describe(x))
		if r.assignment[x] = r.valueCalled(x, word); r.assignment[x] < 0 || isNumber([]byte(word)) {
			r.assignment[x] = r.Within(r.ParseInt([]byte(word), r.describe(x)), r.describe(x), r.problem.Size(x))
		}
	}
	for r.Peek() == 'q' { // toulbar2 goes on with the states of its own decompositions
		r.Word("")
	}
	if r.Peek() != 0 {
		r.Failf("there are more values than the problem's %d variables", len(r.assignment))
	}
}

// valueCalled is like valueNamed, but also knows toulbar2's default names for values.
func (r *solutionReader) valueCalled(x int, name string) int {
	a := valueNamed(r.problem, x, name)
	if i, ok := indexAfter(defaultValueName, name); a < 0 && ok && i < r.problem.Size(x) && r.problem.ValueName(x, i) == strconv.Itoa(i) {
		return i
	}
	return a
}

// claim returns the variable of that name, which is about to be given its value.
func (r *solutionReader) claim(name string) int {
	if r.unset == nil {
		r.unset = map[string][]int{}
		for x := range r.assignment {
			name := r.problem.VariableName(x)
			r.unset[name] = append(r.unset[name], x)
		}
	}
	switch waiting, known := r.unset[name]; {
	case !known:
		r.Failf("the problem has no variable %.40q", name)
	case len(waiting) == 0:
		r.Failf("variable %q is given a value twice", name)
	default:
		r.unset[name] = waiting[1:]
		return waiting[0]
	}
	return 0
}

func (r *solutionReader) pairs() {
	omitted := map[string]bool{}
	for _, v := range origin.Of(r.problem).Omitted {
		omitted[v.Name] = true
	}
	for r.Peek() != 0 {
		variable, x := r.name("a variable"), 0
		if !omitted[variable] {
			x = r.claim(variable)
		}
		if r.Peek() != '=' {
			r.Failf(`"=" should follow variable %q`, variable)
			return
		}
		r.Byte()
		value := r.name("a value")
		if omitted[variable] {
			r.stated[variable] = value
			continue
		}
		if r.assignment[x] = r.valueCalled(x, value); r.assignment[x] < 0 {
			r.Failf("variable %q has no value %.40q", variable, value)
		}
	}
}

// derive gives the variables that a reader made the values that their terms leave them.
func (r *solutionReader) derive() {
	own := r.own()
	if !r.OK() || slices.Contains(r.assignment[:own], -1) || own == len(r.assignment) {
		return
	}
	defining := map[int][]wcsp.Term{}
	for _, term := range r.problem.Terms() {
		if x := slices.Max(append([]int{-1}, term.Scope...)); x >= own && term.Name == r.problem.VariableName(x) {
			defining[x] = append(defining[x], term)
		}
	}
	forbids := func(term wcsp.Term) bool {
		return term.Function.Cost(tuple.Gather(nil, r.assignment, term.Scope)) == wcsp.Forbidden
	}
	for x := own; x < len(r.assignment); x++ {
		if r.assignment[x] >= 0 {
			continue
		} else if defining[x] == nil || r.problem.Size(x) != 2 {
			return
		}
		r.assignment[x] = 0
		r.assignment[x] = bit(slices.ContainsFunc(defining[x], forbids))
	}
}

var solutionWordEnds = scan.NewSet("=")

func (r *solutionReader) name(what string) string {
	var word []byte
	switch r.Peek() {
	case 0:
		r.Missing(what)
	case '"':
		word = readString(r.Scanner, nil)
	default:
		word = r.Span(solutionWordEnds)
	}
	if !utf8.Valid(word) {
		r.Failf("%s is not UTF-8: save the file as UTF-8 or UTF-16", scan.Quote(word))
	}
	return string(word)
}
