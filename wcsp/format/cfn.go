package format

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A cfnReader reads the .cfn format. Its grammar has a fixed depth, so no
// nesting of brackets makes it recurse.
type cfnReader struct {
	cfnLexer
	variableByName map[string]int
	valueByName    []map[string]int // for each variable; nil if its values have no names

	backlog                  // of all terms, which are added last: see forbidHopeless
	waiting map[string][]int // the terms that share the table of a later function
}

// flatZincJSON matches the start of such a text, which no .cfn file has.
var flatZincJSON = regexp.MustCompile(`^\s*\{\s*"(variables|version|arrays|constraints)"(?s:.*)"(type|method)"\s*:\s*"(int|bool|float|set|satisfy|m..imize)`)

func readCFN(b *builder) {
	if flatZincJSON.Match(b.Preview()) {
		b.Failf("this is FlatZinc in JSON, which is not supported: have MiniZinc write it as text, in a .fzn file")
	}
	r := cfnReader{cfnLexer: cfnLexer{builder: b}, variableByName: map[string]int{}, waiting: map[string][]int{}}
	r.SetComments("#")
	r.open("the file")
	r.header()
	r.section("variables", r.declaration)
	r.section("functions", r.function)
	if len(r.waiting) > 0 {
		r.Failf("costs are shared with %q, but no later function of that name has a table", slices.Min(slices.Collect(maps.Keys(r.waiting))))
	}
	if r.next() != endToken { // published files lack this last bracket, and toulbar2 reads them
		r.close("the file")
	}
	r.expect(endToken, "the end of the file")
	if !r.OK() {
		return
	}
	forbidHopeless(r.problem, r.terms)
	for i, term := range r.terms {
		r.Revisit(r.lines[i])
		r.add(term.Name, term.Function, term.Scope...)
	}
}

// section reads a list of items under its tag.
func (r *cfnReader) section(tag string, item func()) {
	r.openField(tag)
	for r.more() {
		item()
	}
	r.close(tag)
}

func (r *cfnReader) openField(tag string) {
	if !r.tag(tag) && r.next() == wordToken {
		r.Failf("expected the field %q, not %s: the format fixes the order of fields, so save it with unsorted keys", tag, scan.Quote(r.word("")))
	}
	r.open(tag)
}

func (r *cfnReader) header() {
	r.openField("problem")
	var words []string
	for len(words) < 4 && r.more() {
		words = append(words, r.name("a field of the problem"))
	}
	switch {
	case len(words) == 2 && words[0] != "mustbe":
		r.problem.SetName(words[0])
	case len(words) == 4 && words[0] == "name" && words[2] == "mustbe":
		r.problem.SetName(words[1])
	default:
		r.Failf(`the problem should have the fields "name" and "mustbe", in that order, not %.40q`, words)
		return
	}
	r.mustBe(words[len(words)-1])
	r.close(`the problem's "name" and "mustbe"`)
}

// mustBe reads a bound such as "<10.00", which also sets the direction and the
// decimal places.
func (r *cfnReader) mustBe(bound string) {
	if !strings.HasPrefix(bound, "<") && !strings.HasPrefix(bound, ">") || strings.ContainsAny(bound, "eE") {
		r.Failf(`mustbe should be "<" or ">" and a number with no exponent, not %.40q`, bound)
		return
	}
	_, decimals, _ := strings.Cut(bound, ".")
	number := []byte(bound[1:])
	r.ParseDecimal(number, "the bound of mustbe")
	r.problem.SetMaximize(bound[0] == '>')
	r.problem.SetDecimals(len(decimals))
	r.Fail(r.problem.Err())
	r.problem.SetCutoff(r.parseCost(number, "the bound of mustbe"))
}

func (r *cfnReader) cost(what string) wcsp.Cost { return r.parseCost(r.word(what), what) }

// parseCost rounds to the problem's decimal places. A cost that is infinitely
// bad, or too bad for 64 bits, is Forbidden. So is "inf" when maximising, which
// is how toulbar2 writes it.
func (r *cfnReader) parseCost(word []byte, what string) wcsp.Cost {
	bad := len(word) > 0 && (word[0] == '-') == r.problem.Maximizes()
	d, ok := scan.ParseDecimal(word)
	if !ok {
		if !scan.IsInfinity(word) || !bad && word[0] == '-' {
			r.NotNumber(word, what, "a number")
		}
		return wcsp.Forbidden
	}
	if c, ok := d.Fixed(r.problem.Decimals()); ok {
		return c
	}
	if !bad {
		r.TooLarge(word, what)
	}
	return wcsp.Forbidden
}

// declaration reads the optional name of a variable, and a size or a list of value names.
func (r *cfnReader) declaration() {
	name := ""
	if r.next() == wordToken {
		name = r.name("the name of a variable")
		if isNumber([]byte(name)) && r.Peek() != ':' {
			r.unnamedValues("", r.ParseInt([]byte(name), "a domain size"))
			return
		}
		if _, taken := r.variableByName[name]; taken {
			r.Failf("two variables are named %q", name)
		}
		r.variableByName[name] = r.problem.NumVariables()
	}
	if r.next() == openToken {
		r.namedValues(name)
	} else {
		r.unnamedValues(name, r.integer("a domain size"))
	}
}

func (r *cfnReader) unnamedValues(variable string, size int64) {
	r.addVariable(variable, max(size, -size)) // a negative size marks an interval
	r.valueByName = append(r.valueByName, nil)
}

func (r *cfnReader) namedValues(variable string) {
	var names []string
	byName := map[string]int{}
	r.open("a domain")
	for r.more() && r.within(int64(len(names)), "values in a domain", "DomainSize", r.Limits.DomainSize) {
		name := r.name("the name of a value")
		if !r.quoted && isNumber(r.text) {
			r.Failf("the value name %s would be taken for an index: put it in quotation marks", name)
		}
		byName[name], names = len(names), append(names, name)
	}
	r.close("a domain")
	if r.admitDomain(int64(len(names))) {
		wcsp.NewVar(r.problem, variable, names...)
		r.Fail(r.problem.Err())
		r.valueByName = append(r.valueByName, byName)
	}
}

// toulbar2 calls a variable or a value that has no name by one of these, and its index.
const defaultVariableName, defaultValueName = "x", "v"

// indexAfter returns the index in a name that is a prefix and an index.
func indexAfter(prefix, name string) (i int, ok bool) {
	digits, found := strings.CutPrefix(name, prefix)
	i, err := strconv.Atoi(digits)
	return i, found && err == nil && i >= 0 && strconv.Itoa(i) == digits
}

// member reads one of size things, by its name or its index. A bare number is
// always an index.
func (r *cfnReader) member(what string, byName map[string]int, size int, byDefault func(name string) (int, bool)) int {
	word := r.word(what)
	number := isNumber(word)
	if r.quoted || !number {
		if i, ok := byName[string(word)]; ok {
			return i
		}
	}
	if !number {
		if i, ok := byDefault(string(word)); ok && i < size {
			return i
		}
		r.Failf("%s is %s, which is not declared", what, scan.Quote(word))
	}
	return r.Within(r.ParseInt(word, what), what, size)
}

func (r *cfnReader) variable(what string) int {
	n := r.problem.NumVariables()
	return r.member(what, r.variableByName, n, func(name string) (int, bool) {
		x, ok := indexAfter(defaultVariableName, name)
		return x, ok && x < n && r.problem.VariableName(x) == name
	})
}

func (r *cfnReader) value(x int) int {
	return r.member("a value of a tuple", r.valueByName[x], r.problem.Size(x), func(name string) (int, bool) {
		a, ok := indexAfter(defaultValueName, name)
		return a, ok && r.valueByName[x] == nil
	})
}

func (r *cfnReader) function() {
	var term wcsp.Term
	line := r.Line()
	if r.next() == wordToken {
		term.Name = r.name("the name of a function")
	}
	r.open("a function")
	r.startScope()
	r.section("scope", func() {
		r.extendScope(r.variable("a variable of a scope"))
	})
	term.Scope = slices.Clone(r.scope)
	term.Function = r.body(term.Name)
	r.close("a function")
	r.hold(term, line)
}

// body reads what follows a scope. It returns nil for a table that is shared,
// and so still to come.
func (r *cfnReader) body(name string) wcsp.Function {
	if r.tag("type") {
		return r.keywordFunction(r.name("the type of a function"))
	}
	if r.tag("defaultcost") || r.numberIsNext() {
		return r.share(name, r.sparseTable(r.cost("a default cost")))
	}
	tagged := r.tag("costs")
	if r.next() == openToken {
		return r.share(name, r.denseTable())
	}
	word := r.name("the costs of a function")
	if !tagged && r.more() {
		return r.keywordFunction(word)
	}
	r.waiting[word] = append(r.waiting[word], len(r.terms))
	return nil
}

func (r *cfnReader) numberIsNext() bool {
	word, ok := r.peekWord()
	return ok && isNumber(word)
}

// share gives the table of the named function to the terms that wait for it.
func (r *cfnReader) share(name string, table *wcsp.Table) *wcsp.Table {
	for _, i := range r.waiting[name] {
		term := &r.terms[i]
		if !slices.EqualFunc(term.Scope, r.sizes, func(x, size int) bool { return r.problem.Size(x) == size }) {
			r.Failf("function %q shares the costs of %q, whose domain sizes %v are not its own", term.Name, name, r.sizes)
		}
		term.Function = table
	}
	delete(r.waiting, name)
	return table
}

func (r *cfnReader) sparseTable(fallback wcsp.Cost) *wcsp.Table {
	r.startTable()
	line := r.Line()
	r.section("costs", func() {
		for _, x := range r.scope {
			r.tuples = append(r.tuples, r.value(x))
		}
		r.costs = append(r.costs, r.cost("the cost of a tuple"))
		r.admitTable(int64(len(r.costs)))
	})
	return r.listed(line, fallback)
}

func (r *cfnReader) denseTable() *wcsp.Table {
	r.startTable()
	r.section("costs", func() {
		r.costs = append(r.costs, r.cost("a cost"))
		r.admitTable(int64(len(r.costs)))
	})
	if count, ok := tuple.Count(r.sizes, len(r.costs)); !ok || count != len(r.costs) {
		r.Failf("%d costs are not one for each tuple of the domain sizes %v; a decimal comma would split a cost in two", len(r.costs), r.sizes)
	}
	return r.dense(r.sizes, r.costs)
}

func (r *cfnReader) keywordFunction(keyword string) wcsp.Function {
	parse := r.keywordParser(keyword, r)
	if parse == nil {
		return nil
	}
	r.tag("params")
	r.open("params")
	f := parse()
	r.close("params")
	return f
}

func (r *cfnReader) row(row func()) {
	r.open("a row")
	row()
	r.close("a row")
}

func (r *cfnReader) length(string) int { return 0 }

func (r *cfnReader) items(name string, _ int, item func()) { r.section(name, item) }
