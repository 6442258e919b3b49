package rows

import (
	"encoding/binary"
	"slices"

	"github.com/softac-go/softac/internal/base/kernel"
	"github.com/softac-go/softac/internal/constraint/sweep"
)

// A layer is the part of a diagram that reads one variable. Its arcs lead from its own nodes to those of the next
// layer, both numbered from 0. Values that have the same arcs form a class, and only the cheapest of a class need be tried.
type layer struct {
	nodes, targets int   // its own nodes, and those of the next layer
	dearest        int64 // of the costs, none of which is negative
	classes        []class
	classOf        []int16 // by value, or nowhere if no arc reads it
	arcs           []kernel.Arc
	costs          []int64 // by arc, exactly
	leaving        []int32 // by node and class: the arc, or nowhere
}

type class struct {
	values []int
	arcs   []kernel.Arc
}

// arc returns the one that leaves a node by a value, or nowhere.
func (l *layer) arc(node int32, a int) int32 {
	if l.classOf[a] == nowhere {
		return nowhere
	}
	return l.leaving[int(node)*len(l.classes)+int(l.classOf[a])]
}

// leave returns the first value from a on, and then from 0, that leaves a node, with its arc. Every node has one.
func (l *layer) leave(node int32, a int) (value int, arc int32) {
	for l.arc(node, a) == nowhere {
		a = (a + 1) % len(l.classOf)
	}
	return a, l.arc(node, a)
}

// A catalogue keeps one copy of each layer. Most repeat, along a row and between rows.
type catalogue struct {
	layers map[string]*layer
	bytes  int64
	key    []byte
}

// layer returns that of position k, which has so many values, of a diagram with a path.
func (c *catalogue) layer(d *sweep.Diagram, k, size int, isLast bool) *layer {
	first, end := d.Layer(k)
	next := 0
	if !isLast {
		next, _ = d.Layer(k + 1)
	}
	c.key = binary.AppendUvarint(c.key[:0], uint64(end-first))
	for a := range size {
		c.key = binary.AppendUvarint(c.key, uint64(len(d.Reading(k, a))))
		for _, e := range d.Reading(k, a) {
			c.key = binary.AppendUvarint(c.key, uint64(int(e.From)-first))
			c.key = binary.AppendUvarint(c.key, uint64(int(e.To)-next))
			c.key = binary.AppendVarint(c.key, e.Cost)
		}
	}
	if l := c.layers[string(c.key)]; l != nil {
		return l
	}
	l := &layer{nodes: end - first, classOf: slices.Repeat([]int16{nowhere}, size)}
	for a := range size {
		edges := d.Reading(k, a)
		if len(edges) == 0 {
			continue
		}
		i := slices.IndexFunc(l.classes, func(c class) bool { return slices.Equal(d.Reading(k, c.values[0]), edges) })
		if i < 0 {
			i, l.classes = len(l.classes), append(l.classes, class{})
			for _, e := range edges {
				l.arcs = append(l.arcs, kernel.Arc{From: e.From - int32(first), To: e.To - int32(next), Cost: float32(e.Cost)})
				l.costs = append(l.costs, e.Cost)
				l.targets, l.dearest = max(l.targets, int(e.To)-next+1), max(l.dearest, e.Cost)
			}
		}
		l.classOf[a], l.classes[i].values = int16(i), append(l.classes[i].values, a)
	}
	l.leaving = slices.Repeat([]int32{nowhere}, l.nodes*len(l.classes))
	start := 0
	for i := range l.classes {
		class := &l.classes[i]
		class.arcs = l.arcs[start:][:len(d.Reading(k, class.values[0]))]
		for j, arc := range class.arcs {
			l.leaving[int(arc.From)*len(l.classes)+i] = int32(start + j)
		}
		start += len(class.arcs)
	}
	c.layers[string(c.key)] = l
	c.bytes += int64(len(c.key) + 32*len(l.arcs) + 4*len(l.leaving) + 64*size)
	return l
}
