package constraint

import "github.com/softac-go/softac/internal/base/arith"

// mandatory is the marginal cost of an occurrence that must be there.
const mandatory = -Forbidden

// A network is a function that depends only on how often each symbol occurs,
// and is convex in each of those numbers. Its costs are scaled.
type network struct {
	symbols Symbols
	count   int // of symbols
	// marginal returns the cost of one more occurrence of a symbol. It never
	// falls as times grows, and runs from mandatory to Forbidden.
	marginal func(symbol, times int) int64
	empty    int64 // the cost with no occurrence, the mandatory ones aside
	required int64 // the number of mandatory occurrences
	change   int64 // what a position pays to count as any symbol, or Forbidden
	most     int64 // no finite cost is greater, and none is negative
}

// A choice is a symbol that a position can count as.
type choice struct {
	symbol int
	cost   int64
}

// A move gives a position another choice.
type move struct {
	position int
	choice
}

// A matching gives each position a choice, at the least total cost. It is the
// Hungarian method, for symbols that take any number of positions.
type matching struct {
	network
	choices [][]choice // of each position
	chosen  []choice
	open    []int // the positions with more than one choice
	times   []int // how many positions have chosen each symbol
	total   int64
	checks  int
	// The cost of one occurrence more and one fewer, for each symbol.
	more, fewer []int64

	// prices proves the matching cheapest: each open position has a choice with
	// the least cost plus price, and a symbol's price lies between the marginal
	// costs of its last occurrence and its next.
	prices []int64
	reward int64 // stands in for -mandatory: more than any other cost can gain
	unmet  int64 // mandatory occurrences that are still missing

	// The open positions that have chosen a symbol form a list, ended by -1.
	first, next []int

	dist             []int64 // Forbidden between searches
	via              []move
	frontier, closed []int
}

func newMatching(net network) matching {
	n, nodes := len(net.symbols), net.count+1
	return matching{
		network: net, choices: make([][]choice, n), chosen: make([]choice, n), next: make([]int, n),
		times: make([]int, net.count), prices: make([]int64, net.count), first: make([]int, net.count),
		more: make([]int64, net.count), fewer: make([]int64, net.count),
		dist: make([]int64, nodes), via: make([]move, nodes),
	}
}

// solve matches every position, and reports whether that can be done. The
// costs of the choices, summed, vary by at most spread.
func (m *matching) solve(spread int64) bool {
	m.total, m.unmet, m.reward, m.open = m.empty, m.required, spread+m.most+1, m.open[:0]
	for s := range m.times {
		m.recount(s, 0)
	}
	for k, choices := range m.choices {
		switch {
		case len(choices) > 1:
			m.open = append(m.open, k)
		case len(choices) == 0 || m.more[choices[0].symbol] == Forbidden:
			return false
		default:
			m.chosen[k] = choices[0]
			m.occupy(choices[0].symbol)
		}
	}
	for s := range m.prices {
		m.prices[s], m.first[s], m.dist[s] = m.entry(s), -1, Forbidden
	}
	for _, k := range m.open {
		if !m.insert(k) {
			return false
		}
	}
	for _, c := range m.chosen {
		m.total += c.cost
	}
	return m.unmet == 0
}

// entry returns the cost of a symbol's next occurrence, never mandatory.
func (m *matching) entry(s int) int64 { return max(m.more[s], -m.reward) }

// occupy counts one more occurrence of a symbol.
func (m *matching) occupy(s int) {
	if c := m.more[s]; c == mandatory {
		m.unmet--
	} else {
		m.total += c
	}
	m.recount(s, m.times[s]+1)
}

func (m *matching) recount(s, times int) {
	m.times[s], m.more[s], m.fewer[s] = times, m.marginal(s, times), Forbidden
	if times > 0 {
		m.fewer[s] = -m.marginal(s, times-1)
	}
}

// insert matches position k along a shortest augmenting path, if there is one.
func (m *matching) insert(k int) bool {
	m.frontier, m.closed = m.frontier[:0], m.closed[:0]
	m.reach(k, 0)
	best, end := int64(Forbidden), -1
	for {
		nearest := -1
		for i, s := range m.frontier {
			if m.dist[s] >= best {
				continue
			}
			if nearest < 0 || m.dist[s] < m.dist[m.frontier[nearest]] {
				nearest = i
			}
			if d := arith.Add(m.dist[s]-m.prices[s], m.entry(s)); d < best {
				best, end = d, s
			}
		}
		if nearest < 0 || m.dist[m.frontier[nearest]] >= best {
			break
		}
		s, last := m.frontier[nearest], len(m.frontier)-1
		m.frontier[nearest], m.frontier, m.closed = m.frontier[last], m.frontier[:last], append(m.closed, s)
		for j := m.first[s]; j >= 0; j = m.next[j] {
			m.reach(j, m.dist[s]-m.chosen[j].cost-m.prices[s])
		}
	}
	if end < 0 {
		return false
	}
	for _, s := range m.closed {
		m.prices[s] += best - m.dist[s]
		m.dist[s] = Forbidden
	}
	for _, s := range m.frontier {
		m.dist[s] = Forbidden
	}
	m.augment(k, end)
	return true
}

// reach offers the choices of a position, which lies at the given distance.
func (m *matching) reach(position int, distance int64) {
	m.checks += len(m.choices[position])
	for _, c := range m.choices[position] {
		if price := m.prices[c.symbol]; price != Forbidden && distance+c.cost+price < m.dist[c.symbol] {
			if m.dist[c.symbol] == Forbidden {
				m.frontier = append(m.frontier, c.symbol)
			}
			m.dist[c.symbol], m.via[c.symbol] = distance+c.cost+price, move{position, c}
		}
	}
}

// augment makes the moves of the path from position k to the symbol end.
func (m *matching) augment(k, end int) {
	m.occupy(end)
	for s := end; ; {
		j, left := m.via[s].position, m.chosen[m.via[s].position].symbol
		if j != k {
			link := &m.first[left]
			for *link != j {
				link = &m.next[*link]
			}
			*link = m.next[j]
		}
		m.chosen[j], m.next[j], m.first[s] = m.via[s].choice, m.first[s], j
		if j == k {
			return
		}
		s = left
	}
}
