package program

import "slices"

// A Change narrows a column to a range.
type Change struct {
	Column       int32
	Lower, Upper int64
}

// A Box is a range for each column.
type Box struct{ Lower, Upper []int64 }

// Fixed reports whether a column has one value left.
func (b Box) Fixed(j int) bool { return b.Lower[j] == b.Upper[j] }

// Clone returns a copy.
func (b Box) Clone() Box { return Box{slices.Clone(b.Lower), slices.Clone(b.Upper)} }

// A Domain is the present bounds of a program's columns. It narrows them by what the
// rows imply, but for the cuts, and can undo that.
type Domain struct {
	Box
	// Work counts effort, for the caller to report and reset.
	Work int

	rows        []activity
	occurrences [][]occurrence // by column
	trail       []Change       // the bounds before each change
	queue       []int32
}

// An activity is a row, with how far its sum may still rise from its least value,
// and fall from its greatest.
type activity struct {
	rise, fall int64
	width      int64 // from its lower side to its upper
	widest     int64 // the greatest range of one term
	queued     bool
	terms      []Term
}

type occurrence struct {
	row         int32
	coefficient int64
}

// NewDomain returns the whole domain, with every row still to be propagated.
func NewDomain(p *Program) *Domain {
	d := &Domain{Box: Box{make([]int64, len(p.Upper)), slices.Clone(p.Upper)}, occurrences: make([][]occurrence, len(p.Upper))}
	rows := slices.DeleteFunc(slices.Concat(p.Rows, p.Implied), func(row Row) bool { return row.Cut })
	counts, total := make([]int, len(p.Upper)), 0
	for _, row := range rows {
		p.Watch.Count(1 + len(row.Terms))
		total += len(row.Terms)
		for _, t := range row.Terms {
			counts[t.Column]++
		}
	}
	all := make([]occurrence, total)
	d.rows, d.queue = make([]activity, 0, len(rows)), make([]int32, 0, len(rows))
	for j, count := range counts {
		d.occurrences[j], all = all[:0:count], all[count:]
	}
	for i, row := range rows {
		p.Watch.Count(10 + len(row.Terms))
		least, most := Range(row.Terms, p.Upper)
		a := activity{rise: row.Upper - least, fall: most - row.Lower, width: row.Upper - row.Lower, queued: true, terms: row.Terms}
		for _, t := range row.Terms {
			a.widest = max(a.widest, max(t.Coefficient, -t.Coefficient)*p.Upper[t.Column])
			d.occurrences[t.Column] = append(d.occurrences[t.Column], occurrence{int32(i), t.Coefficient})
		}
		d.rows, d.queue = append(d.rows, a), append(d.queue, int32(i))
	}
	d.Work = 12*total + 40*len(rows) + 10*len(counts)
	return d
}

// Mark returns the number of changes so far, for Undo and Since.
func (d *Domain) Mark() int { return len(d.trail) }

// Since returns the changes after a mark, each with the bounds that it replaced.
func (d *Domain) Since(mark int) []Change { return d.trail[mark:] }

// AppendChanges appends the present bounds of the columns that changed after a mark.
func (d *Domain) AppendChanges(changes []Change, mark int) []Change {
	changes = slices.Grow(changes, len(d.trail)-mark)
	for _, c := range d.Since(mark) {
		changes = append(changes, Change{c.Column, d.Lower[c.Column], d.Upper[c.Column]})
	}
	return changes
}

// Narrow makes a change without propagating it. It reports false if that would
// leave the column no value.
func (d *Domain) Narrow(c Change) bool {
	j := c.Column
	lower, upper := max(c.Lower, d.Lower[j]), min(c.Upper, d.Upper[j])
	if lower > upper {
		return false
	}
	if lower != d.Lower[j] || upper != d.Upper[j] {
		d.trail = append(d.trail, Change{j, d.Lower[j], d.Upper[j]})
		d.set(Change{j, lower, upper}, true)
	}
	return true
}

func (d *Domain) set(c Change, narrows bool) {
	j := c.Column
	raised, lowered := c.Lower-d.Lower[j], d.Upper[j]-c.Upper
	d.Lower[j], d.Upper[j] = c.Lower, c.Upper
	for _, o := range d.occurrences[j] {
		row := &d.rows[o.row]
		rise, fall := o.coefficient*raised, o.coefficient*lowered
		if o.coefficient < 0 {
			rise, fall = -fall, -rise
		}
		row.rise, row.fall = row.rise-rise, row.fall-fall
		if narrows && !row.queued && (rise > 0 && row.rise < row.widest || fall > 0 && row.fall < row.widest) {
			row.queued, d.queue = true, append(d.queue, o.row)
		}
	}
	d.Work += 8 + 3*len(d.occurrences[j])
}

// Propagate narrows columns by the rows, and reports false if a row cannot hold. Wide
// ranges can creep together for very long, so it only looks at each row a few times
// over. A row whose columns are all fixed is always checked.
func (d *Domain) Propagate() bool {
	alive, patience := true, 8*len(d.rows)+64
	for k := 0; k < len(d.queue); k++ {
		row := &d.rows[d.queue[k]]
		room := min(row.rise, row.fall)
		row.queued = false
		alive = alive && room >= 0 && (k >= patience || room >= row.widest || d.propagateRow(row))
	}
	d.queue = d.queue[:0]
	return alive
}

func (d *Domain) propagateRow(row *activity) bool {
	d.Work += 2 * len(row.terms)
	for _, t := range row.terms {
		j := t.Column
		lower, upper := d.Lower[j], d.Upper[j]
		if lower == upper {
			continue
		}
		a, up, down := t.Coefficient, row.rise, row.fall
		if a < 0 {
			a, up, down = -a, down, up
		}
		if room := min(up, down); room < a*(upper-lower) && (room < 0 || !d.Narrow(Change{j, upper - down/a, lower + up/a})) {
			return false
		}
	}
	return true
}

// Apply narrows and propagates, and reports false if that leaves no point.
func (d *Domain) Apply(changes ...Change) bool {
	alive := true
	for _, c := range changes {
		alive = alive && d.Narrow(c)
	}
	return d.Propagate() && alive
}

// Undo takes back the changes after a mark.
func (d *Domain) Undo(mark int) {
	for _, c := range slices.Backward(d.trail[mark:]) {
		d.set(c, false)
	}
	d.trail = d.trail[:mark]
}
