package constraint

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Metric is the way in which a Travel knows its lengths.
type Metric int

// The metrics.
const (
	Listed    Metric = iota // in a matrix
	Euclidean               // in a straight line, rounded to the nearest whole number
	Manhattan               // along the axes, rounded likewise
	Called                  // by a function of the user's
)

const (
	// Nowhere is a place that is at no distance from any other.
	Nowhere = -1
	// MostEncoded is the most places of a Called travel that its encoding lists. Of more it has a
	// sample, which serves a fingerprint but cannot be decoded.
	MostEncoded = 1 << 10
)

// A Travel gives the length of the way from one place to another.
type Travel struct {
	Metric  Metric
	Places  int
	Longest int64 // at most math.MaxInt32

	lengths []int32 // row by row
	x, y    []float64
	call    func(from, to int) int
}

// ListedTravel returns that of a square matrix. A negative length stands for no way.
func ListedTravel[T int | int64](rows [][]T) (*Travel, error) {
	t := &Travel{Metric: Listed, Places: len(rows)}
	for from, row := range rows {
		if len(row) != len(rows) {
			return nil, fmt.Errorf("row %d of the matrix has %d lengths, want %d", from, len(row), len(rows))
		}
	}
	t.lengths = make([]int32, 0, len(rows)*len(rows))
	for _, row := range rows {
		for _, length := range row {
			t.lengths, t.Longest = append(t.lengths, int32(max(length, -1))), max(t.Longest, int64(length))
		}
	}
	return t, checkLongest(float64(t.Longest))
}

// PlaneTravel returns that between some points, by the metric Euclidean or Manhattan.
func PlaneTravel(metric Metric, x, y []float64) (*Travel, error) {
	if len(x) != len(y) {
		return nil, fmt.Errorf("there are %d coordinates in x and %d in y", len(x), len(y))
	}
	t := &Travel{Metric: metric, Places: len(x), x: x, y: y}
	if len(x) == 0 {
		return t, nil
	}
	longest := t.span(slices.Max(x)-slices.Min(x), slices.Max(y)-slices.Min(y))
	if math.IsNaN(longest) {
		return nil, errors.New("a coordinate is not a finite number")
	}
	t.Longest = int64(min(longest, math.MaxInt32))
	return t, checkLongest(longest)
}

// CalledTravel returns that of a function. A length that is negative or above longest stands for no way.
func CalledTravel(places int, longest int64, length func(from, to int) int) (*Travel, error) {
	if min(int64(places), longest) < 0 {
		return nil, fmt.Errorf("there are %d places and the longest way is %d, want 0 or more", places, longest)
	}
	return &Travel{Metric: Called, Places: places, Longest: longest, call: length}, checkLongest(float64(longest))
}

func checkLongest(longest float64) error {
	if longest >= 1<<31 {
		return fmt.Errorf("a way may be %.0f long, want at most 2^31 - 1; use larger units", longest)
	}
	return nil
}

// span returns half a unit more than the distance. The conversions keep a compiler from fusing
// the operations, so that every platform rounds alike.
func (t *Travel) span(dx, dy float64) float64 {
	if t.Metric == Manhattan {
		return math.Abs(dx) + math.Abs(dy) + 0.5
	}
	return math.Sqrt(float64(dx*dx)+float64(dy*dy)) + 0.5
}

// Length returns that of the way between two places, or Forbidden if there is none.
func (t *Travel) Length(from, to int) int64 {
	var length int64
	switch t.Metric {
	case Listed:
		length = int64(t.lengths[from*t.Places+to])
	case Called:
		length = int64(t.call(from, to))
	default:
		return int64(t.span(t.x[from]-t.x[to], t.y[from]-t.y[to]))
	}
	if length < 0 || length > t.Longest {
		return Forbidden
	}
	return length
}

// Size returns about how many steps it takes to encode the travel, which may be nil.
func (t *Travel) Size() int64 {
	switch {
	case t == nil:
		return 0
	case t.Metric == Listed || t.Metric == Called:
		return int64(t.Places) * int64(t.Places)
	}
	return int64(t.Places)
}

func (t *Travel) isSampled() bool { return t != nil && t.Metric == Called && t.Places > MostEncoded }

func (t *Travel) encode(r Record) Record {
	const samples = 1 << 14
	switch {
	case t.isSampled():
		r = r.Ints(int(Called), t.Places).Numbers(t.Longest)
		for i := range samples {
			r = r.Numbers(t.Length(int(Coordinate(0, i)%uint64(t.Places)), int(Coordinate(1, i)%uint64(t.Places))))
		}
	case t.Metric == Listed || t.Metric == Called:
		r = r.Ints(int(Listed), t.Places).Numbers(t.Longest)
		row := make([]int64, t.Places)
		for from := range row {
			for to := range row {
				if row[to] = t.Length(from, to); row[to] == Forbidden {
					row[to] = -1
				}
			}
			r = r.Numbers(row...)
		}
	default:
		r = r.Ints(int(t.Metric), t.Places)
		for i := range t.Places {
			r = r.Numbers(int64(math.Float64bits(t.x[i])), int64(math.Float64bits(t.y[i])))
		}
	}
	return r
}

func (r *reader) travel() (*Travel, error) {
	head := r.ints(2)
	metric, places := Metric(head[0]), r.count(head[1])
	if metric == Euclidean || metric == Manhattan {
		x, y := make([]float64, places), make([]float64, places)
		for i := range places {
			point := r.numbers(2)
			x[i], y[i] = math.Float64frombits(uint64(point[0])), math.Float64frombits(uint64(point[1]))
		}
		return PlaneTravel(metric, x, y)
	}
	r.require(metric == Listed)
	longest := r.numbers(1)[0]
	var rows [][]int64
	for len(rows) < places && !r.damaged {
		rows = append(rows, r.numbers(places))
	}
	t, err := ListedTravel(rows)
	if err == nil {
		r.require(t.Longest <= longest && longest <= math.MaxInt32)
		t.Longest = clamp(longest, t.Longest, math.MaxInt32)
	}
	return t, err
}

// Legs are the ways between the nodes of a [Fleet]. With no Travel, each has the length 0.
type Legs struct {
	Travel *Travel
	// By node: the place that a leg leaves it from, and the place at which a leg reaches it.
	// The two differ for a vehicle that does not return.
	From, To []int
}

// Length returns that of the leg from one node to another, or Forbidden if there is no way.
// A node that leads to itself makes no leg.
func (l *Legs) Length(k, next int) int64 {
	if l.Travel == nil || k == next || l.From[k] == Nowhere || l.To[next] == Nowhere {
		return 0
	}
	return l.Travel.Length(l.From[k], l.To[next])
}

// Longest bounds the finite lengths.
func (l *Legs) Longest() int64 {
	if l.Travel == nil {
		return 0
	}
	return l.Travel.Longest
}

// Check returns an error unless the travel has every place.
func (l *Legs) Check() error {
	for _, place := range slices.Concat(l.From, l.To) {
		if l.Travel != nil && (place < Nowhere || place >= l.Travel.Places) {
			return fmt.Errorf("the place %d is not among the travel's %d", place, l.Travel.Places)
		}
	}
	return nil
}

func (l *Legs) encode(r Record) Record {
	if r = r.Flag(l.Travel != nil); l.Travel == nil {
		return r
	}
	return l.Travel.encode(r.Ints(l.From...).Ints(l.To...))
}

func (r *reader) legs(nodes int) (l Legs, err error) {
	if r.ints(1)[0] == 0 {
		return l, nil
	}
	l.From, l.To = r.ints(nodes), r.ints(nodes)
	l.Travel, err = r.travel()
	return l, err
}

// drawLegs returns some with lengths of up to 3.
func drawLegs(random *rand.Rand, nodes int) (l Legs) {
	const places = 3
	rows, x, y := make([][]int, places), make([]float64, places), make([]float64, places)
	for i := range places {
		x[i], y[i] = 1.5*random.Float64(), 1.5*random.Float64()
		for range places {
			rows[i] = append(rows[i], random.IntN(4)-random.IntN(8)/7)
		}
	}
	switch metric := Metric(random.IntN(5)); metric {
	case Listed:
		l.Travel, _ = ListedTravel(rows)
	case Euclidean, Manhattan:
		l.Travel, _ = PlaneTravel(metric, x, y)
	case Called:
		l.Travel, _ = CalledTravel(places, 2, func(from, to int) int { return rows[from][to] })
	}
	for range nodes {
		l.From, l.To = append(l.From, random.IntN(places+1)-1), append(l.To, random.IntN(places+1)-1)
	}
	return l
}

// Sendable returns an error if a constraint cannot be decoded from its encoding.
func Sendable(f Function) error {
	var travel *Travel
	switch f := f.(type) {
	case *Conditional:
		return Sendable(f.Inner)
	case *Mileage:
		travel = f.Travel
	case *Accumulation:
		travel = f.Travel
	}
	if travel.isSampled() {
		return fmt.Errorf("its travel is a callback on more than %d places", MostEncoded)
	}
	return nil
}
