package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/softac-go/softac/wcsp"
)

const (
	nobody = "nobody"
	night  = 22 // the hour at which a night shift starts
)

// A shift needs one nurse.
type shift struct {
	day, hour int
	senior    bool // whether it needs that skill
	who       wcsp.Var[string]
}

func (s shift) start() int { return 24*s.day + s.hour }

// A nurse has days that they are away, days that they wish to be off, and an hour at which they dislike to start.
type nurse struct {
	name         string
	senior       bool
	away, wishes []int
	dislikes     int
}

// A ward is the data, and the problem that is stated from them.
type ward struct {
	days    int
	shifts  []shift
	nurses  map[string]nurse
	names   []string
	problem *wcsp.Problem
}

// newWard makes up one with 60 nurses, and 500 shifts in each 28 days.
func newWard(days int) *ward {
	w := &ward{days: days, nurses: map[string]nurse{}}
	hours := []int{6, 14, night}
	for i := range 60 {
		random := rand.New(rand.NewPCG(1, uint64(i)))
		n := nurse{name: fmt.Sprintf("n%02d", i), senior: i%3 == 0, dislikes: hours[random.IntN(3)]}
		for week := 0; week < days; week += 7 {
			n.away, n.wishes = append(n.away, week+random.IntN(7)), append(n.wishes, week+random.IntN(7))
		}
		w.nurses[n.name], w.names = n, append(w.names, n.name)
	}
	for i := range 500 * days / 28 {
		w.shifts = append(w.shifts, shift{day: i * 28 / 500, hour: hours[i%3], senior: i%5 == 0})
	}
	w.state()
	return w
}

func aboutDay(d int) wcsp.Subject         { return wcsp.Subject{Kind: "day", Name: strconv.Itoa(d)} }
func aboutNurse(name string) wcsp.Subject { return wcsp.Subject{Kind: "nurse", Name: name} }

func (w *ward) state() {
	p := wcsp.New()
	w.problem = p
	p.Declare(3, "unfilled")
	p.Declare(2, "changes") // which has no instances until a plan is repaired
	p.Declare(1, "dislikes")
	for i, s := range w.shifts {
		w.shifts[i].who = wcsp.NewVar(p, fmt.Sprintf("shift %d (day %d at %d)", i, s.day, s.hour), append(slices.Clip(w.names), nobody)...)
	}
	for i, s := range w.shifts {
		wcsp.About(p, aboutDay(s.day), func() {
			wcsp.Unary(p, "unfilled", s.who, func(name string) wcsp.Cost { return wcsp.If(name == nobody, 1) })
			wcsp.About(p, s.who.Subject("nurse"), func() { w.stateShift(s, w.shifts[i+1:]) })
		})
	}
	for _, name := range w.names {
		wcsp.About(p, aboutNurse(name), func() { w.stateNurse(name) })
	}
}

// stateShift adds the rules on whoever works a shift.
func (w *ward) stateShift(s shift, later []shift) {
	const length, rest = 8, 10
	rule := func(rule string, weight wcsp.Cost, broken func(n nurse) bool) {
		wcsp.Unary(w.problem, rule, s.who, func(name string) wcsp.Cost { return wcsp.If(name != nobody && broken(w.nurses[name]), weight) })
	}
	rule("skills", wcsp.Forbidden, func(n nurse) bool { return s.senior && !n.senior })
	rule("away", wcsp.Forbidden, func(n nurse) bool { return slices.Contains(n.away, s.day) })
	rule("dislikes", 1, func(n nurse) bool { return n.dislikes == s.hour })
	rule("wishes", 10, func(n nurse) bool { return slices.Contains(n.wishes, s.day) })
	for _, t := range later {
		if max(s.start()-t.start(), t.start()-s.start()) < length+rest {
			wcsp.Binary(w.problem, "rest", s.who, t.who, func(a, b string) wcsp.Cost { return wcsp.If(a == b && a != nobody, wcsp.Forbidden) })
		}
	}
}

// stateNurse adds the rules on all that one nurse works.
func (w *ward) stateNurse(name string) {
	p := w.problem
	var all, nights []wcsp.Condition
	onDay := make([][]wcsp.Condition, w.days)
	for _, s := range w.shifts {
		works := s.who.OneOf(name)
		all, onDay[s.day] = append(all, works), append(onDay[s.day], works)
		if s.hour == night {
			nights = append(nights, works)
		}
	}
	var off []wcsp.Condition
	for d, works := range onDay {
		if off = append(off, wcsp.Any(works...).Not()); d >= 4 {
			wcsp.About(p, aboutDay(d), func() { wcsp.Require(p, "four in a row", wcsp.Forbidden, wcsp.Any(off[d-4:]...)) })
		}
	}
	shifts, nightShifts := wcsp.HowMany(all...), wcsp.HowMany(nights...)
	wcsp.Within(p, "most shifts", shifts, 0, 12*w.days/28, 0, wcsp.Forbidden)
	wcsp.Pay(p, "fair shifts", 1, wcsp.Product(shifts, shifts))
	wcsp.Pay(p, "fair nights", 1, wcsp.Product(nightShifts, nightShifts))
}

// sick adds to a clone of the problem that a nurse works no shift in some days.
func (w *ward) sick(p *wcsp.Problem, name string, first, last int) {
	wcsp.About(p, aboutNurse(name), func() {
		for _, s := range w.shifts {
			if first <= s.day && s.day <= last {
				wcsp.Require(p, "sick", wcsp.Forbidden, s.who.OneOf(name).Not())
			}
		}
	})
}

// before returns the variables of the shifts before a day.
func (w *ward) before(day int) (vars []int) {
	for _, s := range w.shifts {
		if s.day < day {
			vars = append(vars, s.who.Index())
		}
	}
	return vars
}
