package format

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/softac-go/softac/internal/text/scan"
)

// A continuous column is read as an integer times a step, if that provably loses nothing:
//
//   - An equation makes it a sum of columns that have steps. Then it has one in every solution.
//   - It is one of a group whose coefficients, once scaled, are totally unimodular. Whatever values
//     the other columns take, a best choice for the group is then on the lattice of the
//     numbers in its rows and bounds.

// finest is the least step. A finer one would leave no room for the values themselves.
var finest = big.NewRat(1, 1e12)

// An exactRow is a row with each column once, and its constant moved into its bounds.
type exactRow struct {
	entries      []exactEntry
	lower, upper *big.Rat // nil for a bound that it lacks
}

type exactEntry struct {
	index       int // of a column, or in a graph of a node
	coefficient *big.Rat
}

// exactSum returns linear terms with each column once, and their constant.
func exactSum(terms []monomial, number func(scan.Decimal) *big.Rat) (entries []exactEntry, constant *big.Rat) {
	constant, places := new(big.Rat), map[int]int{}
	for _, term := range terms {
		sum := constant
		if len(term.factors) > 0 {
			c := term.factors[0].column
			if _, seen := places[c]; !seen {
				places[c], entries = len(entries), append(entries, exactEntry{c, new(big.Rat)})
			}
			sum = entries[places[c]].coefficient
		}
		sum.Add(sum, number(term.coefficient))
	}
	return slices.DeleteFunc(entries, func(e exactEntry) bool { return e.coefficient.Sign() == 0 }), constant
}

func exactRowOf(r row) *exactRow {
	entries, constant := exactSum(r.terms, meant)
	side := func(bound *scan.Decimal) *big.Rat {
		if bound == nil {
			return nil
		}
		return new(big.Rat).Sub(meant(*bound), constant)
	}
	return &exactRow{entries, side(r.lower), side(r.upper)}
}

// inSteps returns the bounds of a row in whole steps.
func (r *exactRow) inSteps(step *big.Rat) (i interval) {
	if r.lower != nil {
		i.lower = new(scan.DecimalOf(ceilOf(quotient(r.lower, step))))
	}
	if r.upper != nil {
		i.upper = new(scan.DecimalOf(floorOf(quotient(r.upper, step))))
	}
	return i
}

// A lattice finds the steps of a program's continuous columns.
type lattice struct {
	*program
	steps  []*big.Rat  // nil for a column that has none yet
	exact  []*exactRow // nil for a row with no continuous column
	rowsOf [][]int     // of each continuous column
	open   []int       // for each row, how many of its columns have no step
}

// discretize makes every column an integer, or fails.
func (p *program) discretize() {
	first := slices.IndexFunc(p.columns, func(c column) bool { return !c.integer })
	if first < 0 {
		return
	}
	l := newLattice(p)
	for c := range p.columns {
		if own := l.bounds(c); l.steps[c] == nil && own.lower != nil && own.upper != nil && own.lower.Cmp(own.upper) == 0 {
			l.setStep(c, absolute(own.lower))
		}
	}
	if c := slices.Index(l.steps, nil); c >= 0 && !slices.ContainsFunc(p.columns, func(c column) bool { return c.declaredInteger }) {
		l.refuse(c, "no variable is declared an integer")
	}
	l.followEquations()
	l.searchGroups()
	l.followEquations()
	if c := slices.Index(l.steps, nil); c >= 0 {
		l.refuse(c, noStep)
	}
	if p.OK() {
		l.rescale()
	}
}

const noStep = "its constraints do not show that it takes only multiples of some step"

func (p *program) refuse(c int, why string) {
	p.Revisit(p.columns[c].line)
	p.Failf("variable %.40q is continuous, and %s: softac is for discrete problems, so declare it an integer, in smaller units if need be", p.columns[c].name, why)
}

func newLattice(p *program) *lattice {
	l := &lattice{
		program: p, steps: make([]*big.Rat, len(p.columns)), rowsOf: make([][]int, len(p.columns)),
		exact: make([]*exactRow, len(p.rows)), open: make([]int, len(p.rows)),
	}
	one := unit.Rat()
	for c := range p.columns {
		if p.columns[c].integer {
			l.steps[c] = one
		}
	}
	for i := 0; i < len(p.rows) && p.running(0); i++ {
		if !slices.ContainsFunc(p.rows[i].terms, p.isContinuous) {
			continue
		}
		l.exact[i] = exactRowOf(p.rows[i])
		for _, e := range l.exact[i].entries {
			if l.steps[e.index] == nil {
				l.rowsOf[e.index] = append(l.rowsOf[e.index], i)
				l.open[i]++
			}
		}
	}
	return l
}

func (p *program) isContinuous(term monomial) bool {
	return slices.ContainsFunc(term.factors, func(f factor) bool { return !p.columns[f.column].integer })
}

// bounds returns those of a column, as a row with no entries.
func (l *lattice) bounds(c int) *exactRow {
	if l.columns[c].integer {
		return &exactRow{}
	}
	return exactRowOf(row{interval: l.columns[c].interval})
}

// setStep gives a column its step. A step of 0 says that any will do.
func (l *lattice) setStep(c int, step *big.Rat) {
	if step.Sign() == 0 {
		step = unit.Rat()
	}
	if step.Cmp(finest) < 0 || step.Denom().BitLen()+step.Num().BitLen() > 128 {
		l.refuse(c, "the steps that it is known to take are too fine")
	}
	l.steps[c] = step
	for _, i := range l.rowsOf[c] {
		l.open[i]--
	}
}

// stepOf returns the step of a row's bounds together with those of its terms that have one.
func (l *lattice) stepOf(r *exactRow) *big.Rat {
	step := commonStep(cmp.Or(r.lower, new(big.Rat)), cmp.Or(r.upper, new(big.Rat)))
	for _, e := range r.entries {
		if l.steps[e.index] != nil {
			step = commonStep(step, product(e.coefficient, l.steps[e.index]))
		}
	}
	return step
}

func (l *lattice) isEquation(i int) bool {
	r := l.exact[i]
	return r != nil && l.rows[i].when == nil && r.lower != nil && r.upper != nil && r.lower.Cmp(r.upper) == 0
}

// followEquations gives a step to each column that is the last without one in an equation.
func (l *lattice) followEquations() {
	queue := make([]int, len(l.rows))
	for i := range queue {
		queue[i] = i
	}
	for ; len(queue) > 0 && l.running(0); queue = queue[1:] {
		i := queue[0]
		if l.open[i] != 1 || !l.isEquation(i) {
			continue
		}
		entries := l.exact[i].entries
		e := entries[slices.IndexFunc(entries, func(e exactEntry) bool { return l.steps[e.index] == nil })]
		l.setStep(e.index, quotient(l.stepOf(l.exact[i]), absolute(e.coefficient)))
		l.definitions, queue = append(l.definitions, definition{e.index, i}), append(queue, l.rowsOf[e.index]...)
	}
}

// searchGroups gives steps to the groups of columns that share rows. It leaves out each free
// column that is in one equation alone, with that row, since it holds the others to nothing.
func (l *lattice) searchGroups() {
	n := len(l.columns)
	g, idle := make(matrixGraph, n+len(l.rows)), make([]bool, n+len(l.rows))
	for c, rows := range l.rowsOf {
		own := &l.columns[c]
		if l.steps[c] == nil && own.interval == (interval{}) && !own.nonlinear && len(rows) == 1 && l.isEquation(rows[0]) && !idle[n+rows[0]] {
			idle[c], idle[n+rows[0]] = true, true
		}
	}
	for i, r := range l.exact {
		for k := 0; r != nil && !idle[n+i] && k < len(r.entries); k++ {
			if e := r.entries[k]; l.steps[e.index] == nil {
				g.join(e.index, n+i, e.coefficient)
			}
		}
	}
	inProduct := make([]bool, n)
	for _, term := range l.objective.terms {
		for _, f := range term.factors {
			inProduct[f.column] = inProduct[f.column] || len(term.factors) > 1
		}
	}
	for c := 0; c < n && l.running(0); c++ {
		if l.steps[c] != nil || idle[c] {
			continue
		}
		group, ok := g.unimodular(c, n, l.running)
		if !ok {
			l.refuse(c, noStep)
			return
		}
		l.placeGroup(group, inProduct)
	}
}

// placeGroup gives steps to columns whose matrix is totally unimodular once each of them is
// measured in units of its scale, and each row is divided by its own.
func (l *lattice) placeGroup(group []exactEntry, inProduct []bool) {
	n, step := len(l.columns), new(big.Rat)
	for k := 0; k < len(group) && l.running(0); k++ {
		if node := group[k].index; node >= n {
			step = commonStep(step, quotient(l.stepOf(l.exact[node-n]), group[k].coefficient))
		} else {
			step = commonStep(step, quotient(l.stepOf(l.bounds(node)), group[k].coefficient))
		}
	}
	if step.Sign() == 0 {
		step = unit.Rat()
	}
	for _, e := range group {
		if e.index >= n {
			continue
		}
		if inProduct[e.index] {
			l.refuse(e.index, "it is in a quadratic term")
		}
		l.setStep(e.index, product(step, e.coefficient))
		l.columns[e.index].optimalOnly = true
	}
}

// rescale restates the program on the integers that count the steps.
func (l *lattice) rescale() {
	for i := 0; i < len(l.rows) && l.running(0); i++ {
		if l.exact[i] != nil {
			l.rescaleRow(&l.rows[i], l.exact[i])
		}
	}
	grain := new(big.Rat)
	for k := 0; k < len(l.objective.terms) && l.running(k); k++ {
		term := &l.objective.terms[k]
		cost := term.coefficient.Denoised().Rat()
		for _, f := range term.factors {
			cost.Mul(cost, l.steps[f.column])
		}
		if l.isContinuous(*term) {
			term.coefficient = scan.DecimalOf(cost)
		}
		grain = commonStep(grain, cost)
	}
	l.grain, _ = grain.Float64()
	for c, step := range l.steps {
		if own := &l.columns[c]; !own.integer {
			l.checkDigits(row{name: "the range of " + own.name, line: own.line, interval: own.interval})
			own.interval, own.step, own.integer = l.bounds(c).inSteps(step), step, true
		}
	}
}

// rescaleRow restates a row in whole numbers that have no common divisor.
func (l *lattice) rescaleRow(r *row, exact *exactRow) {
	l.checkDigits(*r)
	step := l.stepOf(&exactRow{entries: exact.entries})
	if step.Sign() == 0 {
		step = unit.Rat()
	}
	r.terms, r.interval = nil, exact.inSteps(step)
	for _, e := range exact.entries {
		r.terms = append(r.terms, linear(scan.DecimalOf(quotient(product(e.coefficient, l.steps[e.index]), step)), e.index))
	}
}

// checkDigits warns of a row's long numbers. If one loses digits and stands for no simple fraction, the
// row is no longer the file's, and the problem records that.
func (l *lattice) checkDigits(r row) {
	var numbers []scan.Decimal
	for _, term := range r.terms {
		numbers = append(numbers, term.coefficient)
	}
	for bound := range r.sides() {
		numbers = append(numbers, bound)
	}
	long := false
	for _, d := range numbers {
		used, doubt := settled(d)
		long = long || doubt > 0
		if doubt > 0 && l.record.Altered == "" && used.Compare(d.Denoised()) != 0 && fractionBehind(d) == nil {
			l.record.Altered = fmt.Sprintf("%.60s has a continuous variable and a number that was rounded to nine digits, so the search proves nothing: write fewer digits", r.name)
		}
	}
	if long {
		l.Warnf(r.line, "%s has a continuous variable and long numbers, which are read as the simple fractions that they are nearest to, or else to nine digits", r.name)
	}
}
