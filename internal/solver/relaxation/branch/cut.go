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
	// A round stalls if it gains less than these parts of what all have, and of the gap. So
	// many stalls in a row end them.
	leastCutGain, leastGapGain = 0.01, 0.002
	mostStalls                 = 3
	cutsPerRound               = 200
	cutsPerNode                = 10
	// tableauRows is the most of them that are rounded in each round.
	tableauRows = 60
)

// cut adds rounds of cuts while they gain. It reports false as boundRoot does.
func (s *search) cut(root *node) bool {
	first, rounds := s.value, mostCutRounds
	if s.depth > 0 {
		rounds = 3
	}
	for stalls := 0; rounds > 0 && stalls < mostStalls && s.solved && s.going() && s.fixedShare() < 0.5; rounds-- {
		rows, before := s.separate(), s.value
		if len(rows) == 0 {
			break
		}
		s.dropLooseCuts()
		if s.addCuts(rows); !s.boundRoot(root) {
			return false
		}
		least := max(leastCutGain*(s.value-first), 1e-3)
		if s.host.Solved() {
			least = max(least, leastGapGain*(s.units(s.limit())-s.value))
		}
		if stalls++; s.value-before > least {
			stalls = 0
		}
	}
	s.dropLooseCuts()
	return s.boundRoot(root)
}

// separate returns a round of cuts. The dearer kinds get effort in proportion to the program.
func (s *search) separate() []program.Row {
	if s.findCandidates(0, len(s.x)); len(s.candidates) == 0 {
		return nil
	}
	deadline, allowance := int64(math.MaxInt64), 1<<19+100*int64(s.entries)
	separator := cuts.New(s.program, s.box, s.x, func(effort int) bool { return s.spend(effort) && s.effort < deadline })
	separator.FromRows()
	deadline = s.effort + allowance
	separator.Cliques(s.domain)
	slices.SortStableFunc(s.candidates, func(a, b candidate) int {
		return cmp.Compare(math.Abs(a.fraction-0.5), math.Abs(b.fraction-0.5))
	})
	deadline = s.effort + allowance
	for _, c := range s.candidates[:min(len(s.candidates), tableauRows)] {
		if j := int(c.column); s.lp.Basic(j) && !s.stopped && s.effort < deadline {
			separator.Gomory(s.byRow(s.lp.TableauRow(j), 1))
		}
	}
	deadline = math.MaxInt64
	// Dense cuts slow every pivot, so all of them together stay within a part of the rest.
	room := 500 + s.entries/3
	for k, h := range s.held {
		if row := s.program.Rows[h.row]; row.Cut && !s.lp.Loose(k) {
			room -= cuts.DenseEntries(row)
		}
	}
	return separator.Best(cutsPerRound, room)
}

// cutNode gives the simplex the earlier cuts that a node's solution breaks, or else new ones
// from single rows, if it is time to. They hold in the whole tree. It reports whether there were any.
func (s *search) cutNode() bool {
	if s.master != nil || s.depth > 0 || !s.within(&s.cutting, 0.1) {
		return false
	}
	defer s.charge(&s.cutting)()
	if s.holdBroken(true) {
		return true
	}
	if s.cutEntries > s.CutEntries {
		return false
	}
	separator := cuts.New(s.program, s.box, s.x, s.spend)
	separator.FromRows()
	rows := separator.Best(cutsPerNode, s.entries/3)
	s.addCuts(rows)
	return len(rows) > 0
}
