package wcsp

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/softac-go/softac/internal/base/footprint"
	"github.com/softac-go/softac/internal/constraint"
)

// A RuleSize is how much of a problem one rule is. What several rules share counts for the first.
type RuleSize struct {
	Rule  string // empty for the terms with no name that no rule rests on
	Level int
	// Instances is the number of the rule's. Terms also counts those that define its derived variables.
	Instances, Terms int
	// Derived is the number of derived variables that its terms rest on.
	Derived int
	// Positions is the total length of the terms' scopes, which reading them all takes time for.
	Positions int64
	// Cells is the number of costs in the terms' tables. A table that is shared counts for each
	// term, since solvers work on each.
	Cells int64
	// Bytes is about the memory that the terms take in the problem. A table that is shared counts
	// once, and a [Function] of your own not at all.
	Bytes int64
}

// Statistics returns the size of each rule, to show which make a model slow. The largest come
// first, by their positions and cells together. Rules that are only declared are there too.
func (p *Problem) Statistics() []RuleSize {
	terms, book := p.StatedTerms(), p.book()
	s := &census{p: p, places: map[string]int{}, inputs: book.Inputs(len(p.variables)), users: map[int]string{}}
	for _, in := range p.Instances() {
		if in.Rule == "" {
			continue
		}
		s.of(in.Rule).Instances++
		for _, i := range in.Terms {
			s.claim(terms[i].Scope, in.Rule)
		}
	}
	for _, r := range book.Recipes {
		s.of(s.users[r.Scope[0]]).Derived++
	}
	for _, t := range terms {
		s.add(t)
	}
	for name := range book.Levels {
		s.of(name)
	}
	slices.SortFunc(s.sizes, func(a, b RuleSize) int {
		return cmp.Or(cmp.Compare(b.Positions+b.Cells, a.Positions+a.Cells), cmp.Compare(a.Rule, b.Rule))
	})
	return s.sizes
}

// A census adds up the sizes of a problem's rules.
type census struct {
	p      *Problem
	sizes  []RuleSize
	places map[string]int // among those
	inputs [][]int        // by variable; nil unless it is derived and has no user yet
	users  map[int]string // by derived variable: the first rule that rests on it
	memory footprint.Meter
}

func (s *census) of(rule string) *RuleSize {
	if _, known := s.places[rule]; !known {
		s.places[rule], s.sizes = len(s.sizes), append(s.sizes, RuleSize{Rule: rule, Level: s.p.book().Levels[rule]})
	}
	return &s.sizes[s.places[rule]]
}

// claim makes a rule the user of the derived variables that some variables rest on, unless they have one.
func (s *census) claim(variables []int, rule string) {
	var last []int // the variables of a group have one slice of inputs
	for todo := slices.Clone(variables); len(todo) > 0; {
		x := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		inputs := s.inputs[x]
		if inputs == nil {
			continue
		}
		s.users[x], s.inputs[x] = rule, nil
		if len(inputs) > 0 && (last == nil || &inputs[0] != &last[0]) {
			todo, last = append(todo, inputs...), inputs
		}
	}
}

// add counts a term for its rule. One with no name counts for the user of the latest variable in
// its scope, which is the one that it defines.
func (s *census) add(t Term) {
	rule := t.Name
	if rule == "" && len(t.Scope) > 0 {
		rule = s.users[slices.Max(t.Scope)]
	}
	size := s.of(rule)
	size.Terms++
	size.Positions += int64(len(t.Scope))
	size.Bytes += int64(reflect.TypeFor[Term]().Size()) + int64(len(t.Scope))*int64(reflect.TypeFor[int]().Size())
	switch f := t.Function.(type) {
	case *Table:
		size.Cells += int64(len(f.costs))
		size.Bytes += s.memory.Add(reflect.ValueOf(f))
	case constraint.Constraint:
		size.Bytes += s.memory.Add(reflect.ValueOf(f))
	}
}
