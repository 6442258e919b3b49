package gen

import (
	"fmt"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// RadioLinks is a radio link frequency assignment problem (RLFAP): give each
// link a frequency, far enough from those of the links it would disturb.
type RadioLinks struct {
	Links       []Link
	Separations []Separation
}

// A Link is a one-way radio link.
type Link struct {
	Name        string // may be empty
	Frequencies []int  // those it may use: at least one, and none twice
	// Mobility is the cost of any frequency but Current. It is 0 for a link
	// that has none yet, and wcsp.Forbidden for one that must keep its own.
	Current  int
	Mobility wcsp.Cost
}

// A Separation wants the frequencies of two links to be more than Distance
// apart, or exactly that far if Exact is set.
type Separation struct {
	A, B     int // indexes in Links
	Distance int
	Exact    bool
	Cost     wcsp.Cost // of breaking it; wcsp.Forbidden if it is hard
}

// A Criterion says what a frequency assignment minimises. Under all but
// MaxFeasibility, every separation and mobility whose cost is not 0 is hard.
type Criterion int

// The criteria of the CELAR benchmarks.
const (
	MaxFeasibility Criterion = iota // MAX: the cost of what is broken or moved
	Feasibility                     // FEAS: nothing; every solution costs 0
	Span                            // SPAN: the highest frequency used
	Cardinality                     // CARD: the number of different frequencies used
)

// maxSeparationCells limits the table of one separation.
const maxSeparationCells = 1 << 24

// Problem returns the weighted problem. Variable i is link i, and its value a
// is Links[i].Frequencies[a]. Separations that are alike share one table.
func (d RadioLinks) Problem(criterion Criterion) (*wcsp.Problem, error) {
	if criterion < MaxFeasibility || criterion > Cardinality {
		return nil, fmt.Errorf("gen: there is no criterion %d", criterion)
	}
	price := func(c wcsp.Cost) wcsp.Cost {
		if criterion == MaxFeasibility {
			return c
		}
		return wcsp.Forbidden
	}
	p := wcsp.New()
	links := make([]int, len(d.Links))
	for i, link := range d.Links {
		v := wcsp.NewVar(p, link.Name, link.Frequencies...)
		if links[i] = v.Index(); link.Mobility != 0 {
			wcsp.Unary(p, "", v, func(f int) wcsp.Cost { return wcsp.If(f != link.Current, price(link.Mobility)) })
		}
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	if err := d.separate(p, price); err != nil {
		return nil, err
	}
	switch criterion {
	case Span:
		p.Add("span", constraint.NewMaximum(eachFrequency(d.Links, func(f int) int64 { return int64(f) })), links...)
	case Cardinality:
		p.Add("cardinality", constraint.NewDistinct(eachFrequency(d.Links, new(constraint.Numbering[int]).Of), d.clique()), links...)
	}
	return built(p)
}

// separate adds the separations to p.
func (d RadioLinks) separate(p *wcsp.Problem, price func(wcsp.Cost) wcsp.Cost) error {
	domains, number := make([]int, len(d.Links)), new(constraint.Numbering[string]).Of
	for i, link := range d.Links {
		domains[i] = number(fmt.Sprint(link.Frequencies))
	}
	tables := map[Separation]*wcsp.Table{} // with domains in place of links
	for i, s := range d.Separations {
		if min(s.A, s.B) < 0 || max(s.A, s.B) >= len(d.Links) {
			return fmt.Errorf("gen: separation %d is between links %d and %d, of %d", i, s.A, s.B, len(d.Links))
		}
		if s.Cost == 0 {
			continue
		}
		a, b := d.Links[s.A].Frequencies, d.Links[s.B].Frequencies
		if len(a) > maxSeparationCells/len(b) {
			return fmt.Errorf("gen: separation %d has %d by %d pairs of frequencies, more than %d", i, len(a), len(b), maxSeparationCells)
		}
		kind := Separation{domains[s.A], domains[s.B], s.Distance, s.Exact, price(s.Cost)}
		if tables[kind] == nil {
			tables[kind] = kind.table(a, b)
		}
		p.Add("", tables[kind], s.A, s.B)
	}
	return nil
}

// clique returns the size of a large set of links that must all differ, which
// is a lower bound on the number of frequencies. It grows one greedily from
// each link, taking the neighbours with the most neighbours first.
func (d RadioLinks) clique() (largest int) {
	differ, neighbours := map[[2]int]bool{}, make([][]int, len(d.Links))
	for _, s := range d.Separations {
		if s.Cost != 0 && s.A != s.B && !s.keeps(0) && !differ[[2]int{s.A, s.B}] {
			differ[[2]int{s.A, s.B}], differ[[2]int{s.B, s.A}] = true, true
			neighbours[s.A], neighbours[s.B] = append(neighbours[s.A], s.B), append(neighbours[s.B], s.A)
		}
	}
	for _, around := range neighbours {
		candidates := slices.SortedStableFunc(slices.Values(around), func(a, b int) int { return len(neighbours[b]) - len(neighbours[a]) })
		size := 1
		for ; len(candidates) > 0 && size+len(candidates) > largest; size++ {
			taken := candidates[0]
			candidates = slices.DeleteFunc(candidates[1:], func(c int) bool { return !differ[[2]int{taken, c}] })
		}
		largest = max(largest, size)
	}
	return largest
}

// keeps reports whether two frequencies so far apart keep the separation.
func (s Separation) keeps(apart uint) bool {
	if s.Exact {
		return s.Distance >= 0 && apart == uint(s.Distance)
	}
	return s.Distance < 0 || apart > uint(s.Distance)
}

func (s Separation) table(a, b []int) *wcsp.Table {
	costs := make([]wcsp.Cost, 0, len(a)*len(b))
	for _, f := range a {
		for _, g := range b {
			apart := uint(max(f, g) - min(f, g)) // right even if the int overflows
			costs = append(costs, wcsp.If(!s.keeps(apart), s.Cost))
		}
	}
	return wcsp.Dense([]int{len(a), len(b)}, costs)
}

func eachFrequency[T any](links []Link, convert func(frequency int) T) [][]T {
	rows := make([][]T, len(links))
	for i, link := range links {
		for _, f := range link.Frequencies {
			rows[i] = append(rows[i], convert(f))
		}
	}
	return rows
}
