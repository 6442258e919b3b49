package cdcl

import (
	"iter"
	"math"

	"github.com/softac-go/softac/internal/base/pack"
)

// Describe writes the variables and the constraints that are built in.
func (s *Solver) Describe(w *pack.Writer) {
	pack.List(w, s.root)
	for _, literals := range append([][]Lit{s.arena}, s.groups...) {
		WriteLiterals(w, literals...)
	}
	for clause := range s.pairs(binary) {
		WriteLiterals(w, clause...)
	}
	w.Int(none, len(s.differences), len(s.sums), len(s.propagators))
	for _, d := range s.differences {
		w.Number(int64(d.end), d.gap)
		WriteLiterals(w, d.condition)
	}
	for _, c := range s.sums {
		WriteLiterals(w, c.conditions...)
		w.Number(c.floor+c.limit, int64(len(c.terms)))
		for _, t := range c.terms {
			w.Number(int64(t.v), t.factor)
		}
	}
}

// pairs yields the clauses of two literals that are of one kind.
func (s *Solver) pairs(kind int32) iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		clause := make([]Lit, 2)
		for v := range s.views {
			end := int32(len(s.watches))
			if v+1 < len(s.views) {
				end = s.views[v+1].first
			}
			for _, list := range s.watches[s.views[v].first:end] {
				for _, w := range list {
					clause[0], clause[1] = Lit{Var(v), w.bound}.Not(), w.blocker
					if w.clause == kind && Compare(clause[0], clause[1]) < 0 && !yield(clause) {
						return
					}
				}
			}
		}
	}
}

// Save writes what the solver has learnt, the best first, for as long as there is room. It may be
// called from the spend function.
func (s *Solver) Save(w *pack.Writer) {
	if w.Room() < 24*len(s.choices) {
		return
	}
	for i, c := range s.choices {
		w.Number(int64(s.root[2*i]), int64(s.root[2*i+1]), int64(c.saved), int64(c.pivot))
		w.Number(int64(min(max(0, c.activity/s.increment)*activityUnit, math.MaxInt32)))
	}
	write := func(clause []Lit, glue int32) {
		if w.Room() > 20*(len(clause)+1) {
			w.Number(int64(glue))
			WriteLiterals(w, clause...)
		}
	}
	for clause := range s.pairs(learntBinary) {
		write(clause, 1)
	}
	least := int32(1)
	for _, most := range []int32{keptGlue, goodGlue, math.MaxInt32 - 1} {
		for at := int32(0); int(at) < len(s.arena); at += headerSlots + s.size(at) {
			if glue := *s.glue(at); least <= glue && glue <= most {
				write(s.literals(at), glue)
			}
		}
		least = most + 1
	}
}

// activityUnit is what the activity of the latest conflict is saved as.
const activityUnit = 1 << 20

// Restore takes in what Save wrote, on a solver with the same variables and constraints.
func (s *Solver) Restore(r *pack.Reader) {
	for i := 0; i < len(s.choices) && r.More(); i++ {
		v, c := Var(2*i), &s.choices[i]
		lower, negated := r.Number(0, math.MaxInt32), r.Number(-math.MaxInt32, 0)
		c.saved, c.pivot = int32(r.Number(-math.MaxInt32, math.MaxInt32)), int32(r.Number(0, math.MaxInt32))
		if s.Promote(v, float64(r.Number(0, math.MaxInt32))/activityUnit); r.OK() {
			s.AddClause(s.AtLeast(v, lower))
			s.AddClause(s.AtLeast(v.Neg(), negated))
		}
	}
	for r.More() && s.learnt < s.mostLearnt {
		if glue, clause := r.Number(1, math.MaxInt32), ReadLiterals(r, s.Variables()); r.OK() {
			s.addClause(clause, int32(glue))
		}
	}
}

// WriteLiterals writes a list of them.
func WriteLiterals(w *pack.Writer, literals ...Lit) {
	w.Int(len(literals))
	for _, l := range literals {
		w.Number(int64(l.Var), int64(l.Bound))
	}
}

// ReadLiterals reads what WriteLiterals wrote, on so many variables.
func ReadLiterals(r *pack.Reader, variables int) []Lit {
	literals := make([]Lit, r.Len())
	for i := range literals {
		literals[i] = Lit{Var(r.Int(0, 2*variables-1)), int32(r.Number(-math.MaxInt32+1, math.MaxInt32))}
	}
	return literals
}
