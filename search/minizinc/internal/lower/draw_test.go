package lower

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// A sketch is a random model, as text and by its definition.
type sketch struct {
	t                  *rapid.T
	domains            [][]int64
	integers, booleans []int
	calls              []call

	declarations, constraints strings.Builder
}

// An operand is a variable, or a constant if that is negative.
type operand struct {
	variable int
	constant int64
}

type call struct {
	builtin
	args [][]operand
	last int // the latest variable in it
}

func (s *sketch) number(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(s.t, "number") }

func (s *sketch) oneIn(n int64) bool { return s.number(1, n) == n }

func span(lo, hi int64) (values []int64) {
	for n := lo; n <= hi; n++ {
		values = append(values, n)
	}
	return values
}

func listOf[T any](items []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(items), "[]"), " ", ", ")
}

func (o operand) String() string {
	if o.variable < 0 {
		return fmt.Sprint(o.constant)
	}
	return fmt.Sprint("x", o.variable)
}

func (s *sketch) declare(kind string, values []int64) operand {
	o := operand{variable: len(s.domains)}
	fmt.Fprintf(&s.declarations, "var %s: %v :: output_var;\n", kind, o)
	if s.domains = append(s.domains, values); kind == "bool" {
		s.booleans = append(s.booleans, o.variable)
	} else {
		s.integers = append(s.integers, o.variable)
	}
	return o
}

// newInteger declares a variable with the values from lo to hi, or some of them.
func (s *sketch) newInteger(lo, hi int64) operand {
	values := span(lo, hi)
	if !s.oneIn(4) {
		return s.declare(fmt.Sprint(lo, "..", hi), values)
	}
	gaps := s.number(0, 1<<8-1)
	values = slices.DeleteFunc(values, func(n int64) bool { return n != lo && gaps>>(n&7)&1 == 1 })
	return s.declare("{"+listOf(values)+"}", values)
}

// fresh reports whether to declare a variable, and not reuse one.
func (s *sketch) fresh(pool []int) bool { return len(pool) == 0 || len(s.domains) < 5 && !s.oneIn(3) }

func (s *sketch) integer(least int64) operand {
	switch lo := s.number(least, 2); {
	case s.oneIn(7):
		return operand{-1, lo}
	case s.fresh(s.integers):
		return s.newInteger(lo, lo+3-s.number(0, 3))
	}
	return operand{variable: s.integers[len(s.integers)-int(s.number(1, int64(len(s.integers))))]}
}

func (s *sketch) boolean() operand {
	switch {
	case s.oneIn(7):
		return operand{-1, s.number(0, 1)}
	case s.fresh(s.booleans):
		return s.declare("bool", span(0, 1))
	}
	return operand{variable: s.booleans[len(s.booleans)-int(s.number(1, int64(len(s.booleans))))]}
}

// result returns what is most often a new variable, with room for most values.
func (s *sketch) result() operand {
	switch s.number(0, 5) {
	case 5:
		return s.integer(-3)
	case 4:
		return s.newInteger(s.number(-4, 1), s.number(1, 6))
	}
	return s.declare("-40..40", span(-40, 40))
}

func (s *sketch) drawArgument(letter rune, n int64) (items []operand, brackets string) {
	constant := func(lo, hi int64) func() operand { return func() operand { return operand{-1, s.number(lo, hi)} } }
	integer, natural := func() operand { return s.integer(-3) }, func() operand { return s.integer(-s.number(0, 4) / 4) }
	truth := func() operand {
		if s.oneIn(5) {
			return s.boolean()
		}
		return s.declare("bool", span(0, 1))
	}
	shape := map[rune]struct {
		count    int64
		item     func() operand
		brackets string
	}{
		'i': {1, integer, "%s"}, 'b': {1, s.boolean, "%s"}, 'r': {1, s.result, "%s"}, 't': {1, truth, "%s"},
		'c': {1, constant(-4, 6), "%s"}, 'f': {1, constant(0, 1), "%s"}, '1': {1, constant(1, 1), "%s"}, '2': {1, constant(2, 2), "%s"},
		'I': {n, integer, "[%s]"}, 'J': {max(n, 1), integer, "[%s]"}, 'N': {n, natural, "[%s]"}, 'B': {n, s.boolean, "[%s]"},
		'C': {n, constant(-3, 3), "[%s]"}, 'D': {n, constant(0, 1), "[%s]"}, 'W': {n, constant(0, 3), "[%s]"}, 'L': {n, constant(-1, 1), "[%s]"},
		's': {s.number(0, 4), constant(-2, 4), "{%s}"},
		'K': {max(n, 1), integer, "[%s]"}, 'T': {max(n, 1) * s.number(0, 9), constant(-1, 2), "[%s]"}, // a table
		'Q': {4, constant(0, 2), "[%s]"}, 'E': {4 * s.number(0, 1), constant(-2, 3), "[%s]"}, // an automaton
	}[letter]
	for range shape.count {
		items = append(items, shape.item())
	}
	if letter == 'K' && s.oneIn(2) {
		items[len(items)-1] = s.result()
	}
	return items, shape.brackets
}

// drawCall adds a constraint with random arguments.
func (s *sketch) drawCall(b builtin) {
	n, args, formats := 3-s.number(0, 3), [][]operand(nil), []string(nil)
	for _, letter := range b.signature {
		items, brackets := s.drawArgument(letter, n)
		args, formats = append(args, items), append(formats, brackets)
	}
	s.addCall(b, args, formats...)
}

func (s *sketch) addCall(b builtin, args [][]operand, formats ...string) {
	c, texts := call{builtin: b, args: args, last: -1}, []string(nil)
	for k, items := range args {
		texts = append(texts, fmt.Sprintf(formats[k], listOf(items)))
		for _, o := range items {
			c.last = max(c.last, o.variable)
		}
	}
	s.calls = append(s.calls, c)
	fmt.Fprintf(&s.constraints, "constraint %s(%s)", b.name, strings.Join(texts, ", "))
	if c.last >= 0 && s.oneIn(2) {
		fmt.Fprintf(&s.constraints, " :: defines_var(x%d)", c.last)
	}
	s.constraints.WriteString(";\n")
}

// drawSum returns a new variable that is a sum of the latest ones, and may have bounds that bind.
func (s *sketch) drawSum() operand {
	var factors, terms []operand
	for v := len(s.domains) - 1; v >= 0 && len(terms) < 4; v-- {
		if !s.oneIn(4) {
			factors, terms = append(factors, operand{-1, s.number(-3, 3)}), append(terms, operand{variable: v})
		}
	}
	lo, hi := -s.number(0, 1)*97-3, s.number(0, 1)*97+3
	sum := s.declare(fmt.Sprint(lo, "..", hi), span(lo, hi))
	equation := relations[slices.IndexFunc(relations, func(b builtin) bool { return b.name == "int_lin_eq" })]
	s.addCall(equation, [][]operand{append(factors, operand{-1, -1}), append(terms, sum), {{-1, s.number(-2, 2)}}}, "[%s]", "[%s]", "%s")
	return sum
}

// solutions lists those of the model by trying every value.
func (s *sketch) solutions() (all [][]int64) {
	values := make([]int64, max(1, len(s.domains)))
	var extend func(v int)
	extend = func(v int) {
		if slices.ContainsFunc(s.calls, func(c call) bool { return c.last == v-1 && !c.holds(c.under(values)) }) {
			return
		}
		if v == len(s.domains) {
			all = append(all, slices.Clone(values))
			return
		}
		for _, values[v] = range s.domains[v] {
			extend(v + 1)
		}
	}
	extend(0)
	return all
}

func (c call) under(values []int64) arguments {
	a := make(arguments, len(c.args))
	for k, items := range c.args {
		for _, o := range items {
			if o.variable >= 0 {
				o.constant = values[o.variable]
			}
			a[k] = append(a[k], o.constant)
		}
	}
	return a
}
