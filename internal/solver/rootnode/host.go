package rootnode

import (
	"sync/atomic"

	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/rootnode/reduce"
	"github.com/softac-go/softac/wcsp"
)

// Reduced returns the host of a solver that works on the reduction's present
// network, given its host on the problem itself.
func Reduced(host solver.Host, r *reduce.Reduction) solver.Host {
	return &reducedHost{Host: host, reduction: r}
}

type reducedHost struct {
	solver.Host
	reduction *reduce.Reduction
	best      atomic.Pointer[lowered]
}

// lowered is an assignment of the problem, and what is left of it in a network.
type lowered struct {
	whole, left []int
	network     *network.Network
}

// Cutoff is always finite.
func (h *reducedHost) Cutoff() wcsp.Cost { return min(h.Host.Cutoff(), h.reduction.Network.Top) }

func (h *reducedHost) Prove(bound wcsp.Cost) {
	if bound >= h.Cutoff() { // the network's own top may be what it reaches
		bound = wcsp.Forbidden
	}
	h.Host.Prove(bound)
}

func (h *reducedHost) Offer(assignment []int) bool { return h.Host.Offer(h.reduction.Lift(assignment)) }

func (h *reducedHost) Best() []int {
	whole, known := h.Host.Best(), h.best.Load()
	if whole == nil {
		return nil
	}
	if known == nil || !solver.Same(known.whole, whole) || known.network != h.reduction.Network {
		known = &lowered{whole, h.reduction.Lower(whole), h.reduction.Network}
		h.best.Store(known)
	}
	return known.left
}

func (h *reducedHost) Pool() (pool [][]int) {
	for _, solution := range h.Host.Pool() {
		pool = append(pool, h.reduction.Lower(solution))
	}
	return pool
}
