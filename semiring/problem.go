package semiring

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/base/tuple"
)

// maxTuples is the most values in a domain, and tuples in a constraint.
const maxTuples = 1 << 24

// Unassigned stands in a partial assignment for a variable that has no value.
const Unassigned = -1

// A Problem is a set of variables and of constraints over a semiring. The value
// of an assignment is the product of the values that the constraints give it.
//
// A Problem may be read and solved by any number of goroutines at once, as
// long as none changes it. Size and VariableName panic, as slices do, on an
// index that is out of range.
type Problem[V any] struct {
	s           Semiring[V]
	names       []string
	sizes       []int
	constraints []Constraint[V]
	err         error
}

// A Constraint gives a value to each tuple of the variables in its scope.
type Constraint[V any] struct {
	Name   string // may be empty, and need not be unique
	Scope  []int  // the variable at each position
	Values []V    // one for each tuple, the last position varying fastest
}

// New returns an empty problem over s.
func New[V any](s Semiring[V]) *Problem[V] {
	p := &Problem[V]{s: s}
	if s != nil {
		p.fail(vet(s, s.One()))
	}
	return p
}

// Err returns the first mistake made in building p, or nil.
func (p *Problem[V]) Err() error {
	if p == nil {
		return errors.New("semiring: the problem is nil")
	}
	if p.s == nil {
		return errors.New("semiring: the problem has no semiring; pass one to New")
	}
	return p.err
}

// fail records err, unless it is nil or there was an earlier mistake.
func (p *Problem[V]) fail(err error) {
	if p.err == nil && err != nil {
		p.err = fmt.Errorf("semiring: %w", err)
	}
}

// failConstraint records a mistake in the constraint that was about to be added.
func (p *Problem[V]) failConstraint(name string, err error) {
	if name == "" {
		p.fail(fmt.Errorf("constraint %d: %w", len(p.constraints), err))
		return
	}
	p.fail(fmt.Errorf("constraint %q: %w", name, err))
}

// AddVariable adds a variable with the values 0 to size-1 and returns its
// index. The size must be from 1 to 2^24. The name may be empty.
func (p *Problem[V]) AddVariable(name string, size int) int {
	x := len(p.sizes)
	p.names, p.sizes = append(p.names, name), append(p.sizes, size)
	if size < 1 || size > maxTuples {
		p.fail(fmt.Errorf("variable %q has %d values, want 1 to %d", p.VariableName(x), size, maxTuples))
	}
	return x
}

// Add adds the constraint with one value for each tuple of the scope, the last
// position varying fastest. A variable may repeat. Add copies both slices.
func (p *Problem[V]) Add(name string, values []V, scope ...int) {
	if p.Err() != nil {
		return
	}
	c := Constraint[V]{name, scope, values}
	if err := p.admit(c); err != nil {
		p.failConstraint(name, err)
		return
	}
	stored := p.gather(union(c), c)
	stored.Name = name
	p.constraints = append(p.constraints, stored)
}

// admit checks that c is a constraint on variables of p.
func (p *Problem[V]) admit(c Constraint[V]) error {
	if err := p.admitScope(c.Scope); err != nil {
		return err
	}
	if count, ok := tuple.Count(p.sizesOf(c.Scope), len(c.Values)); !ok || count != len(c.Values) {
		return fmt.Errorf("%d values do not fill a table of sizes %v", len(c.Values), p.sizesOf(c.Scope))
	}
	for _, v := range c.Values {
		if err := vet(p.s, v); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem[V]) admitScope(scope []int) error {
	for _, x := range scope {
		if x < 0 || x >= len(p.sizes) {
			return fmt.Errorf("variable %d is not among the problem's %d", x, len(p.sizes))
		}
	}
	return nil
}

func (p *Problem[V]) sizesOf(scope []int) []int {
	return tuple.Gather(make([]int, 0, len(scope)), p.sizes, scope)
}

// Semiring returns the semiring that p was made with.
func (p *Problem[V]) Semiring() Semiring[V] { return p.s }

// NumVariables returns the number of variables.
func (p *Problem[V]) NumVariables() int { return len(p.sizes) }

// Size returns the number of values of variable x.
func (p *Problem[V]) Size(x int) int { return p.sizes[x] }

// VariableName returns the name of variable x, or "x" and its index if it was
// given none.
func (p *Problem[V]) VariableName(x int) string {
	if name := p.names[x]; name != "" {
		return name
	}
	return "x" + strconv.Itoa(x)
}

// Constraints returns the constraints in the order they were added, each with
// a repeated variable kept at its first position only. The caller must not
// modify the slice or those in it.
func (p *Problem[V]) Constraints() []Constraint[V] { return slices.Clip(p.constraints) }

// If returns v when the condition holds, and the semiring's One otherwise.
func (p *Problem[V]) If(condition bool, v V) V {
	if condition {
		return v
	}
	return p.s.One()
}

// Evaluate returns the product of the constraints under an assignment, which
// holds a value index for each variable. If some are [Unassigned], the product
// is that of the constraints whose variables all have values.
func (p *Problem[V]) Evaluate(assignment []int) (V, error) {
	var none V
	if err := p.Err(); err != nil {
		return none, err
	}
	if len(assignment) != len(p.sizes) {
		return none, fmt.Errorf("semiring: the assignment has %d values for %d variables", len(assignment), len(p.sizes))
	}
	for x, a := range assignment {
		if a < Unassigned || a >= p.sizes[x] {
			return none, fmt.Errorf("semiring: the assignment gives index %d to variable %q, which has %d values", a, p.VariableName(x), p.sizes[x])
		}
	}
	product := p.s.One()
	for _, c := range p.constraints {
		index, assigned := 0, true
		for _, x := range c.Scope {
			index, assigned = index*p.sizes[x]+assignment[x], assigned && assignment[x] != Unassigned
		}
		if assigned {
			product = p.s.Times(product, c.Values[index])
		}
	}
	return product, nil
}
