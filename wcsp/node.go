package wcsp

import (
	"errors"
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
)

var errNoNumbers = errors.New("a Max or a Min has no numbers")

// A node is an expression: a leaf, a sum or an operation. A condition is a node whose
// value is 0 or 1. Nodes never change, and may be shared.
type node struct {
	err error

	form  constraint.Form // of a leaf: a constant, or a form on one variable
	owner *handle         // that variable

	addends []addend // of a sum
	depth   int      // of the sums within a sum, itself included

	operation constraint.Operation
	args      []*node
	not       bool // whether a comparison is turned round
	isAny     bool // whether it says that a sum of conditions is 1 or more
	hasCount  bool // whether a sum has a comparison among its atoms
}

type addend struct {
	node  *node
	times int64
}

func (a addend) depth() int {
	if a.times == 0 {
		return 0
	}
	return a.node.depth
}

func sumOf(addends []addend) Int {
	n := &node{addends: addends, depth: 1}
	for _, a := range addends {
		n.depth, n.hasCount = max(n.depth, 1+a.depth()), n.hasCount || a.node.counts()
	}
	return Int{n}
}

// counts reports whether one of the node's atoms is a comparison.
func (n *node) counts() bool { return n.hasCount || n.operation.Op == constraint.Within }

// halfway returns the node halfway down the deepest chain of sums that leads from n to an
// atom. It follows no addend that is multiplied by 0, so its magnitude is at most n's.
func (n *node) halfway(known map[formKey]lowered) *node {
	chain := []*node{n}
	for n.depth > 1 && !n.isAtom(known) {
		n = slices.MaxFunc(n.addends, func(a, b addend) int { return a.depth() - b.depth() }).node
		chain = append(chain, n)
	}
	return chain[len(chain)/2]
}

// A formKey identifies an expression. That of a comparison is its argument's node with what
// it asks of that, since Not makes a new node at each call.
type formKey struct {
	node            *node
	bounds          constraint.Span
	comparison, not bool
}

func (n *node) key() formKey {
	if n.operation.Op == constraint.Within {
		return formKey{n.args[0], n.operation.Bounds, true, n.not}
	}
	return formKey{node: n}
}

func operate(op constraint.Op, args ...Int) Int {
	n := &node{operation: constraint.Operation{Op: op}}
	for _, arg := range args {
		n.args = append(n.args, arg.tree())
	}
	return Int{n}
}

// value evaluates the node. It notes what it finds for the nodes that are shared.
func (n *node) value(assignment []int, known map[*node]int64) int64 {
	v, seen := known[n]
	if seen || n.args == nil && n.addends == nil {
		return v + n.form.At(assignment)
	}
	for _, a := range n.addends {
		v += a.times * a.node.value(assignment, known)
	}
	if n.args != nil && (n.operation.Op != constraint.Element || len(n.args) > 1) {
		args := make([]int64, len(n.args))
		for i, arg := range n.args {
			args[i] = arg.value(assignment, known)
		}
		v = n.apply(args)
	}
	known[n] = v
	return v
}

func (n *node) apply(args []int64) int64 {
	result, _ := n.operation.Apply(args)
	if n.not {
		return 1 - result
	}
	return result
}

// An atom is a node that is not a sum, or whose form is known, with its coefficient in a sum
// that has been multiplied out.
type atom struct {
	addend
	rough float64 // bounds the magnitude of times, which may have overflowed
}

func (n *node) isAtom(known map[formKey]lowered) bool {
	if n.addends == nil {
		return true
	}
	_, isKnown := known[n.key()]
	return isKnown
}

// atoms multiplies the sums of a node out, except those that are known. It takes time linear
// in the number of steps that it returns.
func (n *node) atoms(known map[formKey]lowered) (atoms []atom, steps int) {
	if n.isAtom(known) {
		return []atom{{addend{n, 1}, 1}}, 1
	}
	var order []atom // each after all that it holds
	var sums []int   // their places in order
	places := map[*node]int{}
	var visit func(n *node)
	visit = func(n *node) {
		steps++
		if _, seen := places[n]; seen {
			return
		}
		if !n.isAtom(known) {
			for _, a := range n.addends {
				visit(a.node)
			}
			sums = append(sums, len(order))
		}
		places[n], order = len(order), append(order, atom{addend: addend{node: n}})
	}
	visit(n)
	order[len(order)-1] = atom{addend{n, 1}, 1}
	for _, i := range slices.Backward(sums) {
		for _, a := range order[i].node.addends {
			inner := &order[places[a.node]]
			inner.times += order[i].times * a.times
			inner.rough = min(inner.rough+order[i].rough*math.Abs(float64(a.times)), math.MaxInt64)
		}
		order[i].node = nil
	}
	return slices.DeleteFunc(order, func(a atom) bool { return a.node == nil }), steps
}
