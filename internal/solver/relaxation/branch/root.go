package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/solver/relaxation/cuts"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
)

const (
	mostCutRounds = 40
	// A round stalls if it gains less than this part of what all have, and so many in a row end them.
	leastCutGain = 0.01
	mostStalls   = 3
	cutsPerRound = 200
	// tableauRows is how many of them are rounded in each round.
	tableauRows = 60
)

// solveRoot bounds the root, cuts and looks for solutions. It reports false if that
// closes it, or the search is stopped.
func (s *search) solveRoot(root *node, restarts int) bool {
	if !s.domain.Propagate() || !s.boundRoot(root) {
		return false
	}
	if restarts == 0 && s.depth == 0 {
		if s.dive(); !s.boundRoot(root) {
			return false
		}
	}
	if s.master == nil && !s.cut(root) {
		return false
	}
	for range diveRules {
		if s.going() {
			if s.dive(); !s.boundRoot(root) {
				return false
			}
		}
		if s.depth > 0 || s.master != nil {
			break
		}
	}
	if s.depth == 0 && !s.hasShrunk() {
		s.searchNeighbourhood()
	}
	if !s.boundRoot(root) {
		return false
	}
	s.rootLimit = math.MaxInt64
	return true
}

// boundRoot is tighten for the root, whose penalties are kept.
func (s *search) boundRoot(root *node) bool {
	limit := s.limit()
	if root.bound = max(root.bound, s.relax(limit)); root.bound > limit || s.stopped {
		return false
	}
	s.prove(root.bound)
	s.root = s.certificate.Penalties(s.domain).Clone()
	if !s.domain.Apply(s.root.Fixings(nil, limit)...) {
		return false
	}
	s.clamp()
	return true
}

// cut adds rounds of cuts while they gain. It reports false as boundRoot does.
func (s *search) cut(root *node) bool {
	first, rounds := s.value, mostCutRounds
	if s.depth > 0 {
		rounds = 3
	}
	for stalls := 0; rounds > 0 && stalls < mostStalls && s.solved && s.going(); rounds-- {
		rows, before := s.separate(), s.value
		if len(rows) == 0 {
			break
		}
		s.dropLooseCuts()
		s.program.Rows = append(s.program.Rows, rows...)
		s.addRows(rows, nil)
		if s.Cuts += len(rows); !s.boundRoot(root) {
			return false
		}
		if stalls++; s.value-before > max(leastCutGain*(s.value-first), 1e-3) {
			stalls = 0
		}
	}
	s.dropLooseCuts()
	s.addRows(nil, nil)
	return s.boundRoot(root)
}

func (s *search) separate() []program.Row {
	if s.findCandidates(0, len(s.x)); len(s.candidates) == 0 {
		return nil
	}
	separator := cuts.New(s.program, s.domain, s.x, s.spend)
	separator.FromRows()
	separator.Cliques()
	slices.SortStableFunc(s.candidates, func(a, b candidate) int {
		return cmp.Compare(math.Abs(a.fraction-0.5), math.Abs(b.fraction-0.5))
	})
	for _, c := range s.candidates[:min(len(s.candidates), tableauRows)] {
		if j := int(c.column); s.lp.Basic(j) && !s.stopped {
			separator.Gomory(s.lp.TableauRow(j))
		}
	}
	// Dense cuts slow every pivot, so all of them together stay within the size of the rest.
	room := 500 + s.entries
	for i, row := range s.program.Rows {
		if row.Cut && !s.lp.Loose(i) {
			room -= len(row.Terms)
		}
	}
	return separator.Best(cutsPerRound, room)
}

// dropLooseCuts removes the cuts that do not bind. The certificate is then out of date.
func (s *search) dropLooseCuts() {
	loose, kept := make([]bool, len(s.program.Rows)), s.program.Rows[:0]
	for i, row := range s.program.Rows {
		if loose[i] = row.Cut && s.lp.Loose(i); !loose[i] {
			kept = append(kept, row)
		}
	}
	s.program.Rows = kept
	s.lp.Remove(func(i int) bool { return loose[i] }, func(int) bool { return false })
}
