package main

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/softac-go/softac/wcsp"
)

// facilities serves each customer from one site, within the sites' capacities. It pays for each
// site that it opens, and for each customer by site: single-source capacitated facility location.
func facilities(r io.Reader) (*wcsp.Problem, checker, error) {
	m, err := readMarket(bufio.NewReader(r))
	if err != nil {
		return nil, nil, err
	}
	p, sites := wcsp.New(), upTo(len(m.capacities))
	p.SetDecimals(2)
	sources := make([]wcsp.Var[int], len(m.demands))
	for c := range sources {
		sources[c] = wcsp.NewVar(p, fmt.Sprint("customer ", c+1), sites...)
		wcsp.Unary(p, "service", sources[c], func(site int) wcsp.Cost { return wcsp.Cost(m.service[c][site]) })
	}
	open := make([]wcsp.Int, len(sites))
	for site, load := range wcsp.Loads(p, "load", sources, m.demands, sites...) {
		wcsp.Require(p, "capacity", wcsp.Forbidden, load.AtMost(m.capacities[site]))
		open[site] = wcsp.HowMany(load.AtLeast(1))
	}
	wcsp.Pay(p, "opening", 1, wcsp.WeightedSum(open, m.opening))
	return p, func(assignment []int) (wcsp.Cost, error) { return m.check(valuesOf(sources, assignment)) }, nil
}

// A market has its costs in hundredths.
type market struct {
	capacities, opening []int   // by site
	demands             []int   // by customer
	service             [][]int // by customer and site
}

// readMarket reads the format of OR-Library's cap files: the numbers of sites and customers; each
// site's capacity and opening cost; and each customer's demand, followed by its cost at each site.
func readMarket(r *bufio.Reader) (m market, err error) {
	read := func(scale float64) int {
		var number float64
		if err == nil {
			_, err = fmt.Fscan(r, &number)
		}
		return int(math.Round(number * scale))
	}
	sites, customers := read(1), read(1)
	if min(sites, customers) < 1 || max(sites, customers) > mostCount {
		return m, fmt.Errorf("there are %d sites and %d customers", sites, customers)
	}
	for range sites {
		m.capacities, m.opening = append(m.capacities, read(1)), append(m.opening, read(100))
	}
	for c := 0; c < customers && err == nil; c++ {
		m.demands, m.service = append(m.demands, read(1)), append(m.service, make([]int, sites))
		for site := range sites {
			m.service[c][site] = read(100)
		}
	}
	return m, err
}

func (m market) check(sources []int) (cost wcsp.Cost, err error) {
	loads := make([]int, len(m.capacities))
	for c, site := range sources {
		loads[site] += m.demands[c]
		cost += wcsp.Cost(m.service[c][site])
	}
	for site, load := range loads {
		if load > m.capacities[site] {
			return 0, fmt.Errorf("site %d serves %d, and has room for %d", site+1, load, m.capacities[site])
		}
		if load > 0 {
			cost += wcsp.Cost(m.opening[site])
		}
	}
	return cost, nil
}
