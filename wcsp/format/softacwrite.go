package format

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/constraint/rulebook"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/wcsp"
)

const (
	// softacVersion is that of the files that are written. A reader takes every earlier one too.
	softacVersion = 1
	// mostSubjects is the most that one instance may have.
	mostSubjects = 1 << 8
)

// A softacDocument is a problem as it was stated, with a table for each function of the user's.
type softacDocument struct {
	p         *wcsp.Problem
	terms     []softacTerm
	functions []wcsp.Function // each a table or a constraint
	isRange   []bool          // by variable
}

type softacTerm struct {
	wcsp.Term
	function int
	instance *wcsp.Instance
	joins    bool // whether an earlier term is in its instance
	derives  bool
}

func prepareSoftac(p *wcsp.Problem) (document, error) {
	d := &softacDocument{p: p, terms: make([]softacTerm, len(p.StatedTerms())), isRange: make([]bool, p.NumVariables())}
	for _, x := range rulebook.Of(p).Ranges {
		d.isRange[x] = origin.Of(p).Labels[x] == nil
		if !d.isRange[x] && p.Size(x) > maxTabulated {
			return nil, unwritable("variable %q has names for %d values, and a file lists %d", p.VariableName(x), p.Size(x), maxTabulated)
		}
	}
	instances := p.Instances()
	for i, in := range instances {
		if len(in.Subjects) > mostSubjects {
			return nil, unwritable("an instance of %q has more than %d subjects", in.Rule, mostSubjects)
		}
		for k, term := range in.Terms {
			d.terms[term] = softacTerm{instance: &instances[i], joins: k > 0}
		}
	}
	places, recipes := map[wcsp.Function]int{}, rulebook.Of(p).Recipes
	for i, term := range p.StatedTerms() {
		t := &d.terms[i]
		t.Term = term
		if err := d.place(t, i, places); err != nil {
			return nil, err
		}
		if derived := derivedBy(term); len(derived) > 0 && len(recipes) >= len(derived) && recipes[0].Scope[0] == derived[0] {
			t.derives, recipes = true, recipes[len(derived):]
		}
	}
	if len(recipes) > 0 {
		return nil, unwritable("no term defines the derived variable %q", p.VariableName(recipes[0].Scope[0]))
	}
	return d, nil
}

// place gives term i its function, which terms that share one go on sharing.
func (d *softacDocument) place(t *softacTerm, i int, places map[wcsp.Function]int) (err error) {
	f := t.Function
	if reflect.ValueOf(f).Comparable() {
		if at, known := places[f]; known {
			t.function = at
			return nil
		}
		places[f] = len(d.functions)
	}
	switch f.(type) {
	case *wcsp.Table:
	case constraint.Constraint:
		if err := constraint.Sendable(f); err != nil {
			return unwritable("term %d (%q): %v", i, t.Name, err)
		}
	default:
		f, err = new(tables).tabulate(i, t.Term, "is a Go function, with")
	}
	t.function, d.functions = len(d.functions), append(d.functions, f)
	return err
}

func (d *softacDocument) write(out printer) {
	p := d.p
	out.text("softac ", strconv.Itoa(softacVersion), "\n")
	if p.Name() != "" {
		out.text("name ", strconv.Quote(p.Name()), "\n")
	}
	if p.Maximizes() {
		out.text("maximize\n")
	}
	if p.Decimals() != 0 {
		out.text("decimals ", strconv.Itoa(p.Decimals()), "\n")
	}
	if p.Cutoff() != wcsp.Forbidden {
		out.text("cutoff ", strconv.FormatInt(p.Cutoff(), 10), "\n")
	}
	levels := rulebook.Of(p).Levels
	for _, name := range slices.SortedFunc(maps.Keys(levels), func(a, b string) int { return cmp.Or(levels[b]-levels[a], cmp.Compare(a, b)) }) {
		out.text("rule ", strconv.Quote(name), " ", strconv.Itoa(levels[name]), "\n")
	}
	d.writeVariables(out)
	d.writeTerms(out)
	out.text("end\n")
}

func (d *softacDocument) writeVariables(out printer) {
	p, lists := d.p, map[string]int{}
	for x := range p.NumVariables() {
		domain := "range " + p.ValueName(x, 0) + " " + p.ValueName(x, p.Size(x)-1)
		if !d.isRange[x] && !isNumbered(p, x) {
			var list strings.Builder
			for a := range p.Size(x) {
				list.WriteString(" " + strconv.Quote(p.ValueName(x, a)))
			}
			if _, known := lists[list.String()]; !known {
				lists[list.String()] = len(lists)
				out.text("values ", strconv.Itoa(p.Size(x)), list.String(), "\n")
			}
			domain = "values " + strconv.Itoa(lists[list.String()])
		}
		name := p.VariableName(x)
		if name == "x"+strconv.Itoa(x) {
			name = ""
		}
		out.text("variable ", strconv.Quote(name), " ", domain, "\n")
	}
}

// isNumbered reports whether the values of x are known by their indexes.
func isNumbered(p *wcsp.Problem, x int) bool {
	for a := range p.Size(x) {
		if p.ValueName(x, a) != strconv.Itoa(a) {
			return false
		}
	}
	return true
}

func (d *softacDocument) writeTerms(out printer) {
	var subjects []wcsp.Subject
	written, ownersOf := 0, ownership.Of(d.p).Owners()
	for _, t := range d.terms {
		if t.function == written {
			writeFunction(out, d.functions[written])
			written++
		}
		if t.Name != "" && !slices.Equal(t.instance.Subjects, subjects) {
			subjects = t.instance.Subjects
			writeSubjects(out, subjects)
		}
		out.text("term ", strconv.Quote(t.Name), " ", strconv.Itoa(t.function))
		out.spaced(t.Scope)
		if t.joins {
			out.text(" joins")
		} else if t.instance.Weight != 0 {
			out.text(" weight ", strconv.FormatInt(t.instance.Weight, 10))
		}
		if t.derives {
			out.text(" derives")
		}
		for _, rule := range ownersOf(t.Scope) {
			out.text(" for ", strconv.Quote(rule))
		}
		out.text("\n")
	}
}

func writeSubjects(out printer, subjects []wcsp.Subject) {
	out.text("about ", strconv.Itoa(len(subjects)))
	for _, s := range subjects {
		name := strconv.Quote(s.Name)
		if x, chosen := s.Var(); chosen {
			name = strconv.Itoa(x)
		}
		out.text(" ", strconv.Quote(s.Kind), " ", name)
	}
	out.text("\n")
}

func writeFunction(out printer, f wcsp.Function) {
	out.text("function ", strconv.Itoa(len(f.Sizes())))
	out.spaced(f.Sizes())
	t, isTable := f.(*wcsp.Table)
	if !isTable {
		kind, parameters := constraint.Parameters(f.(constraint.Constraint))
		out.text(" ", strconv.Quote(kind), " ", strconv.Itoa(len(parameters)))
		for _, n := range parameters {
			out.text(" ")
			out.number(n, "")
		}
	} else if fallback, sparse := t.Default(); sparse {
		out.text(" sparse")
		out.cost(fallback)
		out.text(" ", strconv.Itoa(len(t.Costs())))
		for values, cost := range t.Tuples() {
			out.spaced(values)
			out.cost(cost)
		}
	} else {
		out.text(" dense")
		for _, cost := range t.Costs() {
			out.cost(cost)
		}
	}
	out.text("\n")
}

// spaced writes each number with a space before it.
func (p printer) spaced(numbers []int) {
	for _, n := range numbers {
		p.text(" ")
		p.number(int64(n), "")
	}
}

// cost writes a space and a cost, as a .softac file has it.
func (p printer) cost(c wcsp.Cost) {
	if c == wcsp.Forbidden {
		p.text(" inf")
		return
	}
	p.text(" ")
	p.number(c, "")
}
