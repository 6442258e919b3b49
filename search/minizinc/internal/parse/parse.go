// Package parse reads FlatZinc, for integers and Booleans.
package parse

import (
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// Limits are those of format.Limits that bound the text of a model.
type Limits struct{ Variables, Values int }

type parser struct {
	lexer
	limits Limits
	model  *flat.Model
	names  map[string]expression
	sets   []flat.Domain

	variables int   // so far, without the constants
	uses      int64 // of numbers and variables by the items so far
}

// Model reads a model. It is worthless if the scanner has failed.
func Model(s *scan.Scanner, limits Limits) *flat.Model {
	p := &parser{lexer: lexer{s}, limits: limits, model: flat.New()}
	p.names = map[string]expression{"false": {}, "true": {scalar: scalar{number, 1}}}
	s.SetComments("%")
	for p.OK() && !p.take("solve") {
		switch {
		case p.Peek() == 0:
			p.Missing("the solve item")
		case p.take("predicate"):
			p.skipPredicate()
		case p.take("constraint"):
			p.constraint()
		default:
			p.declaration()
		}
		p.expect(";")
	}
	p.goal()
	if p.expect(";"); p.Peek() != 0 {
		p.unexpected("the end of the file after the solve item")
	}
	return p.model
}

// admit checks that there is room for n more uses. An array that is named once can be used
// many times, so the length of the text does not bound them.
func (p *parser) admit(n int) bool {
	if p.uses += int64(n); p.uses > int64(p.limits.Values) {
		p.Fail(text.OverLimit(p.uses, "arguments of constraints", "Values", int64(p.limits.Values)))
	}
	return p.OK()
}

func (p *parser) newVar(name string, d flat.Domain) flat.Var {
	limit := min(int64(p.limits.Variables), text.FreeVariables+p.Offset())
	if p.variables++; int64(p.variables) > limit {
		p.Fail(text.OverLimit(int64(p.variables), "variables", "Variables", limit))
	}
	return p.model.Add(flat.Variable{Name: name, Line: p.Line(), Domain: d})
}

func (p *parser) skipPredicate() {
	for p.Peek() != 0 && p.Peek() != ';' {
		p.Byte()
	}
}

func (p *parser) goal() {
	notes := p.annotations()
	p.model.Phases, p.model.Guesses = notes.phases, notes.guesses
	switch {
	case p.take("satisfy"):
		return
	case p.take("minimize"):
		p.model.Goal = flat.Minimize
	case p.take("maximize"):
		p.model.Goal = flat.Maximize
	default:
		p.unexpected("satisfy, minimize or maximize")
	}
	var ok bool
	if p.model.Objective, ok = p.asVar(p.scalar()); !ok {
		p.Failf("the objective should be an integer")
	}
}

// A declared is the type of a declaration.
type declared struct {
	isArray, isVar, boolean bool
	length                  int64
	kind                    kind // number, set or float
	domain                  flat.Domain
}

func (p *parser) declaredType() declared {
	t := declared{domain: flat.Domain{flat.Integers}}
	if t.isArray = p.take("array"); t.isArray {
		p.expect("[")
		if p.integer() != 1 {
			p.Failf("the indexes of an array should start at 1")
		}
		p.expect("..")
		t.length = max(0, p.integer())
		p.expect("]")
		p.expect("of")
	}
	t.isVar = p.take("var")
	if p.take("set") {
		p.expect("of")
		t.kind = set
	}
	switch c := p.Peek(); {
	case p.take("int"):
	case p.take("bool"):
		t.boolean, t.domain = true, flat.Boolean
	case p.take("float"):
		t.kind = float
	case !startsNumber(c) && c != '{':
		p.unexpected("a type, a constraint or the solve item")
	default:
		if s := p.scalar(); s.kind == set {
			t.domain = p.sets[s.n]
		} else if t.kind = s.kind; s.kind != float {
			p.Failf("a domain should be a range or a set")
		}
	}
	return t
}

func (p *parser) declaration() {
	t := p.declaredType()
	p.expect(":")
	name := string(p.name("a name"))
	switch _, known := p.names[name]; {
	case known:
		p.Failf("%.40q is declared twice", name)
	case t.isArray && t.length == 0: // it holds no variable, whatever its type
	case t.isVar && t.kind == float:
		p.Failf("%.40q is a float variable, and softac takes only integers and Booleans", name)
	case t.isVar && t.kind == set:
		p.Failf("%.40q is a set variable: compile the model with softac's library, which turns sets into Booleans", name)
	}
	notes := p.annotations()
	var e expression
	if t.isVar && !p.sees("=") {
		e = p.fresh(name, t)
	} else {
		p.expect("=")
		e = p.expression()
	}
	if t.isArray != (e.array != nil) || t.isArray && t.length != int64(len(e.array.items)) {
		p.Failf("the value of %.40q does not have the shape of its type", name)
	}
	if p.names[name] = e; p.OK() && (t.isVar || notes.output) {
		p.bind(name, t, e, notes)
	}
}

// fresh returns new variables for a declaration that has no value.
func (p *parser) fresh(name string, t declared) expression {
	one := func() scalar { return scalar{variable, int64(p.newVar(name, t.domain))} }
	if !t.isArray {
		return expression{scalar: one()}
	}
	a := new(array)
	for int64(len(a.items)) < t.length && p.OK() {
		a.items = append(a.items, one())
	}
	return expression{array: a}
}

// bind confines the variables of a declaration to its domain, and adds its output.
func (p *parser) bind(name string, t declared, e expression, notes annotations) {
	if !t.isArray {
		e.array, notes.dimensions = &array{items: []scalar{e.scalar}}, nil
	}
	vars, ok := converted(e.array, &e.array.vars, p.asVar)
	if !ok {
		p.Failf("the value of %.40q should be of integers or Booleans", name)
	}
	for _, v := range vars {
		if d := &p.model.Variables[v].Domain; len(*d) > 0 && !t.domain.Covers(d.Hull()) && p.admit(len(t.domain)+len(*d)) {
			*d = d.Meet(t.domain)
		}
	}
	if !p.admit(len(vars)) || !notes.output {
		return
	}
	if t.isArray && len(notes.dimensions) == 0 {
		notes.dimensions = []flat.Interval{{Lo: 1, Hi: t.length}}
	}
	count := int64(1)
	for _, i := range notes.dimensions {
		count = flat.Product(count, i.Size())
	}
	if count != int64(len(vars)) {
		p.Failf("output_array gives %.40q %d elements, and it has %d", name, count, len(vars))
	}
	p.model.Outputs = append(p.model.Outputs, flat.Output{Name: name, Vars: vars, Dimensions: notes.dimensions, Boolean: t.boolean})
}
