package parse

import "github.com/softac-go/softac/search/minizinc/internal/flat"

// annotations are what the reader makes of those of one item.
type annotations struct {
	output     bool
	dimensions []flat.Interval
	defines    flat.Var
	searched   []flat.Var // the variables of int_search and bool_search, at any depth
}

func (p *parser) annotations() annotations {
	a := annotations{defines: flat.None}
	for p.take("::") {
		switch {
		case p.take("output_var"):
			a.output = true
		case p.take("output_array"):
			a.output, a.dimensions = true, p.dimensions()
		case p.take("defines_var"):
			p.expect("(")
			if s := p.scalar(); s.kind == variable {
				a.defines = flat.Var(s.n)
			}
			p.expect(")")
		default:
			p.otherAnnotation(&a)
		}
	}
	return a
}

func (p *parser) dimensions() []flat.Interval {
	dimensions := []flat.Interval{}
	p.expect("(")
	p.expect("[")
	p.list("]", func() {
		i := flat.Interval{Lo: 1}
		if p.take("{") { // an empty index set
			p.expect("}")
		} else {
			i.Lo = p.integer()
			p.expect("..")
			i.Hi = p.integer()
		}
		dimensions = append(dimensions, i)
	})
	p.expect(")")
	return dimensions
}

// otherAnnotation passes over an annotation, but for the variables that it says to search on.
func (p *parser) otherAnnotation(a *annotations) {
	for depth := 0; p.OK(); {
		switch c := p.Peek(); {
		case p.take("int_search") || p.take("bool_search"):
			if p.take("(") {
				a.searched, depth = append(a.searched, p.mentioned(p.expression())...), depth+1
			}
		case startsName(c):
			if p.name(""); p.take("(") {
				depth++
			}
		case c == '"':
			p.skipString()
		case depth == 0 || c == 0 || c == ';':
			p.unexpected("an annotation")
		case p.Byte() == '(':
			depth++
		case c == ')':
			depth--
		}
		if depth == 0 {
			return
		}
	}
}

// mentioned returns the variables of an array.
func (p *parser) mentioned(e expression) (vars []flat.Var) {
	if e.array != nil && p.admit(len(e.array.items)) {
		vars, _ = converted(e.array, &e.array.vars, p.asVar)
	}
	return vars
}
