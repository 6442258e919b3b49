package wcsp

import (
	"strings"

	"github.com/softac-go/softac/internal/constraint/rulebook"
)

// An Instance is one case of a rule, such as the rest between two given shifts. A rule is
// all that has been added under one name, and each building call adds one instance of it.
// [Stay] adds one for each variable.
//
// The caller must not modify its slices.
type Instance struct {
	Rule     string
	Subjects []Subject // from the outermost [About] to the innermost
	Terms    []int     // indexes in [Problem.Terms] and [Problem.StatedTerms], ascending
	Weight   Cost      // what one unit costs if [Pay] added the instance, and otherwise 0
}

// String returns the rule and the subjects, as in "rest (day 3, nurse ann)".
func (in Instance) String() string {
	subjects := make([]string, len(in.Subjects))
	for i, s := range in.Subjects {
		subjects[i] = s.String()
	}
	if len(subjects) == 0 {
		return in.Rule
	}
	return in.Rule + " (" + strings.Join(subjects, ", ") + ")"
}

// Instances returns the instances of all rules, in the order they were added. Each term is
// in exactly one. A term with no name, such as one that defines a derived variable, is an
// instance by itself, and has no subjects.
func (p *Problem) Instances() []Instance {
	terms, tags := p.StatedTerms(), p.tags
	if p.view != nil {
		tags = p.read().tags
	}
	instances, indexes := make([]Instance, 0, len(terms)), make([]int, len(terms))
	last := 0 // the latest instance that has a name
	for i, t := range terms {
		tag := tags.of(i)
		if tag.joins {
			instances[last].Terms = append(instances[last].Terms, i)
			continue
		}
		if t.Name != "" {
			last = len(instances)
		}
		indexes[i] = i
		instances = append(instances, Instance{t.Name, tag.about.list(), indexes[i : i+1 : i+1], tag.weight})
	}
	return instances
}

// A tag places a term in its instance. A term with the zero tag is one by itself.
type tag struct {
	about  *topic
	weight Cost
	joins  bool // whether it is in the instance of the last term that has a name
}

// tags has a tag for each of some terms. Those past its end have the zero tag.
type tags []tag

func (s tags) of(i int) tag {
	if i < len(s) {
		return s[i]
	}
	return tag{}
}

// with returns the tags with that of term i, which is past their end.
func (s tags) with(i int, t tag) tags {
	if t == (tag{}) {
		return s
	}
	return append(append(s, make(tags, i-len(s))...), t)
}

// nextTag returns the tag of a term that is being added.
func (p *Problem) nextTag(name string) tag {
	if name == "" {
		return tag{}
	}
	call := &p.book().Call
	t := tag{p.about, call.Weight, call.Begun}
	call.Begun = call.Gathers
	return t
}

// beginInstance makes one instance of the named terms that are added until endInstance.
func (p *Problem) beginInstance(weight Cost) {
	p.book().Call = rulebook.Call{Gathers: true, Weight: weight}
}

func (p *Problem) endInstance() { p.book().Call = rulebook.Call{} }
