package lower

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
	"github.com/softac-go/softac/wcsp"
)

// addConstraint adds a constraint that defines no variable of the problem.
func (b *builder) addConstraint(c *flat.Constraint) {
	d := b.Domain(c.Result)
	natural, _ := b.Range(c)
	switch f := c.Function.(type) {
	case flat.Sum: // the definition of a variable that is not needed
		b.require(b.expression(c, natural), natural, d)
		return
	case flat.Test:
		if d.Fixed() && flat.Boolean.Has(d[0].Lo) {
			b.addTest(c, d.Has(1))
			return
		}
	case flat.Element:
		if d.Fixed() {
			b.addEntry(c.Args[0], c.Args[1:], d[0].Lo)
			return
		}
	case flat.Lookup:
		b.addLookup(f, c.Args[0], c.Result)
		return
	case flat.Table:
		vars := b.columns(f.Rows, 0, c.Args...)
		if c.Result != flat.True || natural != flat.Point(1) {
			vars = append(vars, b.columns(f.Rows, len(vars), c.Result)...)
		}
		b.addListed(f.Rows, vars...)
		return
	}
	result := d.Hull().Meet(natural)
	if result.Size() == 0 {
		b.hard(wcsp.Any())
		return
	}
	e := b.expression(c, result)
	if b.isWide(natural) {
		e, natural = b.held(e, result), result
	}
	b.require(e.Minus(b.number(c.Result)), natural.Plus(d.Hull().Negated()), flat.Only(0))
}

// addTest adds that a test has an outcome.
func (b *builder) addTest(c *flat.Constraint, outcome bool) {
	e, reach, set := b.tested(c, outcome)
	if b.areBoolean(c.Args) && slices.Equal(set.Within(reach), flat.Between(reach.Lo, reach.Hi-1)) {
		b.hard(b.test(c, outcome))
	} else {
		b.require(e, reach, set)
	}
}
