package format

import (
	"bytes"
	"math"
	"regexp"

	"github.com/softac-go/softac/internal/text/scan"
)

// An lpReader reads CPLEX's LP format, which Gurobi, GLPK, CBC, SCIP and HiGHS write too.
type lpReader struct {
	algebraReader
	lpLayout
	doubted  int64 // the offset of the last keyword that was warned of
	suspects []suspect
}

var (
	lpGoal      = regexp.MustCompile(`^(?i)(min|max)(?:imi[sz]e|imum)?(?:\s|\\|$)`)
	lpSetType   = regexp.MustCompile(`^[sS](\d)[ \t]*::`)
	lpOnlyBound = regexp.MustCompile(`^(?i)[-+]?\s*inf(?:inity)?\s*[<>=]+\s*[-+]?\s*(?:[\d.]+(?:e[-+]?\d+)?|inf|infinity)[ \t]*(?:\n|\\|$)`)
	lpLeftLimit = regexp.MustCompile(`^(?i)[-+]?\s*(?:[\d.]+(?:e[-+]?\d+)?|inf|infinity)\s*[<>=]`)
	lpRelations = map[string]byte{"<": '<', "<=": '<', "=<": '<', ">": '>', ">=": '>', "=>": '>', "=": '=', "==": '='}
	lpNameEnds  = scan.NewSet(`+-*^<>=:\`)
	lpLabelEnds = scan.NewSet(`<>=:\`)
)

// lpLookahead is enough for a name, and for a keyword with what follows it.
const lpLookahead = 1 << 10

func readLP(b *builder) {
	r := &lpReader{algebraReader: algebraReader{program: newProgram(b)}}
	r.peek, r.bounded = r.next, map[int]bool{}
	r.SetComments(`\`)
	r.goal()
	for r.nextSection(); r.section != lpEnd; r.nextSection() {
		for item := r.item(); !r.atSection(); {
			item()
		}
	}
	if r.peek() != 0 {
		r.unexpected(`nothing after "End"`)
	}
	uses := r.uses()
	r.warnOfSuspects(uses)
	r.build()
	r.warnOfMistyped(uses)
}

func (r *lpReader) next() byte {
	if !r.MoreOnLine() {
		r.indent = r.Indent()
		r.fresh = r.Offset()
	}
	return r.Peek()
}

func (r *lpReader) atSection() bool { return r.peek() == 0 || r.keyword(false) != nil }

// nextSection reads the heading of a section.
func (r *lpReader) nextSection() {
	keyword := r.keyword(false)
	if r.peek() == 0 {
		r.Warnf(r.Line(), `the file has no "End", so it may be cut short`)
	} else if keyword == nil {
		r.unexpected(`a sign, or a section such as "Subject To"`)
	}
	if keyword == nil {
		r.section = lpEnd
		return
	}
	r.section, r.heading, r.headingIndent, r.listed = sectionOf(keyword), string(keyword), r.indent, map[int]bool{}
	r.Advance(len(keyword))
	r.take(':')
}

// item returns the function that reads an item of the current section.
func (r *lpReader) item() func() {
	switch r.section {
	case lpConstraints:
		return r.constraint
	case lpBounds:
		return r.bound
	case lpSets:
		return r.member
	case lpIntegers:
		return func() { r.declared().integer = true }
	case lpBinaries:
		return func() { r.declared().binary = true }
	case lpSemis:
		return func() { r.declared().semi = true }
	}
	return func() { r.Failf("the section %q is not supported", r.heading) }
}

// declared reads a variable of a list.
func (r *lpReader) declared() *column {
	if r.fresh == r.Offset() {
		r.indentsLists = r.indent > r.headingIndent
	}
	known := len(r.columns)
	c := r.factor().column
	if r.listed[c] = true; c == known {
		r.checkSpelling(r.columns[c].name)
	}
	return &r.columns[c]
}

// member reads the start of a special ordered set, as in "name: S1::", or a member, as in "x:1".
func (r *lpReader) member() {
	name := ""
	if !lpSetType.Match(r.ahead(lpLookahead)) {
		if name = r.label(); name == "" {
			r.unexpected(`a set such as "s1: S1:: x:1 y:2"`)
		}
	}
	if match := lpSetType.FindSubmatch(r.ahead(lpLookahead)); match != nil {
		r.addSet(name, match[1][0])
		r.Advance(len(match[0]))
		return
	}
	r.addMember(r.column([]byte(name)))
	r.number("the weight of a member")
}

func (r *lpReader) goal() {
	r.peek()
	match := lpGoal.FindSubmatch(r.Ahead(lpLookahead))
	if match == nil {
		r.Failf(`the file should start with "Minimize" or "Maximize", not %s; if it is in lp_solve's own format, write it as MPS`, scan.Quote(r.Word("the objective")))
		return
	}
	r.problem.SetMaximize(bytes.EqualFold(match[1], []byte("max")))
	if r.section, r.headingIndent = lpObjective, r.indent; r.fresh != r.Offset() { // the blanks at the start of the file are gone
		r.headingIndent = math.MaxInt
	}
	r.Advance(len(bytes.TrimRight(match[0], " \t\n\\")))
	if bytes.HasPrefix(bytes.ToLower(r.ahead(16)), []byte("multi-objectives")) {
		r.Failf("multiple objectives are not supported")
	}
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
	if c := r.peek(); startsNumber(c) || c == '[' || c == '/' || c == 0 || r.keyword(true) != nil {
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
	if text := r.ahead(lpLookahead); !lpLeftLimit.Match(text) || lpOnlyBound.Match(text) { // on a variable called inf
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
		before := c.interval
		r.rightLimit(&c.interval)
		if before.lower != nil && before.lower != c.lower || before.upper != nil && before.upper != c.upper {
			r.Warnf(r.Line(), "the constraint is given the same bound on its left and its right, and the right one counts")
		}
	}
}

func (r *lpReader) bound() {
	unset := new(scan.Decimal)
	given := interval{unset, unset}
	left := r.leftLimit(&given)
	named := r.factor().column
	c := &r.columns[named]
	r.bounded[named] = true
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
