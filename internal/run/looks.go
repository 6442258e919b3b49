package run

import "context"

// A look is a call of Err on the context of a search, which is how the search learns that it
// must stop. The longest stretch between two looks is the longest that it can be late.

type lookKey struct{}

// An observedContext reports each look.
type observedContext struct {
	context.Context
	look func()
}

func (c observedContext) Err() error {
	c.look()
	return c.Context.Err()
}

// ObserveLooks returns a context that calls look at each look at it, or at the context of a Run
// below it. It is for tests and benchmarks.
func ObserveLooks(ctx context.Context, look func()) context.Context {
	return observed(context.WithValue(ctx, lookKey{}, look))
}

// observed passes the looks at a context on to the observer above it, if there is one.
func observed(ctx context.Context) context.Context {
	if look, ok := ctx.Value(lookKey{}).(func()); ok {
		return observedContext{ctx, look}
	}
	return ctx
}
