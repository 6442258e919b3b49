package format

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/softac-go/softac/wcsp"
)

// A wcspDocument is a problem fit for the .wcsp format.
type wcspDocument struct {
	problem *wcsp.Problem
	terms   []wcsp.Term
	top     wcsp.Cost
}

func prepareWCSP(p *wcsp.Problem) (document, error) {
	if p.Maximizes() {
		return nil, unwritable("the problem maximises, and wcsp only minimises; use cfn")
	}
	if p.Decimals() > 0 {
		return nil, unwritable("the costs have %d decimal places, and wcsp has only whole numbers; use cfn", p.Decimals())
	}
	terms, err := writableTerms(p)
	if err != nil {
		return nil, err
	}
	for i, term := range terms {
		if least, _ := term.Function.Range(); least < 0 {
			return nil, unwritable("term %d (%q) has a negative cost, and wcsp has none; use cfn", i, term.Name)
		}
	}
	top := max(0, p.Cutoff())
	if top == wcsp.Forbidden {
		_, worst := reach(p, terms)
		top = worst + 1
	}
	return wcspDocument{p, terms, top}, nil
}

func (d wcspDocument) write(out printer) {
	p := d.problem
	sizes, largest := make([]int, p.NumVariables()), 0
	for x := range sizes {
		sizes[x], largest = p.Size(x), max(largest, p.Size(x))
	}
	out.text(oneWord(p.Name()), " ")
	out.numbers([]int{len(sizes), largest, len(d.terms)}, " ")
	out.number(d.top, "\n")
	for x, size := range sizes {
		out.number(int64(size), separator(x, len(sizes), " ", "\n"))
	}
	type sharing struct{ number, fallback int64 }
	last, shared := lastUses(d.terms), map[*wcsp.Table]sharing{}
	for i, term := range d.terms {
		table, _ := term.Function.(*wcsp.Table)
		earlier, reuse := shared[table]
		if table != nil && !reuse && last[table] > i && worthSharing(table) {
			shared[table] = sharing{int64(len(shared) + 1), d.cost(commonCost(table))}
			out.text("-")
		}
		out.number(int64(len(term.Scope)), " ")
		out.numbers(term.Scope, " ")
		switch {
		case reuse:
			out.number(earlier.fallback, " ")
			out.number(-earlier.number, "\n")
		case table != nil:
			d.table(out, table)
		default:
			c, _ := callOf(p, term)
			out.text("-1 ", c.keyword)
			d.parameters(out, c.parameters)
			out.text("\n")
		}
	}
}

func (d wcspDocument) parameters(out printer, parameters []parameter) {
	for _, p := range parameters {
		switch p.kind {
		case wordKind:
			out.text(" ", p.word)
		case integerKind:
			out.text(" ", strconv.FormatInt(p.number, 10))
		case costKind:
			out.text(" ", strconv.FormatInt(d.cost(p.number), 10))
		case rowsKind:
			out.text(" ", strconv.Itoa(len(p.items)))
		}
		d.parameters(out, p.items)
	}
}

// cost returns c as it is written.
func (d wcspDocument) cost(c wcsp.Cost) wcsp.Cost {
	if c < 0 { // which no tuple has, or the problem would have been refused
		return 0
	}
	return min(c, d.top)
}

func (d wcspDocument) table(out printer, table *wcsp.Table) {
	fallback, listed := d.cost(commonCost(table)), int64(0)
	for _, c := range table.Costs() {
		if d.cost(c) != fallback {
			listed++
		}
	}
	out.number(fallback, " ")
	out.number(listed, "\n")
	for values, c := range table.Tuples() {
		if d.cost(c) != fallback {
			out.numbers(values, " ")
			out.number(d.cost(c), "\n")
		}
	}
}

// commonCost returns the cost to write as a table's default: that of most of
// its tuples, if there is one, by Boyer and Moore's vote.
func commonCost(table *wcsp.Table) wcsp.Cost {
	if len(table.Sizes()) == 0 {
		return table.Cost(nil)
	}
	leader, sparse := table.Default()
	if sparse {
		return leader
	}
	lead := 0
	for _, c := range table.Costs() {
		if lead == 0 {
			leader = c
		}
		if c == leader {
			lead++
		} else {
			lead--
		}
	}
	return leader
}

// oneWord returns a problem's name as one plain word.
func oneWord(name string) string {
	name = strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) || strings.ContainsRune("-+./", c) {
			return c
		}
		return '_'
	}, name)
	const longest = 200
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest], "")
	}
	return cmp.Or(name, "unnamed")
}

// separator returns what follows item i of n.
func separator(i, n int, between, last string) string {
	if i < n-1 {
		return between
	}
	return last
}
