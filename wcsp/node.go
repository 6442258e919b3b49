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
//
// Most conditions of a large model only say that a variable has a value. Such an indicator
// has no body of its own, and so takes three words.
type node struct {
	*body
	owner *handle // the variable of a leaf or an indicator
	index int32   // of an indicator's value
	not   bool    // whether a comparison is turned round
}

type body struct {
	err error

	form constraint.Form // of a leaf

	addends []addend // of a sum
	depth   int32    // of the sums within a sum, itself included

	isAny     bool // whether it says that a sum of conditions is 1 or more
	hasCount  bool // whether a sum has a comparison among its atoms
	operation constraint.Operation
	args      []*node
}

// What all expressions share. Nothing changes them.
var (
	indicatorBody = &body{operation: constraint.Operation{Op: constraint.Within, Bounds: constraint.Span{Low: 1, High: math.MaxInt64}}}
	zero, one     = newNode(body{}), newNode(body{form: constraint.Form{Constant: 1}})
)

// newNode allocates a node and its body together.
func newNode(b body) *node {
	both := &struct {
		head node
		rest body
	}{rest: b}
	both.head.body = &both.rest
	return &both.head
}

// leaf returns the Int that is a form. The owner is its last variable.
func leaf(owner *handle, form constraint.Form) Int {
	n := newNode(body{form: form})
	n.owner = owner
	return Int{node: n}
}

// mistake returns an Int that reports an error where it is used.
func mistake(err error) Int { return Int{node: newNode(body{err: err})} }

// indicator returns the condition that a variable's value has the index a.
func indicator(owner *handle, a int) Condition {
	return Condition{&node{body: indicatorBody, owner: owner, index: int32(a)}}
}

func (n *node) isIndicator() bool { return n.body == indicatorBody }

// inFull returns an indicator as the comparison that it stands for, and any other node as it is.
func (n *node) inFull() *node {
	if !n.isIndicator() {
		return n
	}
	full := leaf(n.owner, constraint.Indicator(n.owner.index, int(n.index))).AtLeast(1).node
	full.not = n.not
	return full
}

type addend struct {
	node  *node
	times int64
}

func (a addend) depth() int32 {
	if a.times == 0 {
		return 0
	}
	return a.node.depth
}

func sumOf(addends []addend) Int {
	b := body{addends: addends, depth: 1}
	for _, a := range addends {
		b.depth, b.hasCount = max(b.depth, 1+a.depth()), b.hasCount || a.node.counts()
	}
	return Int{node: newNode(b)}
}

// counts reports whether one of the node's atoms is a comparison.
func (n *node) counts() bool { return n.hasCount || n.operation.Op == constraint.Within }

// halfway returns the node halfway down the deepest chain of sums that leads from n to an
// atom. It follows no addend that is multiplied by 0, so its magnitude is at most n's.
func (n *node) halfway(known map[formKey]lowered) *node {
	chain := []*node{n}
	for n.depth > 1 && !n.isAtom(known) {
		n = slices.MaxFunc(n.addends, func(a, b addend) int { return int(a.depth() - b.depth()) }).node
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
	trees := make([]*node, len(args))
	for i, arg := range args {
		trees[i] = arg.tree()
	}
	return Int{node: newNode(body{operation: constraint.Operation{Op: op}, args: trees})}
}

// value evaluates the node. It notes what it finds for the nodes that are shared.
func (n *node) value(assignment []int, known map[*node]int64) int64 {
	if n.isIndicator() {
		return If((assignment[n.owner.index] == int(n.index)) != n.not, 1)
	}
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

// include adds the coefficient of an addend of a sum.
func (a *atom) include(times int64, sum atom) {
	a.times += sum.times * times
	a.rough = min(a.rough+sum.rough*math.Abs(float64(times)), math.MaxInt64)
}

func (n *node) isAtom(known map[formKey]lowered) bool {
	if n.addends == nil {
		return true
	}
	_, isKnown := known[n.key()]
	return isKnown
}

// isSlight reports whether a node takes less time to lower again than to recognise.
func (n *node) isSlight() bool {
	return n.isIndicator() || n.args == nil && n.addends == nil && len(n.form.Parts) <= 1 && entriesOf(n.form) <= 2
}

// An expansion multiplies sums out, in time linear in its steps.
type expansion struct {
	known map[formKey]lowered // the sums that stay whole
	// mayRepeat picks the atoms that are listed wherever they occur. All others are listed once.
	mayRepeat func(*node) bool

	order  []atom        // the atoms and sums, as they are first met
	places map[*node]int // in order, of those that are listed once
	sums   []int         // likewise, each after all that it holds
	ends   map[int]int   // by the place of a sum: the place after all that it brought in
	steps  int
}

// atoms returns those of a node in the order in which they first occur.
func (e *expansion) atoms(n *node) []atom {
	root := atom{addend{n, 1}, 1}
	if n.isAtom(e.known) {
		e.steps++
		return []atom{root}
	}
	e.order = append(make([]atom, 0, 1+len(n.addends)), root)
	e.visit(0)
	for _, i := range slices.Backward(e.sums) {
		e.distribute(i)
	}
	return slices.DeleteFunc(e.order, func(a atom) bool { return a.node == nil })
}

// visit lists what the sum at a place holds.
func (e *expansion) visit(place int) {
	addends := e.order[place].node.addends
	e.steps += len(addends)
	e.order = slices.Grow(e.order, len(addends))
	for _, a := range addends {
		if e.mayRepeat(a.node) {
			e.order = append(e.order, atom{addend: addend{node: a.node}})
			continue
		}
		if _, seen := e.places[a.node]; seen {
			continue
		}
		if e.places == nil {
			e.places, e.ends = map[*node]int{}, map[int]int{}
		}
		inner := len(e.order)
		e.places[a.node], e.order = inner, append(e.order, atom{addend: addend{node: a.node}})
		if !a.node.isAtom(e.known) {
			e.visit(inner)
			e.ends[inner] = len(e.order)
		}
	}
	e.sums = append(e.sums, place)
}

// distribute hands the coefficient of the sum at a place on to its addends, and clears it.
func (e *expansion) distribute(place int) {
	sum, next := e.order[place], place+1 // next is the place of the next addend that it brought in
	for _, a := range sum.node.addends {
		inner := next
		if !e.mayRepeat(a.node) {
			inner = e.places[a.node]
		}
		e.order[inner].include(a.times, sum)
		if inner == next {
			next = max(next+1, e.ends[inner])
		}
	}
	e.order[place].node = nil
}
