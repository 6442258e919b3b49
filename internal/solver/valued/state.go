package valued

import (
	"iter"
	"slices"
)

// A trail records writes so that they can be undone.
type trail[T any] []struct {
	at  *T
	old T
}

func (t *trail[T]) set(at *T, v T) {
	*t = append(*t, struct {
		at  *T
		old T
	}{at, *at})
	*at = v
}

// undo takes back every write after the first n.
func (t *trail[T]) undo(n int) {
	for _, write := range slices.Backward((*t)[n:]) {
		*write.at = write.old
	}
	*t = (*t)[:n]
}

// A state is a problem during search. An assignment of remaining values is
// worth the constant, times its unary valuations, times its entries in the
// tables that are not spent.
type state[V any] struct {
	*Model[V]
	constant  V
	variables []variable[V]
	functions []function[V]

	valuations trail[V]
	counts     trail[int]
	marks      [][2]int // the lengths of the two trails
	checks     int64

	at, tuple []int // the place of a loop over tuples, and the tuple there
}

// A variable keeps its remaining values first, so that a backjump need only
// restore their count.
type variable[V any] struct {
	values    []int
	place     []int // the inverse of values
	remaining int
	unary     []V
	stale     bool // whether it has changed since it was last pruned
}

func (v *variable[V]) live() []int { return v.values[:v.remaining] }

type function[V any] struct {
	scope   []int
	entries []V  // the model's own, unless the semiring can divide
	spent   int  // 1 once it has been moved whole into a unary valuation
	stale   bool // whether a variable of it has changed since it was revised
}

func newState[V any](m *Model[V]) *state[V] {
	s := &state[V]{Model: m, constant: m.constant}
	for _, unary := range m.unary {
		values := make([]int, len(unary))
		for a := range values {
			values[a] = a
		}
		s.variables = append(s.variables, variable[V]{values, slices.Clone(values), len(values), slices.Clone(unary), true})
	}
	for _, c := range m.tables {
		f := function[V]{scope: c.Scope, entries: c.Values, stale: true}
		if m.divider != nil {
			f.entries = slices.Clone(c.Values)
		}
		s.functions = append(s.functions, f)
	}
	return s
}

// NumVariables returns the number of variables.
func (s *state[V]) NumVariables() int { return len(s.variables) }

// Size returns how many values x had at first.
func (s *state[V]) Size(x int) int { return len(s.variables[x].values) }

// Remaining returns how many values x has left.
func (s *state[V]) Remaining(x int) int { return s.variables[x].remaining }

// Has reports whether x still has value a.
func (s *state[V]) Has(x, a int) bool { return s.variables[x].place[a] < s.variables[x].remaining }

// Unary returns the valuation that now lies on value a of x.
func (s *state[V]) Unary(x, a int) V { return s.variables[x].unary[a] }

// Checks returns how many valuations have been read or changed.
func (s *state[V]) Checks() int64 { return s.checks }

// Values yields the values that x has left, in increasing order.
func (s *state[V]) Values(x int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for a := range s.Size(x) {
			if s.Has(x, a) && !yield(a) {
				return
			}
		}
	}
}

func (s *state[V]) mark() { s.marks = append(s.marks, [2]int{len(s.valuations), len(s.counts)}) }

func (s *state[V]) backjump() {
	m := s.marks[len(s.marks)-1]
	s.marks = s.marks[:len(s.marks)-1]
	s.valuations.undo(m[0])
	s.counts.undo(m[1])
}

// keep removes the values of x that are not wanted, and reports whether there were any.
func (s *state[V]) keep(x int, wanted func(a int) bool) (shrunk bool) {
	v := &s.variables[x]
	n := v.remaining
	for i := n - 1; i >= 0; i-- {
		if a := v.values[i]; !wanted(a) {
			n--
			b := v.values[n]
			v.values[i], v.values[n], v.place[b], v.place[a] = b, a, i, n
		}
	}
	if n == v.remaining {
		return false
	}
	s.counts.set(&v.remaining, n)
	s.touch(x)
	return true
}

func (s *state[V]) touch(x int) {
	s.variables[x].stale = true
	for _, f := range s.incidence[x] {
		s.functions[f].stale = true
	}
}

// eachEntry calls visit for each tuple of remaining values of f, which is in
// s.tuple during the call. No domain may be empty.
func (s *state[V]) eachEntry(f *function[V], visit func(entry *V)) {
	last := len(f.scope) - 1
	s.at, s.tuple = slices.Grow(s.at[:0], last)[:last], slices.Grow(s.tuple[:0], last+1)[:last+1]
	clear(s.at)
	inner := &s.variables[f.scope[last]]
	for k := 0; k >= 0; {
		row := 0
		for j, x := range f.scope[:last] {
			s.tuple[j] = s.variables[x].values[s.at[j]]
			row = row*s.Size(x) + s.tuple[j]
		}
		for _, a := range inner.live() {
			s.tuple[last] = a
			visit(&f.entries[row*len(inner.values)+a])
		}
		s.checks += int64(inner.remaining)
		for k = last - 1; k >= 0; k-- {
			if s.at[k]++; s.at[k] < s.Remaining(f.scope[k]) {
				break
			}
			s.at[k] = 0
		}
	}
}
