package flat

import "github.com/softac-go/softac/search"

// A Phase is what one int_search or bool_search asks for.
type Phase struct {
	Vars []Var
	Pick search.Pick
	Try  search.Try
}

// A Guess is the value that a warm_start gives a variable.
type Guess struct {
	Var   Var
	Value int64
}

// Searched returns the variables of the phases, in their order.
func (m *Model) Searched() (vars []Var) {
	for _, f := range m.Phases {
		vars = append(vars, f.Vars...)
	}
	return vars
}
