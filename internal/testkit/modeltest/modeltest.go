// Package modeltest has models for tests, and brute force on them.
package modeltest

import (
	"context"
	"iter"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// Of returns the model of a problem, with no presolve. It panics if the problem is malformed.
func Of(p *wcsp.Problem) *model.Model {
	if err := p.Err(); err != nil {
		panic(err)
	}
	m, _ := model.New(context.Background(), p) // that context never ends
	return m
}

// Assignments yields each assignment of a small model, with its cost. An assignment is
// valid until the next.
func Assignments(m *model.Model) iter.Seq2[[]int, model.Cost] {
	return func(yield func([]int, model.Cost) bool) {
		assignment := make([]int, len(m.Sizes))
		for more := true; more; {
			more = yield(assignment, m.Cost(assignment)) && tuple.Next(m.Sizes, assignment)
		}
	}
}
