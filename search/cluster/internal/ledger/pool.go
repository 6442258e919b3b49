package ledger

import (
	"container/heap"
	"slices"
	"unsafe"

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

func (p *pool) Len() int      { return len(p.heap) }
func (p *pool) Swap(i, j int) { p.heap[i], p.heap[j] = p.heap[j], p.heap[i] }

func (p *pool) Less(i, j int) bool {
	a, b := &p.heap[i], &p.heap[j]
	return a.Bound < b.Bound || a.Bound == b.Bound && len(a.Decisions) > len(b.Decisions)
}

// Push and Pop complete heap.Interface; add and take do their work unboxed.
func (*pool) Push(any) {}
func (*pool) Pop() any { return nil }

func (p *pool) add(node checkpoint.Node) {
	p.heap, p.weight = append(p.heap, node), p.weight+weight(node)
	heap.Fix(p, len(p.heap)-1)
}

func (p *pool) take() checkpoint.Node {
	heap.Pop(p) // moves the first node to the end
	last := len(p.heap) - 1
	node := p.heap[last]
	p.heap, p.weight = slices.Delete(p.heap, last, last+1), p.weight-weight(node)
	return node
}

func (p *pool) keepBelow(cutoff wcsp.Cost) {
	p.heap = slices.DeleteFunc(p.heap, func(node checkpoint.Node) bool { return node.Bound >= cutoff })
	p.weight = 0
	for _, node := range p.heap {
		p.weight += weight(node)
	}
	heap.Init(p)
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
