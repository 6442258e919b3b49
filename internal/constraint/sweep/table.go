package sweep

import "iter"

// MaxEdges is about the most edges that a diagram is worth building with.
const MaxEdges = 1 << 24

// Dense returns the diagram of a table with a cost for each tuple, the last
// position varying fastest. It keeps sizes, which must not change.
func Dense(sizes []int, costs []int64) *Diagram {
	b := newBuilder(sizes)
	links := make([]link, len(costs))
	for i, c := range costs {
		links[i].cost = c
	}
	for k := len(sizes) - 1; k >= 0; k-- {
		size := sizes[k]
		width := len(links) / size
		b.open(width)
		for i := range width {
			for a, next := range links[i*size : (i+1)*size] {
				b.add(a, next)
			}
			links[i] = b.node()
		}
		b.close()
		links = links[:width]
	}
	return b.finish(links[0])
}

// A prefix stands for the listed tuples that begin alike.
type prefix struct {
	row    int // where the first of them starts among the values
	shared int // how many positions it shares with the prefix before
	link
}

// Sparse returns the diagram of a table that lists some tuples, sorted and
// distinct, and gives all others the fallback. It returns nil if that takes
// more than about MaxEdges. It keeps sizes, which must not change.
func Sparse(sizes []int, fallback int64, tuples iter.Seq2[[]int, int64]) *Diagram {
	values, prefixes := list(tuples)
	if !fits(sizes, prefixes, fallback != Forbidden) {
		return nil
	}
	b := newBuilder(sizes)
	rest := link{cost: fallback} // where the unlisted tuples go
	for k := len(sizes) - 1; k >= 0; k-- {
		b.open(len(prefixes) + 1)
		unlisted := func(from, to int) {
			for a := from; a < to && fallback != Forbidden; a++ {
				b.add(a, rest)
			}
		}
		shorter := prefixes[:0]
		for i := 0; i < len(prefixes); {
			head, next := prefixes[i], 0
			for first := i; i < len(prefixes) && (i == first || prefixes[i].shared >= k); i++ {
				a := int(values[prefixes[i].row+k])
				unlisted(next, a)
				b.add(a, prefixes[i].link)
				next = a + 1
			}
			unlisted(next, sizes[k])
			head.link = b.node()
			shorter = append(shorter, head)
		}
		if prefixes = shorter; k > 0 || len(prefixes) == 0 {
			unlisted(0, sizes[k])
			rest = b.node()
		}
		b.close()
	}
	if len(prefixes) == 0 {
		return b.finish(rest)
	}
	return b.finish(prefixes[0].link)
}

// list returns the tuples end to end, and each as a prefix of full length.
func list(tuples iter.Seq2[[]int, int64]) (values []int32, prefixes []prefix) {
	for t, c := range tuples {
		p := prefix{row: len(values), link: link{cost: c}}
		if values == nil {
			values = make([]int32, 0, len(t))
		}
		for p.row > 0 && p.shared < len(t) && int(values[p.row-len(t)+p.shared]) == t[p.shared] {
			p.shared++
		}
		for _, a := range t {
			values = append(values, int32(a))
		}
		prefixes = append(prefixes, p)
	}
	return values, prefixes
}

// fits reports whether the trie of the tuples has at most MaxEdges edges, when
// each of its nodes has an edge for every value (full) or for the listed ones.
func fits(sizes []int, prefixes []prefix, full bool) bool {
	edges := int64(0)
	for i, p := range prefixes {
		for k := p.shared; k < len(sizes); k++ {
			switch {
			case !full:
				edges++
			case k > p.shared || i == 0:
				edges += int64(sizes[k])
			}
		}
	}
	return edges <= MaxEdges
}
