package instance

import "slices"

// A layout says which variables hold the routes.
type layout struct {
	next    []int    // by node
	trip    *circuit // nil if each value is the next node itself
	labels  []int    // nil, or by stop: that for 1 + its vehicle
	tallies []*tally
	// reversed says that routes run against the model's successors.
	reversed bool
	turned   []int32 // scratch
}

// value returns that by which one node leads to another in the model, or None.
func (l *layout) value(from, to int32) int {
	if l.trip == nil {
		return int(to)
	}
	return int(l.trip.values[l.trip.tails[from]][l.trip.heads[to]])
}

// A Setter gives a variable of Rest a value.
type Setter func(x, a int)

// set gives a term's variable the value that is nearest to a total.
func (in *Instance) set(set Setter, t term, total int64) {
	if t.x != None {
		set(t.x, int(max(0, min(total-t.offset, int64(in.Rest.Sizes[t.x]-1)))))
	}
}

// WriteRoute sets the variables of a route's nodes.
func (in *Instance) WriteRoute(set Setter, nodes []int32) {
	in.turned = append(in.turned[:0], nodes...)
	slices.Reverse(in.turned)
	forward, backward, vehicle := nodes, in.turned, int(nodes[0])-in.Stops
	if in.reversed {
		forward, backward = backward, forward
	}
	for k, node := range forward[:len(nodes)-1] {
		set(in.next[node], max(0, in.value(node, forward[k+1])))
		if in.labels != nil && k > 0 {
			set(in.labels[node], 1+vehicle)
		}
	}
	for _, t := range in.tallies {
		if t.backward {
			in.writeTotals(set, t, backward)
		} else {
			in.writeTotals(set, t, forward)
		}
	}
}

// writeTotals is given a route in the tally's own direction.
func (in *Instance) writeTotals(set Setter, t *tally, nodes []int32) {
	total := t.Initial[int(nodes[0])-in.Stops]
	for k := 1; k < len(nodes); k++ {
		after := min(t.After(nodes[k-1], nodes[k], total), unlimited)
		tail, head, held := nodes[k-1], nodes[k], after
		if t.backward {
			tail, head, held = head, tail, total
		}
		in.set(set, t.totals[head], held)
		if t.copies != nil {
			in.set(set, t.copies[tail], held)
		}
		total = after
	}
}

// WriteIdle sets the variables of a stop that is left out. It sets none if the model cannot say that.
func (in *Instance) WriteIdle(set Setter, stop int32) {
	if in.trip != nil {
		return
	}
	set(in.next[stop], int(stop))
	set(in.labels[stop], 0)
	for _, t := range in.tallies {
		in.set(set, t.totals[stop], t.idle[stop])
	}
}

// Variables yields the variables that the routes set, each with its node.
func (in *Instance) Variables(yield func(x int, node int32) bool) {
	lists := [][]int{in.next, in.labels}
	for _, t := range in.tallies {
		for _, terms := range [][]term{t.totals, t.copies} {
			list := make([]int, len(terms))
			for node, own := range terms {
				list[node] = own.x
			}
			lists = append(lists, list)
		}
	}
	for _, list := range lists {
		for node, x := range list {
			if x != None && !yield(x, int32(node)) {
				return
			}
		}
	}
}

// Routes returns the stops of each vehicle in an assignment of the model, which may be partial or
// break any rule. No stop is there twice.
func (in *Instance) Routes(assignment []int) [][]int32 {
	nodeAt := make([]int32, in.Nodes())
	for node := range nodeAt {
		if in.trip == nil {
			nodeAt[node] = int32(node)
		} else {
			nodeAt[in.trip.heads[node]] = int32(node)
		}
	}
	successor := func(node int32) int32 {
		x := in.next[node]
		if x >= len(assignment) || assignment[x] < 0 {
			return None
		}
		at := assignment[x]
		if in.trip != nil {
			at = in.trip.symbols[in.trip.tails[node]][at]
		}
		if at >= len(nodeAt) || int(nodeAt[at]) >= in.Stops {
			return None
		}
		return nodeAt[at]
	}
	routes, seen := make([][]int32, in.Vehicles), make([]bool, in.Stops)
	for v := range routes {
		for stop := successor(int32(in.Stops + v)); stop != None && !seen[stop]; stop = successor(stop) {
			routes[v], seen[stop] = append(routes[v], stop), true
		}
		if in.reversed {
			slices.Reverse(routes[v])
		}
	}
	return routes
}
