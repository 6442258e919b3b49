package rows

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A sum wants the total of some amounts to lie from low to high. It costs under for each unit by which that is
// less, and over for each by which it is more. Either may be Forbidden, and is 0 if the total cannot miss on that side.
type sum struct {
	low, high   int64
	under, over int64
	// least and most bound the total. No amount is negative in a sum on one row.
	least, most int64
	// magnitude is that of all the amounts together, and typical its mean.
	magnitude int64
	typical   float64
	gauge     int   // the variable of the rest that has its total, or nowhere
	row       int32 // the one that has all its variables, or nowhere if it is a link
}

// miss returns the cost of a total, and how far it is from being allowed.
func (s *sum) miss(total int64) (cost, violation int64) {
	units, weight := s.low-total, s.under
	if units <= 0 {
		units, weight = max(total-s.high, 0), s.over
	}
	if weight == model.Forbidden {
		return 0, units
	}
	return units * weight, 0
}

// clamp returns the possible total that is nearest to a number.
func (s *sum) clamp(total int64) int64 { return min(max(total, s.least), s.most) }

// A term is what a cell adds to a sum.
type term struct {
	cell   int32
	amount int64
}

// mostAmount limits the magnitude of an amount, and of a total.
const mostAmount = 1 << 30

// addSum adds one whose amounts are in the order of their variables.
func (b *builder) addSum(w weighted) {
	s, terms, shift := b.listTerms(w.Amounts)
	const far = 1 << 62
	low, high := min(max(w.Lower, -far), far)-shift, min(max(w.Upper, -far), far)-shift
	s.low, s.high = min(max(low, s.least), s.most), min(max(high, s.least), s.most)
	if certain := max(low-s.most, s.least-high); certain > 0 {
		b.constant = arith.Add(b.constant, constraint.Penalty(w.weight, certain))
	}
	if s.low > s.least {
		s.under = w.weight
	}
	if s.high < s.most {
		s.over = w.weight
	}
	if s.under == 0 && s.over == 0 {
		return
	}
	if w.weight == model.Forbidden {
		s.divide(terms)
	}
	b.merge(s, terms)
}

// filter forbids the values that add too much to a hard sum, if it has no negative amount.
func (b *builder) filter(w weighted) {
	b.watch.Count(1 + len(w.Amounts))
	if w.weight != model.Forbidden || slices.ContainsFunc(w.Amounts, func(a constraint.Amount) bool { return a.Amount < 0 }) {
		return
	}
	for _, a := range w.Amounts {
		if a.Amount > w.Upper {
			b.costs[int(b.firstCell[a.Var])+a.Value] = model.Forbidden
		}
	}
}

// listTerms returns the terms of some amounts, and a sum on them that wants nothing. Its total is shift less than theirs.
func (b *builder) listTerms(amounts []constraint.Amount) (s sum, terms []term, shift int64) {
	s.row, s.gauge = nowhere, nowhere
	isLink := false
	for p := range b.parts(amounts) {
		if row := b.places[p.x].row; p.least < p.most {
			isLink, s.row = isLink || s.row != nowhere && s.row != row, row
		}
	}
	if isLink {
		s.row = nowhere
	}
	terms = make([]term, 0, len(amounts))
	for p := range b.parts(amounts) {
		base := p.least
		if isLink && p.least < p.most {
			base = 0
		}
		shift, s.least, s.most = shift+base, s.least+p.least-base, s.most+p.most-base
		for a, n := range p.numbers {
			if n != base && b.allows(p.x, a) {
				terms = append(terms, term{b.firstCell[p.x] + int32(a), n - base})
			}
		}
	}
	return s, terms, shift
}

// A part is what each value of a variable adds to a sum, with the least and the most that an allowed one does.
type part struct {
	x           int
	numbers     []int64
	least, most int64
}

// parts yields those of some amounts. Each is valid until the next.
func (b *builder) parts(amounts []constraint.Amount) iter.Seq[part] {
	return func(yield func(part) bool) {
		for left := amounts; len(left) > 0; {
			x := left[0].Var
			p := part{x, b.numbers[:b.Sizes[x]], mostAmount, -mostAmount}
			b.watch.Count(2 * len(p.numbers))
			clear(p.numbers)
			for ; len(left) > 0 && left[0].Var == x; left = left[1:] {
				p.numbers[left[0].Value] += left[0].Amount
			}
			for a, n := range p.numbers {
				if b.allows(x, a) {
					p.least, p.most = min(p.least, n), max(p.most, n)
				}
			}
			if !yield(p) {
				return
			}
		}
	}
}

// divide takes the common factor out of the terms of a sum that has no finite weight, unless no multiple of it is allowed.
// It returns what it took out.
func (s *sum) divide(terms []term) (factor int64) {
	for _, t := range terms {
		factor = arith.GCD(factor, t.amount)
	}
	low, high := arith.CeilDiv(s.low, factor), arith.FloorDiv(s.high, factor)
	if low > high {
		return 1
	}
	s.low, s.high, s.least, s.most = low, high, s.least/factor, s.most/factor
	for i := range terms {
		terms[i].amount /= factor
	}
	return factor
}

// merge adds a sum, or makes it the other side of one that has the same terms.
func (b *builder) merge(s sum, terms []term) {
	if i, seen := b.byTerms[b.keyOf(terms)]; seen {
		both := &b.sums[i]
		switch {
		case both.over == 0 && s.under == 0 && both.low <= s.high:
			both.high, both.over = s.high, s.over
			return
		case both.under == 0 && s.over == 0 && s.low <= both.high:
			both.low, both.under = s.low, s.under
			return
		}
	}
	b.append(s, terms)
}

// append adds a sum, and returns its index.
func (b *builder) append(s sum, terms []term) int {
	for _, t := range terms {
		s.magnitude += max(t.amount, -t.amount)
	}
	s.typical = float64(s.magnitude) / float64(len(terms))
	b.byTerms[b.keyOf(terms)] = len(b.sums)
	b.sums, b.terms = append(b.sums, s), append(b.terms, terms)
	return len(b.sums) - 1
}

func (b *builder) keyOf(terms []term) string {
	b.key = b.key[:0]
	for _, t := range terms {
		b.key = binary.AppendVarint(binary.AppendUvarint(b.key, uint64(t.cell)), t.amount)
	}
	return string(b.key)
}
