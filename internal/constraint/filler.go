package constraint

// A Filler is a hard function whose later positions follow from its first ones.
type Filler interface {
	Function
	// Inputs returns the number of those first positions.
	Inputs() int
	// Fill sets the other positions of a tuple: to the values that the function allows, if
	// there are any, and otherwise to some within their sizes.
	Fill(tuple []int)
}

// walkRoutes returns the stops of each vehicle in order, given the node after each. No stop is listed twice.
func walkRoutes(next []int, stops int) [][]int {
	routes, seen := make([][]int, len(next)-stops), make([]bool, stops)
	for vehicle := range routes {
		for at := next[stops+vehicle]; at < stops && !seen[at]; at = next[at] {
			routes[vehicle], seen[at] = append(routes[vehicle], at), true
		}
	}
	return routes
}

// Inputs implements Filler.
func (f *Fleet) Inputs() int { return f.Nodes() }

// Fill implements Filler. A stop that is on no route has no vehicle.
func (f *Fleet) Fill(tuple []int) {
	clear(tuple[f.Nodes():])
	for vehicle, stops := range walkRoutes(tuple[:f.Nodes()], len(f.Optional)) {
		for _, stop := range stops {
			tuple[f.label(stop)] = min(1+vehicle, f.sizes[f.label(stop)]-1)
		}
	}
}

// Inputs implements Filler.
func (f *Accumulation) Inputs() int { return len(f.Amounts) }

// Fill implements Filler. A stop that is on no route has the total of one that is left out.
func (f *Accumulation) Fill(tuple []int) {
	nodes := f.Inputs()
	totals, sizes := tuple[nodes:], f.sizes[nodes:]
	set := func(node int, total int64) {
		totals[node] = int(clamp(total, f.Offset, f.Offset+int64(sizes[node]-1)) - f.Offset)
	}
	for node := range totals {
		set(node, f.Idle(node))
	}
	for vehicle, stops := range walkRoutes(tuple[:nodes], f.Stops) {
		home := f.Stops + vehicle
		at := home
		for _, next := range append(stops, home) {
			set(next, f.After(at, next, f.Offset+int64(totals[at])))
			at = next
		}
	}
}
