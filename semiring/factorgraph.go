package semiring

import "slices"

// A factorGraph ties each variable to the constraints on it. A constraint whose
// scope lies within another's is first combined into that one, so that neither
// a unary constraint nor a second one on the same variables makes a cycle.
type factorGraph[V any] struct {
	factors  []*factor[V]
	links    [][]*link[V] // by variable
	constant V            // the product of the constraints on no variable
}

type factor[V any] struct {
	Constraint[V]
	links   []*link[V] // by position
	visited bool
}

// A link joins a factor to one of its variables, and holds a message each way.
type link[V any] struct {
	factor               *factor[V]
	x                    int
	toVariable, toFactor message[V]
}

// A message stands for scale times each of its values.
type message[V any] struct {
	values []V
	scale  V
}

func (p *Problem[V]) blankMessage(x int) message[V] {
	return message[V]{p.filled([]int{x}, p.s.One()).Values, p.s.One()}
}

func (p *Problem[V]) factorGraph() *factorGraph[V] {
	g := &factorGraph[V]{links: make([][]*link[V], len(p.sizes)), constant: p.s.One()}
	widestFirst := func(a, b Constraint[V]) int { return len(b.Scope) - len(a.Scope) }
	for _, c := range slices.SortedStableFunc(slices.Values(p.constraints), widestFirst) {
		if len(c.Scope) == 0 {
			g.constant = p.s.Times(g.constant, c.Values[0])
		} else if host := g.covering(c.Scope); host != nil {
			p.multiply(host.Constraint, c)
		} else {
			f := &factor[V]{Constraint: p.gather(c.Scope, c)}
			for _, x := range c.Scope {
				l := &link[V]{f, x, p.blankMessage(x), p.blankMessage(x)}
				f.links, g.links[x] = append(f.links, l), append(g.links[x], l)
			}
			g.factors = append(g.factors, f)
		}
	}
	return g
}

// covering returns a factor on all the variables of the scope, or nil.
func (g *factorGraph[V]) covering(scope []int) *factor[V] {
	rarest := slices.MinFunc(scope, func(x, y int) int { return len(g.links[x]) - len(g.links[y]) })
	for _, l := range g.links[rarest] {
		if !slices.ContainsFunc(scope, func(x int) bool { return !slices.Contains(l.factor.Scope, x) }) {
			return l.factor
		}
	}
	return nil
}

// components returns the variables of each connected part in breadth-first
// order, and whether the graph is a forest.
func (g *factorGraph[V]) components() (parts [][]int, forest bool) {
	seen, forest := make([]bool, len(g.links)), true
	for root := range g.links {
		if seen[root] {
			continue
		}
		seen[root] = true
		part := []int{root}
		for i := 0; i < len(part); i++ {
			for _, l := range g.links[part[i]] {
				if l.factor.visited {
					continue
				}
				l.factor.visited = true
				for _, y := range l.factor.Scope {
					if !seen[y] {
						seen[y], part = true, append(part, y)
					} else if y != part[i] {
						forest = false
					}
				}
			}
		}
		parts = append(parts, part)
	}
	return parts, forest
}
