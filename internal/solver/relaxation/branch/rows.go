package branch

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/cuts"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
)

// Each row slows every pivot, and most inequalities do not bind. So the simplex gets one
// when a solution breaks it, and loses it when it has long been loose.
const (
	// mostEager is the number of rows up to which the simplex has them all.
	mostEager = 100
	// mostIdle is the number of solves in a row for which a row may be loose.
	mostIdle = 30
	absent   = -1
	// batchTerms is about the most terms that the simplex gets between two looks at the context.
	batchTerms = 1 << 17
)

// A heldRow is one of the program that the simplex has.
type heldRow struct{ row, idle int32 }

// lazy reports whether the simplex may do without a row.
func (r *relaxation) lazy(row *program.Row) bool {
	return len(r.program.Blocks) == 0 && (row.Cut || r.many && row.Lower < row.Upper)
}

// hold gives the simplex some rows of the program.
func (r *relaxation) hold(rows []int32) {
	if len(rows) == 0 {
		return
	}
	added := make([]simplex.Row, len(rows))
	for k, i := range rows {
		row := r.program.Rows[i]
		out := simplex.Row{Entries: make([]simplex.Entry, 0, len(row.Terms)), Lower: float64(row.Lower), Upper: float64(row.Upper)}
		for _, t := range row.Terms {
			if a := float64(t.Coefficient); r.inBlock[t.Column] {
				out.Magnitude = max(out.Magnitude, math.Abs(a))
			} else {
				out.Entries = append(out.Entries, simplex.Entry{Index: t.Column, Value: a})
			}
		}
		added[k], r.place[i], r.held = out, int32(len(r.held)), append(r.held, heldRow{row: i})
	}
	r.lp.AddRows(added)
}

// holdUntilStopped is hold for rows that may have many terms. It leaves out the rest if the session stops.
func (r *relaxation) holdUntilStopped(rows []int32) {
	first, terms := 0, 0
	for k, i := range rows {
		if terms >= batchTerms {
			r.hold(rows[first:k])
			if !r.session.spend(terms) {
				return
			}
			first, terms = k, 0
		}
		terms += 1 + len(r.program.Rows[i].Terms)
	}
	r.hold(rows[first:])
}

// addCuts gives new rows to the program and the simplex.
func (r *relaxation) addCuts(rows []program.Row) { r.hold(r.record(rows)) }

// record gives new rows to the program, and returns their numbers.
func (r *relaxation) record(rows []program.Row) (added []int32) {
	for _, row := range rows {
		added, r.cutEntries = append(added, int32(len(r.place))), r.cutEntries+len(row.Terms)
		r.program.Rows, r.place, r.multipliers = append(r.program.Rows, row), append(r.place, absent), append(r.multipliers, 0)
	}
	r.session.Cuts += len(rows)
	return added
}

// holdBroken gives the simplex the rows that the solution breaks, with or without the cuts,
// or else its subtours. It reports whether there were any.
func (r *relaxation) holdBroken(withCuts bool) bool {
	const tolerance = 1e-5
	var broken []int32
	for i, at := range r.place {
		row := &r.program.Rows[i]
		if row.Cut && !withCuts { // they come last
			break
		}
		if at == absent {
			if sum := program.Sum(row.Terms, r.x); sum < float64(row.Lower)-tolerance || sum > float64(row.Upper)+tolerance {
				broken = append(broken, int32(i))
			}
			r.domain.Work += 6 + len(row.Terms)
		}
	}
	held := len(r.held)
	r.holdUntilStopped(broken)
	if len(broken) == 0 && r.cutEntries < r.session.CutEntries {
		for _, circuit := range r.program.Circuits {
			r.holdUntilStopped(r.record(cuts.Subtours(circuit, r.x, r.session.spend)))
		}
	}
	return len(r.held) > held
}

// age counts a solve against the rows that are loose.
func (r *relaxation) age() {
	for k := range r.held {
		if r.held[k].idle++; !r.lp.Loose(k) {
			r.held[k].idle = 0
		}
	}
	r.domain.Work += 2 * len(r.held)
}

// release takes from the simplex the rows that have been loose for so many solves, if they
// are at least one in so many.
func (r *relaxation) release(idle int32, oneIn int) {
	stale := func(k int) bool {
		return r.held[k].idle >= idle && r.lp.Loose(k) && r.lazy(&r.program.Rows[r.held[k].row])
	}
	count := 0
	for k := range r.held {
		if stale(k) {
			count++
		}
	}
	if count == 0 || count < len(r.held)/oneIn {
		return
	}
	for k, h := range r.held {
		if stale(k) {
			r.place[h.row], r.multipliers[h.row] = absent, 0
		}
	}
	r.lp.Remove(func(k int) bool { return r.place[r.held[k].row] == absent }, func(int) bool { return false })
	r.held = slices.DeleteFunc(r.held, func(h heldRow) bool { return r.place[h.row] == absent })
	for k, h := range r.held {
		r.place[h.row] = int32(k)
	}
}

// dropLooseCuts removes from the program the cuts that do not bind. Rows change their
// numbers, so that any basis and the certificate's last bound are void.
func (r *relaxation) dropLooseCuts() {
	r.release(0, math.MaxInt)
	rows, place := r.program.Rows[:0], r.place[:0]
	r.cutEntries = 0
	for i, row := range r.program.Rows {
		at := r.place[i]
		switch {
		case row.Cut && at == absent:
			continue
		case row.Cut:
			r.cutEntries += len(row.Terms)
		}
		if at != absent {
			r.held[at].row = int32(len(rows))
		}
		rows, place = append(rows, row), append(place, at)
	}
	r.program.Rows, r.place, r.multipliers = rows, place, make([]float64, len(rows))
	r.certificate = program.NewCertificate(r.program)
}

// heldCuts returns the cuts that the simplex has.
func (r *relaxation) heldCuts() (rows []program.Row) {
	for _, h := range r.held {
		if row := r.program.Rows[h.row]; row.Cut {
			rows = append(rows, row)
		}
	}
	return rows
}

// byRow returns some multiple of the simplex's multipliers as the program's, until the next call.
func (r *relaxation) byRow(multipliers []float64, times float64) []float64 {
	for k, h := range r.held {
		r.multipliers[h.row] = times * multipliers[k]
	}
	return r.multipliers
}

// basis returns that of the simplex, in the program's rows.
func (r *relaxation) basis() simplex.Basis {
	basis := r.lp.Basis()
	r.domain.Work += 200 + 8*len(r.held)
	for k, at := range basis.Rows {
		basis.Rows[k] = r.held[at].row
	}
	return basis
}

// restore has the simplex go on from a result of basis.
func (r *relaxation) restore(basis simplex.Basis) {
	rows := slices.DeleteFunc(append(r.scratch[:0], basis.Rows...), func(i int32) bool { return r.place[i] != absent })
	r.hold(rows)
	rows = rows[:0]
	for _, i := range basis.Rows {
		rows = append(rows, r.place[i])
	}
	r.scratch = rows
	r.lp.SetBasis(simplex.Basis{Rows: rows, Columns: basis.Columns})
}
