package ledger

import (
	"slices"
	"unsafe"

	"github.com/softac-go/softac/internal/base/heap"
	"github.com/softac-go/softac/internal/checkpoint"
	"github.com/softac-go/softac/internal/run"
	"github.com/softac-go/softac/wcsp"
)

// weight is the size of a node, in decisions.
func weight(node checkpoint.Node) int64 { return int64(len(node.Decisions)) + 2 }

const bytesPerWeight = int64(unsafe.Sizeof(run.Decision{}))

// A pool is a heap of nodes. The least bound comes first and then the deepest,
// so that the pool stays small when all bounds are equal.
type pool struct {
	heap   []checkpoint.Node
	weight int64
}

func before(a, b checkpoint.Node) bool {
	return a.Bound < b.Bound || a.Bound == b.Bound && len(a.Decisions) > len(b.Decisions)
}

func (p *pool) Len() int { return len(p.heap) }

func (p *pool) add(node checkpoint.Node) {
	heap.Push(&p.heap, node, before)
	p.weight += weight(node)
}

func (p *pool) take() checkpoint.Node {
	node := heap.Pop(&p.heap, before)
	p.weight -= weight(node)
	return node
}

func (p *pool) keepBelow(cutoff wcsp.Cost) {
	p.heap = slices.DeleteFunc(p.heap, func(node checkpoint.Node) bool { return node.Bound >= cutoff })
	p.weight = 0
	for _, node := range p.heap {
		p.weight += weight(node)
	}
	heap.Init(p.heap, before)
}

// floor returns the least bound, or Forbidden if the pool is empty.
func (p *pool) floor() wcsp.Cost {
	if len(p.heap) == 0 {
		return wcsp.Forbidden
	}
	return p.heap[0].Bound
}

// nodes returns a copy of the nodes, with the most promising last.
func (p *pool) nodes() []checkpoint.Node {
	nodes := slices.Clone(p.heap)
	slices.Reverse(nodes)
	return nodes
}
