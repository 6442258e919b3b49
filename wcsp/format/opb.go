package format

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format/internal/scan"
)

// An opbReader reads the formats of the Pseudo-Boolean competitions: OPB, and
// WBO, which has soft constraints in place of an objective.
type opbReader struct {
	program
	soft bool // the file has the line "soft:"
}

func readOPB(b *builder) {
	r := opbReader{program: newProgram(b)}
	variables, constraints := r.header()
	for r.next() != 0 {
		r.statement()
	}
	if constraints >= 0 && constraints != len(r.rows) {
		r.Warnf(1, "the header declares %d constraints, and the file holds %d", constraints, len(r.rows))
	}
	r.addVariables(variables)
	r.addTerms()
}

var opbHeader = regexp.MustCompile(`^\*\s*#variable=\s*(\d+)\s+#constraint=\s*(\d+)`)

// header returns the counts that the first comment declares, or -1.
func (r *opbReader) header() (variables, constraints int) {
	r.Peek()
	match := opbHeader.FindSubmatch(r.Preview())
	if match == nil {
		return -1, -1
	}
	count := func(word []byte, what string) int { return r.Within(r.ParseInt(word, what), what, math.MaxInt32) }
	return count(match[1], "the number of variables"), count(match[2], "the number of constraints")
}

// next passes the comments between statements, and returns the byte after them.
func (r *opbReader) next() byte {
	for r.Peek() == '*' {
		r.SkipLine()
	}
	return r.Peek()
}

// peek is next within a statement, where a star starts a comment only at the start of a line.
func (r *opbReader) peek() byte {
	if r.MoreOnLine() {
		return r.Peek()
	}
	return r.next()
}

var (
	opbWordEnds = scan.NewSet(";*+<>=!~:")
	opbSignEnds = scan.AllBut("<>=!")
)

func (r *opbReader) statement() {
	row := row{line: r.Line()}
	if r.Peek() == '[' {
		r.Byte()
		row.soft, row.weight = true, r.number("the weight of a soft constraint")
		if r.expect(']', "the weight of a soft constraint"); !r.soft {
			r.Failf(`a soft constraint needs a first statement such as "soft: ;"`)
		}
	} else if label := r.Label(opbWordEnds); label != "" {
		r.goal(label)
		return
	}
	row.terms = r.terms(true)
	relation := string(r.Span(opbSignEnds))
	if !slices.Contains(relations, relation) && relation != "!=" {
		r.unexpected(relation, "a relation such as >= or =")
	}
	row.relate(relation, r.number("the right side of a constraint"))
	r.expect(';', "a constraint")
	r.rows = append(r.rows, row)
}

// goal reads the objective, or the bound on the cost of the soft constraints.
func (r *opbReader) goal(label string) {
	switch label = strings.ToLower(label); {
	case label != "min" && label != "max" && label != "soft":
		r.Failf(`unsupported statement %.40q: want "min:", "max:", "soft:" or a constraint`, label+":")
	case r.objective.line > 0 || r.soft:
		r.Failf("%q follows another objective", label+":")
	case label == "soft":
		if r.soft = true; r.peek() != ';' {
			r.top = new(r.number("the top cost"))
		}
	default:
		r.problem.SetMaximize(label == "max")
		r.objective.line = r.Line()
		r.objective.terms = r.terms(false)
	}
	r.expect(';', "the objective")
}

func (r *opbReader) expect(c byte, last string) {
	if r.peek() != c {
		r.unexpected("", strconv.Quote(string(c))+" after "+last)
	}
	r.Byte()
}

// unexpected fails because the given word, or else the next, is not what was wanted.
func (r *opbReader) unexpected(word, what string) {
	if word == "" {
		word = string(r.Word(what))
	}
	r.Failf("expected %s, not %.40q", what, word)
}

// sign reads a sign if there is one.
func (r *opbReader) sign() (sign int64, found bool) {
	c := r.peek()
	if c != '+' && c != '-' {
		return 1, false
	}
	if r.Byte() == '-' {
		return -1, true
	}
	return 1, true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsName(c byte) bool { return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' }

func (r *opbReader) number(what string) scan.Decimal {
	sign, _ := r.sign()
	if c := r.peek(); !isDigit(c) && c != '.' {
		r.NotNumber(r.Word(what), what, "a number")
	}
	d := r.Numeral(what)
	d.Digits *= sign
	return d
}

// terms reads a sum. In a constraint, each product becomes a column of its own.
func (r *opbReader) terms(linear bool) (terms []monomial) {
	for r.OK() {
		sign, signed := r.sign()
		c := r.peek()
		term, numbered := monomial{coefficient: scan.Decimal{Digits: 1}}, isDigit(c) || c == '.'
		if numbered {
			term.coefficient = r.Numeral("a coefficient")
		}
		term.coefficient.Digits *= sign
		if term.factors = r.literals(numbered); len(term.factors) == 0 {
			if !signed && !numbered {
				break
			} else if !numbered || isDigit(r.peek()) {
				r.unexpected("", "a variable")
			}
		}
		if linear && len(term.factors) > 1 {
			term.factors = []factor{{column: r.productColumn(term.factors)}}
		}
		terms = append(terms, term)
	}
	return terms
}

// literals reads a product, whose factors may have stars between them.
func (r *opbReader) literals(afterNumber bool) (factors []factor) {
	for r.OK() {
		starred := (afterNumber || len(factors) > 0) && r.peek() == '*'
		if starred {
			r.Byte()
		}
		not := r.peek() == '~'
		if not {
			r.Byte()
		}
		if !startsName(r.peek()) {
			if starred || not {
				r.unexpected("", "a variable")
			}
			break
		}
		factors = append(factors, factor{r.variable(), not})
	}
	return factors
}

func (r *opbReader) variable() int {
	name := r.Span(opbWordEnds)
	if bytes.ContainsFunc(name, func(c rune) bool { return c == '-' || c == ',' || c > '~' }) {
		r.Failf("%s is not the name of a variable: put a plain space between terms", scan.Quote(name))
	}
	return r.column(name)
}

func (r *opbReader) productColumn(factors []factor) int {
	slices.SortFunc(factors, factor.compare)
	names := make([]string, len(factors))
	for k, f := range factors {
		if names[k] = r.columns[f.column].name; f.not {
			names[k] = "~" + names[k]
		}
	}
	known := len(r.columns)
	c := r.column([]byte(strings.Join(names, derivedMark)))
	if c == known {
		r.columns[c].factors = factors
	}
	return c
}

// ordinalOf returns n for the name xn, and 0 for any other.
func ordinalOf(name string) int {
	digits, _ := strings.CutPrefix(name, "x")
	if n, err := strconv.ParseInt(digits, 10, 32); err == nil && digits != name && '1' <= digits[0] && digits[0] <= '9' {
		return int(n)
	}
	return 0
}

// addVariables adds x1 to xn, then the variables with other names, and last the products.
func (r *opbReader) addVariables(declared int) {
	highest := 0
	var named, products []*column
	for i := range r.columns {
		c := &r.columns[i]
		switch n := ordinalOf(c.name); {
		case n > 0:
			c.x, highest = n-1, max(highest, n)
		case c.factors == nil:
			named = append(named, c)
		default:
			products = append(products, c)
		}
	}
	if declared >= 0 && highest > declared {
		r.Warnf(1, "the header declares %d variables, and the file uses x%d", declared, highest)
	}
	r.admitVariables(int64(max(highest, declared)))
	r.addBooleans(max(highest, declared-len(named)), false)
	for _, c := range slices.Concat(named, products) {
		c.x = r.problem.NumVariables()
		r.addVariable(c.name, 2)
	}
	for _, c := range products {
		falsified := r.falsified(c.factors)
		for _, l := range falsified {
			r.addClause(c.name, wcsp.Forbidden, wcsp.Literal{Var: c.x, Value: 0}, wcsp.Literal{Var: l.Var, Value: 1 - l.Value})
		}
		r.addClause(c.name, wcsp.Forbidden, append(falsified, wcsp.Literal{Var: c.x, Value: 1})...)
	}
}
