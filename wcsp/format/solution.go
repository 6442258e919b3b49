package format

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// WriteSolution writes an assignment of p as one "variable = value" line for
// each variable, in the problem's own names. Every later release will read it.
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
	for x, a := range assignment {
		fmt.Fprintf(out, "%s = %s\n", plainOrQuoted(p.VariableName(x)), plainOrQuoted(p.ValueName(x, a)))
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
	if a, err := strconv.Atoi(name); err == nil && a >= 0 && a < p.Size(x) && p.ValueName(x, a) == name {
		return a
	}
	for a := range p.Size(x) {
		if p.ValueName(x, a) == name {
			return a
		}
	}
	return -1
}

// ReadSolution reads an assignment of p: the "variable = value" pairs that
// [WriteSolution] writes, in any order, or else a value index for each
// variable in turn, as in toulbar2's .sol files. It does not check that the
// assignment is feasible; [wcsp.Problem.Evaluate] does. The caller owns the
// slice.
func ReadSolution(r io.Reader, p *wcsp.Problem) ([]int, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	reader := solutionReader{problem: p, assignment: slices.Repeat([]int{-1}, p.NumVariables())}
	if err := (input{settings: new(Options).settle(context.Background())}).parse(r, reader.read); err != nil {
		return nil, err
	}
	return reader.assignment, nil
}

type solutionReader struct {
	*scan.Scanner
	problem    *wcsp.Problem
	assignment []int
}

func (r *solutionReader) read(s *scan.Scanner) {
	r.Scanner, s.Comment = s, '#'
	if r.Peek() != 0 {
		if first := r.name("a variable or a value index"); r.Peek() == '=' {
			r.pairs(first)
		} else {
			r.indexes(first)
		}
	}
	if x := slices.Index(r.assignment, -1); x >= 0 {
		r.Failf("variable %q is given no value", r.problem.VariableName(x))
	}
}

func (r *solutionReader) indexes(first string) {
	for x := 0; x < len(r.assignment) && r.OK(); x++ {
		what, word := fmt.Sprintf("the value index of variable %q", r.problem.VariableName(x)), []byte(first)
		if x > 0 {
			word = r.Word(what)
		}
		r.assignment[x] = r.Within(r.ParseInt(word, what), what, r.problem.Size(x))
	}
	if len(r.assignment) == 0 || r.Peek() != 0 {
		r.Failf("there are more values than the problem's %d variables", len(r.assignment))
	}
}

func (r *solutionReader) pairs(variable string) {
	unset := map[string][]int{} // variables may share a name, and are then taken in order
	for x := range r.assignment {
		name := r.problem.VariableName(x)
		unset[name] = append(unset[name], x)
	}
	for r.OK() {
		switch waiting, known := unset[variable]; {
		case !known:
			r.Failf("the problem has no variable %.40q", variable)
		case len(waiting) == 0:
			r.Failf("variable %q is given a value twice", variable)
		default:
			unset[variable] = waiting[1:]
			r.value(waiting[0])
		}
		if r.Peek() == 0 {
			return
		}
		variable = r.name("a variable")
	}
}

// value reads "= value" for variable x.
func (r *solutionReader) value(x int) {
	variable := r.problem.VariableName(x)
	if r.Peek() != '=' {
		r.Failf(`"=" should follow variable %q`, variable)
	}
	r.Byte()
	value := r.name("a value")
	if r.assignment[x] = valueNamed(r.problem, x, value); r.assignment[x] < 0 {
		r.Failf("variable %q has no value %.40q", variable, value)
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
