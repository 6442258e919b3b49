package lower

import (
	"math"
	"slices"
	"strconv"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// A builder carries out a plan.
type builder struct {
	*plan
	result  *Result
	problem *wcsp.Problem
	numbers []number
	values  []int64 // of the fixed variables, and scratch for the others

	// Of the item that is being added.
	name string
	line int
}

// A number is what a variable of the model is in the problem.
type number struct {
	wcsp.Int
	variable *wcsp.Var[int] // if it has been given one
	ranged   *wcsp.Int      // the same as a range, if it has served as an index
	depth    int            // of the expression
	size     int64          // about how many numbers each use of it lists
}

func newBuilder(p *plan, r *Result) *builder {
	n := len(p.Variables)
	return &builder{plan: p, result: r, problem: r.Problem, numbers: make([]number, n), values: make([]int64, n)}
}

func (b *builder) build() {
	b.addDecisions()
	for i := 0; i < len(b.order) && b.running(i); i++ {
		if v := b.order[i]; b.needed[v] {
			b.on(b.of[v], b.addDefined)
		}
	}
	for i := 0; i < len(b.posted) && b.running(i); i++ {
		b.on(b.posted[i], b.addConstraint)
	}
	b.addTables()
	b.addCosts()
	if b.err == nil {
		b.addHint()
		b.addStart()
	}
	for _, v := range b.shown {
		b.result.shown = append(b.result.shown, standIn{v, b.numbers[v].Int})
	}
}

// on adds what a constraint stands for, under its name.
func (b *builder) on(c *flat.Constraint, add func(*flat.Constraint)) {
	b.item(c.Name+" on line "+strconv.Itoa(c.Line), c.Line, func() { add(c) })
}

// item calls add, and gives its mistakes a line.
func (b *builder) item(name string, line int, add func()) {
	if b.name, b.line = name, line; b.err == nil {
		add()
		b.fail(line, b.problem.Err())
	}
}

// addDecisions adds the variables that have no definition, first those that the model searches on.
func (b *builder) addDecisions() {
	added, all := make([]bool, len(b.Variables)), make([]flat.Var, len(b.Variables))
	for v, variable := range b.Variables {
		if all[v] = flat.Var(v); variable.Domain.Fixed() {
			b.values[v] = variable.Domain[0].Lo
		}
	}
	b.result.fixed = slices.Clone(b.values)
	for i, v := range slices.Concat(b.Searched(), all) {
		if b.isDecision(v) && !added[v] && b.running(i) {
			b.item(b.Variables[v].Name, b.Variables[v].Line, func() { b.addDecision(v) })
			added[v] = true
		}
	}
}

func (b *builder) addDecision(v flat.Var) {
	d := b.Domain(v)
	switch {
	case b.isListed(v):
		values := make([]int, 0, d.Size())
		for n := range d.Values() {
			values = append(values, b.int(n))
		}
		x := wcsp.NewVar(b.problem, b.name, values...)
		b.numbers[v] = number{Int: wcsp.IntOf(x, identity), variable: &x, size: d.Size()}
	case b.isWide(d.Hull()):
		b.numbers[v] = number{Int: b.newInt(d.Hull())}
		b.forbidHoles(v)
	default:
		b.bind(v, b.newInt(d.Hull()))
		b.forbidHoles(v)
	}
	b.result.decisions = append(b.result.decisions, standIn{v, b.numbers[v].Int})
}

// bind makes a variable of the problem stand for one of the model.
func (b *builder) bind(v flat.Var, x wcsp.Int) {
	b.numbers[v] = number{Int: x, variable: new(x.Var(b.problem, b.name))}
}

func identity(n int) int { return n }

// int converts a number for wcsp.
func (b *builder) int(n int64) int {
	if max(n, -n) > min(farthest, math.MaxInt) {
		b.failf(b.line, "%s: %d is too large: scale the model down", b.name, n)
		return 0
	}
	return int(n)
}

func (b *builder) constantOf(n int64) wcsp.Int { return wcsp.Const(b.int(n)) }

// number returns that of a variable that is fixed or needed.
func (b *builder) number(v flat.Var) wcsp.Int {
	if b.Domain(v).Fixed() {
		return b.constantOf(b.values[v])
	}
	b.spend(b.line, b.numbers[v].size)
	return b.numbers[v].Int
}

func (b *builder) all(vars []flat.Var) []wcsp.Int {
	numbers := make([]wcsp.Int, len(vars))
	for k, v := range vars {
		numbers[k] = b.number(v)
	}
	return numbers
}

func (b *builder) amounts(vars []flat.Var) []amount {
	amounts := make([]amount, len(vars))
	for k, v := range vars {
		amounts[k] = b.amount(v)
	}
	return amounts
}

// variable returns the variable of the problem that equals one that is fixed or needed.
func (b *builder) variable(v flat.Var) wcsp.Var[int] {
	n, name := &b.numbers[v], b.Variables[v].Name
	switch {
	case n.variable != nil:
	case b.Domain(v).Fixed():
		n.variable = new(wcsp.NewVar(b.problem, name, b.int(b.values[v])))
	case b.isView(v):
		base, image := b.image(v)
		n.variable = new(wcsp.Map(b.problem, name, base, image))
	default:
		n.variable = new(b.limited(n.Int, b.Domain(v).Hull()).Var(b.problem, name))
	}
	return *n.variable
}

// image returns the variable that a view rests on, and the view as a function of its values. Where
// the view has no value, which a table forbids, the function has its least.
func (b *builder) image(v flat.Var) (wcsp.Var[int], func(int) int) {
	k := b.views[v]
	base := b.variable(k.leaves[0])
	b.spend(b.line, b.width(k.leaves[0]))
	return base, func(value int) int {
		b.values[k.leaves[0]] = int64(value)
		if n, ok := b.evaluate(k, b.values); ok {
			return b.int(n)
		}
		return b.int(b.Domain(v)[0].Lo)
	}
}
