package branch

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
	"github.com/softac-go/softac/wcsp"
)

const (
	// integral is how near to an integer a value counts as one.
	integral = 1e-6
	// margin is how far past the limit the simplex goes, so that its certificate is past it too.
	margin = 0.05
)

// A relaxation is the linear program of a domain. Its costs are in steps, without the offset.
type relaxation struct {
	session     *session
	program     *program.Program
	domain      *program.Domain
	certificate *program.Certificate
	lp          *simplex.LP
	master      *master // nil without blocks
	step        int64
	ceiling     int64   // no point costs more
	entries     int     // of the rows, at the start
	lower       []int64 // the bounds that the simplex has
	upper       []int64

	// The last solution, and whether it is optimal.
	x      []float64
	value  float64
	solved bool
}

func newRelaxation(s *session, p *program.Program) *relaxation {
	r := &relaxation{
		session: s, program: p, domain: program.NewDomain(p), step: p.Step(), ceiling: p.Offset, entries: p.Entries(),
		x: make([]float64, len(p.Upper)),
	}
	for j, c := range p.Cost {
		r.ceiling += max(c, 0) * p.Upper[j]
	}
	for _, b := range p.Blocks {
		r.ceiling += b.Magnitude
	}
	r.build()
	return r
}

// build makes the linear program afresh. The columns of blocks are in it, but idle.
func (r *relaxation) build() {
	p, inBlock, largest := r.program, r.program.InBlocks(), int64(0)
	for _, c := range p.Cost {
		largest = max(largest, c, -c)
	}
	for _, b := range p.Blocks {
		largest = max(largest, b.Magnitude)
	}
	r.lp = simplex.New(float64(largest/r.step), r.session.spend)
	r.lower, r.upper = make([]int64, len(p.Upper)), slices.Clone(p.Upper)
	for j, c := range p.Cost {
		if inBlock[j] {
			r.lp.AddColumn(0, 0, 0, nil)
		} else {
			r.lp.AddColumn(float64(c/r.step), 0, float64(p.Upper[j]), nil)
		}
	}
	r.addRows(p.Rows, inBlock)
	if len(p.Blocks) > 0 {
		r.master = newMaster(r, inBlock)
	}
}

// addRows gives the simplex the last rows of the program.
func (r *relaxation) addRows(rows []program.Row, inBlock []bool) {
	added := make([]simplex.Row, len(rows))
	for i, row := range rows {
		out := simplex.Row{Entries: make([]simplex.Entry, 0, len(row.Terms)), Lower: float64(row.Lower), Upper: float64(row.Upper)}
		for _, t := range row.Terms {
			if a := float64(t.Coefficient); inBlock != nil && inBlock[t.Column] {
				out.Magnitude = max(out.Magnitude, math.Abs(a))
			} else {
				out.Entries = append(out.Entries, simplex.Entry{Index: t.Column, Value: a})
			}
		}
		added[i] = out
	}
	r.lp.AddRows(added)
	r.certificate = program.NewCertificate(r.program)
	r.certificate.Work = 3 * r.program.Entries()
}

// limit returns the greatest cost that a wanted point can have.
func (r *relaxation) limit() int64 {
	limit := max(min(r.session.host.Cutoff()-1, r.ceiling), -2*program.MaxMagnitude)
	return r.program.Offset + program.FloorDiv(limit-r.program.Offset, r.step)*r.step
}

// units returns a cost as the linear program has it.
func (r *relaxation) units(cost int64) float64 {
	return float64(cost-r.program.Offset) / float64(r.step)
}

// certify returns the exact bound that some duals of the linear program give.
func (r *relaxation) certify(duals []float64) int64 {
	for i := range duals {
		duals[i] *= float64(r.step)
	}
	bound := r.certificate.Bound(r.domain, duals)
	if bound == wcsp.Forbidden {
		return bound
	}
	return r.program.Offset + program.CeilDiv(bound-r.program.Offset, r.step)*r.step
}

// report passes on the effort of the domain and the certificate.
func (r *relaxation) report() bool {
	effort := r.domain.Work + r.certificate.Work
	r.domain.Work, r.certificate.Work = 0, 0
	return r.session.spend(effort)
}

// mostPivots ends a solve that goes round in circles.
func (r *relaxation) mostPivots() int { return 1000 + 20*r.lp.Rows() + r.lp.Columns() }

// relax solves the linear program of the domain, and returns an exact bound. Unless that
// is above the limit or the session has stopped, the certificate holds one of this domain.
func (r *relaxation) relax(limit int64) (bound int64) {
	r.synchronise()
	if r.master != nil {
		bound = r.master.solve(limit)
	} else {
		bound = r.solve(limit)
	}
	r.value = r.lp.Objective()
	if r.domain.Work += 200 + 6*len(r.x); !r.report() || bound > limit {
		return bound
	}
	for j := range r.x {
		r.x[j] = r.lp.Value(j)
	}
	if r.master != nil {
		r.master.addPaths(r.x)
	}
	r.clamp()
	return bound
}

// synchronise gives the simplex the domain's bounds.
func (r *relaxation) synchronise() {
	if r.master != nil {
		r.master.synchronise()
	}
	for j, lower := range r.domain.Lower {
		if upper := r.domain.Upper[j]; lower != r.lower[j] || upper != r.upper[j] {
			r.lower[j], r.upper[j] = lower, upper
			r.pass(j)
		}
	}
}

// pass gives the simplex the bounds of one column.
func (r *relaxation) pass(j int) {
	if r.master == nil || !r.master.inBlock[j] {
		r.lp.SetBounds(j, float64(r.domain.Lower[j]), float64(r.domain.Upper[j]))
	}
}

func (r *relaxation) solve(limit int64) int64 {
	for stop := r.units(limit) + margin; ; stop = math.Inf(1) {
		status := r.lp.Solve(stop, r.mostPivots())
		r.solved = status == simplex.Optimal || status == simplex.Exceeded
		switch {
		case status == simplex.Stopped:
			return -program.MaxMagnitude
		case status == simplex.Infeasible && r.certificate.Refutes(r.domain, r.lp.Ray()):
			return wcsp.Forbidden
		}
		if bound := r.certify(r.lp.Duals()); bound > limit || status != simplex.Exceeded {
			return bound
		}
	}
}

// clamp moves the solution into the domain, and reports whether it was far outside.
func (r *relaxation) clamp() (moved bool) {
	for j, x := range r.x {
		if lower := float64(r.domain.Lower[j]); !(x >= lower) {
			r.x[j], moved = lower, moved || x < lower-integral
		} else if upper := float64(r.domain.Upper[j]); x > upper {
			r.x[j], moved = upper, moved || x > upper+integral
		}
	}
	return moved
}

// rounded returns the value of the domain that is nearest to a column's.
func (r *relaxation) rounded(j int) int64 {
	return max(r.domain.Lower[j], min(int64(r.x[j]+0.5), r.domain.Upper[j]))
}
