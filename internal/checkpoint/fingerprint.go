package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"iter"
	"slices"

	"github.com/softac-go/softac/internal/base/halt"
	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/constraint/ownership"
	"github.com/softac-go/softac/internal/origin"
	"github.com/softac-go/softac/wcsp"
)

// A Fingerprint identifies a problem by its content. How it is computed is part
// of the format, so nothing in this file may change its value.
type Fingerprint [sha256.Size]byte

// A function that is only a callback is read in full up to maxRead tuples, and
// at so many samples if it has more.
const maxRead, samples = 1 << 16, 1 << 12

// hashSteps is what the SHA-256 of a short record counts for on a watch.
const hashSteps = 32

// FingerprintOf covers the direction, the cutoff, the domain sizes, the terms
// and the assumptions of a well-formed problem. It ignores names, the order of
// terms and of assumptions, and whether a table is dense, sparse or computed.
// It counts its work on w, which may be nil.
func FingerprintOf(w *halt.Watch, p *wcsp.Problem, assumptions []wcsp.Literal) Fingerprint {
	return fingerprintOf(w, p, p.Terms(), p.Cutoff(), assumptions)
}

// FormerTerms returns the terms and the cutoff of p as release ba13172 had them. There, a reader
// rounded some costs that are now exact, and the Element of a rule that was dropped still restricts
// its index. The terms are nil if they are p's.
func FormerTerms(p *wcsp.Problem) (terms []wcsp.Term, cutoff wcsp.Cost) {
	former := origin.Of(p).Former
	if former == nil || former.Read > len(p.Terms()) {
		return withLapsed(p), p.Cutoff()
	}
	for _, t := range former.Terms {
		terms = append(terms, wcsp.Term{Scope: t.Scope, Function: t.Function})
	}
	if cutoff = former.Cutoff; cutoff == wcsp.Forbidden {
		cutoff = p.Cutoff()
	}
	return append(terms, p.Terms()[former.Read:]...), cutoff
}

// withLapsed returns the terms of p with those that have lapsed, or nil if none has.
func withLapsed(p *wcsp.Problem) (terms []wcsp.Term) {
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

func fingerprintOf(w *halt.Watch, p *wcsp.Problem, terms []wcsp.Term, cutoff wcsp.Cost, assumptions []wcsp.Literal) Fingerprint {
	r := constraint.Record{}.Flag(p.Maximizes()).Numbers(cutoff, int64(p.NumVariables()))
	for x := range p.NumVariables() {
		w.Count(1)
		r = r.Ints(p.Size(x))
	}
	var assumed []Fingerprint
	for _, l := range assumptions {
		w.Count(hashSteps)
		assumed = append(assumed, sha256.Sum256(constraint.Record{}.Ints(l.Var, l.Value).Flag(l.Not)))
	}
	return sha256.Sum256(appendSet(appendSet(r, termPrints(w, terms)), slices.Compact(sorted(w, assumed))))
}

func termPrints(w *halt.Watch, terms []wcsp.Term) []Fingerprint {
	prints, tables := make([]Fingerprint, 0, len(terms)), map[*wcsp.Table]uint64{}
	var r constraint.Record
	h := sha256.New()
	for term := range asReleased(terms) {
		w.Count(hashSteps + len(term.Scope))
		r = r[:0].Ints(term.Scope...)
		h.Reset()
		h.Write(r)
		switch f := term.Function.(type) {
		case *wcsp.Table:
			if _, seen := tables[f]; !seen {
				fallback, _ := f.Default() // 0 if the table is dense
				tables[f] = constraint.ListedPolynomial(w, f.Sizes(), fallback, f.Tuples())
			}
			h.Write(r[:0].Polynomial(tables[f]))
		case constraint.Constraint:
			constraint.Fingerprint(w, h, f)
		default:
			h.Write(appendCallback(w, r[:0], term))
		}
		prints = append(prints, Fingerprint{})
		h.Sum(prints[len(prints)-1][:0])
	}
	return sorted(w, prints)
}

// asReleased yields the terms, with one for each bin in place of the loads that a BinPacking adds.
// Release ba13172 had those.
func asReleased(terms []wcsp.Term) iter.Seq[wcsp.Term] {
	return func(yield func(wcsp.Term) bool) {
		for _, term := range terms {
			if f := constraint.LoadsOf(term.Function); f == nil || len(f.Defined) > 0 {
				if !yield(term) {
					return
				}
				continue
			}
			for term.Scope, term.Function = range constraint.ByBin(term.Function, term.Scope) {
				if !yield(term) {
					return
				}
			}
		}
	}
}

// appendCallback records a function of the user's by its costs.
func appendCallback(w *halt.Watch, r constraint.Record, term wcsp.Term) constraint.Record {
	f := term.Function
	if _, small := tuple.Count(f.Sizes(), maxRead); small {
		return r.Polynomial(constraint.Polynomial(w, f))
	}
	r = r.Text("sampled").Text(term.Name).Numbers(f.Range())
	t := make([]int, len(f.Sizes()))
	for i := range samples {
		w.Count(constraint.CallSteps + len(t))
		for k, size := range f.Sizes() {
			t[k] = int(constraint.Coordinate(k, i) % uint64(size))
		}
		r = r.Numbers(f.Cost(t))
	}
	return r
}

func sorted(w *halt.Watch, prints []Fingerprint) []Fingerprint {
	slices.SortFunc(prints, func(a, b Fingerprint) int {
		w.Count(1)
		return bytes.Compare(a[:], b[:])
	})
	return prints
}

func appendSet(r constraint.Record, prints []Fingerprint) constraint.Record {
	r = r.Ints(len(prints))
	for i := range prints {
		r = append(r, prints[i][:]...)
	}
	return r
}
