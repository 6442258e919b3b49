package checkpoint

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/softac-go/softac/internal/global"
	"github.com/softac-go/softac/internal/tuple"
	"github.com/softac-go/softac/wcsp"
)

// A Fingerprint identifies a problem by its content. How it is computed is part
// of the format, so nothing in this file or in polynomial.go may change its value.
type Fingerprint [sha256.Size]byte

// A function that is only a callback is read in full up to maxRead tuples, and
// at so many samples if it has more.
const maxRead, samples = 1 << 16, 1 << 12

// FingerprintOf covers the direction, the cutoff, the domain sizes, the terms
// and the assumptions of a well-formed problem. It ignores names, the order of
// terms and of assumptions, and whether a table is dense, sparse or computed.
func FingerprintOf(p *wcsp.Problem, assumptions []wcsp.Literal) Fingerprint {
	r := record{}.flag(p.Maximizes()).numbers(p.Cutoff(), int64(p.NumVariables()))
	for x := range p.NumVariables() {
		r = r.ints(p.Size(x))
	}
	var assumed []Fingerprint
	for _, l := range assumptions {
		assumed = append(assumed, record{}.ints(l.Var, l.Value).flag(l.Not).sum())
	}
	return r.set(termPrints(p)).set(slices.Compact(sorted(assumed))).sum()
}

func termPrints(p *wcsp.Problem) []Fingerprint {
	prints, tables := make([]Fingerprint, len(p.Terms())), map[*wcsp.Table]uint64{}
	var r record
	for i, term := range p.Terms() {
		r = r[:0].ints(term.Scope...)
		if t, ok := term.Function.(*wcsp.Table); ok {
			if _, seen := tables[t]; !seen {
				tables[t] = tablePolynomial(t)
			}
			r = r.costs(tables[t])
		} else {
			r = r.function(term)
		}
		prints[i] = r.sum()
	}
	return sorted(prints)
}

func sorted(prints []Fingerprint) []Fingerprint {
	slices.SortFunc(prints, func(a, b Fingerprint) int { return bytes.Compare(a[:], b[:]) })
	return prints
}

// function records a named constraint by its parameters, and any other function
// by its costs.
func (r record) function(term wcsp.Term) record {
	switch f := term.Function.(type) {
	case *global.AllDifferent:
		return r.text("alldifferent").symbols(f.Symbols).numbers(int64(f.Measure), f.Weight)
	case *global.Automaton:
		return r.text("automaton").automaton(f)
	case *global.Cardinality:
		r = r.text("cardinality").symbols(f.Symbols).numbers(int64(f.Measure), f.Weight)
		for _, c := range f.Counts {
			r = r.ints(c.Symbol, c.Lower, c.Upper).numbers(c.Shortage, c.Excess)
		}
		return r
	case *global.Comparison:
		return r.text("comparison").numbers(int64(f.Relation), f.Constant, f.Delta, f.Weight)
	case *global.Disjunction:
		return r.text("disjunction").numbers(f.LengthX, f.LengthY, f.Weight)
	case *global.Distinct:
		return r.text("distinct").symbols(f.Symbols).ints(f.AtLeast)
	case *global.Linear:
		return r.text("linear").rows(f.Coefficients).numbers(f.Lower, f.Upper, f.Weight)
	case *global.Maximum:
		return r.text("maximum").rows(f.Numbers)
	case *global.OptionalDisjunction:
		return r.text("optional disjunction").numbers(f.X.Length, f.X.Never, f.X.Cost, f.Y.Length, f.Y.Never, f.Y.Cost)
	}
	if _, small := tuple.Count(term.Function.Sizes(), maxRead); small {
		return r.costs(functionPolynomial(term.Function))
	}
	return r.text("sampled").text(term.Name).sample(term.Function)
}

func (r record) automaton(f *global.Automaton) record {
	r = r.symbols(f.Symbols).flag(f.Maximize).ints(len(f.Starts), len(f.Ends))
	for _, stop := range slices.Concat(f.Starts, f.Ends) {
		r = r.numbers(int64(stop.State), stop.Cost)
	}
	for _, t := range f.Transitions {
		r = r.ints(t.From, t.Symbol, t.To).numbers(t.Cost)
	}
	return r
}

func (r record) sample(f wcsp.Function) record {
	r = r.numbers(f.Range())
	t := make([]int, len(f.Sizes()))
	for i := range samples {
		for k, size := range f.Sizes() {
			t[k] = int(coordinate(k, i) % uint64(size))
		}
		r = r.numbers(f.Cost(t))
	}
	return r
}

// A record is bytes to be hashed. Every list in it starts with its length.
type record []byte

func (r record) sum() Fingerprint { return sha256.Sum256(r) }

func (r record) ints(values ...int) record      { return appendList(r, values) }
func (r record) numbers(values ...int64) record { return appendList(r, values) }
func (r record) text(s string) record           { return append(r.ints(len(s)), s...) }

func (r record) costs(polynomial uint64) record { return r.text("costs").numbers(int64(polynomial)) }

func (r record) flag(set bool) record { return r.numbers(wcsp.If(set, 1)) }

func (r record) symbols(rows global.Symbols) record { return appendRows(r, rows) }
func (r record) rows(rows [][]int64) record         { return appendRows(r, rows) }

func (r record) set(prints []Fingerprint) record {
	r = r.ints(len(prints))
	for i := range prints {
		r = append(r, prints[i][:]...)
	}
	return r
}

func appendRows[T int | int64](b []byte, rows [][]T) []byte {
	for _, row := range rows {
		b = appendList(b, row)
	}
	return b
}

func appendList[T int | int64](b []byte, values []T) []byte {
	b = binary.AppendVarint(b, int64(len(values)))
	for _, v := range values {
		b = binary.AppendVarint(b, int64(v))
	}
	return b
}
