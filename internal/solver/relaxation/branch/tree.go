package branch

import (
	"github.com/softac-go/softac/internal/base/heap"
	"github.com/softac-go/softac/internal/solver/relaxation/program"
	"github.com/softac-go/softac/internal/solver/relaxation/simplex"
)

// plunge is how much of the gap a child's bound may give away, and still be next.
const plunge = 0.4

// A node is its parent's domain, with some changes.
type node struct {
	parent  *node
	changes []program.Change // the split, and then what was concluded here
	up      bool             // whether the split raises its column
	from    float64          // that column's value in the parent
	bound   int64
	value   float64       // of its relaxation, and until then of its parent's
	basis   simplex.Basis // for its children to start from, unless it has no Rows
	depth   int
	open    int   // the number of its children that are not closed
	waiting int   // the number that have not started
	bytes   int64 // what the tree has counted for it
}

// A tree holds the open nodes, and moves a domain between them. It takes the least
// bound first, but goes depth first while it is short of memory.
type tree struct {
	domain  *program.Domain
	memory  int64   // what is left
	current *node   // the open node that is in neither of these, or nil
	queue   []*node // a heap
	stack   []*node
	path    []step // from the root to the domain's node
	way     []*node
}

type step struct {
	node *node
	mark int // the domain's, before the node's changes
}

func before(a, b *node) bool { return a.bound < b.bound || a.bound == b.bound && a.value < b.value }

// branch gives a node its children.
func (t *tree) branch(n *node, children ...*node) {
	for _, child := range children {
		child.parent, child.bound, child.value, child.depth = n, n.bound, n.value, n.depth+1
	}
	n.open, n.waiting = len(children), len(children)
	t.count(n)
}

// count takes the memory of a node with children.
func (t *tree) count(n *node) {
	const nodeBytes, changeBytes = 192, 24
	n.bytes = int64(nodeBytes*n.open+changeBytes*cap(n.changes)) + n.basisBytes()
	t.memory -= n.bytes
}

func (n *node) basisBytes() int64 { return 8 * int64(len(n.basis.Rows)) }

// start says that a node has no more use for its parent's basis.
func (t *tree) start(n *node) {
	if p := n.parent; p != nil {
		if p.waiting--; p.waiting == 0 {
			t.memory, p.bytes, p.basis = t.memory+p.basisBytes(), p.bytes-p.basisBytes(), simplex.Basis{}
		}
	}
}

// close is done with a node, and with the ancestors that have nothing else open.
func (t *tree) close(n *node) {
	for n = n.parent; n != nil; n = n.parent {
		if n.open--; n.open > 0 {
			return
		}
		t.memory += n.bytes
	}
}

func (t *tree) deep() bool { return t.memory < 0 || len(t.stack) > 0 }

// overflows reports whether even one branch is too long to keep. Splits of wide columns can creep.
func (t *tree) overflows() bool { return t.memory < -1<<23 }

func (t *tree) push(n *node) {
	if t.deep() {
		t.stack = append(t.stack, n)
	} else {
		heap.Push(&t.queue, n, before)
	}
}

// pop returns the next node whose bound is within a limit, or nil.
func (t *tree) pop(limit int64) (n *node) {
	for {
		switch last := len(t.stack) - 1; {
		case last >= 0:
			n, t.stack[last], t.stack = t.stack[last], nil, t.stack[:last]
		case len(t.queue) > 0:
			n = heap.Pop(&t.queue, before)
		default:
			return nil
		}
		if n.bound <= limit {
			return n
		}
		t.start(n)
		t.close(n)
	}
}

// floor returns the least bound of the open nodes, and about their least value.
func (t *tree) floor() (bound int64, value float64) {
	bound, value = t.current.bound, t.current.value
	for _, waiting := range [...][]*node{t.queue, t.stack} {
		if len(waiting) > 0 { // the later ones of the stack lie below the parent of its first
			bound, value = min(bound, waiting[0].bound), min(value, waiting[0].value)
		}
	}
	return bound, value
}

// plunges reports whether a child should be next, given the limit on its value.
func (t *tree) plunges(child *node, limit float64, solved bool) bool {
	return !solved || t.deep() || child.value-t.queue[0].value <= plunge*(limit-t.queue[0].value)
}

// leave takes the domain back to where it was before the root.
func (t *tree) leave() { t.climb(0) }

func (t *tree) climb(depth int) {
	if depth < len(t.path) {
		t.domain.Undo(t.path[depth].mark)
		t.path = t.path[:depth]
	}
}

// enter moves the domain to a node, and reports false if that leaves it no point.
func (t *tree) enter(n *node) bool {
	t.way = t.way[:0]
	for ; n != nil && (n.depth >= len(t.path) || t.path[n.depth].node != n); n = n.parent {
		t.way = append(t.way, n)
	}
	t.climb(t.way[len(t.way)-1].depth)
	for k := len(t.way) - 1; k >= 0; k-- {
		t.path = append(t.path, step{t.way[k], t.domain.Mark()})
		if !t.domain.Apply(t.way[k].changes...) {
			t.climb(len(t.path) - 1)
			return false
		}
	}
	return true
}
