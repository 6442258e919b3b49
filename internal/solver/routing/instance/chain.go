package instance

import (
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
)

// A chain is a quantity that is written by hand. It has an array with a total for each position of
// a circuit, and for most positions k a rule such as
//
//	Element(next[k], array...) >= array[k] + distance[k][next[k]]
type chain struct {
	slots []term  // the array
	known []bool  // by position: whether some Element has shown its slot
	links []*link // by position
}

// A link ties the total at a position to that at its successor.
type link struct {
	successor term // the result of the Element
	own       term // the position's slot, or a constant if the total starts afresh there
	// difference bounds the successor's total less the position's own.
	difference
	element, rule int32 // the constraints that say so, or None
}

// findChains returns the arrays that the successors of a circuit index, if most positions have a link.
func (r *reader) findChains(trip *circuit) (chains []*chain) {
	n := len(trip.next)
	slots := make([]term, n)
	for k, x := range trip.next {
		for i, c := range r.on(x) {
			if !r.readElement(c, trip, k, slots) {
				continue
			}
			at := slices.IndexFunc(chains, func(ch *chain) bool { return ch.matches(slots, trip.values[k], r) })
			if at < 0 {
				at, chains = len(chains), append(chains, &chain{make([]term, n), make([]bool, n), make([]*link, n)})
			}
			ch := chains[at]
			for j, a := range trip.values[k] {
				if a != None {
					ch.slots[j], ch.known[j] = slots[j], true
				}
			}
			if ch.links[k] == nil {
				ch.links[k] = &link{successor: term{c.Scope[0], c.Definition().Offset}, element: i}
			}
		}
	}
	return slices.DeleteFunc(chains, func(ch *chain) bool { return slices.Contains(ch.known, false) || 4*r.findRules(trip, ch) < n })
}

// readElement reports whether a constraint is an Element whose index follows from the successor of
// position k. It then sets the slot that each successor picks.
func (r *reader) readElement(c *model.Constraint, trip *circuit, k int, slots []term) bool {
	f := c.Definition()
	if f == nil || f.Operation.Op != constraint.Element {
		return false
	}
	r.watch.Count(4 * (len(slots) + len(f.Args)))
	index := f.Args[0]
	if len(index.Parts) != 1 || c.Scope[index.Parts[0].Var] != trip.next[k] {
		return false
	}
	for j, a := range trip.values[k] {
		if a == None {
			continue
		}
		i := 1 + index.Constant + index.Parts[0].At(int(a))
		if i < 1 || i >= int64(len(f.Args)) || len(f.Args[i].Parts) > 1 || max(f.Args[i].Constant, -f.Args[i].Constant) > unlimited>>8 {
			return false
		}
		slots[j] = term{None, f.Args[i].Constant}
		for _, p := range f.Args[i].Parts {
			p.Var = c.Scope[p.Var]
			if slope, ok := r.slope(&p); !ok || slope != 1 || p.At(0) != 0 {
				return false
			}
			slots[j].x = p.Var
		}
	}
	return true
}

// matches reports whether the slots that some values pick are the chain's, as far as those are known.
func (ch *chain) matches(slots []term, values []int32, r *reader) (shares bool) {
	for j, a := range values {
		r.watch.Count(1)
		if a != None && ch.known[j] {
			if slots[j] != ch.slots[j] {
				return false
			}
			shares = shares || slots[j].x != None
		}
	}
	return shares
}

// findRules completes the links, drops those that have no rule, and returns how many are left.
func (r *reader) findRules(trip *circuit, ch *chain) (count int) {
	for k, l := range ch.links {
		if l == nil { // presolve leaves no Element where the successor is fixed
			if j := r.onlySuccessor(trip, k); j != None && ch.slots[j].x != None {
				l = &link{successor: ch.slots[j], element: None}
			}
		}
		ch.links[k] = nil
		if l != nil && (r.findRule(l, ch.slots[k], trip.next[k]) || r.findRule(l, term{x: None}, trip.next[k])) {
			ch.links[k], count = l, count+1
		}
	}
	return count
}

// onlySuccessor returns the one position that may follow k, or else None.
func (r *reader) onlySuccessor(trip *circuit, k int) int {
	var own costs
	for _, c := range r.unary(trip.next[k]) {
		own.functions = append(own.functions, c.Function)
	}
	only := None
	for j, a := range trip.values[k] {
		r.watch.Count(8)
		if a != None && own.at(int(a)) != model.Forbidden {
			if only != None {
				return None
			}
			only = j
		}
	}
	return only
}

// findRule gives a link its difference, and reports whether it has an equation or a bound on one side.
func (r *reader) findRule(l *link, own term, next int) bool {
	l.own, l.rule = own, None
	if l.successor.x == own.x { // presolve has merged the two
		gap := l.successor.offset - own.offset
		l.span = constraint.Span{Low: gap, High: gap}
		return true
	}
	for i, c := range r.on(l.successor.x) {
		if d, ok := r.difference(c, l.successor, own, next); ok && (d.span.Low == d.span.High || (d.span.Low == -unlimited) != (d.span.High == unlimited)) {
			l.difference, l.rule = d, i
			return true
		}
	}
	return false
}

func (l *link) isEquation() bool { return l.span.Low == l.span.High }

// gap returns what the successor's total is above the position's own, where the rule is tight.
func (l *link) gap(value int32) int64 {
	if l.span.Low == -unlimited {
		return l.span.High - l.extra.At(int(value))
	}
	return l.span.Low - l.extra.At(int(value))
}

// orient returns the way in which a chain's totals follow from each other, and whether they may wait.
// It reports false if they follow in neither.
func (ch *chain) orient(trip *circuit, stops int) (backward, waits, ok bool) {
	has := func(positions []int, test func(l *link, slot term) bool) bool {
		return slices.ContainsFunc(positions, func(k int) bool { return test(ch.links[k], ch.slots[k]) })
	}
	rises := has(trip.tails, func(l *link, _ term) bool { return l != nil && l.span.High == unlimited })
	falls := has(trip.tails, func(l *link, _ term) bool { return l != nil && l.span.Low == -unlimited })
	depots, isCut := trip.tails[stops:], func(l *link, _ term) bool { return l == nil }
	switch {
	case has(depots, func(l *link, _ term) bool { return l != nil && l.own.x != None }),
		has(trip.tails[:stops], func(l *link, slot term) bool { return l != nil && l.own != slot }):
		return false, false, false
	case rises || falls:
		return falls, true, rises != falls
	case has(trip.tails[:stops], isCut):
		return false, false, false
	case !has(depots, isCut):
		return false, false, true
	}
	return true, false, !has(depots, func(_ *link, slot term) bool { return slot.x != None })
}

// readChain adds a chain as a tally, if it is one.
func (r *reader) readChain(trip *circuit, ch *chain) {
	backward, waits, ok := ch.orient(trip, r.Stops)
	if !ok {
		return
	}
	t := &tally{backward: backward}
	for _, k := range trip.heads {
		t.totals = append(t.totals, term{r.claim(ch.slots[k].x), ch.slots[k].offset})
	}
	for node, k := range trip.tails {
		t.copies = append(t.copies, r.takeLink(ch.links[k], waits))
		l := r.limit(t.totals[node])
		if node >= r.Stops {
			l = r.addVehicle(t, ch.links[k], l)
		}
		t.Limits, t.Floors = append(t.Limits, l), append(t.Floors, -unlimited)
		if waits {
			t.Floors[node] = l.Low
		}
	}
	unlinked := int64(0) // what an arc with no link adds
	if waits {
		unlinked = -unlimited
	}
	t.Transit.at = func(from, to int32) int64 {
		sign := int64(1)
		if backward {
			from, to, sign = to, from, -1
		}
		k := trip.tails[from]
		if l := ch.links[k]; l != nil {
			return sign * l.gap(max(0, trip.values[k][trip.heads[to]]))
		}
		return unlinked
	}
	r.findAmounts(t)
	r.tallies = append(r.tallies, t)
}

// addVehicle is given the link that leaves a vehicle's first depot, and the limit on the slot of its
// second. It records what the vehicle starts with, and returns the limit on what it ends with.
func (r *reader) addVehicle(t *tally, first *link, second Limit) Limit {
	own := Limit{Low: -unlimited, High: unlimited}
	if first != nil {
		own = r.limit(first.own)
	}
	if !t.backward {
		t.Initial = append(t.Initial, own.Low)
		return second
	}
	t.Initial, r.Constant = append(t.Initial, second.Low), r.Constant+second.Cost(second.Low)
	return own
}

// takeLink covers a link, and returns the variable that is to hold the successor's total, if it has one of its own.
func (r *reader) takeLink(l *link, waits bool) term {
	if l == nil {
		return term{x: None}
	}
	isExact := !waits || !l.isEquation()
	if l.rule != None && isExact {
		r.covered[l.rule] = true
	}
	if l.element == None {
		return term{x: None}
	}
	if l.successor.x == l.own.x {
		r.covered[l.element] = isExact
		return term{x: None}
	}
	r.covered[l.element] = r.constraints[l.element].Definition().Total()
	return term{r.claim(l.successor.x), l.successor.offset}
}

// findAmounts looks whether each arc adds an amount for the stop that it leaves, or for the one that it enters.
func (r *reader) findAmounts(t *tally) {
	for _, onArrival := range []bool{true, false} {
		if amounts := r.amounts(t, onArrival); amounts != nil {
			t.amounts, t.onArrival = amounts, onArrival
			return
		}
	}
}

// amounts returns those of the stops, or nil. Each vehicle must also start all routes with the same total.
func (r *reader) amounts(t *tally, onArrival bool) []int64 {
	const unknown = 4 * unlimited
	stops, nodes := int32(r.Stops), int32(r.Nodes())
	amounts := slices.Repeat([]int64{unknown}, r.Nodes()) // with what each vehicle starts with
	agrees := func(node int32, amount int64) bool {
		if amounts[node] == unknown {
			amounts[node] = amount
		}
		return amounts[node] == amount
	}
	for from := range nodes {
		r.watch.Count(8 * int(nodes))
		for to := range nodes {
			transit, ok := t.Transit.At(from, to), true
			switch {
			case from == to || min(from, to) >= stops:
			case from >= stops && onArrival:
				ok = agrees(from, t.After(from, to, t.Initial[from-stops])-amounts[to])
			case from >= stops:
				ok = agrees(from, t.After(from, to, t.Initial[from-stops]))
			case !onArrival:
				ok = agrees(from, transit)
			case to < stops:
				ok = agrees(to, transit)
			default:
				ok = transit == 0 || t.Limits[to].High == unlimited
			}
			if !ok {
				return nil
			}
		}
	}
	if slices.Contains(amounts, unknown) {
		return nil
	}
	return amounts[:stops]
}
