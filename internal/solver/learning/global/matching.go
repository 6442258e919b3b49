package global

import (
	"slices"

	"github.com/softac-go/softac/internal/solver/learning/cdcl"
)

// An Option is a symbol that a variable may stand for, and the literal that it does.
type Option struct {
	Symbol int
	Lit    cdcl.Lit
}

// A matching gives each variable a symbol of its own. Some variables that have only as many
// symbols between them keep those from the rest.
type matching struct {
	s       *cdcl.Solver
	options [][]Option // by variable
	holders [][]Option // by symbol, with the variable in place of the symbol
	guard   cdcl.Lit
	throttle

	chosen []int // by variable: its option, or none
	owner  []int // by symbol: its variable, or none

	// For the search under way, by variable.
	visit, low []int // the first is 0 until it is reached
	part       []int // its strongly connected component, or 0
	loose      []bool
	stack      []int
	visits     int
	reason     []cdcl.Lit
}

// Matching adds Hall's rule, under a guard, to variables that something else keeps different.
// Symbols are below a count, and one option of each variable holds.
func Matching(s *cdcl.Solver, options [][]Option, symbols int, guard cdcl.Lit) {
	n := len(options)
	p := &matching{
		s: s, options: options, holders: make([][]Option, symbols), guard: guard,
		chosen: slices.Repeat([]int{none}, n), owner: slices.Repeat([]int{none}, symbols),
		visit: make([]int, n), low: make([]int, n), part: make([]int, n), loose: make([]bool, n),
	}
	watched := []cdcl.Var{guard.Var}
	for x, row := range options {
		if !s.Spend(20 * len(row)) {
			return
		}
		for _, o := range row {
			p.holders[o.Symbol], watched = append(p.holders[o.Symbol], Option{x, o.Lit}), append(watched, o.Lit.Var.Neg())
		}
	}
	s.Add(p, cdcl.Slow, watched)
}

func (p *matching) Propagate() bool {
	if !p.s.IsTrue(p.guard) || p.resting(p.s) {
		return true
	}
	before := p.s.Now()
	alive := p.repair()
	p.restart()
	for x := 0; x < len(p.options) && alive; x++ {
		alive = p.visit[x] != 0 || p.connect(x)
	}
	p.record(!alive || p.s.Now() > before)
	return alive || p.s.Stopped() // a stop unwinds the searches as a conflict does
}

func (p *matching) restart() {
	clear(p.visit)
	clear(p.part)
	p.stack, p.visits = p.stack[:0], 0
}

// repair finds a symbol for each variable that has lost its own.
func (p *matching) repair() bool {
	for x, k := range p.chosen {
		if k != none && p.s.IsFalse(p.options[x][k].Lit) {
			p.chosen[x], p.owner[p.options[x][k].Symbol] = none, none
		}
	}
	for x := range p.chosen {
		if p.chosen[x] != none {
			continue
		}
		p.restart()
		p.s.Effort += int64(len(p.chosen))
		if !p.augment(x) {
			return !p.s.Stopped() && p.s.Fail(p.confined(p.stack, 1)...)
		}
	}
	return true
}

// augment finds x a symbol, and moves others aside for it. The variables that it tries
// are put on the stack, and in part 1.
func (p *matching) augment(x int) bool {
	p.part[x], p.stack = 1, append(p.stack, x)
	if !p.s.Spend(6 * len(p.options[x])) {
		return false
	}
	for _, displace := range [2]bool{false, true} {
		for k, o := range p.options[x] {
			if y := p.owner[o.Symbol]; !p.s.IsFalse(o.Lit) && (y == none || displace && p.part[y] == 0 && p.augment(y)) {
				p.chosen[x], p.owner[o.Symbol] = k, x
				return true
			}
		}
	}
	return false
}

// confined returns why the members of a part have only the symbols that its members own.
func (p *matching) confined(members []int, part int) []cdcl.Lit {
	p.reason = append(p.reason[:0], p.guard)
	for _, x := range members {
		for _, o := range p.options[x] {
			if y := p.owner[o.Symbol]; y == none || p.part[y] != part {
				p.reason = append(p.reason, o.Lit.Not())
			}
		}
		p.s.Spend(4 * len(p.options[x]))
	}
	return p.reason
}

// connect is Tarjan's search, in which a variable leads to the owners of its symbols. A variable
// is loose if it leads to a symbol with no owner.
func (p *matching) connect(x int) bool {
	p.visits++
	first := len(p.stack)
	p.visit[x], p.low[x], p.loose[x], p.stack = p.visits, p.visits, p.chosen[x] == none, append(p.stack, x)
	if !p.s.Spend(20 + 4*len(p.options[x])) {
		return false
	}
	for _, o := range p.options[x] {
		y := p.owner[o.Symbol]
		switch {
		case p.s.IsFalse(o.Lit):
			continue
		case y == none:
			p.loose[x] = true
			continue
		case p.visit[y] == 0 && !p.connect(y):
			return false
		}
		if p.loose[x] = p.loose[x] || p.loose[y]; p.part[y] == 0 {
			p.low[x] = min(p.low[x], p.low[y])
		}
	}
	if p.low[x] < p.visit[x] {
		return true
	}
	members := p.stack[first:]
	p.stack = p.stack[:first]
	for _, y := range members {
		p.part[y], p.loose[y] = p.visit[x], p.loose[x]
	}
	return p.loose[x] || p.reserve(members, p.visit[x])
}

// reserve keeps the symbols of a part from the variables outside it.
func (p *matching) reserve(members []int, part int) bool {
	var reason []cdcl.Lit
	for _, x := range members {
		holders := p.holders[p.options[x][p.chosen[x]].Symbol]
		if !p.s.Spend(3 * len(holders)) {
			return false
		}
		for _, h := range holders {
			if p.part[h.Symbol] == part || p.s.IsFalse(h.Lit) {
				continue
			}
			if reason == nil {
				reason = p.confined(members, part)
			}
			if p.s.Crowded() {
				return true
			}
			if !p.s.Imply(h.Lit.Not(), reason...) || !p.s.Spend(0) {
				return false
			}
		}
	}
	return true
}
