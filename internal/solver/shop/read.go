package shop

import (
	"cmp"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A reader builds a shop.
type reader struct {
	shop
	*model.Model
	watch       *halt.Watch
	definitions *model.Definitions
	operationOf map[int]int32 // by start
	isRead      []bool        // by constraint
}

// read returns the shop in a model, or nil.
func read(m *model.Model, watch *halt.Watch) *shop {
	r := &reader{shop: shop{isStrict: true, isDecided: make([]bool, len(m.Sizes))}, Model: m, watch: watch, operationOf: map[int]int32{}, isRead: make([]bool, len(m.Constraints))}
	r.definitions = m.Definitions(watch)
	for i := range m.Constraints {
		watch.Count(1 + len(m.Constraints[i].Scope))
		if jobs, setups, isResource := m.Constraints[i].Machine(); isResource {
			r.isRead[i] = true
			if jobs == nil && len(m.Constraints[i].Scope) > 0 || !r.addMachine(m.Constraints[i].Scope, jobs, setups) {
				return nil
			}
		}
	}
	if len(r.machines) == 0 {
		return nil
	}
	r.addMaxima()
	for i := 0; i < len(r.operations); i++ { // which may add those that have no machine
		for _, c := range m.Uses(watch).Of(r.operations[i].start) {
			if !r.isRead[c] {
				form, span, ok := r.inequality(&m.Constraints[c])
				r.isRead[c] = ok && r.addPrecedence(form, span)
			}
		}
	}
	if !r.paysForMakespan() || len(r.order()) < len(r.operations) {
		return nil
	}
	return &r.shop
}

// limits returns the least and the greatest value of a variable that the constraints on it alone allow.
func (r *reader) limits(x int) (low, high int) {
	low, high = 0, r.Sizes[x]-1
	for _, i := range r.Uses(r.watch).Of(x) {
		r.watch.Count(1)
		c := &r.Constraints[i]
		if len(c.Scope) > 1 {
			continue
		}
		if t := c.Table(); t != nil && model.IsFull(t) {
			r.watch.Count(len(t.Costs()))
			for low < high && t.Costs()[low] == model.Forbidden {
				low++
			}
			for low < high && t.Costs()[high] == model.Forbidden {
				high--
			}
		} else if form, span, ok := r.inequality(c); ok && len(form.Parts) == 1 && len(form.Parts[0].Entries) == 0 && form.Parts[0].Factor == 1 {
			low, high = int(min(max(int64(low), span.Low), int64(high))), int(max(min(int64(high), span.High), int64(low)))
		}
	}
	return low, high
}

// inequality returns a hard sum as a form on the model's variables, with no constant, and the span that it must be in.
func (r *reader) inequality(c *model.Constraint) (form constraint.Form, span constraint.Span, ok bool) {
	if c.Kind != model.Sum || len(c.Scope) > 3 || !c.IsHard() {
		return form, span, false
	}
	r.watch.Count(4 * c.Size())
	f := c.Sum()
	if f == nil || f.Form.Magnitude(func(k int) int { return r.Sizes[c.Scope[k]] }) > largest {
		return form, span, false
	}
	span, ok = f.Allowed()
	form = c.OnScope(f.Form)
	clamped := func(n int64) int64 {
		return max(-largest, min(max(-2*largest, min(n, 2*largest))-form.Constant, largest))
	}
	span, form.Constant = constraint.Span{Low: clamped(span.Low), High: clamped(span.High)}, 0
	return form, span, ok
}

// operation returns the one that a variable starts, which it adds if need be.
func (r *reader) operation(x int, offset int64) int32 {
	i, known := r.operationOf[x]
	if !known {
		low, _ := r.limits(x)
		i, r.operationOf[x], r.isDecided[x] = int32(len(r.operations)), int32(len(r.operations)), true
		r.operations = append(r.operations, operation{start: x, offset: offset, release: offset + int64(low), choice: none, modes: []mode{{none, none, none, 0}}})
	}
	return i
}

// addMachine reports whether each job is one mode of an operation, or several, or else a break.
func (r *reader) addMachine(scope []int, jobs []constraint.Job, setups [][]int64) bool {
	own := machine{setups: setups}
	for j, job := range jobs {
		r.watch.Count(100)
		x := scope[job.Start]
		if !r.mayRun(&job, scope) {
			continue
		}
		if d := r.definitions.Of(x); d != nil && d.Formula != nil || max(job.Offset, -job.Offset, job.Length) > largest || len(job.If) > 1 {
			return false
		}
		if low, high := r.limits(x); low == high && job.If == nil {
			own.breaks = append(own.breaks, constraint.Span{Low: job.Offset + int64(low), High: job.Offset + int64(low) + job.Length})
			continue
		}
		at := r.operation(x, job.Offset)
		o := &r.operations[at]
		runs := func(int) bool { return true }
		for _, c := range job.If {
			runs = r.choose(o, c)
			if runs == nil {
				return false
			}
		}
		for k, m := range o.modes {
			if !runs(m.value) {
				continue
			}
			if m.machine != none || o.offset != job.Offset {
				return false
			}
			o.modes[k] = mode{m.value, int32(len(r.machines)), int32(j), job.Length}
		}
	}
	slices.SortFunc(own.breaks, func(a, b constraint.Span) int { return cmp.Compare(a.Low, b.Low) })
	r.machines = append(r.machines, own)
	return true
}

// mayRun reports whether a job might run. It leaves the job with the conditions that are open, on the model's variables.
func (r *reader) mayRun(job *constraint.Job, scope []int) bool {
	var open []constraint.Condition
	for _, c := range job.If {
		c.Var = scope[c.Var]
		if low, high := r.limits(c.Var); low < high {
			open = append(open, c)
		} else if !c.Allows(low) {
			return false
		}
	}
	job.If = open
	return true
}

// choose gives an operation the choice that a condition follows from, and returns under which of its values that
// holds. It returns nil if the operation has another choice, or shares this one.
func (r *reader) choose(o *operation, c constraint.Condition) (holds func(value int) bool) {
	const mostModes = 1 << 10
	choice, holds := c.Var, c.Allows
	if d := r.definitions.Of(c.Var); d != nil && len(d.Inputs) == 1 && d.Formula != nil {
		choice, holds = d.Inputs[0], func(a int) bool { return c.Allows(int(d.Formula.Result([]int{0, a}))) }
	} else if d != nil && len(d.Inputs) == 1 && d.Outputs != nil {
		choice, holds = d.Inputs[0], func(a int) bool { return c.Allows(int(d.Outputs[a])) }
	}
	if o.choice == choice {
		return holds
	}
	if o.choice != none || o.modes[0].machine != none || r.isDecided[choice] || r.Sizes[choice] > mostModes {
		return nil
	}
	o.choice, o.modes, r.isDecided[choice] = choice, nil, true
	for a := range r.Sizes[choice] {
		forbids := func(i int32) bool {
			r.watch.Count(1)
			return len(r.Constraints[i].Scope) == 1 && r.Constraints[i].Function.Cost([]int{a}) == model.Forbidden
		}
		if !slices.ContainsFunc(r.Uses(r.watch).Of(choice), forbids) {
			o.modes = append(o.modes, mode{a, none, none, 0})
		}
	}
	if o.modes == nil {
		return nil
	}
	return holds
}

// addPrecedence reports whether bounds on a form say that one start is so much after another, by an amount that may
// depend on the mode of the earlier one.
func (r *reader) addPrecedence(form constraint.Form, span constraint.Span) bool {
	if span.Low == -largest {
		form, span = constraint.Form{}.Minus(form), constraint.Span{Low: -span.High, High: largest}
	}
	if span.High != largest {
		return false
	}
	later, earlier, extra := none, none, constraint.Part{Var: none}
	for _, p := range form.Parts {
		_, isStart := r.operationOf[p.Var]
		d := r.definitions.Of(p.Var)
		mayStart := len(p.Entries) == 0 && (isStart || !r.isDecided[p.Var] && (d == nil || d.Limits != nil))
		switch {
		case r.Sizes[p.Var] == 1:
			span.Low -= p.At(0)
		case mayStart && p.Factor == 1 && later == none:
			later = p.Var
		case mayStart && p.Factor == -1 && earlier == none:
			earlier = p.Var
		case extra.Var == none:
			extra = p
		default:
			return false
		}
	}
	if i, known := r.operationOf[earlier]; later == none || earlier == none || extra.Var != none && (!known || r.operations[i].choice != extra.Var) {
		return false
	}
	from, to := r.operation(earlier, 0), r.operation(later, 0)
	a, b := &r.operations[from], &r.operations[to]
	var lags []int64
	for _, m := range a.modes {
		lags = append(lags, span.Low-extra.At(max(m.value, 0))+b.offset-a.offset)
		r.isStrict = r.isStrict && lags[len(lags)-1] >= m.length
	}
	if b.isMaximum && slices.EqualFunc(lags, a.modes, func(lag int64, m mode) bool { return lag == m.length }) {
		return true // every end counts for the makespan anyway
	}
	a.after, b.before = append(a.after, precedence{to, lags}), append(b.before, precedence{from, lags})
	return true
}

// risingCost returns the variable of a constraint that costs more for a greater value of it, or else none.
func (r *reader) risingCost(c *model.Constraint) int {
	r.watch.Count(1 + len(c.Scope))
	if len(c.Scope) == 1 && !c.IsHard() && c.Function.Cost([]int{0}) < c.Function.Cost([]int{r.Sizes[c.Scope[0]] - 1}) {
		return c.Scope[0]
	}
	return none
}

// addMaxima adds an operation for each maximum that has a cost, which comes after its arguments.
func (r *reader) addMaxima() {
	for i := range r.Constraints {
		x := r.risingCost(&r.Constraints[i])
		if x == none {
			continue
		}
		d := r.definitions.Of(x)
		if _, known := r.operationOf[x]; known || d == nil || d.Formula == nil || d.Formula.Operation.Op != constraint.Largest || max(d.Formula.Offset, -d.Formula.Offset) > largest {
			continue
		}
		at := r.operation(x, d.Formula.Offset)
		r.operations[at].isMaximum, r.isDecided[x] = true, false
		for _, arg := range d.Formula.Args {
			r.watch.Count(100)
			if arg.Magnitude(func(k int) int { return d.Formula.Sizes()[k] }) <= largest {
				form := constraint.Index(x, d.Formula.Offset).Minus(arg.Renamed(func(k int) int { return d.Inputs[k-1] }))
				r.addPrecedence(constraint.Form{Parts: form.Parts}, constraint.Span{Low: -form.Constant, High: largest})
			}
		}
	}
}

// paysForMakespan reports whether there is a cost on the start of an operation that has no machine, and that
// none waits for. It also finds out whether there are other rules.
func (r *reader) paysForMakespan() (pays bool) {
	isStart := func(x int) bool { return r.isDecided[x] && r.operations[r.operationOf[x]].start == x }
	others := 0
	for i := range r.Constraints {
		c := &r.Constraints[i]
		at, isCost := r.operationOf[r.risingCost(c)]
		switch {
		case isCost && r.operations[at].after == nil && r.operations[at].choice == none && r.operations[at].modes[0].machine == none:
			pays = true
		case !r.isRead[i] && c.Kind != model.Definition && (len(c.Scope) > 1 || !c.IsHard()) && slices.ContainsFunc(c.Scope, isStart):
			others++
		}
	}
	r.hasOtherRules = 8*others > len(r.operations)
	return pays
}
