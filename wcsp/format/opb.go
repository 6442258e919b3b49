package format

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// An opbReader reads the formats of the Pseudo-Boolean competitions: OPB, and
// WBO, which has soft constraints in place of an objective.
type opbReader struct {
	algebraReader
	soft bool // the file has the statement "soft:"
}

func readOPB(b *builder) {
	r := &opbReader{algebraReader: algebraReader{program: newProgram(b)}}
	r.peek = r.inStatement
	variables, constraints := r.header()
	for r.next() != 0 {
		r.statement()
	}
	if constraints >= 0 && constraints != len(r.rows) {
		r.Warnf(1, "the header declares %d constraints, and the file holds %d", constraints, len(r.rows))
	}
	r.addVariables(variables)
	if r.objective.line > 0 && len(r.objective.terms) == 0 { // which still sets it apart from a decision problem
		r.objective.terms = []monomial{{}}
	}
	r.nameRows()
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

// inStatement is next within a statement, where a star starts a comment only at the start of a line.
func (r *opbReader) inStatement() byte {
	if r.MoreOnLine() {
		return r.Peek()
	}
	return r.next()
}

var (
	opbStart     = regexp.MustCompile(`^(?:(?:min|max|soft)\s*:|[-+]?\d+[\s*]+~?(?:x\d|"))`)
	opbWordEnds  = scan.NewSet(`;*+<>=!~:"`)
	opbNameEnds  = opbWordEnds.WithNonASCII()
	opbQuoteEnds = scan.Set{'"': true, '\n': true}
	opbSymbol    = regexp.MustCompile(`^[≥≤≠\x{223c}\x{2dc}]`)
	opbRelations = map[string]byte{">=": '>', ">": '>', "<=": '<', "<": '<', "=": '=', "==": '=', "!=": '='}
)

func (r *opbReader) statement() {
	c := row{line: r.Line()}
	if r.take('[') {
		const what = "the weight of a soft constraint"
		c.weight = new(r.number(what))
		if r.expect(']', what); !r.soft {
			r.Failf(`a soft constraint needs a first statement such as "soft: ;"`)
		}
	} else if label := r.Label(opbWordEnds); label != "" {
		r.goal(strings.ToLower(label) + ":")
		return
	}
	c.terms = r.terms(true)
	relation, spelling := r.comparison()
	c.relate(relation, new(r.number("the right side of a constraint")))
	c.strict = spelling == "<" || spelling == ">" || spelling == "!="
	r.expect(';', "a constraint")
	r.rows = append(r.rows, c)
}

// symbol consumes one of some symbols if it comes next, and returns its place among them, or -1.
func (r *opbReader) symbol(symbols ...string) int {
	if c := r.peek(); c < '~' {
		return -1
	}
	k := slices.IndexFunc(symbols, func(symbol string) bool { return string(r.Ahead(len(symbol))) == symbol })
	if k >= 0 {
		r.Advance(len(symbols[k]))
	}
	return k
}

// comparison reads a relation, and returns its plain spelling.
func (r *opbReader) comparison() (kind byte, spelling string) {
	if k := r.symbol("≥", "≤", "≠"); k >= 0 {
		spelling = []string{">=", "<=", "!="}[k]
		return opbRelations[spelling], spelling
	}
	return r.relation(opbRelations)
}

// goal reads the objective, or the bound on the cost of the soft constraints.
func (r *opbReader) goal(label string) {
	switch {
	case label != "min:" && label != "max:" && label != "soft:":
		r.Failf(`unsupported statement %.40q: want "min:", "max:", "soft:" or a constraint`, label)
	case r.objective.line > 0:
		r.Failf("%q follows another objective", label)
	}
	r.objective.line = r.Line()
	r.problem.SetMaximize(label == "max:")
	if r.soft = label == "soft:"; !r.soft {
		r.objective.terms = r.terms(false)
	} else if r.peek() != ';' {
		r.top = new(r.number("the top cost"))
	}
	r.expect(';', "the objective")
}

// terms reads a sum. In a constraint, each product becomes a column of its own.
func (r *opbReader) terms(linear bool) (terms []monomial) {
	for r.OK() {
		sign, signed := r.sign()
		coefficient, numbered := r.coefficient(sign)
		factors := r.literals(numbered)
		switch {
		case len(factors) == 0 && !signed && !numbered:
			return terms
		case len(factors) == 0 && (!numbered || startsNumber(r.peek())):
			r.unexpected("a variable")
		case len(factors) > 1 && linear:
			factors = []factor{{column: r.productColumn(factors)}}
		}
		terms = append(terms, monomial{coefficient, factors})
	}
	return nil
}

// literals reads a product, whose factors may have stars between them. It returns them in order, and each once.
func (r *opbReader) literals(afterNumber bool) (factors []factor) {
	for r.OK() {
		starred := (afterNumber || len(factors) > 0) && r.take('*')
		not := r.symbol("~", "\u223c", "\u02dc") >= 0
		if c := r.peek(); c != '_' && c != '"' && (c|0x20 < 'a' || c|0x20 > 'z') {
			if starred || not {
				r.unexpected("a variable")
			}
			break
		}
		factors = append(factors, factor{r.variable(), not})
	}
	slices.SortFunc(factors, factor.compare)
	return slices.Compact(factors)
}

func (r *opbReader) variable() int {
	if r.take('"') {
		return r.quotedVariable()
	}
	name := r.Span(opbNameEnds)
	c, next := r.column(name), r.Ahead(utf8.UTFMax)
	if name := r.columns[c].name; strings.ContainsAny(name, "-,") || len(next) > 0 && next[0] > '~' && !opbSymbol.Match(next) {
		r.Failf("%s is not the name of a variable: put a plain space between terms, and other names in double quotes", scan.Quote(append([]byte(name), r.Span(opbWordEnds)...)))
	}
	return c
}

// quotedVariable reads the rest of a name in double quotes.
func (r *opbReader) quotedVariable() int {
	name := r.Span(&opbQuoteEnds)
	switch {
	case r.Stop() != '"':
		r.Failf("the name %s has no closing quote on its line", scan.Quote(name))
	case !utf8.Valid(name):
		r.name(name) // which says so
	case len(name) == 0 || bytes.HasPrefix(name, []byte(derivedMark)):
		r.Failf("a name that is empty or starts with %q is not supported", derivedMark)
	}
	c, known := r.byName[string(name)]
	if !known {
		c = r.newColumn(string(name))
	}
	r.Byte()
	return c
}

func (r *opbReader) productColumn(factors []factor) int {
	names := make([]string, len(factors))
	for k, f := range factors {
		if names[k] = r.columns[f.column].name; strings.ContainsAny(names[k], derivedMark+"~") { // so that no two products have one name
			names[k] = strconv.Quote(names[k])
		}
		if f.not {
			names[k] = "~" + names[k]
		}
	}
	name := derivedMark + strings.Join(names, derivedMark)
	c, known := r.byName[name]
	if !known {
		c = r.newColumn(name)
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
	r.addBooleans(1, max(highest, declared-len(named)), false)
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
