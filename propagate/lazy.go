package propagate

import (
	"math"

	"github.com/softac-go/softac/internal/network"
)

// longestRest is the most changes that a large all-different may wait through before it
// is swept again.
const longestRest = 256

// A sentry watches a large function cheaply, and asks for a full sweep of it only when
// that may pay. No cost is ever extended into such a function, so a skipped sweep
// strands none there.
//
// For a sum or a clause, it keeps the least and the greatest possible sum, and asks for
// a sweep when one variable could take the sum past a bound. For an all-different, it
// removes the symbol of each assigned variable from the others, and waits twice as long
// after each sweep that finds nothing.
type sentry struct {
	*network.Outline
	function int

	extremes [2][]extreme // by position: its least number, and minus its greatest
	sums     [2]int64     // of the extremes, over all positions
	reach    int64        // no less than the widest range of one position's numbers

	takers     [][]taker // by symbol
	rest, left int
}

type extreme struct {
	number int64
	value  int // a value that had this number, and may since have been removed
}

type taker struct{ x, a int32 }

// A post is where a sentry watches a variable.
type post struct {
	sentry   *sentry
	position int
}

// postSentries moves the functions that have an outline from the lists of links to sentries.
func (l *local) postSentries() {
	s := l.s
	for f, outline := range s.outlines {
		if outline == nil {
			continue
		}
		if l.posts == nil {
			l.posts, l.sentries = make([][]post, len(s.variables)), make([]*sentry, len(s.functions))
		}
		t := &sentry{Outline: outline, function: f}
		if l.sentries[f] = t; t.Different {
			t.listTakers(s)
		} else {
			t.measure(s)
		}
		for k, x := range s.Scope(f) {
			l.posts[x] = append(l.posts[x], post{t, k})
		}
	}
}

func (t *sentry) listTakers(s *State) {
	for k, x := range s.Scope(t.function) {
		for a := range s.Size(x) {
			symbol := int(t.Number(k, a))
			t.takers = append(t.takers, make([][]taker, max(0, symbol+1-len(t.takers)))...)
			t.takers[symbol] = append(t.takers[symbol], taker{int32(x), int32(a)})
		}
	}
}

// measure takes the extremes of all values, removed or not, which hold at any node.
func (t *sentry) measure(s *State) {
	scope := s.Scope(t.function)
	t.extremes = [2][]extreme{make([]extreme, len(scope)), make([]extreme, len(scope))}
	for k, x := range scope {
		least, most := extreme{number: math.MaxInt64}, extreme{number: math.MaxInt64}
		for a := range s.Size(x) {
			number := t.Number(k, a)
			if number < least.number {
				least = extreme{number, a}
			}
			if -number < most.number {
				most = extreme{-number, a}
			}
		}
		t.extremes[0][k], t.extremes[1][k] = least, most
		t.sums[0], t.sums[1], t.reach = t.sums[0]+least.number, t.sums[1]+most.number, max(t.reach, -most.number-least.number)
	}
}

// alert tells the sentries of x that it has lost values. At the root, where it is
// done once, every function is swept.
func (l *local) alert(x int) bool {
	for _, p := range l.posts[x] {
		t, wake := p.sentry, len(l.s.marks) == 0
		if l.s.checks++; !t.Different {
			wake = t.narrow(l.s, p.position, x) || wake
		} else if t.left--; !l.exclude(t, p.position, x) {
			return false
		}
		if wake || t.left < 0 {
			l.dear.Push(t.function)
		}
	}
	return true
}

// narrow brings the extremes of a position up to date, and reports whether a bound
// has come nearer, and within reach.
func (t *sentry) narrow(s *State, k, x int) (wake bool) {
	for side, bound := range [2]int64{t.Upper, -t.Lower} {
		e, sign := &t.extremes[side][k], int64(1-2*side)
		if s.Has(x, e.value) && sign*t.Number(k, e.value) == e.number {
			continue
		}
		least := int64(math.MaxInt64)
		for a := range s.Values(x) {
			if number := sign * t.Number(k, a); number < least {
				least, e.value = number, a
			}
			if s.checks++; least == e.number {
				break
			}
		}
		if least > e.number {
			s.trail.Set(&t.sums[side], t.sums[side]+least-e.number)
			s.trail.Set(&e.number, least)
			wake = wake || t.sums[side]+t.reach > bound
		}
	}
	return wake
}

// exclude removes the symbol of x, if that is assigned, from the other variables.
func (l *local) exclude(t *sentry, k, x int) bool {
	s := l.s
	if s.Remaining(x) > 1 {
		return true
	}
	takers := t.takers[t.Number(k, s.variables[x].live.First())]
	s.checks += int64(len(takers))
	for _, other := range takers {
		if y, a := int(other.x), int(other.a); y != x && s.Has(y, a) {
			s.culprit = t.function
			s.drop(&s.variables[y], a>>6, 1<<(a&63))
			if !l.restore(y, true, s.variables[y].unary[a] == 0) {
				return false
			}
		}
	}
	return true
}

// swept tells a sentry whether the sweep of its function changed anything.
func (t *sentry) swept(s *State, fruitful bool) {
	if t.Different {
		if t.rest = min(2*t.rest+1, longestRest); fruitful {
			t.rest = 0
		}
		t.left = t.rest * len(s.Scope(t.function)) / 8
		return
	}
	var reach int64
	for k, least := range t.extremes[0] {
		reach = max(reach, -t.extremes[1][k].number-least.number)
	}
	s.trail.Set(&t.reach, reach)
}
