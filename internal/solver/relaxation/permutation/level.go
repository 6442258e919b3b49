package permutation

// top stands for Forbidden. Every solution costs less, and sums of many do not overflow.
const top = 1 << 50

// A level is what is left of the problem under a partial assignment: as many variables
// as symbols. The bound, with the unary and binary costs of a way to finish, is at most
// what the whole then costs. No cost is negative, or above top.
type level struct {
	size               int
	variables, symbols []int
	bound              int64
	unary              []int64 // by variable and symbol
	binary             []int64 // a table for each pair of variables
}

func levelBytes(size int) int64 { return 8 * int64(size*size) * int64(1+size*(size-1)/2) }

func newLevel(size int) *level {
	return &level{
		size: size, variables: make([]int, size), symbols: make([]int, size),
		unary: make([]int64, size*size), binary: make([]int64, size*size*size*(size-1)/2),
	}
}

// table returns that of two variables i < j, by the symbol of i and then that of j.
func (l *level) table(i, j int) []int64 {
	area := l.size * l.size
	return l.binary[(j*(j-1)/2+i)*area:][:area]
}

// line returns the costs of the symbols of j when i has a, which lie a stride apart.
func (l *level) line(i, a, j int) (costs []int64, stride int) {
	if i < j {
		return l.table(i, j)[a*l.size:], 1
	}
	return l.table(j, i)[a:], l.size
}

// skipping returns the k-th number that is not the one to skip.
func skipping(k, skipped int) int {
	if k >= skipped {
		return k + 1
	}
	return k
}

// assign makes a child of the level in which variable i has the symbol a.
func (l *level) assign(i, a int, child *level) {
	m, n := l.size, child.size
	child.bound = min(top, l.bound+l.unary[i*m+a])
	for k := range n {
		j := skipping(k, i)
		child.variables[k], child.symbols[k] = l.variables[j], l.symbols[skipping(k, a)]
		costs, stride := l.line(i, a, j)
		for c := range n {
			b := skipping(c, a)
			child.unary[k*n+c] = min(top, l.unary[j*m+b]+costs[b*stride])
		}
		for h := range k {
			from, to := l.table(skipping(h, i), j), child.table(h, k)
			for c := range n {
				row := from[skipping(c, a)*m:][:m]
				copy(to[c*n:], row[:a])
				copy(to[c*n+a:], row[a+1:])
			}
		}
	}
}

// spread moves the unary costs into the tables, in equal parts. A symbol that would take
// the bound past the limit gets top, there and in all its pairs.
func (l *level) spread(limit int64, parts []int64) {
	m := l.size
	for at, cost := range l.unary {
		if parts[at], l.unary[at] = cost/int64(m-1), cost%int64(m-1); l.bound+cost > limit {
			parts[at], l.unary[at] = top, top
		}
	}
	for j := range m {
		for i := range j {
			table, others := l.table(i, j), parts[j*m:][:m]
			for a, part := range parts[i*m:][:m] {
				row := table[a*m:][:m]
				for b, other := range others {
					row[b] = min(top, row[b]+part+other)
				}
			}
		}
	}
}

// collect moves into the unary cost of a symbol what the other variables must pay for it
// in their tables. It leaves half of each cost to a variable whose turn is still to come.
func (l *level) collect(i, a int, s *assigner, matrix []int64) {
	m, n := l.size, l.size-1
	for k := range n {
		costs, stride := l.line(i, a, skipping(k, i))
		row, half := matrix[k*n:][:n], skipping(k, i)-k
		for c := range row {
			row[c] = costs[skipping(c, a)*stride] >> half
		}
	}
	l.unary[i*m+a] = min(top, l.unary[i*m+a]+s.solve(matrix, n))
	for k, price := range s.rowPrice[:n] {
		costs, stride := l.line(i, a, skipping(k, i))
		for c, other := range s.columnPrice[:n] {
			at := skipping(c, a) * stride
			costs[at] = min(top, costs[at]-price-other)
		}
	}
	s.work += 4 * n * n
}

// project moves into the bound what the variables must pay in unary costs.
func (l *level) project(s *assigner) {
	m := l.size
	l.bound = min(top, l.bound+s.solve(l.unary, m))
	for at, cost := range l.unary {
		l.unary[at] = min(top, cost-s.rowPrice[at/m]-s.columnPrice[at%m])
	}
}
