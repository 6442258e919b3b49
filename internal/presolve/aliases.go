package presolve

import (
	"slices"

	"github.com/softac-go/softac/internal/base/tuple"
	"github.com/softac-go/softac/internal/constraint"
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/wcsp"
)

// mostPairs is the most tuples of a constraint that are read to see if it makes an alias.
const mostPairs = 1 << 16

// mergeAliases removes each variable that is an alias of another: each value of the other
// allows it exactly one, and no two the same.
func (s *state) mergeAliases() int {
	a := &aliasing{state: s}
	hasPairs := false
	for _, c := range s.all {
		switch {
		case !c.IsPair():
		case c.Kind == model.Clause:
			hasPairs = hasPairs || c.IsHard()
		case c.Kind == model.Table || c.Kind == model.Sum && c.IsHard() || c.Kind == model.Definition:
			a.byConstraint(c)
		}
	}
	if hasPairs {
		a.byClauses()
	}
	if a.slots == nil {
		return 0
	}
	for x := range a.slots {
		a.watch.Count(1 + len(a.resolve(x).Map))
	}
	return s.substitute(a.slots)
}

// An aliasing is a forest, in which each alias has a slot that leads towards a variable that stays.
type aliasing struct {
	*state
	slots []tuple.Slot // nil until there is an alias
}

// resolve has the slot of x lead straight to its root, and returns it.
func (a *aliasing) resolve(x int) tuple.Slot {
	own := a.slots[x]
	if own.Var == x {
		return own
	}
	root := a.resolve(own.Var)
	if own.Map != nil && root.Map != nil {
		root.Map = tuple.Gather(nil, own.Map, root.Map)
	} else if own.Map != nil {
		root.Map = own.Map
	}
	a.slots[x] = root
	return root
}

// join makes y an alias of x, whose value b gives it images[b], or b itself if images is
// nil. It declines if y is an alias already, or its constraints could not take the images.
func (a *aliasing) join(y, x int, images []int) bool {
	if a.slots == nil {
		a.slots = a.identity()
	}
	if len(images) == a.sizes[y] && (constraint.Symbols{images}).AreIndexes() {
		images = nil
	}
	if a.slots[y].Var != y || a.resolve(x).Var == y || images != nil && !a.takesMap(y) {
		return false
	}
	a.slots[y] = tuple.Slot{Var: x, Map: images}
	return true
}

// takesMap reports whether each constraint on y is of a kind that can have it filled through a map.
func (a *aliasing) takesMap(y int) bool {
	a.work(10 * len(a.uses(y)))
	return !a.held[y] && !slices.ContainsFunc(a.uses(y), func(i int32) bool {
		switch c := &a.constraints[i]; c.Kind {
		case model.Table, model.Clause, model.Sum, model.AllDifferent:
			return false
		case model.Loads:
			return slices.Contains(c.Scope[len(c.Loads().Items):], y)
		case model.Definition:
			return c.Scope[0] == y && c.Definition().Operation.Op != constraint.Copy
		}
		return true
	})
}

// byConstraint looks at one on two variables. Of two that are aliases of each other, the earlier stays.
func (a *aliasing) byConstraint(c *model.Constraint) {
	positions := [2]int{0, 1}
	if c.Scope[0] < c.Scope[1] {
		positions = [2]int{1, 0}
	}
	a.watch.Count(4 * c.Size())
	equates := a.equates(c)
	for _, k := range positions {
		y, x := c.Scope[k], c.Scope[1-k]
		if equates && a.join(y, x, nil) {
			return
		}
		if images := a.images(c, k); images != nil && a.join(y, x, images) {
			return
		}
	}
}

// equates reports whether a constraint says that two variables of one size have the same value.
func (a *aliasing) equates(c *model.Constraint) bool {
	zero, ok := equation(c)
	if !ok || zero.Constant != 0 || len(zero.Parts) != 2 || a.sizes[c.Scope[0]] != a.sizes[c.Scope[1]] {
		return false
	}
	first, second := zero.Parts[0], zero.Parts[1]
	return len(first.Entries)+len(second.Entries) == 0 && first.Factor == -second.Factor
}

// images returns the one value that position k may have beside each value of the other
// position, or nil unless there is just one and each is different.
func (a *aliasing) images(c *model.Constraint, k int) []int {
	sizes := c.Function.Sizes()
	if _, few := tuple.Count(sizes, mostPairs); !few || sizes[k] < sizes[1-k] {
		return nil
	}
	if t := c.Table(); t != nil && !model.IsFull(t) {
		if fallback, _ := t.Default(); fallback == model.Forbidden {
			return a.listedImages(t, k)
		}
	}
	var images []int
	var pair [2]int
	for b := range sizes[1-k] {
		pair[1-k] = b
		for pair[k] = 0; pair[k] < sizes[k] && len(images) <= b+1; pair[k]++ {
			if c.Function.Cost(pair[:]) != model.Forbidden {
				images = append(images, pair[k])
			}
		}
		a.work(20 * pair[k])
		if len(images) != b+1 || slices.Contains(images[:b], images[b]) {
			return nil
		}
	}
	return images
}

// listedImages is images for a table that forbids all pairs but those that it lists.
func (a *aliasing) listedImages(t *wcsp.Table, k int) []int {
	const none = -1
	a.work(20*len(t.Costs()) + t.Sizes()[k])
	images, isImage := slices.Repeat([]int{none}, t.Sizes()[1-k]), make([]bool, t.Sizes()[k])
	for pair, cost := range t.Tuples() {
		if cost == model.Forbidden {
			continue
		}
		if images[pair[1-k]] != none || isImage[pair[k]] {
			return nil
		}
		images[pair[1-k]], isImage[pair[k]] = pair[k], true
	}
	if slices.Contains(images, none) {
		return nil
	}
	return images
}

// byClauses looks for two hard clauses that make two Booleans equal, or opposite.
func (a *aliasing) byClauses() {
	const equal, opposite = 0b0110, 0b1001
	forbidden := make([]uint8, len(a.sizes)) // by y: a bit for each tuple of x and y
	var neighbours []int
	for x, size := range a.sizes {
		if size != 2 {
			continue
		}
		a.work(10 + 30*len(a.uses(x)))
		for _, i := range a.uses(x) {
			if y, bit, ok := a.forbiddenPair(&a.constraints[i], x); ok && y > x {
				forbidden[y] |= bit
				neighbours = append(neighbours, y)
			}
		}
		for _, y := range neighbours {
			switch forbidden[y] {
			case equal:
				a.join(y, x, nil)
			case opposite:
				a.join(y, x, []int{1, 0})
			}
			forbidden[y] = 0
		}
		neighbours = neighbours[:0]
	}
}

// forbiddenPair returns the other variable of a hard clause on two Booleans, and a bit
// for the values that it forbids them.
func (a *aliasing) forbiddenPair(c *model.Constraint, x int) (y int, bit uint8, ok bool) {
	f := c.Clause()
	if f == nil || !c.IsPair() || f.Weight != model.Forbidden || len(f.Literals) != 2 || f.Literals[0].Position == f.Literals[1].Position {
		return 0, 0, false
	}
	index := 0
	for _, l := range f.Literals {
		falsifier := 1 - l.Value
		if l.Not {
			falsifier = l.Value
		}
		if c.Scope[l.Position] == x {
			index += 2 * falsifier
		} else {
			y, index = c.Scope[l.Position], index+falsifier
		}
	}
	if a.sizes[y] != 2 {
		return 0, 0, false
	}
	return y, 1 << index, true
}

// tie adds the constraint that x is what fills a slot, which is fixed or has a map.
func (s *state) tie(x int, slot tuple.Slot) {
	var c model.Constraint
	switch {
	case slot.Var != tuple.Fixed:
		var pairs []int
		for b, image := range slot.Map {
			pairs = append(pairs, b, image)
		}
		f := wcsp.Sparse([]int{len(slot.Map), s.sizes[x]}, model.Forbidden, pairs, make([]model.Cost, len(slot.Map)))
		c = model.NewConstraint(f, []int{slot.Var, x}, model.NoTerm)
	case s.sizes[x] > 1:
		c = model.Pin(x, s.sizes[x], slot.Map[0])
	default:
		return
	}
	s.constraints, s.index = append(s.constraints, c), nil
}
