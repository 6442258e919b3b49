package problems

import (
	"fmt"
	"strings"
)

// wcnf is weighted and hard clauses.
func (d *draft) wcnf(n int) string {
	count, longest, hardness, covering := 2*n+d.IntN(4*n), 2+d.IntN(3), d.IntN(8), d.oneIn(4)
	top := int64(n+count) * (d.most + 1)
	var b strings.Builder
	fmt.Fprintf(&b, "p wcnf %d %d %d\n", n, n+count, top+1)
	for x := range n {
		fmt.Fprintf(&b, "%d %d 0\n", 1+d.cost(nil), -x-1)
	}
	for range count {
		weight := 1 + d.cost(nil)
		if d.IntN(16) < hardness {
			weight = top + 1
		}
		fmt.Fprint(&b, weight)
		for _, x := range d.Perm(n)[:max(2, longest-d.IntN(2))] {
			if x++; !covering && d.oneIn(2) {
				x = -x
			}
			fmt.Fprint(&b, " ", x)
		}
		b.WriteString(" 0\n")
	}
	return b.String()
}

// sum returns one on some of the variables, and its value at a point.
func (d *draft) sum(point []int64, length int, most int64, signed bool) (text string, value int64) {
	for _, x := range d.Perm(len(point))[:length] {
		factor := 1 + d.Int64N(most)
		if signed && d.oneIn(2) {
			factor = -factor
		}
		text, value = text+fmt.Sprintf("%+d x%d ", factor, x+1), value+factor*point[x]
	}
	return text, value
}

// rows returns knapsacks, covers and equations, nearly all of which a point satisfies.
func (d *draft) rows(point []int64) []string {
	rows, signed := make([]string, 2+d.IntN(len(point))), d.oneIn(2)
	for i := range rows {
		most := []int64{1, 5, max(d.most/100, 9)}[d.IntN(3)]
		sum, value := d.sum(point, 2+d.IntN(len(point)-1), most, signed)
		room := d.Int64N(2*most) - int64(d.IntN(20)/19)
		switch kind := d.IntN(9); {
		case kind == 0:
			rows[i] = fmt.Sprint(sum, "= ", value)
		case kind < 5:
			rows[i] = fmt.Sprint(sum, ">= ", value-room)
		default: // at most, which OPB lacks
			rows[i] = fmt.Sprint(strings.NewReplacer("+", "-", "-", "+").Replace(sum), ">= ", -value-room)
		}
	}
	return rows
}

// opb is a pseudo-Boolean problem.
func (d *draft) opb(n int) string {
	point := make([]int64, n)
	for x := range point {
		point[x] = d.Int64N(2)
	}
	objective, _ := d.sum(point, n, d.most, d.oneIn(2))
	rows := d.rows(point)
	return fmt.Sprintf("* #variable= %d #constraint= %d\nmin: %s;\n%s ;\n", n, len(rows), objective, strings.Join(rows, " ;\n"))
}

// lp is an integer program.
func (d *draft) lp(n int) string {
	point, widest := make([]int64, n), 1+d.Int64N(int64(n/2))
	var bounds, names string
	for x := range point {
		low, width := d.Int64N(3)/2*(d.Int64N(7)-3), 1+d.Int64N(widest)
		point[x] = low + d.Int64N(width+1)
		bounds, names = bounds+fmt.Sprintf(" %d <= x%d <= %d\n", low, x+1, low+width), names+fmt.Sprintf(" x%d", x+1)
	}
	objective, _ := d.sum(point, n, d.most, d.oneIn(2))
	text := fmt.Sprintf("%s\n cost: %s\nSubject To\n", []string{"Minimize", "Maximize"}[d.IntN(2)], objective)
	for i, row := range d.rows(point) {
		text += fmt.Sprintf(" r%d: %s\n", i, row)
	}
	return text + "Bounds\n" + bounds + "General\n" + names + "\nEnd\n"
}
