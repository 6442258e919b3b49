package local

// A definition keeps a variable in step with others, so that it need not be
// searched. It is a table, a gate, a limit or a computation. Definitions form no cycle.
type definition struct {
	variable int
	queued   bool

	// A gate has one counter, mostly a clause. The variable has the value on
	// when that is within its bounds, and otherwise its other value.
	gate int32 // 1 + that counter, or 0
	on   int

	// A table has an output for each tuple of the inputs.
	inputs  []int
	outputs []int32
	strides []int

	// A limit has a direction of 1, and is the least value that keeps each counter
	// within the bound that this variable helps with; or -1, and the greatest.
	// The amount of a counter is the variable's factor in it.
	counters  []share
	direction int64

	computation *computation
}

func (s *state) unsettle(i int32) {
	if d := &s.definitions[i]; !d.queued {
		d.queued, s.unsettled = true, append(s.unsettled, i)
	}
}

// derive returns the value that a definition gives its variable in the trial.
func (s *state) derive(d *definition) int {
	s.work += 6
	switch {
	case d.gate > 0 && s.counters[d.gate-1].miss(s.counters[d.gate-1].sum) == 0:
		return d.on
	case d.gate > 0:
		return 1 - d.on
	case d.outputs != nil:
		return d.lookUp(s.values)
	case d.computation != nil:
		return s.compute(d)
	}
	return s.limit(d)
}

func (d *definition) lookUp(values []int) int {
	index := 0
	for k, x := range d.inputs {
		index += d.strides[k] * values[x]
	}
	return int(d.outputs[index])
}

func (s *state) limit(d *definition) int {
	last := int64(s.variables[d.variable].size - 1)
	steps := -last // from the present value, in the direction
	for _, share := range d.counters {
		c, factor := &s.counters[share.counter], d.direction*int64(share.amount)
		lack := c.lower - c.sum
		if factor < 0 {
			lack, factor = c.sum-c.upper, -factor
		}
		if lack > 0 {
			lack += factor - 1
		}
		steps = max(steps, lack/factor)
	}
	s.work += 6 * len(d.counters)
	return int(max(0, min(int64(s.values[d.variable])+d.direction*steps, last)))
}
