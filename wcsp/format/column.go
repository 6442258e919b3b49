package format

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/text"
	"github.com/softac-go/softac/internal/text/scan"
	"github.com/softac-go/softac/wcsp"
)

// infinity is the magnitude from which a bound means "no bound".
var infinity = scan.Decimal{Digits: 1, Exp: 20}

// boundOf returns the right side of a relation, or nil if it is infinite and bounds nothing.
func boundOf(relation byte, side scan.Decimal) *scan.Decimal {
	if relation == '<' && side.Compare(infinity) >= 0 || relation == '>' && side.Compare(infinity.Negated()) <= 0 {
		return nil
	}
	return &side
}

// build makes the problem of an LP or MPS file.
func (p *program) build() {
	if !p.OK() {
		return
	}
	p.nameRows()
	p.classify()
	p.checkShortFractions()
	p.discretize()
	if !p.OK() {
		return
	}
	domains := p.domains()
	longestList := float64(math.MaxInt32)
	if !p.canList(domains) {
		longestList = float64(min(64, p.Limits.DomainSize))
	}
	for c := 0; c < len(domains) && p.running(c); c++ {
		if p.columns[c].sum == nil {
			p.addColumn(&p.columns[c], domains[c], longestList)
		}
	}
	p.addTerms()
	p.addSemis()
	p.addSets()
	p.recordReplaced()
	p.recordWindows()
}

// classify finds the columns that are in more than linear terms, and the integers. Among those
// are the ones fixed to a whole number, as modelling tools write the objective's constant.
func (p *program) classify() {
	isWhole := func(i interval) bool {
		return i.lower != nil && i.upper != nil && i.lower.Compare(*i.upper) == 0 && i.lower.Places() == 0
	}
	for i := range p.columns {
		c := &p.columns[i]
		c.declaredInteger = c.integer || c.binary
		c.integer, c.nonlinear = c.declaredInteger || isWhole(c.interval), c.semi
	}
	for _, r := range p.rows {
		if r.when != nil {
			p.columns[r.when.column].nonlinear = true
		} else if len(r.terms) == 1 && len(r.terms[0].factors) == 1 && r.terms[0].coefficient.Compare(unit) == 0 && isWhole(r.interval) {
			p.columns[r.terms[0].factors[0].column].integer = true
		}
	}
	for _, term := range p.objective.terms {
		for k := 0; len(term.factors) > 1 && k < len(term.factors); k++ {
			p.columns[term.factors[k].column].nonlinear = true
		}
	}
	for _, set := range p.sets {
		for _, c := range set.members {
			p.columns[c].nonlinear = true
		}
	}
	for _, r := range p.rows {
		if r.when != nil && !p.columns[r.when.column].integer {
			p.refuse(r.when.column, "it is the indicator of a constraint")
		}
	}
}

// domains returns one for each column that a variable can have. It may add and replace columns.
func (p *program) domains() []domain {
	domains := p.declaredDomains()
	p.narrow(domains, math.Inf(1))
	p.dropDominated(domains)
	if !slices.ContainsFunc(domains, func(d domain) bool { return d.size() > text.MaxDomainSize }) {
		return domains
	}
	p.narrow(domains, text.MaxDomainSize)
	p.eliminate(domains)
	return p.confine(domains)
}

func (p *program) declaredDomains() []domain {
	domains := make([]domain, len(p.columns))
	for c := range domains {
		if domains[c] = p.columns[c].declared(); p.columns[c].semi {
			domains[c] = domain{min(domains[c].low, 0), max(domains[c].high, 0)}
		}
	}
	return domains
}

// declared returns the integers within a column's own bounds.
func (c *column) declared() domain {
	d := unbounded
	if c.lower != nil {
		d.low = float64(atLeast(c.lower.Denoised(), 0, false))
	}
	if c.upper != nil {
		d.high = float64(-atLeast(c.upper.Denoised().Negated(), 0, false))
	}
	if c.binary {
		d = d.meet(domain{0, 1})
	}
	return d
}

// dropDominated narrows the columns of which only the best values matter.
func (p *program) dropDominated(domains []domain) {
	const rounds = 8
	changed, slopes := slices.ContainsFunc(p.columns, func(c column) bool { return c.optimalOnly }), p.slopes()
	for round := 0; changed && round < rounds && p.running(0); round++ {
		changed = false
		for c, d := range undominated(p.rows, slopes, domains) {
			if p.columns[c].optimalOnly && d != domains[c] && domains[c].low <= domains[c].high {
				domains[c], changed = d, true
			}
		}
		p.narrow(domains, math.Inf(1))
	}
}

// canList reports whether the limits allow a number for each value of each column in each of its
// terms. Stored checkpoints are tied to that form of the programs that it suits.
func (p *program) canList(domains []domain) bool {
	values, numbers := 0.0, 0.0
	for c, d := range domains {
		if values += d.size(); d.size() > float64(min(p.Limits.DomainSize, 1<<24)) || p.columns[c].step != nil {
			return false
		}
	}
	count := func(terms []monomial) {
		for _, term := range terms {
			if len(term.factors) == 1 && domains[term.factors[0].column].size() > 1 {
				numbers += domains[term.factors[0].column].size()
			}
		}
	}
	count(p.objective.terms)
	for _, r := range p.rows {
		if r.canFail(domains) {
			count(slices.DeleteFunc(slices.Clone(r.terms), func(term monomial) bool { return term.coefficient.Digits == 0 }))
		}
	}
	return p.windows == nil && max(values, numbers) <= float64(p.Limits.Values)
}

func (r row) canFail(domains []domain) bool {
	for bound, sign := range r.sides() {
		most := 0.0
		for _, term := range r.terms {
			most += term.span(sign*term.coefficient.Float(), domains).high
		}
		if most > sign*bound.Float() {
			return true
		}
	}
	return false
}

// addColumn adds a column's variable, whose values are named by their numbers. It is a range
// if it has more values than the longest list.
func (p *program) addColumn(c *column, d domain, longestList float64) {
	p.Revisit(c.line)
	empty := d.low > d.high
	if empty {
		d.high = d.low
	}
	if !(d.magnitude() <= farthest) {
		p.Failf("the values of variable %.40q pass 2^52: scale it down", c.name)
		return
	}
	c.x, c.first = p.problem.NumVariables(), int64(d.low)
	first, size, step := c.first, int64(d.size()), c.step
	labelled := step != nil && step.Cmp(unit.Rat()) != 0
	switch {
	case d.size() > longestList:
		if labelled = labelled || d.magnitude() > math.MaxInt; labelled {
			d = domain{0, d.high - d.low}
		}
		p.addRange(c.name, int(d.low), int(d.high))
	case first == 0 || labelled:
		p.addVariable(c.name, size)
	case p.admitDomain(size):
		values := make([]int64, size)
		for a := range values {
			values[a] = first + int64(a)
		}
		wcsp.NewVar(p.problem, c.name, values...)
		p.Fail(p.problem.Err())
	}
	if labelled {
		p.record.Labels[c.x] = func(a int) string { return valueText(big.NewRat(first+int64(a), 1), step) }
	}
	if empty {
		p.Warnf(c.line, "the bounds of variable %.40q leave it no value", c.name)
		p.addClause("bounds of "+c.name, wcsp.Forbidden)
	}
}

// addSemis forbids the values between 0 and the bounds of each column that may be either.
func (p *program) addSemis() {
	for i := 0; i < len(p.columns) && p.running(i); i++ {
		c := &p.columns[i]
		if !c.semi {
			continue
		}
		d := c.declared().meet(domain{-2 * farthest, 2 * farthest})
		for _, gap := range []constraint.Span{{Low: 1, High: int64(d.low) - 1}, {Low: int64(d.high) + 1, High: -1}} {
			if gap.Low <= gap.High {
				p.addBounded("bounds of "+c.name, wcsp.Forbidden, constraint.Index(c.x, c.first), gap, constraint.Outside)
			}
		}
	}
}

// A specialSet is a special ordered set of type 1: at most one of its columns is not 0.
type specialSet struct {
	name    string
	members []int
}

// addSet starts a special ordered set, whose type is written as S1 or S2. Its name may be empty.
func (p *program) addSet(name string, kind byte) {
	if kind != '1' {
		p.Failf("special ordered sets of type %c (SOS%[1]c) are not supported", kind)
	}
	p.sets = append(p.sets, specialSet{name: cmp.Or(name, "set "+strconv.Itoa(len(p.sets)+1))})
}

// addMember adds a column to the latest set.
func (p *program) addMember(c int) {
	if len(p.sets) == 0 {
		p.Failf("a special ordered set should start with its type, S1")
		return
	}
	set := &p.sets[len(p.sets)-1]
	set.members = append(set.members, c)
}

func (p *program) addSets() {
	for i := 0; i < len(p.sets) && p.running(i); i++ {
		members := slices.Compact(slices.Sorted(slices.Values(p.sets[i].members)))
		var zeros []constraint.Addend
		for _, member := range members {
			if c := &p.columns[member]; c.first <= 0 && -c.first < int64(p.problem.Size(c.x)) {
				zeros = append(zeros, constraint.Addend{Form: constraint.Indicator(c.x, int(-c.first)), Times: 1})
			}
		}
		p.addBounded(p.sets[i].name, wcsp.Forbidden, constraint.Combine(zeros...), constraint.Span{Low: int64(len(members) - 1), High: noUpper}, constraint.Near)
	}
}
