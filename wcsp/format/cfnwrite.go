package format

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/wcsp"
)

// A cfnDocument is a problem fit for the .cfn format.
type cfnDocument struct {
	problem   *wcsp.Problem
	terms     []wcsp.Term // each with a name of its own
	variables []string    // their names, quoted
	bound     wcsp.Cost
	hopeless  wcsp.Cost // the cost that stands for Forbidden
}

// peerArity is the largest arity at which a table is written in full or shared.
// Above it toulbar2 1.1.1 refuses a shared table, and counts the least cost of
// a full one twice.
const peerArity = 3

func prepareCFN(p *wcsp.Problem) (document, error) {
	terms, err := writableTerms(p)
	if err != nil {
		return nil, err
	}
	d := cfnDocument{problem: p, terms: terms}
	if err := cmp.Or(checkNames(p.Name()), d.nameVariables(), d.nameTerms()); err != nil {
		return nil, err
	}
	sign := direction(p)
	best, worst := reach(p, terms)
	limit := worst + 1
	if cutoff := p.Cutoff(); cutoff != wcsp.Forbidden {
		limit = sign * min(max(cutoff, -wcsp.MaxTotal-1), wcsp.MaxTotal+1)
	}
	d.bound, d.hopeless = sign*limit, sign*max(0, limit-best)
	return d, nil
}

func (d *cfnDocument) nameVariables() error {
	p, taken, named := d.problem, map[string]bool{}, 0
	for x := range p.NumVariables() {
		name := p.VariableName(x)
		if taken[name] {
			return unwritable("two variables are named %q, and cfn needs distinct names", name)
		}
		taken[name], d.variables = true, append(d.variables, cfnString(name))
		values, seen := valueNames(p, x), map[string]bool{}
		if named += len(values); named > text.MaxValues {
			return unwritable("the variables up to %q have more than %d values to name", name, text.MaxValues)
		}
		for _, value := range values {
			if seen[value] {
				return unwritable("variable %q has two values that print as %q", name, value)
			}
			seen[value] = true
		}
		if err := checkNames(append(values, name)...); err != nil {
			return err
		}
	}
	return nil
}

// valueNames returns the names of the values of x, or nil if they are its indexes.
func valueNames(p *wcsp.Problem, x int) []string {
	var names []string
	for a := range p.Size(x) {
		if p.ValueName(x, a) != strconv.Itoa(a) {
			for b := range p.Size(x) {
				names = append(names, p.ValueName(x, b))
			}
			break
		}
	}
	return names
}

// nameTerms makes the names distinct, as the keys of a JSON object should be.
func (d *cfnDocument) nameTerms() error {
	taken := map[string]bool{}
	for i, term := range d.terms {
		name := cmp.Or(term.Name, "f"+strconv.Itoa(i))
		for taken[name] {
			name += "~" + strconv.Itoa(i)
		}
		if err := checkNames(name); err != nil {
			return err
		}
		taken[name], d.terms[i].Name = true, name
	}
	return nil
}

// cfnString quotes a name. It escapes the characters that toulbar2 refuses in
// one, so that both programs read the file.
func cfnString(name string) string {
	return quote(name, func(at int, c rune) bool {
		return strings.ContainsRune(" /#[]{},:", c) || at == 0 && strings.ContainsRune("0123456789-.+", c)
	})
}

func (d cfnDocument) write(out printer) {
	p, comparator := d.problem, "<"
	if p.Maximizes() {
		comparator = ">"
	}
	out.text("{\n", `  "problem": {"name": `, cfnString(cmp.Or(p.Name(), "unnamed")),
		`, "mustbe": "`, comparator, p.FormatCost(d.bound), "\"},\n", `  "variables": {`, "\n")
	for x, name := range d.variables {
		out.text("    ", name, ": ")
		if values := valueNames(p, x); values != nil {
			out.list(len(values), func(a int) { out.text(cfnString(values[a])) })
		} else {
			out.number(int64(p.Size(x)), "")
		}
		out.text(separator(x, len(d.variables), ",\n", "\n"))
	}
	out.text("  },\n", `  "functions": {`, "\n")
	last := lastUses(d.terms)
	for i, term := range d.terms {
		out.text("    ", cfnString(term.Name), `: {"scope": `)
		out.list(len(term.Scope), func(k int) { out.text(d.variables[term.Scope[k]]) })
		switch table, _ := term.Function.(*wcsp.Table); {
		case table == nil:
			c, _ := callOf(p, term)
			out.text(`, "type": "`, c.keyword, `", "params": `)
			d.parameter(out, listOf(c.parameters...))
		case last[table] > i && worthSharing(table) && len(term.Scope) <= peerArity:
			out.text(`, "costs": `, cfnString(d.terms[last[table]].Name))
		default:
			d.table(out, table)
		}
		out.text(separator(i, len(d.terms), "},\n", "}\n"))
	}
	out.text("  }\n}\n")
}

// parameter writes a list as an object if its items have names.
func (d cfnDocument) parameter(out printer, p parameter) {
	switch {
	case p.kind == wordKind:
		out.text(`"`, p.word, `"`)
	case p.kind == integerKind:
		out.number(p.number, "")
	case p.kind == costKind:
		out.text(d.cost(p.number))
	case len(p.items) == 0 || p.items[0].tag == "":
		out.list(len(p.items), func(i int) { d.parameter(out, p.items[i]) })
	default:
		out.text("{")
		for i, item := range p.items {
			out.text(`"`, item.tag, `": `)
			d.parameter(out, item)
			out.text(separator(i, len(p.items), ", ", "}"))
		}
	}
}

// list writes a JSON array of n items.
func (p printer) list(n int, item func(i int)) {
	p.text("[")
	for i := range n {
		item(i)
		p.text(separator(i, n, ", ", ""))
	}
	p.text("]")
}

func (d cfnDocument) cost(c wcsp.Cost) string {
	if c == wcsp.Forbidden {
		c = d.hopeless
	}
	return d.problem.FormatCost(c)
}

func (d cfnDocument) table(out printer, table *wcsp.Table) {
	_, sparse := table.Default()
	costs := table.Costs()
	if len(table.Sizes()) == 0 {
		costs, sparse = []wcsp.Cost{table.Cost(nil)}, false
	}
	if !sparse && len(table.Sizes()) <= peerArity {
		out.text(`, "costs": `)
		out.list(len(costs), func(i int) { out.text(d.cost(costs[i])) })
		return
	}
	fallback := commonCost(table)
	if least, most := table.Range(); fallback < least || fallback > most {
		fallback = wcsp.Forbidden // as it was, or else no tuple has it
	}
	out.text(`, "defaultcost": `, d.cost(fallback), `, "costs": [`)
	between := ""
	for values, c := range table.Tuples() {
		if c != fallback {
			out.text(between)
			out.numbers(values, ", ")
			out.text(d.cost(c))
			between = ", "
		}
	}
	out.text("]")
}
