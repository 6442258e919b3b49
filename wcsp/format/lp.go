package format

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/softac-go/softac/internal/text/scan"
)

// An lpReader reads CPLEX's LP format, which Gurobi, GLPK, CBC, SCIP and HiGHS write too.
type lpReader struct {
	algebraReader
	fresh int64 // the offset of the last token that was seen to start a line
}

var (
	lpGoal    = regexp.MustCompile(`^(?i)(min|max)(?:imi[sz]e|imum)?(?:\s|\\|$)`)
	lpSection = regexp.MustCompile(`^(?i)(subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?|bounds?|general[ \t]+constraints|gen(?:erals?)?|int(?:egers?)?|` +
		`bin(?:ary|aries)?|semi-continuous|semis?|sos|lazy[ \t]+constraints|user[ \t]+cuts|pwl(?:obj)?|end)(?:[ \t]*:?[ \t]*(?:\n|\\|$)|[ \t]+[^ \t:<>=])`)
	lpLeftLimit = regexp.MustCompile(`^(?i)[-+]?\s*(?:[\d.]+(?:e[-+]?\d+)?|inf|infinity)\s*[<>=]`)
	lpRelations = map[string]byte{"<": '<', "<=": '<', "=<": '<', ">": '>', ">=": '>', "=>": '>', "=": '=', "==": '='}
	lpNameEnds  = scan.NewSet(`+-*^<>=:\`)
	lpLabelEnds = scan.NewSet(`<>=:\`)
)

// lpLookahead is enough for a name, and for a keyword with what follows it.
const lpLookahead = 1 << 10

func readLP(b *builder) {
	r := &lpReader{algebraReader: algebraReader{program: newProgram(b)}}
	r.peek = r.next
	r.SetComments(`\`)
	r.goal()
	for section := r.section(); section != "end"; section = r.section() {
		if r.peek() == 0 {
			r.Warnf(r.Line(), `the file has no "End", so it may be cut short`)
			break
		}
		for item := r.itemOf(section); !r.atSection(); {
			item()
		}
	}
	if r.peek() != 0 {
		r.unexpected(`nothing after "End"`)
	}
	r.build()
}

func (r *lpReader) next() byte {
	if !r.MoreOnLine() {
		r.Peek()
		r.fresh = r.Offset()
	}
	return r.Peek()
}

// keyword returns the keyword that starts a section here, or nil.
func (r *lpReader) keyword() []byte {
	if c := r.peek(); r.fresh != r.Offset() || strings.IndexByte("sbgilupe", c|0x20) < 0 {
		return nil
	}
	match := lpSection.FindSubmatch(r.Ahead(lpLookahead))
	if match == nil {
		return nil
	}
	if _, isVariable := r.byName[string(match[1])]; isVariable {
		return nil
	}
	return match[1]
}

func (r *lpReader) atSection() bool { return r.peek() == 0 || r.keyword() != nil }

// section reads the keyword of a section, if the file has not ended.
func (r *lpReader) section() string {
	keyword := r.keyword()
	if keyword == nil && r.peek() != 0 {
		r.unexpected(`a sign, or a section such as "Subject To"`)
	}
	section := strings.Join(strings.Fields(strings.ToLower(string(keyword))), " ")
	r.Advance(len(keyword))
	r.take(':')
	return section
}

// itemOf returns the function that reads an item of a section.
func (r *lpReader) itemOf(section string) func() {
	switch section {
	case "subject to", "such that", "s.t.", "st", "st.", "lazy constraints", "user cuts":
		return r.constraint
	case "bound", "bounds":
		return r.bound
	case "gen", "general", "generals", "int", "integer", "integers":
		return func() { r.variable().integer = true }
	case "bin", "binary", "binaries":
		return func() { r.variable().binary = true }
	}
	return func() { r.Failf("the section %q is not supported", section) }
}

func (r *lpReader) goal() {
	r.peek()
	match := lpGoal.FindSubmatch(r.Ahead(lpLookahead))
	if match == nil {
		r.Failf(`the file should start with "Minimize" or "Maximize", not %s; if it is in lp_solve's own format, write it as MPS`, scan.Quote(r.Word("the objective")))
		return
	}
	r.problem.SetMaximize(bytes.EqualFold(match[1], []byte("max")))
	r.Advance(len(bytes.TrimRight(match[0], " \t\n\\")))
	r.label()
	r.objective.line = r.Line()
	r.objective.terms = r.terms(true)
}

func (r *lpReader) label() string {
	if r.atSection() {
		return ""
	}
	return r.name([]byte(r.Label(lpLabelEnds)))
}

// nameAhead returns the name that comes next, left unread. It may hold indexes in brackets.
func (r *lpReader) nameAhead() []byte {
	if c := r.peek(); startsNumber(c) || c == '[' || c == '/' || r.atSection() {
		return nil
	}
	text, depth := r.Ahead(lpLookahead), 0
	for n, c := range text {
		switch {
		case c == '[':
			depth++
		case c == ']' && depth > 0:
			depth--
		case c == ']' || lpNameEnds[c] && (depth == 0 || c <= ' '):
			return text[:n]
		}
	}
	if len(text) == lpLookahead {
		r.Failf("a name is longer than %d bytes", lpLookahead-1)
		return nil
	}
	return text
}

func (r *lpReader) factor() factor {
	name := r.nameAhead()
	if len(name) == 0 {
		r.unexpected("a variable")
	}
	r.Advance(len(name))
	return factor{column: r.column(name)}
}

func (r *lpReader) variable() *column {
	c := r.factor().column
	return &r.columns[c]
}

// terms reads a sum, which ends where no sign follows a term.
func (r *lpReader) terms(quadratic bool) (terms []monomial) {
	for first := true; r.OK() && string(r.ahead(2)) != "->"; first = false {
		sign, signed := r.sign()
		if !signed && !first {
			break
		}
		if r.take('[') {
			if !quadratic {
				r.Failf("quadratic constraints are not supported")
			}
			terms = append(terms, r.products(sign)...)
			continue
		}
		coefficient, numbered := r.coefficient(sign)
		term := monomial{coefficient: coefficient}
		if numbered && r.take('*') || len(r.nameAhead()) > 0 || signed && !numbered {
			term.factors = []factor{r.factor()}
		} else if !numbered {
			break
		}
		terms = append(terms, term)
	}
	return terms
}

func (r *lpReader) ahead(n int) []byte {
	r.peek()
	return r.Ahead(n)
}

// products reads the rest of "[ 2 x * y + x ^ 2 ] / 2".
func (r *lpReader) products(outer int64) (terms []monomial) {
	two := func() {
		if r.number("the 2 of a quadratic term").Compare(scan.Decimal{Digits: 2}) != 0 {
			r.Failf(`quadratic terms should be written as in "[ x ^ 2 + x * y ] / 2"`)
		}
	}
	for r.OK() && !r.take(']') {
		sign, _ := r.sign()
		coefficient, _ := r.coefficient(outer * sign)
		x := r.factor()
		y := x
		if r.take('^') {
			two()
		} else {
			r.expect('*', "the first variable of a product")
			y = r.factor()
		}
		terms = append(terms, monomial{coefficient.Half(), []factor{x, y}})
	}
	r.expect('/', "the quadratic terms")
	two()
	return terms
}

// limit reads a number or an infinity.
func (r *lpReader) limit() scan.Decimal {
	sign, _ := r.sign()
	d := infinity
	if name := r.nameAhead(); scan.IsInfinity(name) {
		r.Advance(len(name))
	} else {
		d = r.number("a bound")
	}
	d.Digits *= sign
	return d
}

// leftLimit reads a start such as "-5 <=" into the interval, if one comes next.
func (r *lpReader) leftLimit(i *interval) bool {
	if !lpLeftLimit.Match(r.ahead(lpLookahead)) {
		return false
	}
	side := r.limit()
	relation, _ := r.relation(lpRelations)
	i.relate(mirrored(relation), boundOf(mirrored(relation), side))
	return true
}

// rightLimit reads an end such as "<= 5" into the interval.
func (r *lpReader) rightLimit(i *interval) {
	relation, _ := r.relation(lpRelations)
	i.relate(relation, boundOf(relation, r.limit()))
}

func (r *lpReader) atRelation() bool { return !relationEnds[r.peek()] }

func (r *lpReader) constraint() {
	c := row{line: r.Line(), name: r.label()}
	if r.inequality(&c); string(r.ahead(2)) == "->" {
		r.Advance(2)
		if len(c.terms) != 1 || len(c.terms[0].factors) != 1 || c.terms[0].coefficient != unit ||
			c.lower == nil || c.lower != c.upper || c.lower.Digits != 0 && c.lower.Compare(unit) != 0 {
			r.Failf(`an indicator should be written as in "b = 1 ->"`)
			return
		}
		c.when = &factor{c.terms[0].factors[0].column, c.lower.Digits == 0}
		c.interval = interval{}
		r.inequality(&c)
	}
	if r.peek() != 0 && r.fresh != r.Offset() && !r.HasLabel(lpLabelEnds) {
		r.unexpected("the end of the line after the right side, which is one number")
	}
	r.rows = append(r.rows, c)
}

func (r *lpReader) inequality(c *row) {
	left := r.leftLimit(&c.interval)
	if c.terms = r.terms(false); !left || r.atRelation() {
		r.rightLimit(&c.interval)
	}
}

func (r *lpReader) bound() {
	unset := new(scan.Decimal)
	given := interval{unset, unset}
	left := r.leftLimit(&given)
	c := r.variable()
	if name := r.nameAhead(); !left && bytes.EqualFold(name, []byte("free")) {
		r.Advance(len(name))
		given = interval{}
	} else if !left || r.atRelation() {
		r.rightLimit(&given)
	}
	if given.lower != unset {
		c.lower = given.lower
	}
	if given.upper != unset {
		c.upper = given.upper
	}
}
