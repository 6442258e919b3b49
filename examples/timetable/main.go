// Timetable gives each lecture of a week a period and a room. No room, teacher or
// group of students has two at once. It pays for each student without a seat, each day
// too few that a course is spread over, each further room of a course, and each lecture
// that a group has with none next to it.
//
// It solves a small week of its own, or the .ctt file that is its argument.
package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"io"
	"log"
	"os"
	"text/tabwriter"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

//go:embed week.ctt
var week []byte

func main() {
	text := week
	if len(os.Args) > 1 {
		var err error
		if text, err = os.ReadFile(os.Args[1]); err != nil {
			log.Fatal(err)
		}
	}
	if _, err := run(os.Stdout, string(text), &search.Options{TimeLimit: 20 * time.Second}); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, text string, opts *search.Options) (search.Result, error) {
	f, err := parse(text)
	if err != nil {
		return search.Result{}, err
	}
	p, lectures := f.model()
	res, err := search.Solve(context.Background(), p, opts)
	if err != nil {
		return res, err
	}
	if res.Assignment == nil {
		return res, fmt.Errorf("no timetable: %v", res.Status)
	}
	f.print(w, lectures, res.Assignment)
	fmt.Fprintf(w, "%v: it costs %d, and none costs less than %d\n", res.Status, res.Cost, res.Bound)
	charges, err := p.Breakdown(res.Assignment)
	for _, c := range charges {
		fmt.Fprintf(w, "%4d for %s\n", c.Cost, c.Name)
	}
	return res, err
}

// print writes a line for each room and hour, with a column for each day.
func (f *faculty) print(w io.Writer, lectures [][]wcsp.Var[slot], assignment []int) {
	names := map[slot]string{}
	for c, course := range f.courses {
		for _, lecture := range lectures[c] {
			names[lecture.In(assignment)] = course.name
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer table.Flush()
	for day := range f.days {
		fmt.Fprintf(table, "\tday %d", day+1)
	}
	for r, room := range f.rooms {
		for hour := range f.perDay {
			fmt.Fprintf(table, "\n%s %d", room.name, hour+1)
			for day := range f.days {
				fmt.Fprint(table, "\t", cmp.Or(names[slot{day*f.perDay + hour, r}], "-"))
			}
		}
	}
	fmt.Fprintln(table)
}
