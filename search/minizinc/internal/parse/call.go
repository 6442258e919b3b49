package parse

import (
	"slices"
	"strings"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// A call is a constraint item. Its methods take the arguments in turn, as their types.
type call struct {
	*parser
	predicate string
	line      int
	defines   flat.Var
	args      []expression
	room      [4]expression // for the arguments of most
	taken     int
}

func (p *parser) constraint() {
	c := &call{parser: p, predicate: string(p.name("the name of a predicate")), line: p.Line()}
	c.args = c.room[:0]
	p.expect("(")
	p.list(")", func() { c.args = append(c.args, p.expression()) })
	if c.defines = p.annotations().defines; !p.OK() {
		return
	}
	base, reified := strings.CutSuffix(c.predicate, "_reif")
	base, implied := strings.CutSuffix(base, "_imp")
	if add := functions[c.predicate]; add != nil {
		add(c)
	} else if strings.Contains(base, "float") {
		c.onFloats(base, reified || implied, implied)
	} else if r := relations[base]; r == nil || reified && implied {
		p.Failf("the predicate %.60q is unknown: compile the model with softac's library", c.predicate)
	} else {
		c.relate(r(c), reified || implied || connectives[base] && c.taken < len(c.args), implied)
	}
	if c.taken < len(c.args) {
		p.Failf("%s takes %d arguments, not %d", c.predicate, c.taken, len(c.args))
	}
}

// A relation is a test of some variables.
type relation struct {
	test flat.Test
	args []flat.Var
}

// relate adds a relation. If it has a control, that is the last argument: it is true exactly if
// the relation holds, or if half-reified, only if it does.
func (c *call) relate(r relation, hasControl, half bool) {
	c.sameLength(len(r.test.Factors), len(r.args))
	control := flat.True
	if hasControl {
		control = c.boolean()
	}
	c.control(r, control, half)
}

// control adds a relation under a Boolean.
func (c *call) control(r relation, control flat.Var, half bool) {
	if half && control != flat.True {
		r, control = clause([]flat.Var{c.truthOf(r)}, []flat.Var{control}), flat.True
	}
	c.add(control, r.test, r.args...)
}

// truthOf returns a new Boolean that is true exactly if a relation holds.
func (c *call) truthOf(r relation) flat.Var { return c.define(flat.Boolean, r.test, r.args...) }

// define returns a new variable that is a function of others.
func (c *call) define(d flat.Domain, f flat.Function, args ...flat.Var) flat.Var {
	v := c.newVar("a part of "+c.predicate, d)
	c.add(v, f, args...)
	return v
}

func (c *call) add(result flat.Var, f flat.Function, args ...flat.Var) {
	c.model.Constraints = append(roomy(c.model.Constraints), flat.Constraint{
		Result: result, Function: f, Args: args, Name: c.predicate, Line: c.line, Defines: c.defines,
	})
}

// roomy doubles a full slice, as append does not once it is long.
func roomy[T any](items []T) []T {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, len(items))
}

// require fails unless a condition on the arguments holds.
func (c *call) require(holds bool, what string) bool {
	if !holds {
		c.Failf("%s needs %s", c.predicate, what)
	}
	return c.OK()
}

func (c *call) sameLength(lengths ...int) bool {
	return c.require(slices.Min(lengths) == slices.Max(lengths), "arrays of one length")
}

func (c *call) next() expression {
	if c.taken++; c.taken > len(c.args) {
		c.Failf("%s takes more than %d arguments", c.predicate, len(c.args))
		return expression{}
	}
	return c.args[c.taken-1]
}

// want fails unless the last argument taken had the right type.
func (c *call) want(ok bool, what string) {
	if !ok {
		c.Failf("argument %d of %s should be %s", c.taken, c.predicate, what)
	}
}

func (c *call) constant() int64 {
	e := c.next()
	n, ok := c.asNumber(e.scalar)
	c.want(ok && e.array == nil, "a fixed integer")
	return n
}

func (c *call) variable() flat.Var {
	e := c.next()
	v, ok := c.asVar(e.scalar)
	c.want(ok && e.array == nil, "an integer")
	return v
}

func (c *call) isBoolean(v flat.Var) bool {
	d := c.model.Domain(v)
	return len(d) == 0 || flat.Boolean.Covers(d.Hull())
}

func (c *call) boolean() flat.Var {
	e := c.next()
	v, ok := c.asVar(e.scalar)
	c.want(ok && e.array == nil && c.isBoolean(v), "a Boolean")
	return v
}

func (c *call) fixedSet() flat.Domain {
	e := c.next()
	if c.want(e.kind == set, "a fixed set of integers"); !c.OK() || !c.admit(len(c.sets[e.n])) {
		return nil
	}
	return c.sets[e.n]
}

// shared is constants for a function that keeps the array as it is, and reads little of it.
func (c *call) shared() (numbers []int64) {
	a := c.next().array
	ok := a != nil
	if ok {
		numbers, ok = converted(a, &a.numbers, c.asNumber)
	}
	c.want(ok, "an array of fixed integers")
	return numbers
}

func (c *call) constants() []int64 {
	numbers := c.shared()
	c.admit(len(numbers))
	return numbers
}

func (c *call) variables() (vars []flat.Var) {
	a := c.next().array
	ok := a != nil && c.admit(len(a.items))
	if ok {
		vars, ok = converted(a, &a.vars, c.asVar)
	}
	c.want(ok, "an array of integers")
	return vars
}

func (c *call) booleans() []flat.Var {
	vars := c.variables()
	c.want(!slices.ContainsFunc(vars, func(v flat.Var) bool { return !c.isBoolean(v) }), "an array of Booleans")
	return vars
}
