package parse

import (
	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// annotations are what the reader makes of those of one item.
type annotations struct {
	output     bool
	dimensions []flat.Interval
	defines    flat.Var
	phases     []flat.Phase // of int_search and bool_search, at any depth
	guesses    []flat.Guess // of warm_start, likewise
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

// otherAnnotation passes over an annotation, but for its advice on the search.
func (p *parser) otherAnnotation(a *annotations) {
	for depth := 0; p.OK(); {
		switch c := p.Peek(); {
		case p.take("int_search") || p.take("bool_search"):
			if p.take("(") {
				a.phases, depth = append(a.phases, p.phase()), depth+1
			}
		case p.take("warm_start"):
			if p.take("(") {
				a.guesses, depth = append(a.guesses, p.guesses()...), depth+1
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

// picks and tries have the nearest choice to each of MiniZinc's. Any other is the zero one.
var (
	picks = map[string]search.Pick{
		"first_fail": search.FewestValues, "most_constrained": search.FewestValues, "dom_w_deg": search.FewestValues,
		"anti_first_fail": search.MostValues, "smallest": search.LowestValue, "largest": search.HighestValue,
	}
	tries = map[string]search.Try{
		"indomain_max": search.TryHighest, "outdomain_min": search.TryHighest,
		"indomain_median": search.TryMedian, "indomain_middle": search.TryMedian,
		"indomain_random": search.TryRandom, "indomain_split_random": search.TryRandom, "outdomain_random": search.TryRandom,
		"indomain_split": search.TryLowerHalf, "indomain_interval": search.TryLowerHalf, "indomain_reverse_split": search.TryUpperHalf,
	}
)

// phase reads the first arguments of int_search or bool_search.
func (p *parser) phase() flat.Phase {
	vars := p.mentioned(p.expression())
	pick := picks[p.choice()]
	return flat.Phase{Vars: vars, Pick: pick, Try: tries[p.choice()]}
}

// choice reads the next argument of an annotation, if it starts with a name.
func (p *parser) choice() string {
	if p.take(",") && startsName(p.Peek()) {
		return string(p.name(""))
	}
	return ""
}

// guesses reads the arguments of warm_start. It keeps the pairs of an integer and a number.
func (p *parser) guesses() (guesses []flat.Guess) {
	vars := p.expression().array
	p.expect(",")
	values := p.expression().array
	if vars == nil || values == nil || !p.admit(len(vars.items)) {
		return nil
	}
	for k, s := range vars.items[:min(len(vars.items), len(values.items))] {
		if n, ok := p.asNumber(values.items[k]); ok && s.kind == variable {
			guesses = append(guesses, flat.Guess{Var: flat.Var(s.n), Value: n})
		}
	}
	return guesses
}

// mentioned returns the variables of an array.
func (p *parser) mentioned(e expression) (vars []flat.Var) {
	if e.array != nil && p.admit(len(e.array.items)) {
		vars, _ = converted(e.array, &e.array.vars, p.asVar)
	}
	return vars
}
