// Warehouses chooses which depots to open, and which shops each supplies, when
// a depot has room for only so many pallets. Without that limit, gen.Warehouses
// builds the problem from the costs alone.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

type depot struct {
	name string
	rent wcsp.Cost
	room int64 // in pallets
}

type shop struct {
	name    string
	pallets int64
	haulage []wcsp.Cost // from each depot
}

var (
	depots = []depot{{"Leeds", 300, 60}, {"Derby", 420, 90}, {"Bristol", 350, 50}, {"Luton", 520, 80}}
	shops  = []shop{
		{"York", 20, []wcsp.Cost{25, 90, 220, 180}},
		{"Hull", 15, []wcsp.Cost{60, 95, 230, 165}},
		{"Stoke", 25, []wcsp.Cost{90, 35, 130, 125}},
		{"Bath", 30, []wcsp.Cost{215, 145, 15, 120}},
		{"Oxford", 25, []wcsp.Cost{170, 100, 75, 45}},
		{"Exeter", 15, []wcsp.Cost{285, 210, 80, 200}},
	}
)

func main() {
	p := wcsp.New()
	var sources []wcsp.Var[int] // the depot of each shop
	for _, s := range shops {
		source := wcsp.NewVar(p, s.name, 0, 1, 2, 3)
		wcsp.Unary(p, "haulage", source, func(d int) wcsp.Cost { return s.haulage[d] })
		sources = append(sources, source)
	}
	for d, depot := range depots {
		open := wcsp.NewVar(p, depot.name, false, true)
		wcsp.Clause(p, "rent", depot.rent, open.Is(false))
		for _, source := range sources {
			wcsp.Clause(p, "only an open depot supplies", wcsp.Forbidden, source.IsNot(d), open.Is(true))
		}
		wcsp.Linear(p, "room", wcsp.Forbidden, sources, 0, depot.room, func(s, source int) int64 {
			return wcsp.If(source == d, shops[s].pallets)
		})
	}

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s plan, costing %s\n", res.Status, p.FormatCost(res.Cost))
	for d, depot := range depots {
		var supplied []string
		for s, source := range sources {
			if source.In(res.Assignment) == d {
				supplied = append(supplied, shops[s].name)
			}
		}
		fmt.Printf("  %-8s %s\n", depot.name, cmp.Or(strings.Join(supplied, ", "), "stays closed"))
	}
}
