package wcsp

import (
	"fmt"
	"slices"
)

// An index finds a problem's terms by name. A problem that is never revised and has no
// priorities never makes one.
//
// A problem with an index shares its terms and tags with nobody, and revises them in place. A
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

// rule returns the rule with the name. If it has no terms and has not been declared, that is
// a mistake. It returns nil after any mistake.
func (p *Problem) rule(name string) *rule {
	if p.err != nil {
		return nil
	}
	p.outdate()
	if p.index.rules == nil {
		p.terms, p.tags, p.index.rules = slices.Clone(p.terms), slices.Clone(p.tags), map[string]*rule{}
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
	if _, declared := p.book().Levels[name]; declared && p.index.rules[name] == nil {
		p.index.rules[name] = new(rule)
	}
	if p.index.rules[name] == nil {
		p.fail(fmt.Errorf("no term with the name %q has been added; Declare a rule that may have none", name))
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
		p.terms, p.tags = p.compacted()
		p.index = index{}
	}
}

// compacted returns the terms and their tags without the dropped ones, in slices that p
// will not change.
func (p *Problem) compacted() (terms []Term, kept tags) {
	if p.index.rules == nil {
		return slices.Clip(p.terms), slices.Clip(p.tags)
	}
	terms = make([]Term, 0, len(p.terms))
	for i, t := range p.terms {
		if t.Function != nil {
			kept = kept.with(len(terms), p.tags.of(i))
			terms = append(terms, t)
		}
	}
	return terms, kept
}
