package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/wcsp"
)

// A Fingerprint identifies a problem by its content. How it is computed is part
// of the format, so nothing in this file may change its value.
type Fingerprint [sha256.Size]byte

// A function that is only a callback is read in full up to maxRead tuples, and
// at so many samples if it has more.
const maxRead, samples = 1 << 16, 1 << 12

// FingerprintOf covers the direction, the cutoff, the domain sizes, the terms
// and the assumptions of a well-formed problem. It ignores names, the order of
// terms and of assumptions, and whether a table is dense, sparse or computed.
func FingerprintOf(p *wcsp.Problem, assumptions []wcsp.Literal) Fingerprint {
	return fingerprintOf(p, p.Terms(), assumptions)
}

// FormerTerms returns the terms of p as release ba13172 had them, in which the Element
// of a rule that was dropped still restricts its index. It returns nil if they are p's.
func FormerTerms(p *wcsp.Problem) (terms []wcsp.Term) {
	lapsed := map[*int]bool{}
	for _, c := range ownership.Of(p).Lapsed() {
		terms, lapsed[&c.Scope[0]] = append(terms, wcsp.Term{Scope: c.Scope, Function: c.Function}), true
	}
	if terms == nil {
		return nil
	}
	for _, t := range p.Terms() {
		if len(t.Scope) == 0 || !lapsed[&t.Scope[0]] {
			terms = append(terms, t)
		}
	}
	return terms
}

func fingerprintOf(p *wcsp.Problem, terms []wcsp.Term, assumptions []wcsp.Literal) Fingerprint {
	r := constraint.Record{}.Flag(p.Maximizes()).Numbers(p.Cutoff(), int64(p.NumVariables()))
	for x := range p.NumVariables() {
		r = r.Ints(p.Size(x))
	}
	var assumed []Fingerprint
	for _, l := range assumptions {
		assumed = append(assumed, sha256.Sum256(constraint.Record{}.Ints(l.Var, l.Value).Flag(l.Not)))
	}
	return sha256.Sum256(appendSet(appendSet(r, termPrints(terms)), slices.Compact(sorted(assumed))))
}

func termPrints(terms []wcsp.Term) []Fingerprint {
	prints, tables := make([]Fingerprint, len(terms)), map[*wcsp.Table]uint64{}
	var r constraint.Record
	for i, term := range terms {
		r = r[:0].Ints(term.Scope...)
		switch f := term.Function.(type) {
		case *wcsp.Table:
			if _, seen := tables[f]; !seen {
				fallback, _ := f.Default() // 0 if the table is dense
				tables[f] = constraint.ListedPolynomial(f.Sizes(), fallback, f.Tuples())
			}
			r = r.Polynomial(tables[f])
		case constraint.Constraint:
			r = constraint.Fingerprint(r, f)
		default:
			r = appendCallback(r, term)
		}
		prints[i] = sha256.Sum256(r)
	}
	return sorted(prints)
}

// appendCallback records a function of the user's by its costs.
func appendCallback(r constraint.Record, term wcsp.Term) constraint.Record {
	f := term.Function
	if _, small := tuple.Count(f.Sizes(), maxRead); small {
		return r.Polynomial(constraint.Polynomial(f))
	}
	r = r.Text("sampled").Text(term.Name).Numbers(f.Range())
	t := make([]int, len(f.Sizes()))
	for i := range samples {
		for k, size := range f.Sizes() {
			t[k] = int(constraint.Coordinate(k, i) % uint64(size))
		}
		r = r.Numbers(f.Cost(t))
	}
	return r
}

func sorted(prints []Fingerprint) []Fingerprint {
	slices.SortFunc(prints, func(a, b Fingerprint) int { return bytes.Compare(a[:], b[:]) })
	return prints
}

func appendSet(r constraint.Record, prints []Fingerprint) constraint.Record {
	r = r.Ints(len(prints))
	for i := range prints {
		r = append(r, prints[i][:]...)
	}
	return r
}
