package cdcl

import (
	"cmp"
	"slices"
)

// A Style says how the search decides a variable.
type Style uint8

const (
	// Active variables are decided in the order of their part in recent conflicts.
	Active Style = iota
	// Early ones are split like those, at the bounds that conflicts had. Then they are Last.
	Early
	// Last ones get their least value, once all others are decided.
	Last
	// Derived ones are like Early ones, but come after the Last. They are for what follows from others.
	Derived
	// Final ones are like Last ones, but come after all others. They are for what measures a cost.
	Final
)

// splits reports whether conflicts choose the decisions on a variable.
func (s Style) splits() bool { return s != Last && s != Final }

// Activities fade by this factor with each conflict.
const fading = 0.95

// A Brancher makes decisions before the solver makes its own.
type Brancher interface {
	// Next returns a literal that is neither true nor false, if it has one.
	Next() (Lit, bool)
	// Reset says that the solver has backtracked.
	Reset()
}

// A brancher chooses decisions.
type brancher struct {
	// Brancher may be nil.
	Brancher Brancher
	// Guided makes decisions follow the targets, and not the values that variables last had.
	Guided bool

	probing   bool     // whether the present values say nothing of where solutions are
	choices   []choice // by index
	heap      []ranked // of the variables that may be open, most active first
	increment float64
	last      []Var // those that are not Active
	nextLast  int   // the ones before it are fixed
}

type choice struct {
	activity      float64
	place         int32 // in the heap, or none
	saved, target int32
	pivot         int32    // the variable was below this, or not, in its latest conflict
	latest        [2]int32 // scratch space for shortening clauses
	style         Style
	falling       bool // whether it gets its greatest value in place of its least
}

type ranked struct {
	activity float64
	index    int32
}

func (s *Solver) addChoice(v Var, style Style) {
	s.choices = append(s.choices, choice{place: none})
	s.Restyle(v, style)
}

// Restyle changes the style of a variable. Its least value is then that of v.
func (s *Solver) Restyle(v Var, style Style) {
	c := &s.choices[v.Index()]
	if c.style == Active && style != Active {
		s.last = append(s.last, v&^1)
	}
	c.style, c.falling = style, v.Negative()
	s.enter(v.Index())
}

// StyleOf returns the style of a variable.
func (s *Solver) StyleOf(v Var) Style { return s.choices[v.Index()].style }

// Prefer makes a value of v its target, and the next that an unguided search tries.
func (s *Solver) Prefer(v Var, value int64) {
	if v.Negative() {
		value = -value
	}
	c := &s.choices[v.Index()]
	c.saved, c.target = int32(value), int32(value)
}

// Target returns the value that a guided search tries for v.
func (s *Solver) Target(v Var) int64 {
	if v.Negative() {
		return -s.Target(v.Neg())
	}
	return int64(s.choices[v.Index()].target)
}

// Remember makes the values of the fixed variables their targets.
func (s *Solver) Remember() {
	for i := range s.choices {
		if v := Var(2 * i); s.Fixed(v) {
			s.choices[i].target = s.lower[v]
		}
	}
	s.Effort += 4 * int64(len(s.choices))
}

// OrderLast has the variables that are not Active fixed in the order of their targets.
func (s *Solver) OrderLast() {
	slices.SortStableFunc(s.last, func(v, w Var) int {
		return cmp.Or(cmp.Compare(max(s.StyleOf(v), Last), max(s.StyleOf(w), Last)), cmp.Compare(s.Target(v), s.Target(w)))
	})
	s.nextLast = 0
	s.Effort += 100 * int64(len(s.last))
}

// Promote adds to the activity of v what so many conflicts would.
func (s *Solver) Promote(v Var, conflicts float64) {
	c := &s.choices[v.Index()]
	if c.activity += conflicts * s.increment; c.place != none {
		s.rise(c.place, ranked{c.activity, int32(v.Index())})
	}
}

// bump records that a literal took part in a conflict.
func (s *Solver) bump(l Lit) {
	if l.Var.Negative() {
		l = l.Not()
	}
	s.choices[l.Var.Index()].pivot = l.Bound
	s.Promote(l.Var, 1)
}

func (s *Solver) decay() {
	if s.increment /= fading; s.increment > 1e100 {
		s.increment *= 1e-100
		for i := range s.choices {
			s.choices[i].activity *= 1e-100
		}
		for i := range s.heap {
			s.heap[i].activity *= 1e-100
		}
	}
}

// release saves the value of a variable that is about to lose a bound, and makes it a candidate again.
func (s *Solver) release(v Var) {
	c := &s.choices[v.Index()]
	if !s.probing {
		c.saved = min(max(c.saved, s.lower[v&^1]), -s.lower[v|1])
	}
	if c.place == none {
		s.enter(v.Index())
	}
}

func (s *Solver) enter(index int) {
	if c := &s.choices[index]; c.place == none && c.style.splits() {
		s.heap = append(s.heap, ranked{})
		s.rise(int32(len(s.heap)-1), ranked{c.activity, int32(index)})
	}
}

// choose returns the next decision, or false if all variables are fixed.
func (s *Solver) choose() (Lit, bool) {
	if s.Brancher != nil {
		if decision, open := s.Brancher.Next(); open {
			return decision, true
		}
	}
	for ; len(s.heap) > 0; s.removeTop() {
		v := Var(2 * s.heap[0].index)
		c, lower, upper := &s.choices[v.Index()], s.lower[v], -s.lower[v.Neg()]
		value := c.saved
		if s.Guided {
			value = c.target
		}
		switch {
		case lower == upper || !c.style.splits():
		case lower < c.pivot && c.pivot <= upper && value >= c.pivot:
			return Lit{v, c.pivot}, true
		case lower < c.pivot && c.pivot <= upper:
			return Lit{v, c.pivot}.Not(), true
		case c.style != Active:
		case value > lower:
			return Lit{v, min(value, upper)}, true
		default:
			return Lit{v, lower + 1}.Not(), true
		}
	}
	for ; s.nextLast < len(s.last); s.nextLast++ {
		if v := s.last[s.nextLast]; !s.Fixed(v) {
			if s.choices[v.Index()].falling {
				v = v.Neg()
			}
			return Lit{v, s.lower[v] + 1}.Not(), true
		}
		s.Effort += 2
	}
	return Lit{}, false
}

// before orders the heap. Ties go to the variable that was made first.
func (r ranked) before(other ranked) bool {
	return r.activity > other.activity || r.activity == other.activity && r.index < other.index
}

// rise puts an entry at a place in the heap, or as far above it as it belongs. Package heap does
// not serve here: a variable rises when a conflict bumps it, so each move must record its place.
func (b *brancher) rise(place int32, r ranked) {
	for place > 0 && r.before(b.heap[(place-1)/2]) {
		b.put(place, b.heap[(place-1)/2])
		place = (place - 1) / 2
	}
	b.put(place, r)
}

func (b *brancher) put(place int32, r ranked) { b.heap[place], b.choices[r.index].place = r, place }

func (s *Solver) removeTop() {
	size := int32(len(s.heap) - 1)
	s.choices[s.heap[0].index].place = none
	moved, place := s.heap[size], int32(0)
	if s.heap = s.heap[:size]; size == 0 {
		return
	}
	for child := int32(1); child < size; child = 2*place + 1 {
		if child+1 < size && s.heap[child+1].before(s.heap[child]) {
			child++
		}
		if s.Effort += 8; !s.heap[child].before(moved) {
			break
		}
		s.put(place, s.heap[child])
		place = child
	}
	s.put(place, moved)
}
