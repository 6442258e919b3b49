package gen_test

import (
	"fmt"
	"log"

	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
	"github.com/softac-go/softac/wcsp/wcsptest"
)

func ExampleMaxCSP() {
	p, err := gen.MaxCSP(1, 8, 4, 0.5, 0.7)
	if err != nil {
		log.Fatal(err)
	}
	broken, _ := wcsptest.Optimum(p)
	fmt.Println(len(p.Terms()), "constraints, of which", broken, "must break")
	// Output: 14 constraints, of which 1 must break
}

func ExampleQuasigroup() {
	square, err := gen.Quasigroup(1, 4, 5)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range square {
		fmt.Printf("%2d\n", row)
	}
	// Output:
	// [ 2  3  0 -1]
	// [ 3 -1 -1  2]
	// [ 0  1 -1  3]
	// [ 1  2  3 -1]
}

func ExampleWarehouses() {
	p, err := gen.Warehouses{
		Opening: []wcsp.Cost{10, 20, 15},
		Supply:  [][]wcsp.Cost{{30, 15, 45}, {10, 25, 15}},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	cost, assignment := wcsptest.Optimum(p)
	fmt.Println("cost", cost, "open", assignment[:3], "supplied from", assignment[3:])
	// Output: cost 50 open [1 0 0] supplied from [0 0]
}

func ExampleRadioLinks() {
	band := []int{100, 110, 120, 130}
	p, err := gen.RadioLinks{
		Links: []gen.Link{{Frequencies: band}, {Frequencies: band}, {Frequencies: band}},
		Separations: []gen.Separation{
			{A: 0, B: 1, Distance: 10, Cost: wcsp.Forbidden},
			{A: 1, B: 2, Distance: 10, Exact: true, Cost: wcsp.Forbidden},
		},
	}.Problem(gen.Span)
	if err != nil {
		log.Fatal(err)
	}
	highest, assignment := wcsptest.Optimum(p)
	fmt.Println("highest", highest, "with", band[assignment[0]], band[assignment[1]], band[assignment[2]])
	// Output: highest 120 with 100 120 110
}
