package propagate

// links holds, for each variable, the binary tables that join it to unassigned
// variables. A table leaves once a variable of it is assigned and it has been
// projected onto the other, since it then costs nothing.
type links struct {
	s     *State
	lists []linkList // for variable x, 2x has earlier neighbours and 2x+1 later ones
	place []int32    // by arc: where it stands in its list
	wide  [][]int32  // by variable: its functions that are no binary tables, and have no sentry
}

// A linkList has the arcs that look from neighbours to one variable. Those in
// use come first, so a backjump need only restore the count.
type linkList struct {
	arcs  []int32
	count int64
}

func newLinks(s *State) links {
	n := len(s.variables)
	l := links{s: s, lists: make([]linkList, 2*n), place: make([]int32, len(s.arcs)), wide: make([][]int32, n)}
	for id := range s.arcs {
		l.listOf(int32(id)).count++
	}
	slab := make([]int32, len(s.arcs))
	for i := range l.lists {
		l.lists[i].arcs = carve(&slab, int(l.lists[i].count))[:0]
	}
	for id := range s.arcs {
		list := l.listOf(int32(id))
		l.place[id], list.arcs = int32(len(list.arcs)), append(list.arcs, int32(id))
	}
	for f := range s.functions {
		if s.functions[f].arc < 0 && s.outlines[f] == nil {
			for _, x := range s.Scope(f) {
				l.wide[x] = append(l.wide[x], int32(f))
			}
		}
	}
	return l
}

// listOf returns the list that holds an arc. The scope of a table is
// ascending, so an even arc is that of the earlier variable.
func (l *links) listOf(id int32) *linkList { return &l.lists[2*l.s.arcs[id^1].x+int(id&1)] }

// earlier returns the arcs of the unassigned neighbours that come before x.
func (l *links) earlier(x int) []int32 { return l.lists[2*x].arcs[:l.lists[2*x].count] }

// later returns the arcs of the unassigned neighbours that come after x.
func (l *links) later(x int) []int32 { return l.lists[2*x+1].arcs[:l.lists[2*x+1].count] }

// unlink takes an arc out of use, if it is in use.
func (l *links) unlink(id int32) {
	list := l.listOf(id)
	at, last := l.place[id], int32(list.count-1)
	if at > last {
		return
	}
	moved := list.arcs[last]
	list.arcs[at], list.arcs[last], l.place[moved], l.place[id] = moved, id, at, last
	l.s.trail.Set(&list.count, int64(last))
}
