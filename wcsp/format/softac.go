package format

import (
	"math"
	"strconv"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// A softacReader reads softac's own format: a version, and then statements that each start with a word.
type softacReader struct {
	*builder
	lists     [][]label
	choosers  []chooser // by variable
	functions []wcsp.Function
	rules     []declared

	lastRule   string // of the latest term that has a name
	lastWeight wcsp.Cost
}

// A label is a value that is known by its name. Two values of one variable may have the same.
type label struct {
	index int
	name  string
}

func (l label) String() string { return l.name }

// A chooser is a Var of any type.
type chooser interface {
	Subject(kind string) wcsp.Subject
}

type declared struct {
	name  string
	level int
}

func readSoftac(b *builder) {
	r := &softacReader{builder: b}
	r.SetComments("#")
	if word := r.Word("the word softac"); string(word) != "softac" {
		r.Failf("the file starts with %s, not with softac and a version", scan.Quote(word))
	}
	if version := r.Count("the version"); version < 1 || version > softacVersion {
		r.Failf("the file has version %d of the format, and this release reads up to %d", version, softacVersion)
	}
	for more := r.statements(); more; {
		r.about(r.subjects(), func() { more = r.statements() })
		more = more && r.OK()
	}
	r.End("the word end")
	for _, rule := range r.rules { // last, since each term would otherwise be weighed as it came
		r.problem.Declare(rule.level, rule.name)
	}
	r.Fail(r.problem.Err())
}

// statements reads up to the next word about, or the word end. It reports whether that was about.
func (r *softacReader) statements() bool {
	for p := r.problem; r.OK(); r.Fail(p.Err()) {
		switch word := r.Word("a statement, or the word end"); string(word) {
		case "about":
			return true
		case "end":
			return false
		case "name":
			p.SetName(r.quoted("the problem's name"))
		case "maximize":
			p.SetMaximize(true)
		case "decimals":
			p.SetDecimals(r.Count("the number of decimal places"))
		case "cutoff":
			p.SetCutoff(r.Int("the cutoff"))
		case "rule":
			r.rules = append(r.rules, declared{r.quoted("a rule's name"), r.Index("a level", 64)})
		case "values":
			r.values()
		case "variable":
			r.variable()
		case "function":
			r.functions = append(r.functions, r.function())
		case "term":
			r.term()
		default:
			r.Failf("%s starts no statement", scan.Quote(word))
		}
	}
	return false
}

// quoted reads a string as Go writes one.
func (r *softacReader) quoted(what string) string {
	if r.Peek() != '"' {
		r.Failf("%s must be in double quotes, and %s is not", what, scan.Quote(r.Word(what)))
	}
	text := []byte{r.Byte()}
	for escaped := false; r.OK(); {
		c := r.Byte()
		if c == 0 || c == '\n' || c == '\r' {
			r.Failf("%s has no closing quote", what)
		}
		if text = append(text, c); c == '"' && !escaped {
			break
		}
		escaped = c == '\\' && !escaped
	}
	s, err := strconv.Unquote(string(text))
	if err != nil {
		r.Failf("%s has an escape that Go does not", what)
	}
	return s
}

func (r *softacReader) values() {
	var list []label
	n := r.Count("the number of values")
	for r.within(int64(n), "values in a domain", "DomainSize", r.Limits.DomainSize) && len(list) < n {
		list = append(list, label{len(list), r.quoted("a value")})
	}
	r.lists = append(r.lists, list)
}

func (r *softacReader) variable() {
	name := r.quoted("a variable's name")
	switch word := r.Word("the word range or values"); string(word) {
	case "range": // whose values take no memory, and so count as one
		low, high := r.Int("the least value"), r.Int("the greatest value")
		if low < math.MinInt || high > math.MaxInt {
			r.Failf("the range from %d to %d does not fit in an int", low, high)
		}
		if r.admitDomain(1) {
			r.choosers = append(r.choosers, wcsp.NewInt(r.problem, name, int(low), int(high)).Var(r.problem, ""))
		}
	case "values":
		if i := r.Index("a list of values", len(r.lists)); r.OK() && r.admitDomain(int64(len(r.lists[i]))) {
			r.choosers = append(r.choosers, wcsp.NewVar(r.problem, name, r.lists[i]...))
		}
	default:
		r.Failf("a variable has %s, not range or values", scan.Quote(word))
	}
}

func (r *softacReader) subjects() (subjects []wcsp.Subject) {
	for n := r.Index("the number of subjects", mostSubjects+1); n > 0 && r.OK(); n-- {
		kind := r.quoted("a subject's kind")
		if r.Peek() == '"' {
			subjects = append(subjects, wcsp.Subject{Kind: kind, Name: r.quoted("a subject's name")})
		} else if x := r.Index("a variable index", len(r.choosers)); r.OK() {
			subjects = append(subjects, r.choosers[x].Subject(kind))
		}
	}
	return subjects
}

// about calls read under some subjects.
func (r *softacReader) about(subjects []wcsp.Subject, read func()) {
	if len(subjects) == 0 {
		read()
		return
	}
	wcsp.About(r.problem, subjects[0], func() { r.about(subjects[1:], read) })
}

func (r *softacReader) function() wcsp.Function {
	var sizes []int
	for n := r.Count("a function's arity"); n > 0 && r.OK(); n-- {
		if sizes = append(sizes, r.Count("a number of values")); sizes[len(sizes)-1] == 0 {
			r.Failf("a position of a function has no values")
		}
	}
	if r.Peek() == '"' {
		return r.kind(sizes)
	}
	var tuples []int
	var costs []wcsp.Cost
	switch word := r.Word("the word dense or sparse, or a kind"); string(word) {
	case "dense":
		count, ok := tuple.Count(sizes, math.MaxInt32)
		if !ok {
			count = math.MaxInt32
		}
		for r.admitTable(int64(count)); len(costs) < count && r.OK(); {
			costs = append(costs, r.cost())
		}
		return wcsp.Dense(sizes, costs)
	case "sparse":
		fallback, count := r.cost(), r.Count("the number of tuples")
		for r.admitTable(int64(count)); len(costs) < count && r.OK(); {
			for _, size := range sizes {
				tuples = append(tuples, r.Index("a value index", size))
			}
			costs = append(costs, r.cost())
		}
		return wcsp.Sparse(sizes, fallback, tuples, costs)
	default:
		r.Failf("a function has %s, not dense, sparse or a kind in quotes", scan.Quote(word))
		return nil
	}
}

func (r *softacReader) cost() wcsp.Cost {
	if r.Peek() != 'i' {
		return r.Int("a cost")
	}
	if word := r.Word("a cost"); string(word) != "inf" {
		r.NotNumber(word, "a cost", "an integer")
	}
	return wcsp.Forbidden
}

// kind reads a built-in constraint.
func (r *softacReader) kind(sizes []int) wcsp.Function {
	var parameters []int64
	name, count := r.quoted("a kind"), r.Count("the number of parameters")
	for r.within(int64(count), "parameters of a function", "TableSize", r.Limits.TableSize) && len(parameters) < count {
		parameters = append(parameters, r.Int("a parameter"))
	}
	if !r.OK() {
		return nil
	}
	f, err := constraint.FromParameters(name, parameters, sizes)
	r.Fail(err)
	return f
}

func (r *softacReader) term() {
	name, i := r.quoted("a term's name"), r.Index("a function", len(r.functions))
	if !r.OK() {
		return
	}
	r.readScope(len(r.functions[i].Sizes()))
	var call rulebook.Call
	var owners []string
	derives := false
	for r.MoreOnLine() && r.OK() {
		switch word := r.Word("a mark"); string(word) {
		case "joins":
			call.Begun, call.Weight = true, r.lastWeight
		case "weight":
			call.Weight = r.Int("a weight")
		case "derives":
			derives = true
		case "for":
			owners = append(owners, r.quoted("a rule's name"))
		default:
			r.Failf("a term ends in %s, not joins, weight, derives or for", scan.Quote(word))
		}
	}
	if call.Begun && (name == "" || name != r.lastRule) {
		r.Failf("the term joins an instance of another rule, or of none")
	}
	if !r.OK() {
		return
	}
	if name != "" {
		r.lastRule, r.lastWeight = name, call.Weight
	}
	book := rulebook.Of(r.problem)
	book.Call = call
	r.problem.Add(name, r.functions[i], r.scope...)
	book.Call = rulebook.Call{}
	r.Fail(r.problem.Err())
	terms := r.problem.Terms()
	if derives && r.OK() {
		r.derive(terms[len(terms)-1])
	}
	if owners != nil && r.OK() {
		r.own(terms[len(terms)-1], owners)
	}
}
