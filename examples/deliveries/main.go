// Deliveries plans a day's routes for trucks that leave one depot and return to it, and
// prints them. It minimises the distance.
//
// Usage:
//
//	deliveries [-time 10s] [-workers N] [-svg FILE] [-stops N] [FILE]
//
// FILE is in the format of CVRPLIB, TSPLIB or Solomon. With none, it makes up a day with
// time windows, in which being late has a price, and so has leaving a customer out.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Stdout, os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, args []string) error {
	var opts search.Options
	flags := flag.NewFlagSet("deliveries", flag.ExitOnError)
	flags.DurationVar(&opts.TimeLimit, "time", 10*time.Second, "the time limit")
	flags.IntVar(&opts.Workers, "workers", 0, "the number of workers; 0 for all cores")
	stops := flags.Int("stops", 40, "the number of customers in a day that is made up")
	picture := flags.String("svg", "", "draw the routes in this `file`")
	_ = flags.Parse(args) // it exits on an error

	d, err := dayOf(flags.Args(), *stops)
	if err != nil {
		return err
	}
	p, routes, times := d.model()
	res, err := search.Solve(context.Background(), p, &opts)
	if err != nil {
		return err
	}
	if res.Assignment == nil {
		return fmt.Errorf("no routes: %v", res.Status)
	}
	d.print(w, routes, times, res.Assignment)
	fmt.Fprintf(w, "%v: it costs %d, and none costs less than %d\n", res.Status, res.Cost, res.Bound)
	charges, err := p.Breakdown(res.Assignment)
	for _, c := range charges {
		fmt.Fprintf(w, "%8d for %s\n", c.Cost, c.Name)
	}
	if err != nil || *picture == "" {
		return err
	}
	return os.WriteFile(*picture, d.draw(routes.In(res.Assignment)), 0o666)
}

// model states the day. Customer i is stop i, and has the place i + 1. The depot has the place 0.
func (d *day) model() (*wcsp.Problem, wcsp.Routes, wcsp.Totals) {
	var stops []wcsp.Stop
	var load wcsp.Quantity
	clock := wcsp.Quantity{Travel: d.travel}
	for i, c := range d.customers() {
		stops = append(stops, wcsp.Stop{Place: i + 1, Optional: d.missed != wcsp.Forbidden})
		load.Amounts = append(load.Amounts, c.demand)
		clock.Amounts, clock.Earliest = append(clock.Amounts, c.service), append(clock.Earliest, c.opens)
	}
	for range d.trucks {
		clock.Initial = append(clock.Initial, d.sites[0].opens)
	}

	p := wcsp.New()
	routes := wcsp.NewRoutes(p, "routes", stops, make([]wcsp.Vehicle, d.trucks))
	wcsp.PayTravel(p, "distance", 1, routes, d.travel)
	loads := wcsp.Accumulate(p, "load", routes, load)
	for truck := range d.trucks {
		wcsp.Require(p, "capacity", wcsp.Forbidden, loads.End(truck).AtMost(d.capacity))
	}
	for i, stop := range stops {
		if stop.Optional {
			wcsp.Require(p, "customers left out", d.missed, routes.Served(i))
		}
	}
	if !d.hasWindows() {
		return p, routes, wcsp.Totals{}
	}
	times := wcsp.Accumulate(p, "time", routes, clock)
	for i, c := range d.customers() {
		wcsp.Within(p, "being late", times.At(i), c.opens, c.closes, 0, d.late)
	}
	for truck := range d.trucks {
		wcsp.Require(p, "closing time", wcsp.Forbidden, times.End(truck).AtMost(d.sites[0].closes))
	}
	return p, routes, times
}

// print writes a line for each truck that is used. It has the places of its customers, each with
// the time at which it is served.
func (d *day) print(w io.Writer, routes wcsp.Routes, times wcsp.Totals, assignment []int) {
	used := 0
	for _, stops := range routes.In(assignment) {
		if len(stops) == 0 {
			continue
		}
		used++
		fmt.Fprintf(w, "Route #%d:", used)
		for _, stop := range stops {
			fmt.Fprint(w, " ", stop+1)
			if d.hasWindows() {
				fmt.Fprint(w, "@", times.At(stop).In(assignment))
			}
		}
		fmt.Fprintln(w)
	}
}
