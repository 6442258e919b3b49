package main

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// model returns the problem, and the lectures of each course.
func (f *faculty) model() (*wcsp.Problem, [][]wcsp.Var[slot]) {
	p := wcsp.New()
	lectures := make([][]wcsp.Var[slot], len(f.courses))
	periods := make([][]wcsp.Var[int], len(f.courses))
	for c, course := range f.courses {
		var days, rooms []wcsp.Var[int]
		for range course.lectures {
			lecture := wcsp.NewVar(p, course.name, f.slots(course)...)
			wcsp.Unary(p, "seats", lecture, func(s slot) wcsp.Cost { return wcsp.Cost(max(0, course.students-f.rooms[s.room].seats)) })
			lectures[c] = append(lectures[c], lecture)
			periods[c] = append(periods[c], wcsp.Map(p, "", lecture, func(s slot) int { return s.period }))
			days = append(days, wcsp.Map(p, "", lecture, func(s slot) int { return s.period / f.perDay }))
			rooms = append(rooms, wcsp.Map(p, "", lecture, func(s slot) int { return s.room }))
		}
		wcsp.Within(p, "spread over the week", wcsp.Distinct(days...), course.minDays, course.minDays, 5, 0)
		wcsp.Within(p, "one room", wcsp.Distinct(rooms...), 1, 1, 0, 1)
	}
	wcsp.AllDifferent(p, "a room at a time", wcsp.Forbidden, slices.Concat(lectures...))
	for _, courses := range f.teachers {
		wcsp.AllDifferent(p, "a teacher at a time", wcsp.Forbidden, of(periods, courses))
	}
	for _, courses := range f.curricula {
		taken := of(periods, courses)
		wcsp.AllDifferent(p, "a curriculum at a time", wcsp.Forbidden, taken)
		busy := func(day, hour int) wcsp.Condition {
			var lectures []wcsp.Condition
			for _, period := range taken {
				lectures = append(lectures, period.Where(func(t int) bool { return t/f.perDay == day && t%f.perDay == hour }))
			}
			return wcsp.Any(lectures...)
		}
		for day := range f.days {
			for hour := range f.perDay {
				wcsp.Require(p, "no lone lecture", 2, wcsp.Any(busy(day, hour).Not(), busy(day, hour-1), busy(day, hour+1)))
			}
		}
	}
	return p, lectures
}

// of returns the variables of some courses.
func of(vars [][]wcsp.Var[int], courses []int) (all []wcsp.Var[int]) {
	for _, c := range courses {
		all = append(all, vars[c]...)
	}
	return all
}
