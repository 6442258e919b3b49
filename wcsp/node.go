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

	operation constraint.Operation
	args      []*node
	not       bool // whether a comparison is turned round
	isAny     bool // whether it says that a sum of conditions is 1 or more
}

type addend struct {
	node  *node
	times int64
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

// An atom is a node that is not a sum, with its coefficient in a sum that has been
// multiplied out.
type atom struct {
	addend
	rough float64 // bounds the magnitude of times, which may have overflowed
}

// atoms multiplies the sums of a node out, in time linear in their number.
func (n *node) atoms() []atom {
	if n.addends == nil {
		return []atom{{addend{n, 1}, 1}}
	}
	var order []atom // each after all that it holds
	places := map[*node]int{}
	var visit func(n *node)
	visit = func(n *node) {
		if _, seen := places[n]; !seen {
			for _, a := range n.addends {
				visit(a.node)
			}
			places[n], order = len(order), append(order, atom{addend: addend{node: n}})
		}
	}
	visit(n)
	order[len(order)-1] = atom{addend{n, 1}, 1}
	for i := len(order) - 1; i >= 0; i-- {
		for _, a := range order[i].node.addends {
			inner := &order[places[a.node]]
			inner.times += order[i].times * a.times
			inner.rough = min(inner.rough+order[i].rough*math.Abs(float64(a.times)), math.MaxInt64)
		}
	}
	return slices.DeleteFunc(order, func(a atom) bool { return a.node.addends != nil })
}
