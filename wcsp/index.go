package wcsp

import (
	"fmt"
	"slices"
)

// An index finds a problem's terms by name. A problem that is never revised and has no
// priorities never makes one.
//
// A problem with an index shares its slice of terms with nobody, and revises it in place. A
// term that is dropped leaves a zero Term there, until half of them are.
type index struct {
	rules   map[string]*rule
	read    int // how many of the terms are in rules
	dropped int
}

// A rule is the terms of one name.
type rule struct {
	places []int // among the problem's terms
	width  Cost  // what MaxTotal counts of them
}

// rule returns the rule with the name. If there is none, that is a mistake. It returns nil
// after any mistake.
func (p *Problem) rule(name string) *rule {
	if p.err != nil {
		return nil
	}
	p.outdate()
	if p.index.rules == nil {
		p.terms, p.index.rules = slices.Clone(p.terms), map[string]*rule{}
	}
	for ; p.index.read < len(p.terms); p.index.read++ {
		t := p.terms[p.index.read]
		if t.Name == "" {
			continue
		}
		r := p.index.rules[t.Name]
		if r == nil {
			r = new(rule)
			p.index.rules[t.Name] = r
		}
		r.places, r.width = append(r.places, p.index.read), r.width+widthOf(t.Function)
	}
	if p.index.rules[name] == nil {
		p.fail(fmt.Errorf("no term with the name %q has been added", name))
	}
	return p.index.rules[name]
}

// remove drops the terms of the rule with the name, which rule has just returned.
func (p *Problem) remove(name string) {
	for _, i := range p.index.rules[name].places {
		p.terms[i] = Term{}
		p.index.dropped++
	}
	delete(p.index.rules, name)
	if p.index.dropped > len(p.terms)/2 {
		p.terms, p.index = p.compacted(), index{}
	}
}

// compacted returns the terms without the dropped ones, in a slice that p will not change.
func (p *Problem) compacted() []Term {
	if p.index.rules == nil {
		return slices.Clip(p.terms)
	}
	return slices.DeleteFunc(slices.Clone(p.terms), func(t Term) bool { return t.Function == nil })
}
