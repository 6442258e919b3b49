// Project schedules the building of a shed, as soon as can be and then as cheaply. Jobs
// wait for each other and share three workers, and the walls can be built or bought.
//
// It prints a Gantt chart, and with -svg FILE draws one too.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

const horizon, crew = 100, 3

var jobs = []struct {
	name          string
	days, workers int
	after         []string
}{
	{"dig", 3, 2, nil},
	{"cut timber", 4, 1, nil},
	{"pour the base", 2, 3, []string{"dig"}},
	{"build walls", 6, 2, []string{"pour the base", "cut timber"}},
	{"fit bought walls", 3, 3, []string{"pour the base"}},
	{"lay the path", 5, 1, []string{"dig"}},
	{"roof", 3, 2, []string{"build walls", "fit bought walls", "cut timber"}},
	{"wire", 2, 1, []string{"build walls", "fit bought walls"}},
	{"paint", 2, 2, []string{"roof", "wire"}},
}

func main() {
	file := flag.String("svg", "", "draw the schedule in this `file`")
	flag.Parse()
	chart := run(os.Stdout)
	if *file == "" {
		return
	}
	if err := os.WriteFile(*file, chart, 0o666); err != nil {
		log.Fatal(err)
	}
}

// run prints the schedule, and returns its chart.
func run(w io.Writer) []byte {
	p := wcsp.New()
	buy := wcsp.NewVar(p, "walls", "built", "bought").OneOf("bought")
	optional := map[string]wcsp.Condition{"build walls": buy.Not(), "fit bought walls": buy}

	named := map[string]wcsp.Task{}
	var tasks []wcsp.Task
	var workers []int
	for _, job := range jobs {
		task := wcsp.Task{Start: wcsp.NewInt(p, job.name, 0, horizon), Length: job.days, If: optional[job.name]}
		for _, earlier := range job.after {
			wcsp.Require(p, "order", wcsp.Forbidden, named[earlier].Before(task))
		}
		wcsp.When(p, task.If, func() { wcsp.Pay(p, "delay", 1, task.End()) })
		named[job.name], tasks, workers = task, append(tasks, task), append(workers, job.workers)
	}
	wcsp.Cumulative(p, "crew", wcsp.Forbidden, tasks, workers, crew)
	wcsp.Pay(p, "days", 1, wcsp.Makespan(tasks...))
	wcsp.Pay(p, "money", 900, wcsp.HowMany(buy))
	p.SetPriority(2, "days")
	p.SetPriority(1, "money")

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil || res.Assignment == nil {
		log.Fatal("no schedule: ", res.Status, err)
	}
	fmt.Fprintf(w, "%v: %d days, and %d for walls\n", res.Status, res.Levels[2], res.Levels[1])
	var bars []bar
	for i, task := range tasks {
		if task.If.In(res.Assignment) {
			fmt.Fprintf(w, "%-17s%s%s\n", jobs[i].name, strings.Repeat(".", task.Start.In(res.Assignment)), strings.Repeat("#", task.Length))
			bars = append(bars, bar{jobs[i].name, task.Start.In(res.Assignment), task.End().In(res.Assignment), workers[i]})
		}
	}
	return gantt(bars, int(res.Levels[2]))
}
