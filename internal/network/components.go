package network

import "github.com/softac-go/softac/wcsp"

// A Component is a set of variables that share no factor with the others.
type Component struct {
	Variables []int // ascending
	factors   []Factor
	whole     *Network
	place     []int // by variable of the whole: its index in its component
}

// Components returns the connected components, by their first variables.
func (n *Network) Components() []Component { return n.Parts(len(n.Unary)) }

// Parts is Components, but deals them out to so many parts at most.
func (n *Network) Parts(most int) []Component {
	leader := make([]int, len(n.Unary)) // a union-find forest whose roots are the least
	for x := range leader {
		leader[x] = x
	}
	find := func(x int) int {
		for leader[x] != x {
			leader[x] = leader[leader[x]]
			x = leader[x]
		}
		return x
	}
	for _, f := range n.Factors {
		for _, y := range f.Scope[1:] {
			a, b := find(f.Scope[0]), find(y)
			leader[max(a, b)] = min(a, b)
		}
	}
	var components []Component
	number, place := make([]int, len(leader)), make([]int, len(leader))
	found := 0
	for x := range leader {
		if number[x] = number[find(x)]; leader[x] == x {
			if number[x], found = found%most, found+1; found <= most {
				components = append(components, Component{whole: n, place: place})
			}
		}
		c := &components[number[x]]
		place[x], c.Variables = len(c.Variables), append(c.Variables, x)
	}
	if len(components) == 1 {
		components[0].factors = n.Factors
		return components
	}
	for _, f := range n.Factors {
		c := &components[number[f.Scope[0]]]
		c.factors = append(c.factors, f)
	}
	return components
}

// Network returns the component alone, with no constant and the given top.
func (c Component) Network(top wcsp.Cost) *Network {
	n := &Network{Top: top}
	for _, x := range c.Variables {
		n.Unary = append(n.Unary, c.whole.Unary[x])
	}
	for _, f := range c.factors {
		scope := make([]int, len(f.Scope))
		for k, x := range f.Scope {
			scope[k] = c.place[x]
		}
		n.Factors = append(n.Factors, Factor{scope, f.Function})
	}
	return n
}

// Scopes returns the scope of each factor.
func (n *Network) Scopes() [][]int {
	scopes := make([][]int, len(n.Factors))
	for i, f := range n.Factors {
		scopes[i] = f.Scope
	}
	return scopes
}
