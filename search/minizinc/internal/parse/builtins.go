package parse

import (
	"slices"

	"github.com/softac-go/softac/search/minizinc/internal/flat"
)

// comparisons give the numbers that stand in each relation to n.
var comparisons = map[string]func(n int64) flat.Domain{
	"eq": func(n int64) flat.Domain { return flat.Between(n, n) },
	"ne": func(n int64) flat.Domain { return flat.Between(n, n).Complement() },
	"le": func(n int64) flat.Domain { return flat.Between(-flat.Inf, n) },
	"lt": func(n int64) flat.Domain { return flat.Between(-flat.Inf, n-1) },
	"ge": func(n int64) flat.Domain { return flat.Between(n, flat.Inf) },
	"gt": func(n int64) flat.Domain { return flat.Between(n+1, flat.Inf) },
}

// relations are the built-ins that also have the forms NAME_reif and NAME_imp.
var relations = func() map[string]func(*call) relation {
	all := map[string]func(*call) relation{
		"set_in": func(c *call) relation {
			x := c.variable()
			return count([]flat.Var{x}, c.fixedSet())
		},
		"bool_not":    func(c *call) relation { return count(c.pair(), flat.Only(1)) },
		"bool_xor":    func(c *call) relation { return count(c.pair(), flat.Only(1)) },
		"bool_and":    func(c *call) relation { return count(c.pair(), flat.Only(2)) },
		"bool_or":     func(c *call) relation { return clause(c.pair(), nil) },
		"bool_clause": func(c *call) relation { return clause(c.booleans(), c.booleans()) },

		"array_bool_or": func(c *call) relation { return clause(c.booleans(), nil) },
		"array_bool_and": func(c *call) relation {
			vars := c.booleans()
			return count(vars, flat.Only(int64(len(vars))))
		},
		"array_bool_xor": func(c *call) relation {
			vars, odd := c.booleans(), []int64(nil)
			for n := 1; n <= len(vars); n += 2 {
				odd = append(odd, int64(n))
			}
			return count(vars, flat.Only(odd...))
		},
	}
	for name, related := range comparisons {
		difference := flat.Test{Factors: []int64{1, -1}, Set: related(0)}
		all["int_"+name] = func(c *call) relation { return relation{difference, []flat.Var{c.variable(), c.variable()}} }
		all["bool_"+name] = func(c *call) relation { return relation{difference, c.pair()} }
		all["int_lin_"+name] = func(c *call) relation { return c.linear(c.constants(), c.variables(), related) }
		all["bool_lin_"+name] = func(c *call) relation { return c.linear(c.constants(), c.booleans(), related) }
	}
	return all
}()

// connectives are the relations whose plain name may take a result too.
var connectives = map[string]bool{
	"bool_and": true, "bool_or": true, "bool_xor": true, "array_bool_and": true, "array_bool_or": true, "array_bool_xor": true,
}

func (c *call) pair() []flat.Var { return []flat.Var{c.boolean(), c.boolean()} }

// count returns the relation that the variables add up to a number in the set.
func count(vars []flat.Var, set flat.Domain) relation {
	return relation{flat.Test{Factors: slices.Repeat([]int64{1}, len(vars)), Set: set}, vars}
}

// clause returns the relation that one of the first is true, or one of the second false.
func clause(positive, negative []flat.Var) relation {
	r := count(slices.Concat(positive, negative), flat.Between(int64(1-len(negative)), flat.Inf))
	for k := range negative {
		r.test.Factors[len(positive)+k] = -1
	}
	return r
}

// linear returns the relation of a sum to the next argument.
func (c *call) linear(factors []int64, vars []flat.Var, related func(int64) flat.Domain) relation {
	side := c.variable()
	if d := c.model.Domain(side); d.Fixed() {
		return relation{flat.Test{Factors: factors, Set: related(d[0].Lo)}, vars}
	}
	return relation{flat.Test{Factors: append(slices.Clip(factors), -1), Set: related(0)}, append(slices.Clip(vars), side)}
}

// functions are the predicates that have only their plain form.
var functions = map[string]func(*call){
	"bool2int":  func(c *call) { c.equation([]int64{1, -1}, c.boolean(), c.variable()) },
	"int_plus":  func(c *call) { c.equation([]int64{1, 1, -1}, c.variable(), c.variable(), c.variable()) },
	"int_minus": func(c *call) { c.equation([]int64{1, -1, -1}, c.variable(), c.variable(), c.variable()) },

	"int_abs":       func(c *call) { c.apply(flat.Abs{}, c.variable()) },
	"int_times":     binary(flat.Times{}),
	"int_div":       binary(flat.Div{}),
	"int_mod":       binary(flat.Mod{}),
	"int_pow":       binary(flat.Pow{}),
	"int_pow_fixed": binary(flat.Pow{}),
	"int_max":       binary(flat.Extreme{}),
	"int_min":       binary(flat.Extreme{Least: true}),

	"array_int_maximum":      func(c *call) { c.extreme(flat.Extreme{}) },
	"array_int_minimum":      func(c *call) { c.extreme(flat.Extreme{Least: true}) },
	"array_int_element":      (*call).lookup,
	"array_bool_element":     (*call).lookup,
	"array_var_int_element":  (*call).element,
	"array_var_bool_element": (*call).element,

	"fzn_all_different_int":         func(c *call) { c.add(flat.True, flat.AllDifferent{}, c.variables()...) },
	"fzn_global_cardinality_low_up": (*call).cardinality,
	"fzn_cumulative":                (*call).cumulative,
	"softac_table":                  (*call).table,
	"softac_regular":                (*call).regular,
	"softac_circuit":                (*call).circuit,
	"softac_inverse":                (*call).inverse,
	"softac_bin_packing":            (*call).binPacking,
	"softac_bin_packing_load":       (*call).binLoads,
}

// equation adds that a sum is 0. That defines its last variable, if no other.
func (c *call) equation(factors []int64, vars ...flat.Var) {
	if c.defines == flat.None {
		c.defines = vars[len(vars)-1]
	}
	c.add(flat.True, flat.Test{Factors: factors, Set: flat.Only(0)}, vars...)
}

// apply adds that the next argument is a function of some variables.
func (c *call) apply(f flat.Function, args ...flat.Var) { c.add(c.variable(), f, args...) }

func binary(f flat.Function) func(*call) {
	return func(c *call) { c.apply(f, c.variable(), c.variable()) }
}

func (c *call) extreme(f flat.Extreme) {
	result, vars := c.variable(), c.variables()
	c.require(len(vars) > 0, "an array that is not empty")
	c.add(result, f, vars...)
}

func (c *call) lookup() {
	index := c.variable()
	c.apply(flat.Lookup{Entries: c.shared()}, index)
}

func (c *call) element() {
	index := c.variable()
	c.apply(flat.Element{}, append([]flat.Var{index}, c.variables()...)...)
}
