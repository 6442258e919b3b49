package main

import (
	"fmt"
	"slices"
	"strings"
)

// A faculty has courses to place. Its periods are numbered through the week.
type faculty struct {
	days, perDay int
	courses      []course
	rooms        []room
	// The courses of each teacher, and those that each group of students takes.
	teachers, curricula [][]int
}

type course struct {
	name                        string
	lectures, minDays, students int
	closed                      []int // the periods that it cannot have
}

type room struct {
	name  string
	seats int
}

type slot struct{ period, room int }

// slots returns where a course's lectures can be.
func (f *faculty) slots(c course) (slots []slot) {
	for period := range f.days * f.perDay {
		for room := range f.rooms {
			if !slices.Contains(c.closed, period) {
				slots = append(slots, slot{period, room})
			}
		}
	}
	return slots
}

// parse reads the .ctt format of the International Timetabling Competition of 2007.
func parse(text string) (*faculty, error) {
	r := &reader{courseIndex: map[string]int{}, teacherIndex: map[string]int{}}
	for i, line := range strings.Split(text, "\n") {
		if err := r.read(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	if r.days < 1 || r.perDay < 1 {
		return nil, fmt.Errorf("there are %d days of %d periods", r.days, r.perDay)
	}
	return &r.faculty, nil
}

type reader struct {
	faculty
	section                   string
	courseIndex, teacherIndex map[string]int
}

func (r *reader) read(line string) (err error) {
	switch words := strings.Fields(line); {
	case len(words) == 0:
	case len(words) == 1:
		r.section = words[0]
	case words[0] == "Days:":
		_, err = fmt.Sscan(words[1], &r.days)
	case words[0] == "Periods_per_day:":
		_, err = fmt.Sscan(words[1], &r.perDay)
	case r.section == "COURSES:":
		return r.readCourse(line)
	case r.section == "ROOMS:":
		r.rooms = append(r.rooms, room{name: words[0]})
		_, err = fmt.Sscan(words[1], &r.rooms[len(r.rooms)-1].seats)
	case r.section == "CURRICULA:":
		courses, err := r.find(words[2:]...)
		r.curricula = append(r.curricula, courses)
		return err
	case r.section == "UNAVAILABILITY_CONSTRAINTS:":
		return r.readClosed(line)
	}
	return err
}

func (r *reader) readCourse(line string) error {
	var c course
	var teacher string
	_, err := fmt.Sscan(line, &c.name, &teacher, &c.lectures, &c.minDays, &c.students)
	if _, known := r.teacherIndex[teacher]; !known {
		r.teacherIndex[teacher], r.teachers = len(r.teachers), append(r.teachers, nil)
	}
	own := &r.teachers[r.teacherIndex[teacher]]
	r.courseIndex[c.name], *own, r.courses = len(r.courses), append(*own, len(r.courses)), append(r.courses, c)
	return err
}

func (r *reader) readClosed(line string) error {
	var name string
	var day, hour int
	if _, err := fmt.Sscan(line, &name, &day, &hour); err != nil {
		return err
	}
	courses, err := r.find(name)
	for _, c := range courses {
		r.courses[c].closed = append(r.courses[c].closed, day*r.perDay+hour)
	}
	return err
}

func (r *reader) find(names ...string) (courses []int, err error) {
	for _, name := range names {
		c, known := r.courseIndex[name]
		if !known {
			return nil, fmt.Errorf("there is no course %q", name)
		}
		courses = append(courses, c)
	}
	return courses, nil
}
