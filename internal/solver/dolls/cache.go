package dolls

import (
	"slices"

	"github.com/softac-go/softac/wcsp"
)

// firstSlots is the size of a new cache.
const firstSlots = 1 << 8

// A cache remembers the most that some states of a search can still gain. A new
// entry replaces the one in its slot, and the table doubles as it fills.
type cache struct {
	words, mostSlots int
	keys             []uint64
	gains            []wcsp.Cost // plus one, so that 0 is an empty slot
	stored           int
}

func newCache(words int, bytes int64) *cache {
	m := &cache{words: words, mostSlots: int(min(bytes/int64(8*(words+1)), 1<<24))}
	m.keys, m.gains = make([]uint64, firstSlots*words), make([]wcsp.Cost, firstSlots)
	return m
}

func (m *cache) slot(key []uint64) int {
	var hash uint64
	for _, word := range key {
		hash = (hash ^ word) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return int(hash & uint64(len(m.gains)-1))
}

// isAtMost reports whether a state is known to gain no more than so much.
func (m *cache) isAtMost(key []uint64, gain wcsp.Cost) bool {
	i := m.slot(key)
	return m.gains[i] > 0 && m.gains[i]-1 <= gain && slices.Equal(key, m.keys[i*m.words:][:m.words])
}

func (m *cache) store(key []uint64, gain wcsp.Cost) {
	if m.stored++; 2*m.stored > len(m.gains) && 2*len(m.gains) <= m.mostSlots {
		m.grow()
	}
	m.put(key, gain)
}

func (m *cache) put(key []uint64, gain wcsp.Cost) {
	i := m.slot(key)
	copy(m.keys[i*m.words:], key)
	m.gains[i] = gain + 1
}

func (m *cache) grow() {
	keys, gains := m.keys, m.gains
	m.keys, m.gains = make([]uint64, 2*len(keys)), make([]wcsp.Cost, 2*len(gains))
	for i, gain := range gains {
		if gain > 0 {
			m.put(keys[i*m.words:][:m.words], gain-1)
		}
	}
}
