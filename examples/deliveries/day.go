package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	"github.com/softac-go/softac/wcsp"
)

// A site is the depot or a customer.
type site struct {
	x, y                           float64
	demand, opens, closes, service int
}

// A day is what there is to plan.
type day struct {
	sites            []site // the depot first
	travel           wcsp.Travel
	trucks, capacity int
	late, missed     wcsp.Cost // for a unit of time, and for a customer
}

func (d *day) customers() []site { return d.sites[1:] }
func (d *day) hasWindows() bool  { return d.sites[0].closes > 0 }

// dayOf reads the day in a file, or with none makes one up.
func dayOf(files []string, customers int) (*day, error) {
	switch {
	case len(files) > 1:
		return nil, errors.New("want one file at most")
	case len(files) == 0 && customers < 1:
		return nil, errors.New("want one stop at least")
	case len(files) == 0:
		return madeUp(customers), nil
	}
	text, err := os.ReadFile(files[0])
	if err != nil {
		return nil, err
	}
	read := readSolomon
	if strings.Contains(string(text), "NODE_COORD_SECTION") {
		read = readLibrary
	}
	d, err := read(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", files[0], err)
	}
	return d, nil
}

// madeUp returns a day of ten hours, in minutes, in a town that takes one to cross.
func madeUp(customers int) *day {
	random := rand.New(rand.NewPCG(1, 2))
	d := &day{sites: []site{{x: 30, y: 30, closes: 600}}, trucks: 1 + customers/10, capacity: 80, late: 2, missed: 60}
	for range customers {
		opens := 60 * random.IntN(8)
		d.sites = append(d.sites, site{60 * random.Float64(), 60 * random.Float64(), 1 + random.IntN(9), opens, opens + 90, 10})
	}
	d.travel = d.straightLines()
	return d
}

func (d *day) straightLines() wcsp.Travel {
	var x, y []float64
	for _, s := range d.sites {
		x, y = append(x, s.x), append(y, s.y)
	}
	return wcsp.Euclidean(x, y)
}

// wordsAfter returns those that follow a keyword, without colons.
func wordsAfter(text, keyword string) []string {
	_, rest, _ := strings.Cut(text, keyword)
	return strings.Fields(strings.ReplaceAll(rest, ":", " "))
}

// numbersAfter returns the numbers that follow a keyword, up to the next word that is none.
func numbersAfter(text, keyword string) (numbers []float64) {
	for _, word := range wordsAfter(text, keyword) {
		n, err := strconv.ParseFloat(word, 64)
		if err != nil || !(math.Abs(n) < 1e8) {
			break
		}
		numbers = append(numbers, n)
	}
	return numbers
}

// readLibrary reads CVRPLIB's format, or that of TSPLIB as a day for one truck. The former sets no
// limit on trucks, so it allows a quarter more than the demand needs.
func readLibrary(text string) (*day, error) {
	if kind := wordsAfter(text, "EDGE_WEIGHT_TYPE"); len(kind) == 0 || kind[0] != "EUC_2D" {
		return nil, errors.New("want the EDGE_WEIGHT_TYPE EUC_2D")
	}
	points, demands := numbersAfter(text, "NODE_COORD_SECTION"), numbersAfter(text, "DEMAND_SECTION")
	if count := numbersAfter(text, "DIMENSION"); len(count) != 1 || count[0] < 1 || 3*count[0] != float64(len(points)) {
		return nil, errors.New("want a number and two coordinates for each of DIMENSION places")
	}
	d := &day{trucks: 1, missed: wcsp.Forbidden}
	for i := 0; i < len(points); i += 3 {
		d.sites = append(d.sites, site{x: points[i+1], y: points[i+2]})
	}
	d.travel = d.straightLines()
	if !strings.Contains(text, "CAPACITY") {
		return d, nil
	}
	capacity, depots := numbersAfter(text, "CAPACITY"), numbersAfter(text, "DEPOT_SECTION")
	if len(capacity) != 1 || capacity[0] < 1 || len(demands) != 2*len(d.sites) || len(depots) == 0 || depots[0] != 1 {
		return nil, errors.New("want a CAPACITY, a demand for each place, and the first place as the depot")
	}
	total := 0.0
	for i := range d.sites {
		d.sites[i].demand, total = int(demands[2*i+1]), total+demands[2*i+1]
	}
	d.capacity, d.trucks = int(capacity[0]), 1+int(min(1.25*math.Ceil(total/capacity[0]), float64(len(d.sites))))
	return d, nil
}

// readSolomon reads Solomon's format. Lengths and times are in tenths, and lengths are rounded down.
func readSolomon(text string) (*day, error) {
	const columns = 7
	_, table, _ := strings.Cut(text, "SERVICE")
	fleet, rows := numbersAfter(text, "CAPACITY"), numbersAfter(table, "TIME")
	if len(fleet) != 2 || len(rows) == 0 || len(rows)%columns != 0 || len(rows) != len(wordsAfter(table, "TIME")) {
		return nil, errors.New("want the format of CVRPLIB, TSPLIB or Solomon")
	}
	d := &day{trucks: int(min(fleet[0], float64(len(rows)))), capacity: int(fleet[1]), late: wcsp.Forbidden, missed: wcsp.Forbidden}
	farthest := 0.0
	for ; len(rows) > 0; rows = rows[columns:] {
		d.sites = append(d.sites, site{10 * rows[1], 10 * rows[2], int(rows[3]), int(10 * rows[4]), int(10 * rows[5]), int(10 * rows[6])})
		farthest = max(farthest, 10*math.Hypot(rows[1], rows[2]))
	}
	d.travel = wcsp.TravelFunc(len(d.sites), int(2*farthest)+1, func(from, to int) int {
		dx, dy := d.sites[from].x-d.sites[to].x, d.sites[from].y-d.sites[to].y
		return int(math.Sqrt(dx*dx + dy*dy))
	})
	return d, nil
}
