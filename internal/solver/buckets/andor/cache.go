package andor

import (
	"math/bits"
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// An outcome is what is known of a subtree under one assignment of its context.
type outcome struct {
	cost  wcsp.Cost // its optimum if there is a value, and else a lower bound
	value int       // of the subtree's root in an optimal assignment, or unknown
}

const unknown = -1

// A cache maps the assignments of one context to outcomes. It is an open hash
// table whose records lie end to end: the key, the cost, and the value plus 2,
// which is 0 in an empty record.
type cache struct {
	context []int
	shifts  []uint8 // by context variable: its width in bits
	breaks  []int   // where in the context each word of the key ends
	key     []uint64
	records []uint64
	shift   uint // turns a hash into the number of a record
	used    int
}

func newCache(context, sizes []int) cache {
	c := cache{context: context, shifts: make([]uint8, len(context))}
	width := 0
	for i, x := range context {
		c.shifts[i] = uint8(bits.Len(uint(sizes[x] - 1)))
		if width += int(c.shifts[i]); width > 64 {
			c.breaks, width = append(c.breaks, i), int(c.shifts[i])
		}
	}
	c.breaks = append(c.breaks, len(context))
	c.key = make([]uint64, len(c.breaks))
	return c
}

// aim makes the assignment's context the key of the next lookup or store.
func (c *cache) aim(assignment []int) {
	i := 0
	for w, end := range c.breaks {
		var word uint64
		for ; i < end; i++ {
			word = word<<(c.shifts[i]&63) | uint64(assignment[c.context[i]])
		}
		c.key[w] = word
	}
}

// find returns the record that holds a key, or the empty one where it belongs.
func (c *cache) find(key []uint64) []uint64 {
	var hash uint64
	for _, word := range key {
		hash = (hash ^ hash>>29 ^ word) * 0x9e3779b97f4a7c15
	}
	stride := len(key) + 2
	for at := int(hash>>c.shift) * stride; ; at += stride {
		if at == len(c.records) {
			at = 0
		}
		if record := c.records[at : at+stride]; record[stride-1] == 0 || slices.Equal(record[:len(key)], key) {
			return record
		}
	}
}

func (c *cache) lookup() outcome {
	if c.used == 0 {
		return outcome{0, unknown}
	}
	record := c.find(c.key)[len(c.key):]
	return outcome{wcsp.Cost(record[0]), max(int(record[1])-2, unknown)}
}

// store records an outcome, unless that needs more bytes than there is room for.
func (c *cache) store(o outcome, room *int64) {
	stride := len(c.key) + 2
	if 3*c.used*stride >= 2*len(c.records) && !c.grow(room) {
		return
	}
	record := c.find(c.key)
	if record[stride-1] == 0 {
		c.used++
	}
	copy(record, c.key)
	record[stride-2], record[stride-1] = uint64(o.cost), uint64(o.value+2)
}

func (c *cache) grow(room *int64) bool {
	stride, old := len(c.key)+2, c.records
	count := max(8, 2*len(old)/stride)
	if *room < 8*int64(count*stride) {
		return false
	}
	*room -= 8 * int64(count*stride-len(old))
	c.records, c.shift = make([]uint64, count*stride), uint(65-bits.Len(uint(count)))
	for record := range slices.Chunk(old, stride) {
		if record[stride-1] != 0 {
			copy(c.find(record[:stride-2]), record)
		}
	}
	return true
}
