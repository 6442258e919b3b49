package branch

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/base/arith"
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
	inBlock     []bool  // by column
	step        int64
	ceiling     int64   // no point costs more
	lower       []int64 // the bounds that the simplex has
	upper       []int64

	entries, cutEntries int       // of the rows at the start, and of the cuts now
	many                bool      // whether there are more than mostEager rows
	held                []heldRow // by row of the simplex
	place               []int32   // by row of the program: that of the simplex, or absent
	multipliers         []float64 // by row of the program
	scratch             []int32

	// rising, unless it is nil, is told of bounds on the way to the optimum.
	rising func(bound int64)

	// The last solution, and whether it is optimal.
	x      []float64
	value  float64
	solved bool
}

func newRelaxation(s *session, p *program.Program, d *program.Domain) *relaxation {
	r := &relaxation{
		session: s, program: p, domain: d, step: p.Step(), ceiling: p.Offset, entries: p.Entries(),
		x: make([]float64, len(p.Upper)), inBlock: p.InBlocks(), certificate: program.NewCertificate(p), many: len(p.Rows) > mostEager,
		place: slices.Repeat([]int32{absent}, len(p.Rows)), multipliers: make([]float64, len(p.Rows)),
	}
	for j, c := range p.Cost {
		r.ceiling += max(c, 0) * p.Upper[j]
	}
	for _, b := range p.Blocks {
		r.ceiling += b.Magnitude
	}
	r.build()
	r.entries -= r.cutEntries
	return r
}

// build makes the linear program, unless the session stops. The columns of blocks are in it, but idle.
func (r *relaxation) build() {
	p, largest := r.program, int64(0)
	for _, c := range p.Cost {
		largest = max(largest, c, -c)
	}
	for _, b := range p.Blocks {
		largest = max(largest, b.Magnitude)
	}
	r.lp = simplex.New(float64(largest/r.step), r.session.spend)
	r.lp.Grow(len(p.Cost), len(p.Rows))
	r.lower, r.upper = make([]int64, len(p.Upper)), slices.Clone(p.Upper)
	for j, c := range p.Cost {
		if r.inBlock[j] {
			r.lp.AddColumn(0, 0, 0, nil)
		} else {
			r.lp.AddColumn(float64(c/r.step), 0, float64(p.Upper[j]), nil)
		}
		if !r.session.spend(100) {
			return
		}
	}
	var rows []int32
	for i := range p.Rows {
		row := &p.Rows[i]
		if row.Cut {
			r.cutEntries += len(row.Terms)
		}
		if row.Cut || !r.lazy(row) {
			rows = append(rows, int32(i))
		}
	}
	r.holdUntilStopped(rows)
	if len(p.Blocks) > 0 && !r.session.stopped {
		r.master = newMaster(r)
	}
}

// limit returns the greatest cost that a wanted point can have.
func (r *relaxation) limit() int64 {
	limit := max(min(r.session.host.Cutoff()-1, r.ceiling), -2*program.MaxMagnitude)
	return r.program.Offset + arith.FloorDiv(limit-r.program.Offset, r.step)*r.step
}

// units returns a cost as the linear program has it.
func (r *relaxation) units(cost int64) float64 {
	return float64(cost-r.program.Offset) / float64(r.step)
}

// certify returns the exact bound that some duals of the linear program give.
func (r *relaxation) certify(duals []float64) int64 {
	bound := r.certificate.Bound(r.domain, r.byRow(duals, float64(r.step)))
	if bound == wcsp.Forbidden {
		return bound
	}
	return r.program.Offset + arith.CeilDiv(bound-r.program.Offset, r.step)*r.step
}

// refutes reports whether a ray of the linear program shows that the domain has no point.
func (r *relaxation) refutes(ray []float64) bool {
	return r.certificate.Refutes(r.domain, r.byRow(ray, 1))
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
	if !r.report() {
		r.solved = false
		return -program.MaxMagnitude
	}
	if r.master != nil {
		bound = r.master.solve(limit)
		r.read()
	} else {
		bound = r.solve(limit)
	}
	r.value = r.lp.Objective()
	r.domain.Work += 200 + 6*len(r.x)
	r.report()
	return bound
}

// read takes the solution of the simplex.
func (r *relaxation) read() {
	for j := range r.x {
		r.x[j] = r.lp.Value(j)
	}
	if r.master != nil {
		r.master.addPaths(r.x)
	}
	r.clamp()
	r.domain.Work += 4 * len(r.x)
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
	if !r.inBlock[j] {
		r.lp.SetBounds(j, float64(r.domain.Lower[j]), float64(r.domain.Upper[j]))
	}
}

func (r *relaxation) solve(limit int64) int64 {
	defer r.age()
	for stop := r.units(limit) + margin; ; {
		status := r.pivot(stop)
		r.solved = status == simplex.Optimal || status == simplex.Exceeded
		switch {
		case status == simplex.Stopped:
			return -program.MaxMagnitude
		case status == simplex.Infeasible && r.refutes(r.lp.Ray()):
			return wcsp.Forbidden
		case status == simplex.Exceeded:
			if bound := r.certify(r.lp.Duals()); bound > limit {
				return bound
			}
			stop = math.Inf(1)
		default:
			if r.read(); !r.solved || !r.holdBroken(len(r.program.Circuits) > 0) {
				return r.certify(r.lp.Duals())
			}
		}
	}
}

// pivot runs the simplex. It pauses now and then if its bounds are wanted on the way.
func (r *relaxation) pivot(stop float64) simplex.Status {
	const pause = 300
	left := r.mostPivots()
	for ; r.rising != nil && left > pause; left -= pause {
		status := r.lp.Solve(stop, pause)
		if status == simplex.Optimal || status == simplex.Unfinished {
			r.rising(r.certify(r.lp.Duals()))
		}
		if status != simplex.Unfinished {
			return status
		}
	}
	return r.lp.Solve(stop, left)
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
