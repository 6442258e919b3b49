package constraint

import (
	"math"
	"slices"
)

// A writer posts statements about forms on the variables of a Model.
type writer struct {
	Model
	sizes map[int]int // of the variables that it knows
}

func newWriter(m Model, scope, sizes []int) writer {
	w := writer{m, make(map[int]int, len(scope))}
	for k, x := range scope {
		w.sizes[x] = sizes[k]
	}
	return w
}

func (w writer) size(x int) int { return w.sizes[x] }

func (w writer) NewVar(size int) int {
	x := w.Model.NewVar(size)
	w.sizes[x] = size
	return x
}

// unless returns the conditions under which something of a weight must hold: none if
// it is hard, and otherwise one that costs the weight to fail.
func (w writer) unless(weight int64) []Condition {
	if weight == Forbidden {
		return nil
	}
	kept := Is(w.NewVar(2), 1)
	w.Clause(weight, kept)
	return []Condition{kept}
}

// oneOf requires one of the conditions, if all of when hold.
func (w writer) oneOf(when []Condition, conditions ...Condition) {
	for _, c := range when {
		conditions = append(conditions, c.Negated())
	}
	w.Clause(Forbidden, conditions...)
}

// Bounding returns the sum that wants a form within a span, of which an end may be
// math.MinInt64 or math.MaxInt64.
func Bounding(f Form, s Span) Sum {
	s = s.Less(f.Constant)
	sum := Sum{Lower: s.Low, Upper: s.High}
	for _, p := range f.Parts {
		if p.Factor != 0 {
			sum.Multiples = append(sum.Multiples, Multiple{p.Var, p.Factor})
		}
		for _, e := range p.Entries {
			sum.Amounts = append(sum.Amounts, Amount{p.Var, e.Value, e.Amount})
		}
	}
	return sum
}

// open returns s with no bound where all is within it anyway.
func (s Span) open(all Span) Span {
	if s.Low <= all.Low {
		s.Low = math.MinInt64
	}
	if s.High >= all.High {
		s.High = math.MaxInt64
	}
	return s
}

// limited returns s with each end that is far out moved in, or taken away, so that sums of ends are safe.
func (s Span) limited() Span { return Span{min(s.Low, far), max(s.High, -far)}.open(Span{-far, far}) }

// Plus returns the span of the sums of a number of each. Both must be bounded.
func (s Span) Plus(t Span) Span { return Span{s.Low + t.Low, s.High + t.High} }

// Negated returns the span of the opposite numbers.
func (s Span) Negated() Span {
	opposite := Unbounded
	if s.High != math.MaxInt64 {
		opposite.Low = -s.High
	}
	if s.Low != math.MinInt64 {
		opposite.High = -s.Low
	}
	return opposite
}

// Less returns s moved down by n. An end that stands for no bound stays so.
func (s Span) Less(n int64) Span {
	if s.Low != math.MinInt64 {
		s.Low -= n
	}
	if s.High != math.MaxInt64 {
		s.High -= n
	}
	return s
}

func (s Span) meets(t Span) bool  { return max(s.Low, t.Low) <= min(s.High, t.High) }
func (s Span) covers(t Span) bool { return s.Low <= t.Low && t.High <= s.High }

// miss returns how far a number is from the span.
func (s Span) miss(n int64) int64 { return over(s.Low, n) + over(n, s.High) }

// inside requires a form to be within a span, if the conditions hold.
func (w writer) inside(f Form, s Span, when ...Condition) {
	all := f.Span(w.size)
	clause, isClause := f.Clause(s, w.size)
	switch rises, isCount := f.rises(w.size); {
	case s.covers(all):
	case !s.meets(all):
		w.oneOf(when)
	case isClause:
		w.oneOf(when, clause...)
	case isCount && s.High == all.Low:
		for _, c := range rises {
			w.oneOf(when, c.Negated())
		}
	default:
		sum := Bounding(f, s.open(all))
		sum.If = when
		w.Sum(Forbidden, sum)
	}
}

// Clause returns conditions of which one holds just if the form is within a span, if
// it has such.
func (f Form) Clause(s Span, size func(x int) int) (conditions []Condition, ok bool) {
	if all := f.Span(size); s.Low != all.Low+1 || s.High < all.High {
		return nil, false
	}
	return f.rises(size)
}

// rises returns conditions of which one holds just if a form is above its least, if
// it has such.
func (f Form) rises(size func(x int) int) (conditions []Condition, ok bool) {
	for _, p := range f.Parts {
		switch positive := !slices.ContainsFunc(p.Entries, func(e Entry) bool { return e.Amount <= 0 }); {
		case p.Factor != 0 || len(p.Entries) == size(p.Var):
			return nil, false
		case positive:
			for _, e := range p.Entries {
				conditions = append(conditions, Is(p.Var, e.Value))
			}
		case len(p.Entries) == 1 && p.Entries[0].Amount < 0:
			conditions = append(conditions, Is(p.Var, p.Entries[0].Value).Negated())
		default:
			return nil, false
		}
	}
	return conditions, true
}

// outside requires a form not to be within a span, if the conditions hold.
func (w writer) outside(f Form, s Span, when ...Condition) {
	all := f.Span(w.size)
	x, plain := f.Plain()
	switch {
	case !s.meets(all):
	case s.Low <= all.Low:
		w.inside(f, Span{min(s.High, all.High) + 1, math.MaxInt64}, when...)
	case s.High >= all.High:
		w.inside(f, Span{math.MinInt64, s.Low - 1}, when...)
	case plain && s.Low == s.High:
		w.oneOf(when, Is(x, int(s.Low-f.Constant)).Negated())
	case s.Low == s.High && w.forbidPairs(f, s.Low, when):
	default:
		above := Is(w.NewVar(2), 1)
		w.inside(f, Span{s.High + 1, math.MaxInt64}, append(slices.Clip(when), above)...)
		w.inside(f, Span{math.MinInt64, s.Low - 1}, append(slices.Clip(when), above.Negated())...)
	}
}

// mostPaired is the largest domain on which a difference is posted value by value.
const mostPaired = 128

// forbidPairs posts that a form of two variables is not n, if that takes few clauses.
// Unlike two sums, they remove a value from the middle of a domain.
func (w writer) forbidPairs(f Form, n int64, when []Condition) bool {
	if len(f.Parts) != 2 || max(w.size(f.Parts[0].Var), w.size(f.Parts[1].Var)) > mostPaired {
		return false
	}
	p, q := &f.Parts[0], &f.Parts[1]
	var clauses [][]Condition
	for a := range w.size(p.Var) {
		for b := range w.size(q.Var) {
			if f.Constant+p.At(a)+q.At(b) == n {
				clauses = append(clauses, []Condition{Is(p.Var, a).Negated(), Is(q.Var, b).Negated()})
			}
		}
	}
	if len(clauses) > w.size(p.Var)+w.size(q.Var) {
		return false
	}
	for _, clause := range clauses {
		w.oneOf(when, clause...)
	}
	return true
}

// equal requires two forms to be equal, if the conditions hold.
func (w writer) equal(f, g Form, when ...Condition) { w.inside(f.Minus(g), Span{}, when...) }

// variable returns one whose index plus an offset equals a form, which it holds
// within a span of at most 2^31 numbers.
func (w writer) variable(f Form, s Span) (x int, offset int64) {
	if x, plain := f.Plain(); plain {
		w.inside(f, s)
		return x, f.Constant
	}
	x = w.NewVar(int(s.High - s.Low + 1))
	w.equal(f, Index(x, s.Low))
	return x, s.Low
}

// has returns the condition that an offset plus the index of x's value is n.
func has(x int, offset, n int64) Condition { return Is(x, int(clamp(n-offset, -1, math.MaxInt32))) }

// positions returns a variable for each of the scope whose values are its symbols,
// of which it allows those below a count.
func (w writer) positions(scope []int, symbols Symbols, count int, when ...Condition) []int {
	vars := slices.Clone(scope)
	for k, row := range symbols {
		if len(when) == 0 && len(row) == count && (Symbols{row}).AreIndexes() {
			continue
		}
		vars[k] = w.NewVar(count)
		sources := make([][]Condition, count)
		for a, symbol := range row {
			if w.oneOf(when, Is(scope[k], a).Negated(), Is(vars[k], symbol)); symbol < count {
				sources[symbol] = append(sources[symbol], Is(scope[k], a))
			}
		}
		for symbol, values := range sources {
			w.oneOf(when, append(values, Is(vars[k], symbol).Negated())...)
		}
	}
	return vars
}
