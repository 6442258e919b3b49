package propagate

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

const (
	// Message passing stops when a window of rounds has raised the bound by less
	// than 1/passingStall of the gap that is left.
	// Search closes a gap less readily in a large problem, so that divisor grows
	// by one for every passingScale variables.
	passingScale  = 200
	passingWindow = 8
	passingStall  = 25
	passingRounds = 4000
	// passingArity is the widest function that takes part: each of its
	// variables costs a sweep of the whole.
	passingArity = 8
	// passingSweeps is about the most sweeps of one call: some tenths of a second.
	passingSweeps = 1 << 20
)

// MessagePassing raises the bound at the root by sequential reweighted message
// passing (Kolmogorov 2015), applied as cost moves. Each variable in turn
// gathers cost from the functions behind it, pays the least into the bound, and
// shares the rest among the functions ahead; then the direction changes. The
// bound never falls, and tends to one about as strong as virtual arc
// consistency's. It works on its first call only, so chain it with [EDAC].
// It goes on for as long as it closes the gap to the top at a fair rate, within a
// limit on its work, and so does best once a good solution is known.
func MessagePassing(s *State) Propagator {
	done := s.NewCells(1)
	return Func(func() bool {
		if done.Get(0) != 0 {
			return true
		}
		done.Set(0, 1)
		return newPassing(s).run()
	})
}

type passing struct {
	s       *State
	sides   [2][][]Arc // by variable: its functions with an earlier variable, and with a later one
	out     [][]wcsp.Cost
	least   []wcsp.Cost
	sweeps  int
	drifted bool
}

func newPassing(s *State) *passing {
	n := len(s.variables)
	p := &passing{s: s, sides: [2][][]Arc{make([][]Arc, n), make([][]Arc, n)}, least: make([]wcsp.Cost, len(s.zeros))}
	for f := range s.functions {
		scope := s.Scope(f)
		if len(scope) > passingArity || s.outlines[f] != nil {
			continue
		}
		first, last := slices.Min(scope), slices.Max(scope)
		for k, x := range scope {
			if x != first {
				p.sides[0][x] = append(p.sides[0][x], Arc{f, k})
			}
			if x != last {
				p.sides[1][x] = append(p.sides[1][x], Arc{f, k})
			}
		}
	}
	return p
}

// run writes costs directly, having saved them all once if there is a mark to
// go back to, and puts the State's other records right at the end.
func (p *passing) run() bool {
	s := p.s
	if len(s.marks) > 0 {
		for i := range s.costs {
			s.trail.Set(&s.costs[i], s.costs[i])
		}
	}
	s.trail.Set(&s.bound, s.bound)
	s.trail.Set(&s.extended, 1)
	if !p.iterate() {
		return false
	}
	for x := range s.variables {
		v := &s.variables[x]
		for w := range v.zero {
			s.trail.SetBits(&v.zero[w], 0)
		}
		for a := range v.live.All {
			if s.liftCeiling(x, v.unary[a]); v.unary[a] == 0 {
				v.zero.Add(a)
			}
		}
		s.touch(x)
	}
	return true
}

func (p *passing) iterate() bool {
	s := p.s
	before, stall := s.bound, wcsp.Cost(passingStall+len(s.variables)/passingScale)
	for round := 1; round <= passingRounds && p.sweeps < passingSweeps; round++ {
		for side := range 2 {
			for i := range s.variables {
				if p.drifted || s.interrupted() {
					return true
				}
				if x := i + side*(len(s.variables)-1-2*i); !p.visit(x, p.sides[side][x], p.sides[1-side][x]) {
					return false
				}
			}
		}
		if round%passingWindow == 0 {
			if s.bound-before <= (s.top-s.bound)/stall {
				break
			}
			before = s.bound
		}
	}
	return true
}

func (p *passing) visit(x int, behind, ahead []Arc) bool {
	s := p.s
	v := &s.variables[x]
	for _, arc := range behind {
		p.gather(v, arc)
	}
	gap, least := s.top-s.bound, wcsp.Forbidden
	for a := range v.live.All {
		if least = min(least, v.unary[a]); v.unary[a] >= gap {
			s.drop(v, a>>6, 1<<(a&63))
		}
	}
	if v.size == 0 {
		return false
	}
	s.bound += least
	shares, parts := p.least[:len(v.unary)], wcsp.Cost(max(len(behind), len(ahead), 1))
	clear(shares)
	for a := range v.live.All {
		shares[a] = (v.unary[a] - least) / parts
		v.unary[a] -= least + shares[a]*wcsp.Cost(len(ahead))
	}
	var lowest wcsp.Cost
	for _, arc := range ahead {
		delta := s.functions[arc.Function].delta[arc.Position][:len(shares)]
		for a, share := range shares {
			delta[a] -= share
			lowest = min(lowest, delta[a])
		}
	}
	p.drifted = p.drifted || lowest < -maxDelta/4
	s.checks += v.size * int64(len(behind)+len(ahead)+1)
	return true
}

// gather projects all that it can from a function onto v. A value that reaches
// the top stays there, for visit to remove.
func (p *passing) gather(v *variable, arc Arc) {
	s := p.s
	fn, gap := &s.functions[arc.Function], s.top-s.bound
	values, amounts := v.live, s.scratch.amounts
	if fn.arc >= 0 {
		values, _ = s.shortfall(&s.arcs[fn.arc+arc.Position], s.zeros)
	} else {
		p.out = append(p.out[:0], make([][]wcsp.Cost, len(fn.delta))...)
		amounts = p.least[:len(v.unary)]
		p.out[arc.Position], p.sweeps = amounts, p.sweeps+1
		s.MinMarginals(arc.Function, nil, p.out)
	}
	delta := fn.delta[arc.Position]
	var highest wcsp.Cost
	for w, word := range values {
		for ; word != 0; word &= word - 1 {
			a := w<<6 + bits.TrailingZeros64(word)
			amount := max(0, min(amounts[a], gap-v.unary[a]))
			delta[a] += amount
			v.unary[a] += amount
			highest = max(highest, delta[a])
		}
	}
	p.drifted = p.drifted || highest > maxDelta/4
}
