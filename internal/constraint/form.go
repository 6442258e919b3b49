package constraint

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
)

// A Form is a whole number that is a constant plus a part for each of some
// variables. It takes no space for the values that it does not name.
type Form struct {
	Constant int64
	Parts    []Part // by variable, each once
}

// A Part is a factor times the index of a variable's value, plus that value's amount.
type Part struct {
	Var     int
	Factor  int64
	Entries []Entry // by value, each once
}

// An Entry is the amount of a value.
type Entry struct {
	Value  int
	Amount int64
}

// A Span is the numbers from Low to High.
type Span struct{ Low, High int64 }

// Index returns the form that is an offset plus the index of x's value.
func Index(x int, offset int64) Form { return Form{offset, []Part{{Var: x, Factor: 1}}} }

// Indicator returns the form that is 1 if x has the value a, and otherwise 0.
func Indicator(x, a int) Form { return Form{Parts: []Part{Unit(x, a)}} }

// Unit returns the one part of an Indicator.
func Unit(x, a int) Part {
	if 0 <= a && a < len(units) {
		return Part{Var: x, Entries: units[a : a+1 : a+1]}
	}
	return Part{Var: x, Entries: []Entry{{a, 1}}}
}

// units has the amount 1 for each of the first values. Parts share it, since no entry ever changes.
var units = func() (entries [1 << 10]Entry) {
	for a := range entries {
		entries[a] = Entry{a, 1}
	}
	return entries
}()

// Listing returns the form that has a number for each value of x.
func Listing(x int, numbers []int64) Form {
	small := !slices.ContainsFunc(numbers, func(n int64) bool { return n != clamp(n, -MaxMagnitude, MaxMagnitude) })
	if slope, affine := SlopeOf(numbers); affine && small && slope != 0 && len(numbers) > 2 {
		return Form{numbers[0], []Part{{Var: x, Factor: slope}}}
	}
	part, count := Part{Var: x}, 0
	for _, n := range numbers {
		count += bit(n != 0)
	}
	part.Entries = slices.Grow(part.Entries, count)
	for a, n := range numbers {
		if n != 0 {
			part.Entries = append(part.Entries, Entry{a, n})
		}
	}
	return Form{Parts: []Part{part}}
}

// At returns the part's number under a value.
func (p *Part) At(a int) int64 {
	if a < len(p.Entries) && p.Entries[a].Value == a {
		return p.Factor*int64(a) + p.Entries[a].Amount
	}
	if i, found := slices.BinarySearchFunc(p.Entries, a, func(e Entry, a int) int { return e.Value - a }); found {
		return p.Factor*int64(a) + p.Entries[i].Amount
	}
	return p.Factor * int64(a)
}

// span bounds the part's numbers.
func (p *Part) span(size int) Span {
	var s Span
	if len(p.Entries) == size {
		s = Span{p.Entries[0].Amount, p.Entries[0].Amount}
	}
	for _, e := range p.Entries {
		s = Span{min(s.Low, e.Amount), max(s.High, e.Amount)}
	}
	last := p.Factor * int64(size-1)
	return Span{s.Low + min(last, 0), s.High + max(last, 0)}
}

// At returns the form's number under a value for each variable.
func (f Form) At(values []int) int64 {
	sum := f.Constant
	for i := range f.Parts {
		sum += f.Parts[i].At(values[f.Parts[i].Var])
	}
	return sum
}

// Span bounds the form's numbers, given the size of each variable.
func (f Form) Span(size func(x int) int) Span {
	s := Span{f.Constant, f.Constant}
	for i := range f.Parts {
		part := f.Parts[i].span(size(f.Parts[i].Var))
		s = Span{s.Low + part.Low, s.High + part.High}
	}
	return s
}

// MaxMagnitude limits that of a form.
const MaxMagnitude = 1 << 58

// Magnitude bounds that of every partial sum of the form.
func (f Form) Magnitude(size func(x int) int) float64 {
	total := math.Abs(float64(f.Constant))
	for _, p := range f.Parts {
		largest := 0.0
		for _, e := range p.Entries {
			largest = max(largest, math.Abs(float64(e.Amount)))
		}
		total += largest + math.Abs(float64(p.Factor))*float64(max(1, size(p.Var)-1))
	}
	return total
}

// An Addend is a form, so many times.
type Addend struct {
	Form
	Times int64
}

// Combine returns the sum of the addends, which must not overflow.
func Combine(addends ...Addend) Form {
	parts := 0
	for _, f := range addends {
		parts += len(f.Parts)
	}
	total := NewTotal(parts)
	for _, f := range addends {
		total.Add(f.Form, f.Times)
	}
	return total.Form()
}

// Minus returns f - g.
func (f Form) Minus(g Form) Form { return Combine(Addend{f, 1}, Addend{g, -1}) }

// Renamed returns the form on other variables.
func (f Form) Renamed(name func(x int) int) Form {
	f.Parts = slices.Clone(f.Parts)
	for i := range f.Parts {
		f.Parts[i].Var = name(f.Parts[i].Var)
	}
	return f.combined()
}

// Plain returns x if the form is its constant plus the index of x's value.
func (f Form) Plain() (x int, ok bool) {
	if len(f.Parts) != 1 {
		return 0, false
	}
	return f.Parts[0].Var, f.Parts[0].Factor == 1 && len(f.Parts[0].Entries) == 0
}

func at[T any](items []T) func(int) T { return func(i int) T { return items[i] } }

var errTooLarge = errors.New("a sum could pass 2^58 in magnitude")

// Form appends one.
func (r Record) Form(f Form) Record {
	r = r.Numbers(f.Constant, int64(len(f.Parts)))
	for _, p := range f.Parts {
		r = r.Numbers(int64(p.Var), p.Factor, int64(len(p.Entries)))
		for _, e := range p.Entries {
			r = r.Numbers(int64(e.Value), e.Amount)
		}
	}
	return r
}

func (r *reader) form() Form {
	head := r.numbers(2)
	f, x := Form{Constant: head[0]}, int64(-1)
	for range r.count(int(clamp(head[1], -1, math.MaxInt32))) {
		part := r.numbers(3)
		if r.require(x < part[0] && part[0] < int64(len(r.sizes))); r.damaged {
			break
		}
		p, a := Part{Var: int(part[0]), Factor: part[1]}, int64(-1)
		for range r.count(int(clamp(part[2], -1, math.MaxInt32))) {
			entry := r.numbers(2)
			if r.require(a < entry[0] && entry[0] < int64(r.sizes[p.Var])); r.damaged {
				break
			}
			a, p.Entries = entry[0], append(p.Entries, Entry{int(entry[0]), entry[1]})
		}
		x, f.Parts = part[0], append(f.Parts, p)
	}
	return f
}

// drawForm returns a form on about one in so many of the positions. Each adds from -2 to 2.
func drawForm(random *rand.Rand, sizes []int, oneIn int) Form {
	f := Form{Constant: random.Int64N(3) - 1}
	for k, size := range sizes {
		p := Part{Var: k}
		if size <= 4 && random.IntN(2) == 0 {
			p.Factor = 1 - 2*random.Int64N(2)
		}
		for a := 0; a < size && (p.Factor == 0 || random.IntN(8) == 0); a += 1 + random.IntN(2) {
			p.Entries = append(p.Entries, Entry{a, random.Int64N(4) - 1})
		}
		if random.IntN(oneIn) == 0 {
			f.Parts = append(f.Parts, p)
		}
	}
	return Combine(Addend{f, 1})
}
