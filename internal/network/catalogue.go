package network

import (
	"slices"
	"sync"

	"github.com/softac-go/softac/wcsp"
)

// A catalogue makes equal tables one. It is safe for concurrent use.
type catalogue struct {
	mu     sync.Mutex
	tables map[uint64]*wcsp.Table // by a hash of their costs
}

// intern returns an earlier table with the same content if there is one, else
// made, else a new one.
func (c *catalogue) intern(sizes []int, costs []wcsp.Cost, made *wcsp.Table) *wcsp.Table {
	// Long tables are sampled: a collision only costs some sharing.
	hash, step := uint64(len(costs)), 1+len(costs)/1024*2
	for i := 0; i < len(costs); i += step {
		hash = (hash<<7 | hash>>57 ^ uint64(costs[i])) * 0x9e3779b97f4a7c15
	}
	if old := c.find(hash); old != nil && (old == made || slices.Equal(old.Sizes(), sizes) && slices.Equal(old.Costs(), costs)) {
		return old
	}
	if made == nil {
		made = wcsp.Dense(sizes, costs)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.tables == nil {
		c.tables = map[uint64]*wcsp.Table{}
	}
	c.tables[hash] = made
	return made
}

func (c *catalogue) find(hash uint64) *wcsp.Table {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.tables[hash]
}
