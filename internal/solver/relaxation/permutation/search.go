package permutation

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/solver"
)

const (
	// A node's bound is raised again while a round closes one part in so many of the gap.
	rootDivisor, nodeDivisor = 400, 5
	// mostShift is the most bits of a cost that are a fraction.
	mostShift = 12
)

// A search assigns variables, depth first. Where there are more symbols than variables,
// stand-ins with no costs take the rest.
type search struct {
	assigner
	host       solver.Host
	stopped    bool
	memory     int64 // what is left
	nodes      int
	valueOf    [][]int // by variable and symbol; -1 if it has none
	assignment []int
	levels     []*level
	matrix     []int64
	tried      [][]placement // by depth; the last of each is being searched

	// A level has a cost as its excess over the floor, times 2^shift, rounded down.
	floor, span int64
	shift       int
}

// A placement is a variable of the problem with a symbol.
type placement struct{ x, symbol int }

// solve searches a problem whose variables take distinct symbols, and reports whether it
// came to the end, in so many nodes.
func solve(task solver.Task, symbols constraint.Symbols, host solver.Host) (finished bool, nodes int) {
	size := max(symbolCount(symbols), len(symbols))
	s := &search{
		assigner: newAssigner(size), host: host, memory: task.Memory - levelBytes(size),
		assignment: make([]int, len(symbols)), matrix: make([]int64, size*size), floor: task.Model.Floor(),
	}
	if r := task.Memos.Keep("permutation", func(w *pack.Writer) { describe(w, symbols) }, s.save); r != nil {
		s.restore(r, size)
	}
	if s.read(task.Model, symbols, size); !s.stopped {
		s.visit(0)
	}
	return !s.stopped, s.nodes
}

// read makes the first level. Terms of three or more positions count as their floors.
func (s *search) read(m *model.Model, symbols constraint.Symbols, size int) {
	for i := range m.Constraints {
		c := &m.Constraints[i]
		least, most := c.Function.Range()
		s.span += most - least
	}
	s.shift = min(mostShift, bits.Len64(top)-2-bits.Len64(uint64(s.span)))
	l := newLevel(size)
	s.levels = append(s.levels, l)
	for k := range size {
		l.variables[k], l.symbols[k] = k, k
	}
	for x, own := range symbols {
		s.valueOf = append(s.valueOf, make([]int, size))
		for symbol := range size {
			if s.valueOf[x][symbol] = slices.Index(own, symbol); s.valueOf[x][symbol] < 0 {
				l.unary[x*size+symbol] = top
			}
		}
	}
	add := func(to *int64, c *model.Constraint, tuple []int) {
		*to = min(top, *to+s.scaled(excess(c, tuple)))
		s.work += 20
	}
	tuple := make([]int, 2)
	for i := range m.Constraints {
		c := &m.Constraints[i]
		switch {
		case c.IsPair():
			x, y := c.Scope[0], c.Scope[1]
			for a, own := range symbols[x] {
				costs, stride := l.line(x, own, y)
				for b, other := range symbols[y] {
					tuple[0], tuple[1] = a, b
					add(&costs[other*stride], c, tuple)
				}
			}
		case len(c.Scope) == 0:
			add(&l.bound, c, nil)
		case len(c.Scope) <= 2:
			for a, own := range symbols[c.Scope[0]] {
				tuple[0], tuple[1] = a, a
				add(&l.unary[c.Scope[0]*size+own], c, tuple[:len(c.Scope)])
			}
		}
		if !s.spend() {
			return
		}
	}
}

// scaled returns an excess as a level has it.
func (s *search) scaled(excess int64) int64 {
	switch {
	case excess > s.span:
		return top
	case s.shift < 0:
		return excess >> -s.shift
	}
	return excess << s.shift
}

// unscaled returns the least cost that a bound allows.
func (s *search) unscaled(bound int64) int64 {
	if s.shift < 0 {
		return s.floor + bound<<-s.shift
	}
	return s.floor + (bound+1<<s.shift-1)>>s.shift
}

// limit returns the greatest bound under which a wanted solution can lie.
func (s *search) limit() int64 {
	return s.scaled(max(-1, min(s.host.Cutoff()-1, s.floor+s.span)-s.floor))
}

func (s *search) spend() bool {
	s.stopped, s.work = s.stopped || !s.host.Spend(s.work), 0
	return !s.stopped
}

// A choice is a variable of a level with a symbol.
type choice struct{ i, a int }

// find returns a placement as a choice, which is negative where the level lacks a part.
func (l *level) find(p placement) choice {
	return choice{slices.Index(l.variables, p.x), slices.Index(l.symbols, p.symbol)}
}

// forbid rules out a choice that the level has.
func (l *level) forbid(c choice) {
	if c.i >= 0 && c.a >= 0 {
		l.unary[c.i*l.size+c.a] = top
	}
}

// visit searches a level. It goes on from what was tried, if that reaches this depth.
func (s *search) visit(depth int) {
	l, resumed := s.levels[depth], choice{-1, -1}
	if depth < len(s.tried) {
		for _, p := range s.tried[depth] {
			l.forbid(resumed)
			resumed = l.find(p)
		}
	}
	s.nodes++
	if s.host.Count(1, 0, 0); !s.raise(l, depth == 0) {
		s.host.Count(0, 1, 0)
		return
	}
	if resumed.i >= 0 && resumed.a >= 0 {
		s.descend(depth, resumed)
		l.forbid(resumed)
	}
	for _, c := range s.choices(l) {
		bound := l.bound + l.unary[c.i*l.size+c.a]
		if s.stopped || bound > s.limit() {
			return
		}
		if depth == 0 {
			s.host.Prove(s.unscaled(bound))
		}
		if depth == len(s.tried) {
			s.tried = append(s.tried, nil)
		}
		s.tried = append(s.tried[:depth], append(s.tried[depth], placement{l.variables[c.i], l.symbols[c.a]}))
		s.descend(depth, c)
	}
}

// descend searches below a choice of the level at a depth.
func (s *search) descend(depth int, c choice) {
	l := s.levels[depth]
	if depth+1 == len(s.levels) {
		if s.memory -= levelBytes(l.size - 1); s.memory < 0 {
			s.stopped = true
			return
		}
		s.levels = append(s.levels, newLevel(l.size-1))
	}
	x := l.variables[c.i]
	s.assignment[x] = max(0, s.valueOf[x][l.symbols[c.a]])
	l.assign(c.i, c.a, s.levels[depth+1])
	s.work += 2 * len(l.binary)
	s.visit(depth + 1)
}

// raise bounds a level, and offers its best assignment. It reports whether the level is
// still to be searched.
func (s *search) raise(l *level, root bool) bool {
	divisor := int64(nodeDivisor)
	if root {
		divisor = rootDivisor
	}
	l.project(&s.assigner)
	if s.genuine(l) == 0 {
		s.offer(l)
		return false
	}
	for l.size > 1 {
		before, limit := l.bound, s.limit()
		if before > limit {
			return false
		}
		l.spread(limit, s.matrix)
		s.work += len(l.binary)
		for at := range l.unary {
			if l.unary[at] < top {
				l.collect(at/l.size, at%l.size, &s.assigner, s.matrix)
			}
			if at%l.size == 0 && !s.spend() {
				return false
			}
		}
		if l.project(&s.assigner); root && l.bound <= limit {
			s.offer(l)
			s.host.Prove(min(s.unscaled(l.bound), s.host.Cutoff()))
		}
		if l.bound-before <= (s.limit()-l.bound)/divisor {
			break
		}
	}
	if l.bound <= s.limit() {
		s.offer(l)
	}
	return l.bound <= s.limit()
}

// genuine returns how many of a level's variables are the problem's. They come first.
func (s *search) genuine(l *level) int {
	count, _ := slices.BinarySearch(l.variables, len(s.assignment))
	return count
}

// offer finishes the assignment as the last projection of a level did.
func (s *search) offer(l *level) {
	for i, x := range l.variables[:s.genuine(l)] {
		s.assignment[x] = max(0, s.valueOf[x][l.symbols[s.columnOf[i]]])
	}
	s.host.Offer(s.assignment)
	s.work += 10 * len(s.assignment) * len(s.assignment)
}

// choices returns the symbols of a variable or, if all symbols must be taken, the variables
// of a symbol: whichever leave the least to search. The cheapest come first.
func (s *search) choices(l *level) []choice {
	m, gap := l.size, float64(s.limit()-l.bound+1)
	lines := make([]float64, 2*m)
	for at, cost := range l.unary {
		left := max(0, 1-float64(cost)/gap)
		lines[at/m] += left * left
		lines[m+at%m] += left * left
	}
	if count := s.genuine(l); count < m {
		lines = lines[:count]
	}
	line, choices := slices.Index(lines, slices.Min(lines)), make([]choice, m)
	for k := range choices {
		if choices[k] = (choice{line, k}); line >= m {
			choices[k] = choice{k, line - m}
		}
	}
	slices.SortStableFunc(choices, func(c, d choice) int { return cmp.Compare(l.unary[c.i*m+c.a], l.unary[d.i*m+d.a]) })
	return choices
}
