package constraint

import (
	"cmp"
	"slices"
)

// A Total adds up forms, in time linear in their entries if they come in the order of their
// variables. It must not overflow.
type Total struct {
	sum   Form
	spare []Entry // room for entries that are multiplied
}

// NewTotal returns the total of nothing, with room for some parts.
func NewTotal(parts int) Total { return Total{sum: Form{Parts: make([]Part, 0, parts)}} }

// Add adds a form so many times.
func (t *Total) Add(f Form, times int64) {
	t.sum.Constant += times * f.Constant
	t.sum.Parts = slices.Grow(t.sum.Parts, len(f.Parts))
	for _, p := range f.Parts {
		t.AddPart(p, times)
	}
}

// AddPart adds a part so many times.
func (t *Total) AddPart(p Part, times int64) {
	if times == 0 {
		return
	}
	if n := len(p.Entries); times != 1 && n > 0 {
		if len(t.spare) < n {
			const mostSpare = 1 << 8
			t.spare = make([]Entry, max(n, min(cap(t.sum.Parts)-len(t.sum.Parts), mostSpare)))
		}
		for i, e := range p.Entries {
			t.spare[i] = Entry{e.Value, times * e.Amount}
		}
		p.Entries, t.spare = t.spare[:n:n], t.spare[n:]
	}
	p.Factor *= times
	t.sum.Parts = append(t.sum.Parts, p)
}

// Form returns the total, which must not be used again.
func (t *Total) Form() Form { return t.sum.combined() }

// combined returns the form in order, and with nothing that is 0 or repeated. It overwrites
// the form's parts, but no entry.
func (f Form) combined() Form {
	if !slices.IsSortedFunc(f.Parts, byVar) {
		slices.SortFunc(f.Parts, byVar)
	}
	kept := f.Parts[:0]
	for rest := f.Parts; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Var == rest[0].Var {
			n++
		}
		p := rest[0]
		if n > 1 || !p.isCombined() {
			p = merged(rest[:n])
		}
		if p.Factor != 0 || len(p.Entries) > 0 {
			kept = append(kept, p)
		}
		rest = rest[n:]
	}
	if 2*len(kept) <= cap(kept) { // so that a short form does not hold on to a long one's room
		kept = append([]Part(nil), kept...)
	}
	return Form{f.Constant, kept}
}

func byVar(p, q Part) int { return cmp.Compare(p.Var, q.Var) }

// isCombined reports whether the entries are in order, and none is 0 or repeated.
func (p *Part) isCombined() bool {
	for j, e := range p.Entries {
		if e.Amount == 0 || j > 0 && p.Entries[j-1].Value >= e.Value {
			return false
		}
	}
	return true
}

// merged returns the sum of some parts on one variable.
func merged(parts []Part) Part {
	sum := Part{Var: parts[0].Var}
	var all []Entry
	for _, p := range parts {
		sum.Factor, all = sum.Factor+p.Factor, append(all, p.Entries...)
	}
	slices.SortFunc(all, func(e, f Entry) int { return cmp.Compare(e.Value, f.Value) })
	sum.Entries = all[:0]
	for _, e := range all {
		if last := len(sum.Entries) - 1; last >= 0 && sum.Entries[last].Value == e.Value {
			sum.Entries[last].Amount += e.Amount
		} else {
			sum.Entries = append(sum.Entries, e)
		}
	}
	sum.Entries = slices.Clone(slices.DeleteFunc(sum.Entries, func(e Entry) bool { return e.Amount == 0 }))
	return sum
}
