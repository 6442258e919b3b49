package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/format"
)

// convert writes the problem in another format.
func (c *command) convert(ctx context.Context) error {
	p, err := c.readProblem(ctx)
	if err != nil {
		return err
	}
	if err := format.WriteFile(c.convertTo, p); err != nil {
		return err
	}
	if format.ByExtension(c.convertTo) == format.WCSP && hasNames(p) {
		fmt.Fprintf(c.stderr, "softac: wcsp has no names: %s numbers the variables and values from 0, in their order\n", c.convertTo)
	}
	return nil
}

// hasNames reports whether any variable or value is known by more than its index.
func hasNames(p *wcsp.Problem) bool {
	for x := range p.NumVariables() {
		if p.VariableName(x) != "x"+strconv.Itoa(x) {
			return true
		}
		for a := range p.Size(x) {
			if p.ValueName(x, a) != strconv.Itoa(a) {
				return true
			}
		}
	}
	return false
}
