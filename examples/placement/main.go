// Placement puts services on machines. Then a machine fails and a service is added, and
// it places them again with as few moves as can be.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

type machine struct {
	name, zone    string
	cores, memory int
}

var machines = []machine{{"a1", "east", 8, 32}, {"a2", "east", 8, 16}, {"b1", "west", 8, 32}, {"b2", "west", 12, 24}}

type service struct {
	name                    string
	replicas, cores, memory int
}

var services = []service{{"db", 2, 4, 14}, {"web", 2, 3, 4}, {"cache", 2, 1, 8}, {"queue", 1, 2, 6}, {"mail", 1, 3, 2}}

// A placement is the machine of each replica, and what that needs.
type placement struct {
	hosts         []wcsp.Var[machine]
	cores, memory []int
}

// add gives each replica of a service a machine in a zone of its own.
func (m *placement) add(p *wcsp.Problem, s service) {
	var zones []wcsp.Var[string]
	for i := range s.replicas {
		host := wcsp.NewVar(p, fmt.Sprint(s.name, i), machines...)
		m.hosts, m.cores, m.memory = append(m.hosts, host), append(m.cores, s.cores), append(m.memory, s.memory)
		zones = append(zones, wcsp.Map(p, "", host, func(m machine) string { return m.zone }))
	}
	wcsp.AllDifferent(p, "zones", wcsp.Forbidden, zones)
}

// fit keeps within each machine, and shares the work fairly, by the squares of the loads.
func (m *placement) fit(p *wcsp.Problem) {
	wcsp.BinPacking(p, "capacity", wcsp.Forbidden, m.hosts, m.memory, func(m machine) int { return m.memory })
	for i, load := range wcsp.Loads(p, "", m.hosts, m.cores, machines...) {
		wcsp.Require(p, "capacity", wcsp.Forbidden, load.AtMost(machines[i].cores))
		wcsp.Pay(p, "balance", 1, wcsp.Product(load, load))
	}
}

func main() { run(os.Stdout) }

func run(w io.Writer) {
	p, m := wcsp.New(), &placement{}
	for _, s := range services {
		m.add(p, s)
	}
	m.fit(p)
	before := solve(p, nil)
	m.print(w, before.Assignment)

	q := p.Clone()
	q.Drop("capacity")
	q.Drop("balance")
	m.add(q, service{"audit", 1, 2, 4})
	m.fit(q)
	for _, host := range m.hosts {
		wcsp.Require(q, "failed", wcsp.Forbidden, host.OneOf(machines[1]).Not())
	}
	wcsp.Stay(q, "moves", 1, before.Assignment)
	q.SetPriority(1, "moves")
	after := solve(q, before.Assignment)
	fmt.Fprintf(w, "without %s: %d moves\n", machines[1].name, after.Levels[1])
	m.print(w, after.Assignment)
}

func solve(p *wcsp.Problem, start []int) search.Result {
	res, err := search.Solve(context.Background(), p, &search.Options{Start: start, Workers: 1})
	if err != nil || res.Assignment == nil {
		log.Fatal("no placement: ", res.Status, err)
	}
	return res
}

func (m *placement) print(w io.Writer, assignment []int) {
	for _, here := range machines {
		fmt.Fprintln(w, here.name, slices.DeleteFunc(slices.Clone(m.hosts), func(host wcsp.Var[machine]) bool { return host.In(assignment) != here }))
	}
}
