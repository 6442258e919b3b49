package delta

import (
	"math"
	"slices"

	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// Each bin of a Loads is a counter. It lists no amounts, and its items have no shares in it, as those
// would take items times bins. An item looks its counter up instead.
type bins struct {
	// binCounters has a row for each way in which values lead to bins: the counter of each value, or none.
	binCounters []int32
	packings    []packing // in the order of their counters
	scratch     []Share
}

// A packing is a Loads among the counters.
type packing struct {
	*constraint.Loads
	items []int
	first int32 // the counter of bin 0
	rows  []int32
}

// A load is the size of an item, and where its row starts among the binCounters.
type load struct{ row, size int32 }

// addLoads adds a counter for each bin, and reports whether those suit the constraint.
func (d *draft) addLoads(c *model.Constraint) bool {
	f := c.Loads()
	if f.Weight < 0 || slices.ContainsFunc(f.Items, func(item constraint.Item) bool { return max(item.Size, -item.Size) > math.MaxInt32 }) {
		return false
	}
	p := packing{Loads: f, items: c.Scope[:len(f.Items)], first: int32(len(d.counter))}
	total, isCapacity := 0.0, f.Weight == wcsp.Forbidden
	for _, item := range f.Items {
		total, isCapacity = total+math.Abs(float64(item.Size)), isCapacity && item.Size >= 0
	}
	defined, variables := f.Defined, c.Scope[len(f.Items):]
	for b, span := range f.Bins {
		if len(defined) > 0 && defined[0] == b {
			d.addLoadVariable(p, b, variables[0])
			defined, variables = defined[1:], variables[1:]
		} else {
			d.addCounter(f.Weight, span.Low, span.High)
		}
		if about := &d.about[len(d.about)-1]; f.Weight == wcsp.Forbidden {
			_, multiples := d.Addends(p.first + int32(b))
			about.unit, about.capacity, about.exclusive = float32(float64(len(f.Items)+1)/(total+1)), isCapacity && len(multiples) == 0, false
			d.counter[len(d.counter)-1].rate = about.unit
		}
	}
	for _, row := range f.Rows {
		d.watch.Count(len(row))
		p.rows = append(p.rows, int32(len(d.binCounters)))
		for _, b := range row {
			if b != constraint.NoBin {
				b += p.first
			}
			d.binCounters = append(d.binCounters, b)
		}
	}
	d.packings = append(d.packings, p)
	return true
}

// findCapacities notes the hard upper bounds on load variables. Their bins repeat them, so that the items' claims see them.
func (d *draft) findCapacities(m *model.Model) {
	d.highest = map[int]int64{}
	for i := range m.Constraints {
		c := &m.Constraints[i]
		d.watch.Count(4)
		if c.Kind != model.Sum || len(c.Scope) != 1 || d.loadOf[c.Scope[0]] == nil || c.Sum() == nil {
			continue
		}
		f, y := c.Sum(), c.Scope[0]
		allowed, isHard := f.Allowed()
		if _, plain := f.Form.Plain(); plain && isHard && allowed.High != math.MaxInt64 {
			last := max(0, allowed.High-f.Form.Constant)
			if old, known := d.highest[y]; !known || last < old {
				d.highest[y] = last
			}
		}
	}
}

// addLoadVariable adds the counter of a bin whose load is y. Either y follows that, or it must equal it.
func (d *draft) addLoadVariable(p packing, bin, y int) {
	span := p.Bins[bin]
	if by := d.loadOf[y]; by == nil || by.Loads != p.Loads || by.Bin != bin || &by.Inputs[0] != &p.items[0] {
		d.Sum(wcsp.Forbidden, constraint.Sum{Multiples: []constraint.Multiple{{Var: y, Factor: -1}}, Lower: span.Low, Upper: span.Low})
		return
	}
	if last, known := d.highest[y]; known {
		span.High = min(span.High, span.Low+last)
	}
	made := definition{output: int32(y), counter: int32(len(d.counter)), method: formula}
	d.addCounter(wcsp.Forbidden, span.Low, span.High)
	d.addDefinition(made, recipe{p.items, &parameters{arguments: 1}}, made.counter+1)
}

// indexLoads gives each item its loads, the claims first.
func (b builder) indexLoads() {
	for _, claims := range [2]bool{true, false} {
		for _, p := range b.packings {
			isLoose := func(about aboutCounter) bool { return !about.capacity }
			if claims == slices.ContainsFunc(b.about[p.first:][:len(p.Bins)], isLoose) {
				continue
			}
			for k, x := range p.items {
				b.watch.Count(10)
				if item, l := p.Items[k], b.linksOf(x); item.Size != 0 {
					l.loads = append(l.loads, load{p.rows[item.Row], int32(item.Size)})
					if claims {
						l.claimLoads++
					}
				}
			}
		}
	}
}

// sharesIn returns what some loads come to under a value. The slice holds until the next call.
func (b *bins) sharesIn(loads []load, a int) []Share {
	b.scratch = b.scratch[:0]
	if a == Unplaced {
		return nil
	}
	for _, l := range loads {
		if counter := b.binCounters[int(l.row)+a]; counter != none {
			b.scratch = append(b.scratch, Share{counter, l.size})
		}
	}
	return b.scratch
}

// IsItem reports whether x adds to the loads of some bins.
func (s *State) IsItem(x int) bool { return s.variables[x].links != nil && s.variables[x].loads != nil }

// packingOf returns the packing that a counter is a bin of, or nil.
func (b *bins) packingOf(counter int32) *packing {
	i, _ := slices.BinarySearchFunc(b.packings, counter, func(p packing, counter int32) int { return int(p.first + int32(len(p.Bins)) - 1 - counter) })
	if i == len(b.packings) || b.packings[i].first > counter {
		return nil
	}
	return &b.packings[i]
}

// Bin returns the counter of the bin whose load y is.
func (s *State) Bin(y int) (counter int32, ok bool) {
	if d := s.variables[y].definition; d != none && s.definition[d].method == formula && s.packingOf(s.definition[d].counter) != nil {
		return s.definition[d].counter, true
	}
	return none, false
}

// Items returns the variables that might add to a counter, if it is a bin.
func (s *State) Items(counter int32) []int {
	if p := s.packingOf(counter); p != nil {
		return p.items
	}
	return nil
}

// AppendCounting appends up to so many variables whose values add to a counter now. It looks from some
// part of the way through them on, where 0 is the first and 1 is past the last.
func (s *State) AppendCounting(variables []int, counter int32, most int, from float64) []int {
	most += len(variables)
	amounts, _ := s.Addends(counter)
	n, p := len(amounts), s.packingOf(counter)
	if p != nil {
		n = len(p.items)
	}
	for i, k := 0, int(from*float64(n)); i < n && len(variables) < most; i, k = i+1, k+1 {
		if k == n {
			k = 0
		}
		s.Work += 2
		if p == nil {
			if a := amounts[k]; s.Values[a.Var] == int(a.Value) {
				variables = append(variables, int(a.Var))
			}
		} else if a := s.Values[p.items[k]]; a != Unplaced && p.BinOf(k, a) == int(counter-p.first) {
			variables = append(variables, p.items[k])
		}
	}
	return variables
}
