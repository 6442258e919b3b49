// Package flat holds a FlatZinc model in a few forms. Booleans are integers from 0 to 1,
// constants are fixed variables, and every constraint says that a variable equals a
// function of others.
package flat

import (
	"fmt"
	"math/big"
)

// A Var is the index of a variable in its model.
type Var int32

// The first two variables of every model are the constants 0 and 1.
const (
	False Var = iota
	True

	None Var = -1
)

// A Variable is an integer of the model.
type Variable struct {
	Name   string // empty for a constant
	Line   int
	Domain Domain
}

// A Constraint says that the function has a value for the arguments, and that Result is it.
// A relation that must hold has True for its result.
type Constraint struct {
	Result   Var
	Function Function
	Args     []Var

	Name    string // of the predicate that it came from
	Line    int
	Defines Var // what the file says that it defines, or None
}

// A Goal is what a model asks for.
type Goal int

// The goals.
const (
	Satisfy Goal = iota
	Minimize
	Maximize
)

// An Output is a variable or an array that is printed with each solution.
type Output struct {
	Name       string
	Vars       []Var
	Dimensions []Interval // nil for a single variable
	Boolean    bool
	Units      []*big.Rat // for floats: what each variable counts
}

// A Model is variables, constraints and a goal.
type Model struct {
	Variables   []Variable
	Constraints []Constraint
	Goal        Goal
	Objective   Var      // False under Satisfy
	Unit        *big.Rat // what the objective counts, if it is a float
	Outputs     []Output
	Phases      []Phase // of the search annotations
	Guesses     []Guess

	constants map[int64]Var
}

// New returns a model with no constraints.
func New() *Model {
	m := &Model{constants: map[int64]Var{}}
	m.Constant(0)
	m.Constant(1)
	return m
}

// Add adds a variable.
func (m *Model) Add(v Variable) Var {
	m.Variables = append(m.Variables, v)
	return Var(len(m.Variables) - 1)
}

// Constant returns the variable that is fixed to n.
func (m *Model) Constant(n int64) Var {
	v, known := m.constants[n]
	if !known {
		v = m.Add(Variable{Domain: Between(n, n)})
		m.constants[n] = v
	}
	return v
}

// Domain returns the domain of a variable.
func (m *Model) Domain(v Var) Domain { return m.Variables[v].Domain }

// Range returns bounds on the values of a constraint's function, and whether it is sure to have one.
func (m *Model) Range(c *Constraint) (bounds Interval, total bool) {
	domains := make([]Domain, len(c.Args))
	for k, v := range c.Args {
		domains[k] = m.Domain(v)
	}
	return c.Function.Range(domains)
}

// Value returns the value of a constraint's function under the values of all variables.
// It gathers the arguments in scratch.
func (c *Constraint) Value(values []int64, scratch *[]int64) (int64, bool) {
	args := (*scratch)[:0]
	for _, v := range c.Args {
		args = append(args, values[v])
	}
	*scratch = args
	return c.Function.Value(args)
}

// Check returns an error unless the values, one for each variable, are a solution.
func (m *Model) Check(values []int64) error {
	for v, variable := range m.Variables {
		if !variable.Domain.Has(values[v]) {
			return fmt.Errorf("%d is not in the domain of %s", values[v], variable.Name)
		}
	}
	var scratch []int64
	for i := range m.Constraints {
		c := &m.Constraints[i]
		if value, ok := c.Value(values, &scratch); !ok || value != values[c.Result] {
			return fmt.Errorf("%s on line %d does not hold", c.Name, c.Line)
		}
	}
	return nil
}
