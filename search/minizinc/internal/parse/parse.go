// Package parse reads FlatZinc, for integers, Booleans and the floats that they determine.
package parse

import (
	"context"

	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// Limits are those of format.Limits that bound the text of a model.
type Limits struct{ Variables, Values int }

type parser struct {
	lexer
	floats
	ctx    context.Context
	limits Limits
	model  *flat.Model
	names  map[string]expression
	sets   []flat.Domain
	items  []scalar // scratch space for an array

	variables int   // so far, without the constants
	uses      int64 // of numbers and variables by the items so far
}

// Model reads a model. It is worthless if the scanner has failed.
func Model(ctx context.Context, s *scan.Scanner, limits Limits) *flat.Model {
	p := &parser{lexer: lexer{s}, ctx: ctx, limits: limits, model: flat.New()}
	p.names = map[string]expression{"false": {}, "true": {scalar: scalar{number, 1}}}
	s.SetComments("%")
	if p.Peek() == '{' {
		p.Failf("this is JSON: softac reads FlatZinc as text, which MiniZinc writes unless it is given --fzn-format json")
	}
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
	p.addFloats()
	return p.model
}

// running reports whether to go on with work that reads no text.
func (p *parser) running() bool {
	p.Fail(p.ctx.Err())
	return p.OK()
}

// admit checks that there is room for n more uses. An array that is named once can be used
// many times, so the length of the text does not bound them.
func (p *parser) admit(n int) bool {
	if p.uses += int64(n); p.uses > int64(p.limits.Values) {
		p.Fail(text.OverLimit(p.uses, "arguments of constraints", "Values", int64(p.limits.Values)))
	}
	return p.OK()
}

func (p *parser) countVariable() {
	limit := min(int64(p.limits.Variables), text.FreeVariables+p.Offset())
	if p.variables++; int64(p.variables) > limit {
		p.Fail(text.OverLimit(int64(p.variables), "variables", "Variables", limit))
	}
}

func (p *parser) newVar(name string, d flat.Domain) flat.Var {
	p.countVariable()
	p.model.Variables = roomy(p.model.Variables)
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
	objective := p.scalar()
	if v, ok := p.asVar(objective); ok {
		p.model.Objective = v
	} else if f, ok := p.asFloat(objective); ok {
		p.finally = append(p.finally, func() { p.model.Objective, p.model.Unit = f.v, f.unit })
	} else {
		p.Failf("the objective should be a number")
	}
}

// A declared is the type of a declaration.
type declared struct {
	isArray, isVar, boolean bool
	length                  int64
	kind                    kind // number, set or float
	domain                  flat.Domain
	floats                  scalar // the domain of a float, if it is a floatRange or a floatSet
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
		} else if s.kind == floatRange || s.kind == floatSet {
			t.kind, t.floats = float, s
		} else {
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
	case t.isVar && t.floats.kind == floatSet:
		p.Failf("%.40q is a float variable with a set of values: choose among them with an integer", name)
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
	one := func() scalar {
		if t.kind == float {
			return p.newFloat(name)
		}
		return scalar{variable, int64(p.newVar(name, t.domain))}
	}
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
	if t.kind == float {
		p.bindFloats(name, t, e.array, notes)
		return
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
	if p.admit(len(vars)) && notes.output {
		p.show(name, t, vars, notes)
	}
}

func (p *parser) bindFloats(name string, t declared, a *array, notes annotations) {
	all, ok := converted(a, new([]*floating), p.asFloat)
	if !ok {
		p.Failf("the value of %.40q should be of floats", name)
	}
	for k := 0; k < len(all) && t.floats.kind == floatRange; k++ {
		p.boundFloat(all[k], t.floats)
	}
	if !p.admit(len(all)) || !notes.output {
		return
	}
	at := len(p.model.Outputs)
	p.show(name, t, make([]flat.Var, len(all)), notes)
	p.finally = append(p.finally, func() {
		o := &p.model.Outputs[at]
		for k, f := range all {
			o.Vars[k], o.Units = f.v, append(o.Units, f.unit)
		}
	})
}

// show adds an output.
func (p *parser) show(name string, t declared, vars []flat.Var, notes annotations) {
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
