package rootnode

import (
	"github.com/softac-go/softac/internal/base/pack"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/passing"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/propagate"
	"github.com/softac-go/softac/wcsp"
)

const (
	// Messages are passed again if EDAC falls short of the earlier root by this part of the gap.
	lostGapDivisor = 8
	// A round of bounding is not saved. After so many searches that were too short for
	// one, presolve goes without, so that the solvers get their turns.
	mostStalls = 2
)

// Resume is Run after a presolve that was cut short.
func (p *Maker) Resume() (*space.Root, error) {
	p.Try = func(*network.Network) {} // the solvers will save what they do, and their quick goes would not
	if p.stalls() >= mostStalls {
		if p.rewrite(1); p.ended() {
			return nil, p.Reduction.Err()
		}
		return p.Restore(-wcsp.MaxTotal)
	}
	return p.Run()
}

// stalls returns how many resumed searches in a row have ended where this one starts.
func (p *Maker) stalls() (count int) {
	basis := func(w *pack.Writer) { w.Blob(p.Reduction.Recipe()) }
	if r := p.Memos.Keep("presolve", basis, func(w *pack.Writer) { w.Int(min(count+1, mostStalls)) }); r != nil {
		count = r.Int(0, mostStalls)
	}
	return count
}

// Restore is Run after a presolve that finished, with a root of the given bound.
func (p *Maker) Restore(bound wcsp.Cost) (*space.Root, error) {
	p.Reduction.Tighten(p.Host.Cutoff())
	root, err := p.newRoot()
	if err != nil || !p.Uses(bounding) {
		return root, err
	}
	tactics := p.Tactics
	tactics.Plugin = propagate.EDAC
	sp := space.New(p.Host, root.State(), root.Units, tactics)
	if sp.Settle() && p.Uses(solver.MessagePassing) && bound-sp.Bound() > (p.Host.Cutoff()-sp.Bound())/lostGapDivisor {
		sp, _ = passing.Tighten(p.Host, root, sp, func(state *propagate.State) bool { return root.Units.Bound(state) >= bound })
		root.SetState(sp.State())
	}
	if p.ended() {
		return nil, nil
	}
	return root, nil
}
