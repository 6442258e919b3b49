package main

import (
	"fmt"
	"strings"

	"github.com/softac-go/softac/wcsp"
)

type shift string

const (
	off   shift = "off"
	early shift = "early"
	late  shift = "late"
	night shift = "night"
)

const (
	monday = iota
	tuesday
	wednesday
	thursday
	friday
	saturday
	sunday
)

var (
	days  = []string{"Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}
	staff = []string{"Ana", "Ben", "Chloe", "Dev", "Emma"}
)

// A roster has a variable for each person on each day.
type roster struct {
	problem *wcsp.Problem
	shifts  map[string][]wcsp.Var[shift]
}

func newRoster() *roster {
	r := &roster{wcsp.New(), map[string][]wcsp.Var[shift]{}}
	for _, person := range staff {
		for _, day := range days {
			r.shifts[person] = append(r.shifts[person], wcsp.NewVar(r.problem, person+" on "+day, off, early, late, night))
		}
	}
	r.addRules()
	r.addWishes()
	return r
}

// addRules adds the hard constraints. Their names are what a conflict lists.
func (r *roster) addRules() {
	p := r.problem
	for d, day := range days {
		var team []wcsp.Var[shift]
		for _, person := range staff {
			team = append(team, r.shifts[person][d])
		}
		wcsp.Cardinality(p, "one person on each shift on "+day, wcsp.Forbidden, team,
			exactlyOne(early), exactlyOne(late), exactlyOne(night))
	}
	for _, person := range staff {
		wcsp.Among(p, person+" works four or five days", wcsp.Forbidden, r.shifts[person], 4, 5, early, late, night)
		wcsp.Sequence(p, person+" rests between shifts", r.shifts[person], off, rested, nil)
	}
}

func exactlyOne(s shift) wcsp.Count[shift] { return wcsp.Count[shift]{Value: s, Lower: 1, Upper: 1} }

// rested is an automaton whose state is yesterday's shift. No shift may start
// earlier in the day than yesterday's did.
func rested(yesterday, today shift) (shift, wcsp.Cost) {
	tooSoon := yesterday == late && today == early || yesterday == night && (today == early || today == late)
	return today, wcsp.If(tooSoon, wcsp.Forbidden)
}

// addWishes adds the soft constraints. Each costs its weight for each day on
// which it is not granted.
func (r *roster) addWishes() {
	avoid := func(person, wish string, weight wcsp.Cost, from, to int, unwanted ...shift) {
		wcsp.Among(r.problem, person+" "+wish, weight, r.shifts[person][from:to+1], 0, 0, unwanted...)
	}
	avoid("Ana", "wants no nights", 4, monday, sunday, night)
	avoid("Ana", "wants the weekend off", 3, saturday, sunday, early, late, night)
	avoid("Ben", "wants the weekend off", 2, saturday, sunday, early, late, night)
	avoid("Ben", "wants no early shifts", 1, monday, sunday, early)
	avoid("Chloe", "wants only early shifts", 2, monday, sunday, late, night)
	avoid("Chloe", "wants Wednesday off", 5, wednesday, wednesday, early, late, night)
	avoid("Dev", "wants Sunday off", 4, sunday, sunday, early, late, night)
	avoid("Dev", "wants no nights before Friday", 2, monday, thursday, night)
	avoid("Emma", "wants no nights", 3, monday, sunday, night)
	avoid("Emma", "wants Tuesday off", 1, tuesday, tuesday, early, late, night)
}

// print shows a roster, and the wishes that it does not grant.
func (r *roster) print(cost wcsp.Cost, assignment []int) error {
	lost, err := r.problem.Breakdown(assignment)
	if err != nil {
		return err
	}
	letters := map[shift]string{off: ".", early: "E", late: "L", night: "N"}
	fmt.Printf("\n  %-8s%s\n", fmt.Sprint("cost ", cost), strings.Join(days, " "))
	for _, person := range staff {
		var week []string
		for _, slot := range r.shifts[person] {
			week = append(week, letters[slot.In(assignment)])
		}
		fmt.Printf("  %-9s%s\n", person, strings.Join(week, "   "))
	}
	for _, wish := range lost {
		fmt.Printf("  lost: %s (%d)\n", wish.Name, wish.Cost)
	}
	return nil
}
