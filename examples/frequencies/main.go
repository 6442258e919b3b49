// Frequencies gives each of six radio masts a channel, first with the least
// interference, then with the lowest top channel, then with the fewest channels.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
	"github.com/softac-go/softac/wcsp/gen"
)

const (
	harbour = iota
	airport
	castle
	station
	hill
	farm
)

func masts(channels ...int) gen.RadioLinks {
	return gen.RadioLinks{
		Links: []gen.Link{
			harbour: {Name: "harbour", Frequencies: channels},
			airport: {Name: "airport", Frequencies: channels, Current: 1, Mobility: wcsp.Forbidden},
			castle:  {Name: "castle", Frequencies: channels},
			station: {Name: "station", Frequencies: channels},
			hill:    {Name: "hill", Frequencies: channels, Current: 4, Mobility: 3},
			farm:    {Name: "farm", Frequencies: channels},
		},
		// Two masts interfere unless their channels are more than Distance apart.
		Separations: []gen.Separation{
			{A: harbour, B: airport, Distance: 2, Cost: wcsp.Forbidden},
			{A: airport, B: castle, Distance: 1, Cost: 100},
			{A: harbour, B: castle, Distance: 1, Cost: 10},
			{A: castle, B: station, Distance: 2, Cost: 10},
			{A: harbour, B: station, Distance: 0, Cost: 5},
			{A: station, B: hill, Distance: 1, Cost: 5},
			{A: castle, B: hill, Distance: 1, Cost: 1},
			{A: hill, B: farm, Distance: 3, Exact: true, Cost: wcsp.Forbidden},
		},
	}
}

func main() { report(os.Stdout) }

func report(w io.Writer) {
	narrow, wide := masts(1, 2, 3, 4, 5), masts(1, 2, 3, 4, 5, 6, 7, 8, 9)
	plan(w, "least interference on 5 channels", narrow, gen.MaxFeasibility)
	plan(w, "lowest top channel, with no interference", wide, gen.Span)
	plan(w, "fewest channels, with no interference", wide, gen.Cardinality)
}

func plan(w io.Writer, goal string, links gen.RadioLinks, criterion gen.Criterion) {
	p, err := links.Problem(criterion)
	if err != nil {
		log.Fatal(err)
	}
	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Fprintf(w, "%s: %s (%s)\n", goal, p.FormatCost(res.Cost), res.Status)
	for x, a := range res.Assignment {
		fmt.Fprintf(w, "  %-8s %s\n", p.VariableName(x), p.ValueName(x, a))
	}
}
