package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
	"github.com/softac-go/softac/wcsp"
)

const (
	// smoothing is the weight of the best duals so far in those that price (Wentges 1997).
	smoothing = 0.7
	// pathsPerRow is how many paths the simplex keeps for each of its rows.
	pathsPerRow       = 6
	mostPricingRounds = 2000
)

// A master generates columns (Dantzig and Wolfe 1960). Each is a path of a block, and the
// simplex mixes the paths of each block. The Lagrangian bound of a certificate finds the
// least paths, so it is the pricing too.
type master struct {
	*relaxation
	entries [][]simplex.Entry // by column of a block
	paths   []path            // the simplex has them after the program's columns
	clock   int               // counts solves of the simplex

	duals, centre, mixed []float64
	sums                 []float64 // by row, and zero between uses
	column               []simplex.Entry
}

type path struct {
	block   int
	cost    int64
	columns []int32 // those that are 1
	used    int     // when it was last basic
}

// newMaster gives the simplex a row for each block, after the program's.
func newMaster(r *relaxation) *master {
	m := &master{relaxation: r, entries: make([][]simplex.Entry, len(r.inBlock))}
	for i, row := range r.program.Rows {
		for _, t := range row.Terms {
			if r.inBlock[t.Column] {
				m.entries[t.Column] = append(m.entries[t.Column], simplex.Entry{Index: int32(i), Value: float64(t.Coefficient)})
			}
		}
	}
	r.lp.AddRows(slices.Repeat([]simplex.Row{{Lower: 1, Upper: 1, Magnitude: 1}}, len(r.program.Blocks)))
	m.centre, m.mixed, m.sums = make([]float64, r.lp.Rows()), make([]float64, r.lp.Rows()), make([]float64, r.lp.Rows())
	return m
}

// roomy is the upper bound of a path. Its block's row keeps it from there, so that the
// bound never takes a part of the duals.
const roomy = 2

// synchronise rules out the paths that the domain does.
func (m *master) synchronise() {
	for k, p := range m.paths {
		upper := float64(roomy)
		for _, j := range p.columns {
			if m.domain.Upper[j] == 0 {
				upper = 0
				break
			}
		}
		m.lp.SetBounds(len(m.inBlock)+k, 0, upper)
		m.domain.Work += 10 + len(p.columns)
	}
}

// solve is relaxation.solve, with rounds of pricing.
func (m *master) solve(limit int64) int64 {
	bound, best := m.price(m.centre, m.centre, 0), m.lagrangian()
	m.solved = false
	for round, feasible := 0, false; bound <= limit && m.report(); round++ {
		if m.forget(); feasible {
			m.lp.Improve(m.lp.Rows())
		}
		status := m.lp.Solve(math.Inf(1), m.mostPivots())
		switch feasible = status == simplex.Optimal; {
		case status == simplex.Stopped || round == mostPricingRounds:
			return max(bound, m.price(m.centre, m.centre, 0))
		case status == simplex.Infeasible: // perhaps only for want of paths
			m.duals = append(m.duals[:0], m.lp.Ray()...)
			if m.refutes(m.duals) {
				return wcsp.Forbidden
			}
			if m.generate(0, 1e-9) == 0 {
				return max(bound, m.price(m.centre, m.centre, 0))
			}
			continue
		}
		m.duals = append(m.duals[:0], m.lp.Duals()...)
		added := 0
		for _, weight := range [...]float64{smoothing, 0} {
			if bound = max(bound, m.price(m.centre, m.duals, weight)); bound > limit {
				m.solved = true
				return bound
			}
			if value := m.lagrangian(); value > best {
				best = value
				if m.rising != nil {
					m.rising(bound)
				}
				copy(m.centre, m.mixed)
			}
			if m.lp.Objective()-best < margin {
				break
			}
			if added = m.generate(1, m.lp.Noise()); added > 0 {
				break
			}
		}
		if added == 0 {
			m.solved = status == simplex.Optimal
			break
		}
	}
	return bound
}

// price certifies a mixture of two sets of duals, with some weight on the first.
func (m *master) price(first, second []float64, weight float64) int64 {
	for i := range m.mixed {
		m.mixed[i] = weight*first[i] + (1-weight)*second[i]
	}
	return m.certify(m.mixed)
}

// lagrangian returns the certificate's bound as the linear program has it.
func (m *master) lagrangian() float64 {
	return (m.certificate.Value() - float64(m.program.Offset)) / float64(m.step)
}

// generate adds those of the certificate's paths whose costs times a weight are less
// than the duals pay for them. It returns their number.
func (m *master) generate(weight, tolerance float64) (added int) {
	for b, least := range m.certificate.Paths {
		p := path{block: b, cost: least.Cost, used: m.clock}
		for k, a := range least.Values {
			if j := m.program.Blocks[b].Columns[k][a]; j >= 0 {
				p.columns, p.cost = append(p.columns, j), p.cost+m.program.Cost[j]
			}
		}
		reduced := weight * float64(p.cost/m.step)
		for _, e := range m.columnOf(p) {
			reduced -= e.Value * m.duals[e.Index]
		}
		if reduced < -tolerance {
			m.add(p)
			added++
		}
		m.domain.Work += 25 * (len(least.Values) + len(m.column))
	}
	m.session.Paths += added
	return added
}

func (m *master) add(p path) {
	m.lp.AddColumn(float64(p.cost/m.step), 0, roomy, m.columnOf(p))
	m.paths = append(m.paths, p)
}

// columnOf returns the entries of a path, until the next call.
func (m *master) columnOf(p path) []simplex.Entry {
	for _, j := range p.columns {
		for _, e := range m.entries[j] {
			m.sums[e.Index] += e.Value
		}
	}
	m.column = append(m.column[:0], simplex.Entry{Index: int32(len(m.program.Rows) + p.block), Value: 1})
	for _, j := range p.columns {
		for _, e := range m.entries[j] {
			if e.Value = m.sums[e.Index]; e.Value != 0 {
				m.column, m.sums[e.Index] = append(m.column, e), 0
			}
		}
	}
	return m.column
}

// forget drops the paths that were basic longest ago, when there are too many.
func (m *master) forget() {
	first := len(m.inBlock)
	m.clock++
	for k := range m.paths {
		if m.lp.Basic(first + k) {
			m.paths[k].used = m.clock
		}
	}
	most := pathsPerRow*m.lp.Rows() + 32
	if len(m.paths) <= most {
		return
	}
	byUse := slices.SortedFunc(slices.Values(m.paths), func(p, q path) int { return cmp.Compare(q.used, p.used) })
	oldest := min(byUse[2*most/3].used, m.clock-1)
	m.lp.Remove(func(int) bool { return false }, func(j int) bool { return j >= first && m.paths[j-first].used < oldest })
	m.paths = slices.DeleteFunc(m.paths, func(p path) bool { return p.used < oldest })
}

// addPaths adds the mixture of paths to a solution.
func (m *master) addPaths(x []float64) {
	for k := range m.paths {
		if share := m.lp.Value(len(m.inBlock) + k); share > 0 {
			for _, j := range m.paths[k].columns {
				x[j] += share
			}
		}
	}
}

// heaviest returns the changes that take the path with the greatest share short of a whole one.
func (m *master) heaviest() (changes []program.Change) {
	best, most := -1, integral
	for k := range m.paths {
		if share := m.lp.Value(len(m.inBlock) + k); share > most && share < 1-integral {
			best, most = k, share
		}
	}
	if best >= 0 {
		for _, j := range m.paths[best].columns {
			changes = append(changes, program.Change{Column: j, Lower: 1, Upper: 1})
		}
	}
	return changes
}
