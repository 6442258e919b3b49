package wcsp

import "slices"

// A Subject is something that an instance of a rule is about, such as
// Subject{Kind: "nurse", Name: "ann"}. Subjects can be compared, and be the keys of a map.
type Subject struct {
	Kind, Name string

	chooser handle // the variable whose value is the name, if there is one
}

// Subject returns the subject of some kind whose name is v's value, as fmt prints it. If v
// says who works a shift, then what is about v.Subject("nurse") is about whoever that is in
// each assignment.
func (v Var[T]) Subject(kind string) Subject { return Subject{Kind: kind, chooser: *v.handle()} }

// Var returns the index of the variable that chooses the subject, if [Var.Subject] made it.
func (s Subject) Var() (x int, ok bool) { return s.chooser.index, s.chooser.domain != nil }

// In returns the subject that s stands for in an assignment. That is s itself, unless a
// variable chooses it.
func (s Subject) In(assignment []int) Subject {
	if x, chosen := s.Var(); chosen && assignment != nil {
		return Subject{Kind: s.Kind, Name: s.chooser.domain.label(assignment[x])}
	}
	return s
}

// String returns the kind and the name, as in "nurse ann". If a variable chooses the
// subject, it has that variable's name, as in "nurse of monday night".
func (s Subject) String() string {
	name := s.Name
	if x, chosen := s.Var(); chosen {
		name = "of " + variableName(s.chooser.domain.title(), x)
	}
	if s.Kind == "" || name == "" {
		return s.Kind + name
	}
	return s.Kind + " " + name
}

// About calls add, and gives the subject to each [Instance] that add puts in p under a
// name. Calls of About may nest, for instances with several subjects. Subjects change no
// cost: they are for explanations.
func About(p *Problem, subject Subject, add func()) {
	if _, chosen := subject.Var(); !p.accepts("", add != nil, !chosen || subject.chooser.belongsTo(p)) {
		return
	}
	outer := p.about
	defer func() { p.about = outer }()
	p.about = &topic{append(slices.Clip(outer.list()), subject)}
	add()
}

// A topic is the subjects that one call of About gives to its terms.
type topic struct{ subjects []Subject }

func (t *topic) list() []Subject {
	if t == nil {
		return nil
	}
	return slices.Clip(t.subjects)
}
