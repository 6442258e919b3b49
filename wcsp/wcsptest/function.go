package wcsptest

import (
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/wcsp"
)

// CheckFunction checks a function of your own against its Cost: its Range, its bounds
// if it is a [wcsp.Bounder], and its trackers if it is [wcsp.Trackable]. It tries a few
// thousand random tuples, the same ones on every run, so the function may have any
// size. Small ones are checked most thoroughly. The error names the first fault.
func CheckFunction(f wcsp.Function) error {
	const walks, steps = 64, 64
	if f == nil || slices.ContainsFunc(f.Sizes(), func(size int) bool { return size < 1 }) {
		return errors.New("wcsptest: the function is nil, or has a position with no values")
	}
	c := &functionCheck{Function: f, random: rand.New(rand.NewPCG(1, 2)), values: make([]int, len(f.Sizes()))}
	for range walks {
		clear(c.values)
		tracker := constraint.Track(f)
		for range steps {
			if err := errors.Join(c.checkRange(), c.checkTracker(tracker), c.checkBound()); err != nil {
				return fmt.Errorf("wcsptest: %w", err)
			}
			for range min(len(c.values), 1+c.random.IntN(3)) {
				k := c.random.IntN(len(c.values))
				c.values[k] = c.random.IntN(f.Sizes()[k])
				tracker.Set(k, c.values[k])
			}
		}
	}
	return nil
}

type functionCheck struct {
	wcsp.Function
	random *rand.Rand
	values []int // the present tuple
}

func (c *functionCheck) checkRange() error {
	least, most := c.Range()
	if cost := c.Cost(c.values); cost != wcsp.Forbidden && (cost < least || cost > most) {
		return fmt.Errorf("%v costs %d, outside the Range of %d to %d", c.values, cost, least, most)
	}
	return nil
}

func (c *functionCheck) checkTracker(tracker wcsp.Tracker) error {
	want := c.Cost(c.values)
	cost, violation := tracker.Value()
	if violation < 0 || cost == wcsp.Forbidden || (violation > 0) != (want == wcsp.Forbidden) || violation == 0 && cost != want {
		return fmt.Errorf("%v costs %s, but its Tracker has the cost %d and the violation %d", c.values, wcsp.New().FormatCost(want), cost, violation)
	}
	return nil
}

// checkBound asks for the bounds on some values around the present tuple, and holds
// them to the tuples there.
func (c *functionCheck) checkBound() error {
	const samples, mostValues = 16, 8
	bounder, ok := c.Function.(wcsp.Bounder)
	if !ok {
		return nil
	}
	values, sizes, open := make([][]int, len(c.values)), make([]int, len(c.values)), c.random.IntN(len(c.values)+1)
	for k, a := range c.values {
		if values[k] = []int{a}; c.random.IntN(len(c.values)) < open {
			for range c.random.IntN(mostValues) {
				values[k] = append(values[k], c.random.IntN(c.Sizes()[k]))
			}
		}
		values[k] = slices.Compact(slices.Sorted(slices.Values(values[k])))
		sizes[k] = len(values[k])
	}
	least, most := bounder.Bound(values)
	count, few := tuple.Count(sizes, samples)
	if !few {
		count = samples
	}
	for t, places := slices.Clone(c.values), make([]int, len(sizes)); count > 0; count-- {
		if cost := c.Cost(t); cost != wcsp.Forbidden && (cost < least || cost > most) {
			return fmt.Errorf("%v costs %d, but the Bound of %v is %s to %d", t, cost, values, wcsp.New().FormatCost(least), most)
		}
		for k := range t {
			if t[k] = values[k][places[k]]; !few {
				t[k] = values[k][c.random.IntN(sizes[k])]
			}
		}
		tuple.Next(sizes, places)
	}
	return nil
}

// Named rebuilds a named constraint from the text that [wcsp.Problem.GoString] prints
// for it, so that a failing problem can be pasted into a test. The text is not meant to
// be written by hand, and Named panics if it is malformed.
func Named(sizes []int, text string) wcsp.Function {
	record, err := hex.DecodeString(text)
	if err == nil {
		var f wcsp.Function
		if f, err = constraint.Decode(record, sizes); err == nil {
			return f
		}
	}
	panic(fmt.Errorf("wcsptest: %w", err))
}
