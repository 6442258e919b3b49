package wcsp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/softac-go/softac/internal/constraint"
)

// A Var is a variable whose values have type T. It is a small immutable
// handle, to be passed by value.
//
// For a number that you add up or compare, prefer an [Int] from [NewInt]. [AsInt] and
// [Int.Var] turn a Var[int] into an Int and back.
type Var[T comparable] struct {
	index  int
	domain *domain[T]
}

// A domain lists its values, or else is a range of integers.
type domain[T comparable] struct {
	name   string
	self   handle
	values []T              // which other variables may share
	places func() map[T]int // of the values, if there are more than mostScanned
	*span[T]
}

// mostScanned is the number of values up to which looking at each is as quick as a map.
const mostScanned = 32

// A span is a range of integers, whose values are listed only on demand.
type span[T comparable] struct {
	low, size int
	// T is int, but only these two functions know that.
	fromInt func(int) T
	toInt   func(T) int

	once   sync.Once
	listed []T // nil if there are too many
}

func (s *span[T]) at(a int) T { return s.fromInt(s.low + a) }

// find returns the index of a value, or -1.
func (s *span[T]) find(value T) int {
	if n := s.toInt(value); s.low <= n && n <= s.low+s.size-1 {
		return n - s.low
	}
	return -1
}

func (s *span[T]) list() []T {
	s.once.Do(func() {
		for a := 0; a < s.size && s.size <= maxDomain; a++ {
			s.listed = append(s.listed, s.at(a))
		}
	})
	return s.listed
}

// A listKey is equal for two domains only if they have the same values.
type listKey[T comparable] struct {
	first     *T
	low, size int
}

func (d *domain[T]) key() listKey[T] {
	switch {
	case d.isRange():
		return listKey[T]{low: d.low, size: d.size}
	case len(d.values) == 0:
		return listKey[T]{}
	}
	return listKey[T]{first: &d.values[0]}
}

func (d *domain[T]) isRange() bool { return d.span != nil }

func (d *domain[T]) value(a int) T {
	if d.isRange() {
		return d.at(a)
	}
	return d.values[a]
}

// place returns the index of a value, or -1.
func (d *domain[T]) place(value T) int {
	switch {
	case d == nil:
		return -1
	case d.isRange():
		return d.find(value)
	case d.places == nil:
		return slices.Index(d.values, value)
	}
	if a, ok := d.places()[value]; ok {
		return a
	}
	return -1
}

func (d *domain[T]) title() string {
	if d == nil {
		return "the zero Var"
	}
	return d.name
}

func (d *domain[T]) label(a int) string { return fmt.Sprint(d.value(a)) }

// NewVar adds a variable to p. It needs at least one value, and no value twice.
// NewVar copies the values; the i-th has index i.
func NewVar[T comparable](p *Problem, name string, values ...T) Var[T] {
	d := &domain[T]{name: name}
	v := Var[T]{p.AddVariable(name, len(values)), d}
	d.self, p.variables[v.index].domain = handle{v.index, d}, d
	for _, earlier := range p.lists.domains {
		if e, ok := earlier.(*domain[T]); ok && slices.Equal(e.values, values) {
			d.values, d.places = e.values, e.places
			return v
		}
	}
	d.values = slices.Clone(values)
	p.lists.add(d)
	if len(values) > mostScanned {
		d.places = sync.OnceValue(func() map[T]int {
			places := make(map[T]int, len(d.values))
			for a, value := range d.values {
				places[value] = a
			}
			return places
		})
	}
	seen := make(map[T]bool, len(values))
	for _, value := range values {
		if seen[value] {
			p.fail(fmt.Errorf("variable %q has the value %v twice", p.VariableName(v.index), value))
			break
		}
		seen[value] = true
	}
	return v
}

// latestLists are the latest domains that listed new values. Most variables have the values
// of one of them, and so share its list.
type latestLists struct {
	domains [8]labeller
	next    int
}

func (s *latestLists) add(d labeller) { s.domains[s.next], s.next = d, (s.next+1)%len(s.domains) }

// newRange adds a variable whose values are those of a span.
func (p *Problem) newRange(name string, s constraint.Span) Var[int] {
	if err := checkRange(s); err != nil {
		p.fail(fmt.Errorf("variable %q: %w", variableName(name, len(p.variables)), err))
		s = constraint.Span{}
	}
	same := func(n int) int { return n }
	d := &domain[int]{name: name, span: &span[int]{low: int(s.Low), size: int(s.High - s.Low + 1), fromInt: same, toInt: same}}
	d.self = handle{len(p.variables), d}
	p.variables = append(roomy(p.variables), variable{name, d.size, d})
	p.book().Ranges = append(p.book().Ranges, d.self.index)
	return Var[int]{d.self.index, d}
}

func checkRange(s constraint.Span) error {
	switch {
	case s.Low > s.High:
		return fmt.Errorf("the range from %d to %d is empty", s.Low, s.High)
	case uint64(s.High-s.Low) >= math.MaxInt32:
		return fmt.Errorf("the range from %d to %d has more than 2^31 - 1 numbers", s.Low, s.High)
	case s.Low < -mostMagnitude || s.High > mostMagnitude:
		return fmt.Errorf("the range from %d to %d passes %d in magnitude", s.Low, s.High, int64(mostMagnitude))
	}
	return nil
}

func (p *Problem) isRange(x int) bool {
	return p.variables[x].domain != nil && p.variables[x].domain.isRange()
}

// Index returns the variable's index in its problem.
func (v Var[T]) Index() int { return v.index }

// String returns the variable's name, as [Problem.VariableName] does.
func (v Var[T]) String() string { return variableName(v.domain.title(), v.index) }

// Values returns the variable's values in index order, or nil if it is a range of
// more than 2^24. The caller must not modify the slice.
func (v Var[T]) Values() []T {
	switch {
	case v.domain == nil:
		return nil
	case v.domain.isRange():
		return v.domain.list()
	}
	return v.domain.values
}

// In returns the variable's value in an assignment. If the assignment is nil,
// as it is when a search found none, In returns the zero T.
func (v Var[T]) In(assignment []int) T {
	if assignment == nil {
		var none T
		return none
	}
	return v.domain.value(assignment[v.index])
}

// A Literal says that a variable takes a value, or that it does not. It is for a search's
// assumptions, and for [Clause]. To state a rule, prefer a [Condition], which says more.
// [Literal.Condition] and [Condition.Literal] turn one into the other.
//
// It is plain data, and does not know its problem. One that was made for another
// problem is no error: it means the variable and the value that have those indexes
// here.
type Literal struct {
	Var   int  // the variable's index
	Value int  // the value's index
	Not   bool // true for "does not take"
}

// String returns the indexes, as in "x7 = #1". [Problem.FormatLiteral] has the names.
func (l Literal) String() string { return fmt.Sprintf("x%d %s #%d", l.Var, l.relation(), l.Value) }

// FormatLiteral returns a literal by the names of its variable and value, as in
// "ann != night".
func (p *Problem) FormatLiteral(l Literal) string {
	if l.Var < 0 || l.Var >= len(p.variables) || l.Value < 0 || l.Value >= p.Size(l.Var) {
		return l.String()
	}
	return p.VariableName(l.Var) + " " + l.relation() + " " + p.ValueName(l.Var, l.Value)
}

func (l Literal) relation() string {
	if l.Not {
		return "!="
	}
	return "="
}

// Is returns the literal "v takes this value". If v has no such value the
// literal's Value is -1, which [Clause] and a search refuse. [Var.OneOf] is simply false then.
func (v Var[T]) Is(value T) Literal {
	return Literal{Var: v.index, Value: v.domain.place(value)}
}

// IsNot returns the literal "v does not take this value". If v has no such value, it is
// always true.
func (v Var[T]) IsNot(value T) Literal {
	if v.domain == nil {
		return Literal{Var: -1, Value: -1, Not: true}
	}
	l := v.Is(value)
	l.Not = true
	return l
}

var errForeignVar = errors.New("a variable is the zero Var, or belongs to another problem")

// A handle is a Var of any type.
type handle struct {
	index  int
	domain labeller
}

func (v Var[T]) handle() *handle {
	if v.domain == nil {
		return &handle{v.index, v.domain}
	}
	return &v.domain.self
}

// belongsTo reports whether the variable was made for p, or for a problem that p is a clone of.
func (h *handle) belongsTo(p *Problem) bool {
	return h.index < len(p.variables) && p.variables[h.index].domain == h.domain
}

// unlisted returns an error if a variable is the zero Var, or if the ranges among them
// have more than most values in all, which is too many to list.
func unlisted[T comparable](most int64, vars ...Var[T]) error {
	ranged := int64(0)
	for _, v := range vars {
		if v.domain == nil {
			return errForeignVar
		}
		if v.domain.isRange() {
			ranged += int64(v.domain.size)
		}
	}
	if ranged > most {
		return fmt.Errorf("it looks at each value, and its ranges have more than %d; use the methods of Int", most)
	}
	return nil
}

// scopeOf returns the indexes of the variables of a term that looks at each value. If
// one is not p's, or they have too many values, it records a mistake and reports false.
func scopeOf[T comparable](p *Problem, name string, vars ...Var[T]) ([]int, bool) {
	scope := make([]int, len(vars))
	for k, v := range vars {
		if !v.handle().belongsTo(p) {
			p.failTerm(name, errForeignVar)
			return nil, false
		}
		scope[k] = v.index
	}
	if err := unlisted(maxDomain, vars...); err != nil {
		p.failTerm(name, err)
		return nil, false
	}
	return scope, true
}
