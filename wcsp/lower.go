package wcsp

import (
	"errors"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
)

const (
	// An operation on one range becomes a table of its results if the range has at most
	// mostSpelt values, or for a square mostSquared.
	mostSpelt, mostSquared = 64, 1 << 12
	// mostMagnitude limits the magnitude of a sum, which Int.In returns as an int.
	mostMagnitude = min(constraint.MaxMagnitude, math.MaxInt)
)

var errLargeSum = errors.New("a sum could overflow: scale its numbers down")

// A lowering turns the expressions of one term into forms on the problem's variables,
// and adds the variables that this takes. After a mistake it returns zeros.
type lowering struct {
	*Problem
	term  string
	owner string            // the rule that its checks belong to, if any
	needs *[]ownership.Need // if not nil, it gathers them for an expression instead
}

// A lowered is what an expression has become.
type lowered struct {
	form      constraint.Form
	magnitude float64 // bounds that of its partial sums
	need      ownership.Need
	steps     int // that it would take to lower again, if the problem forgot it
}

// A literal is what a condition has become where a term or a task depends on it.
type literal struct {
	condition constraint.Condition
	need      ownership.Need
}

// ok records the error, if there is one, and reports whether the problem is still free
// of mistakes.
func (l lowering) ok(err error) bool {
	if err != nil {
		l.failTerm(l.term, err)
	}
	return l.err == nil
}

// form lowers an expression. It remembers a sum that is long to walk for the size of its
// form, such as a running total on a few variables, and also the sum halfway down it. So
// using each step of such a total, in any order, does not walk all the others.
func (l lowering) form(n *node) constraint.Form {
	const shortWalk, stepsPerEntry = 32, 8
	e := expansion{known: l.derivation.forms, mayRepeat: (*node).isSlight}
	atoms := e.atoms(n)
	l.recent.steps += e.steps
	if e.steps <= shortWalk {
		return l.sum(atoms).form
	}
	var sum lowered
	need := l.needOf(func(l lowering) { sum = l.sum(atoms) })
	sum.need = need
	l.use(need)
	if l.err == nil && e.steps > shortWalk+stepsPerEntry*entriesOf(sum.form) {
		half := n.halfway(l.derivation.forms)
		remember(&l.derivation.forms, n.key(), sum)
		l.form(half)
	}
	return sum.form
}

func entriesOf(f constraint.Form) (entries int) {
	for _, p := range f.Parts {
		entries += 1 + len(p.Entries)
	}
	return entries
}

func (l lowering) forms(nodes []*node) []constraint.Form {
	forms := make([]constraint.Form, len(nodes))
	for i, n := range nodes {
		forms[i] = l.form(n)
	}
	return forms
}

func (l lowering) sum(atoms []atom) lowered {
	total, magnitude := constraint.NewTotal(len(atoms)), 0.0
	for _, a := range atoms {
		if l.isPlainIndicator(a.node) {
			magnitude += a.rough * l.addIndicator(&total, a.addend)
			continue
		}
		part := l.atom(a.node.inFull())
		total.Add(part.form, a.times)
		magnitude += a.rough * part.magnitude
		l.recent.steps += entriesOf(part.form)
	}
	if magnitude > mostMagnitude {
		l.ok(errLargeSum)
	}
	if l.err != nil {
		return lowered{}
	}
	return lowered{form: total.Form(), magnitude: magnitude}
}

// isPlainIndicator reports whether a node is an indicator that spell would take: it is on
// a variable of the problem, which has several values, and is no wide range.
func (l lowering) isPlainIndicator(n *node) bool {
	if !n.isIndicator() || !n.owner.belongsTo(l.Problem) {
		return false
	}
	x := n.owner.index
	return l.Size(x) > 1 && (l.Size(x) <= mostSpelt || !l.isRange(x))
}

// addIndicator adds what spell makes of a plain indicator. It returns the magnitude of that.
func (l lowering) addIndicator(total *constraint.Total, a addend) (magnitude float64) {
	switch x, value := a.node.owner.index, int(a.node.index); {
	case !a.node.not:
		total.AddPart(constraint.Unit(x, value), a.times)
	case l.Size(x) == 2:
		total.AddPart(constraint.Unit(x, 1-value), a.times)
	default:
		total.Add(constraint.Form{Constant: 1}, a.times)
		total.AddPart(constraint.Unit(x, value), -a.times)
		return 2
	}
	return 1
}

func (l lowering) atom(n *node) lowered {
	if n.owner != nil && !n.owner.belongsTo(l.Problem) {
		l.ok(errForeignVar)
	}
	if !l.ok(n.err) {
		return lowered{}
	}
	if n.args == nil && n.addends == nil {
		form := n.form
		if x, plain := form.Plain(); plain {
			form = l.index(x, form.Constant)
		}
		return lowered{form: form, magnitude: form.Magnitude(l.Size)}
	}
	e, known := l.recall(n.key())
	if !known {
		before := l.recent.steps
		need := l.needOf(func(l lowering) { e.form = l.operation(n) })
		e.magnitude, e.need = e.form.Magnitude(l.Size), need
		e.steps, l.recent.steps = l.recent.steps-before, before
		e = l.keep(n.key(), e)
	}
	l.recent.steps += e.steps
	l.use(e.need)
	return e
}

// index returns an offset plus the index of x. On two values that is an indicator,
// from which clauses are recognised.
func (l lowering) index(x int, offset int64) constraint.Form {
	form := constraint.Index(x, offset)
	if size := l.Size(x); size <= 2 {
		form.Parts = constraint.Indicator(x, 1).Parts[:size-1]
	}
	return form
}

func (l lowering) operation(n *node) constraint.Form {
	args := l.forms(n.args)
	span, err := n.operation.Span(args, l.Size)
	if !l.ok(err) {
		return constraint.Form{}
	}
	switch op := n.operation.Op; {
	case op == constraint.Element:
		return l.element(args[0], args[1:])
	case span.Low == span.High && n.not:
		return constraint.Form{Constant: 1 - span.Low}
	case span.Low == span.High:
		return constraint.Form{Constant: span.Low}
	case l.spellable(args...):
		return l.spell(n, args)
	case op == constraint.Within:
		return l.comparison(n, args[0])
	case op == constraint.Product:
		return l.product(n, args[0], args[1])
	}
	return l.largest(args, span.Low)
}

// only returns the one variable that the forms are on, or else -1.
func only(forms ...constraint.Form) int {
	x := -1
	for _, f := range forms {
		for _, p := range f.Parts {
			if x >= 0 && p.Var != x {
				return -1
			}
			x = p.Var
		}
	}
	return x
}

// spellable reports whether the forms are on one variable, which lists its values
// or has few.
func (l lowering) spellable(forms ...constraint.Form) bool {
	x := only(forms...)
	return x >= 0 && (!l.isRange(x) || l.Size(x) <= mostSpelt)
}

// number returns the value of a form on at most one variable, where that has the value
// index a.
func number(f constraint.Form, a int) int64 {
	if len(f.Parts) == 0 {
		return f.Constant
	}
	return f.Constant + f.Parts[0].At(a)
}

// spell returns the form that lists an operation's result for each value of its one
// variable.
func (l lowering) spell(n *node, args []constraint.Form) constraint.Form {
	x, numbers := only(args...), make([]int64, len(args))
	result := func(a int) int64 {
		for i, arg := range args {
			numbers[i] = number(arg, a)
		}
		return n.apply(numbers)
	}
	if form, ok := l.sparseTable(x, args, result); ok {
		return form
	}
	return l.table(x, result)
}

// sparseTable returns what table would, for a number that depends only on the arguments, by
// looking only at the few values that those name. It reports false if that is not enough.
func (l lowering) sparseTable(x int, args []constraint.Form, number func(a int) int64) (constraint.Form, bool) {
	var named []int
	for _, arg := range args {
		for _, p := range arg.Parts {
			if p.Factor != 0 || 2*(len(named)+len(p.Entries)+1) >= l.Size(x) {
				return constraint.Form{}, false
			}
			for _, e := range p.Entries {
				named = append(named, e.Value)
			}
		}
	}
	slices.Sort(named)
	named = slices.Compact(named)
	other := 0 // the first value that no argument names
	for other < len(named) && named[other] == other {
		other++
	}
	usual, part := number(other), constraint.Part{Var: x}
	for _, a := range named {
		if n := number(a); n != usual {
			part.Entries = append(part.Entries, constraint.Entry{Value: a, Amount: n})
		}
	}
	switch {
	case usual == 0 && len(part.Entries) == 0:
		return constraint.Form{}, true
	case usual == 0:
		return constraint.Form{Parts: []constraint.Part{part}}, true
	case usual == 1 && len(part.Entries) == 1 && part.Entries[0].Amount == 0:
		return constraint.Form{Constant: 1}.Minus(constraint.Indicator(x, part.Entries[0].Value)), true
	}
	return constraint.Form{}, false
}

// table returns the form with a number for each value of x. One that is 1 for all but
// one of many values is written as "not that value".
func (l lowering) table(x int, number func(a int) int64) constraint.Form {
	l.recent.steps += l.Size(x)
	part, missing := constraint.Part{Var: x}, 0
	for a := range l.Size(x) {
		if n := number(a); n != 0 {
			part.Entries = append(part.Entries, constraint.Entry{Value: a, Amount: n})
		} else {
			missing = a
		}
	}
	switch {
	case len(part.Entries) == 0:
		return constraint.Form{}
	case l.Size(x) > 2 && len(part.Entries) == l.Size(x)-1 && !slices.ContainsFunc(part.Entries, func(e constraint.Entry) bool { return e.Amount != 1 }):
		return constraint.Form{Constant: 1}.Minus(constraint.Indicator(x, missing))
	}
	return constraint.Form{Parts: []constraint.Part{part}}
}

func (l lowering) comparison(n *node, arg constraint.Form) constraint.Form {
	bounds := n.operation.Bounds
	if x, plain := arg.Plain(); plain && bounds.Low == bounds.High {
		is := constraint.Indicator(x, int(bounds.Low-arg.Constant))
		if n.not {
			return constraint.Form{Constant: 1}.Minus(is)
		}
		return is
	}
	x, _ := l.shared(n.operation, arg)
	return constraint.Indicator(x, 1-int(If(n.not, 1)))
}

func (l lowering) largest(args []constraint.Form, floor int64) constraint.Form {
	first := slices.IndexFunc(args, func(f constraint.Form) bool { return f.Span(l.Size).Low == floor })
	kept := []constraint.Form{args[first]}
	for i, arg := range args {
		if i != first && arg.Span(l.Size).High > floor {
			kept = append(kept, arg)
		}
	}
	if len(kept) == 1 {
		return kept[0]
	}
	return l.index(l.shared(constraint.Operation{Op: constraint.Largest}, kept...))
}

func (l lowering) product(n *node, u, v constraint.Form) constraint.Form {
	switch s, difference := u.Span(l.Size), u.Minus(v); {
	case len(u.Parts) == 0:
		return constraint.Combine(constraint.Addend{Form: v, Times: u.Constant})
	case len(v.Parts) == 0:
		return l.product(n, v, u)
	case len(difference.Parts) == 0 && s.High-s.Low < mostSquared:
		x, offset := l.variable(u)
		return l.table(x, func(a int) int64 { return (offset + int64(a)) * (offset + int64(a) - difference.Constant) })
	}
	return l.index(l.shared(n.operation, u, v))
}

func (l lowering) element(index constraint.Form, array []constraint.Form) constraint.Form {
	switch {
	case len(index.Parts) == 0:
		return array[index.Constant]
	case slices.ContainsFunc(array, func(f constraint.Form) bool { return len(f.Parts) > 0 }):
		return l.index(l.shared(constraint.Operation{Op: constraint.Element}, append([]constraint.Form{index}, array...)...))
	}
	valid := constraint.Span{High: int64(len(array) - 1)}
	if l.canMiss(index, len(array)) {
		if scope, f := l.bounded(index, valid, constraint.Inside, Forbidden); l.err == nil {
			l.add("", f, scope)
			l.use(l.check(index, len(array), nil))
		}
	}
	if l.spellable(index) {
		return l.table(only(index), func(a int) int64 { return array[max(0, min(number(index, a), valid.High))].Constant })
	}
	x, offset := l.variable(index)
	part := constraint.Part{Var: x}
	for i := max(0, offset); i <= min(valid.High, offset+int64(l.Size(x)-1)); i++ {
		part.Entries = append(part.Entries, constraint.Entry{Value: int(i - offset), Amount: array[i].Constant})
	}
	return constraint.Form{Parts: []constraint.Part{part}}
}

// variable returns a variable whose index plus an offset equals the form, and adds it
// if need be.
func (l lowering) variable(f constraint.Form) (x int, offset int64) {
	if x, plain := f.Plain(); plain {
		return x, f.Constant
	}
	if x := only(f); x >= 0 && l.Size(x) == 2 && number(f, 1) == number(f, 0)+1 {
		return x, number(f, 0)
	}
	return l.shared(constraint.Operation{}, f)
}

// literal returns a condition on a variable of one or two values that holds when c does.
func (l lowering) literal(c Condition) constraint.Condition {
	n := c.tree()
	e, known := l.derivation.literals[n]
	if !known {
		need := l.needOf(func(l lowering) { e.condition = l.isOne(l.form(n)) })
		e.need = need
		remember(&l.derivation.literals, n, e)
	}
	l.use(e.need)
	return e.condition
}

// isOne returns such a condition for a form that is 0 or 1.
func (l lowering) isOne(f constraint.Form) constraint.Condition {
	if x := only(f); x >= 0 && l.Size(x) == 2 && number(f, 0) != number(f, 1) {
		return constraint.Is(x, int(number(f, 1)))
	}
	x, offset := l.variable(f)
	return constraint.Is(x, int(1-offset))
}

func (l lowering) bounded(form constraint.Form, span constraint.Span, demand constraint.Demand, weight Cost) ([]int, Function) {
	scope, placed := constraint.Place(nil, form)
	f, err := constraint.NewBounded(l.sizes(scope), placed[0], span, demand, weight)
	l.ok(err)
	return scope, f
}
