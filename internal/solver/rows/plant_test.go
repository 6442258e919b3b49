package rows

import (
	"fmt"
	"math/rand/v2"

	"github.com/softac-go/softac/wcsp"
)

// An extra is a rule that a plant may have.
type extra uint

const (
	crew       extra = 1 << iota // few machines are serviced at once: a hard link
	weekly                       // a week's output: links with several positions in each row
	neighbours                   // tables and clauses between two machines
	peak                         // the greatest wear costs
	squares                      // the square of each machine's wear costs
	purchases                    // what is not made may be bought: decisions in no row, narrow and wide

	allExtras extra = 1<<iota - 1
)

// A machine stands idle, is serviced, or makes one of the products, which are numbered from firstProduct.
const idle, service, firstProduct, products = 0, 1, 2, 4

// A spell is the state of a machine: what it did last, and for how many days it has produced since its service.
type spell struct {
	last, age int
	fresh     bool // whether it started a product on the last day
}

// next makes a product for at least two days, prices changeovers, and wants a service after eight days of work.
func (s spell) next(job int) (spell, wcsp.Cost) {
	switch {
	case s.fresh && job != s.last, job >= firstProduct && s.age == 8:
		return s, wcsp.Forbidden
	case job == service:
		return spell{}, 5
	case job == idle:
		return spell{age: s.age}, 0
	}
	return spell{job, s.age + 1, job != s.last}, wcsp.If(job != s.last, wcsp.Cost(2+max(s.last-job, 0)))
}

// plant plans machines that start on different days and make different products, against a daily demand.
func plant(machines, days int, extras extra) *wcsp.Problem {
	p, random := wcsp.New(), rand.New(rand.NewPCG(1, 2))
	byDay, byMachine := make([][]wcsp.Var[int], days), make([][]wcsp.Var[int], machines)
	var wears []wcsp.Int
	for i := range machines {
		jobs := []int{idle, service}
		for _, k := range random.Perm(products)[:2+i%2] {
			jobs = append(jobs, firstProduct+k)
		}
		var wear []wcsp.Int
		for day := i % 3; day < days; day++ {
			x := wcsp.NewVar(p, fmt.Sprint(i, "/", day), jobs...)
			byMachine[i], byDay[day] = append(byMachine[i], x), append(byDay[day], x)
			wear = append(wear, wcsp.IntOf(x, func(job int) int { return min(job/firstProduct, 1) }))
		}
		wcsp.Sequence(p, "spells", byMachine[i], spell{}, spell.next, nil)
		wcsp.Within(p, "wear", wcsp.Sum(wear...), days/2, days*7/8, wcsp.Forbidden, wcsp.Forbidden)
		wears = append(wears, wcsp.Sum(wear...))
	}
	for product := firstProduct; product < firstProduct+products; product++ {
		addDemand(p, byDay, product, extras, random)
	}
	for day := 0; day < days && extras&crew != 0; day++ {
		wcsp.Among(p, "crew", wcsp.Forbidden, byDay[day], 0, 1+machines/10, service)
	}
	for i := 3; i < machines && extras&neighbours != 0; i += 2 {
		for k, x := range byMachine[i] {
			y := byMachine[i-3][k]
			wcsp.Clause(p, "one hoist", wcsp.Forbidden, x.IsNot(service), y.IsNot(service))
			wcsp.Binary(p, "one feed", x, y, func(a, b int) wcsp.Cost {
				return wcsp.Total(wcsp.If(a == b && a >= firstProduct, wcsp.Forbidden), wcsp.If(a+b == 7, 3))
			})
		}
	}
	if extras&peak != 0 {
		wcsp.Pay(p, "peak", wcsp.Cost(10*machines), wcsp.Max(wears...))
	}
	for i := 0; i < machines && extras&squares != 0; i++ {
		over := wears[i].Minus(wcsp.Const(days / 2))
		wcsp.Pay(p, "squares", 1, wcsp.Product(over, over))
	}
	return p
}

// addDemand wants about a fifth of the machines on a product.
func addDemand(p *wcsp.Problem, byDay [][]wcsp.Var[int], product int, extras extra, random *rand.Rand) {
	var week []wcsp.Int
	for day, machines := range byDay {
		var made []wcsp.Int
		for _, x := range machines {
			made = append(made, wcsp.IntOf(x, func(job int) int { return int(wcsp.If(job == product, 1)) }))
		}
		week = append(week, made...)
		if extras&purchases != 0 {
			bought := wcsp.NewInt(p, fmt.Sprint("bought", product, "/", day), 0, 1)
			wcsp.Pay(p, "purchases", wcsp.Cost(15+random.IntN(20)), bought)
			made = append(made, bought)
		}
		want := len(machines) * (5 + random.IntN(30)) / 100
		wcsp.Within(p, "demand", wcsp.Sum(made...), want, want, 30, 4)
		if day%7 < 6 {
			continue
		}
		if want := len(week) / 5; extras&weekly != 0 {
			wcsp.Within(p, "week", wcsp.Sum(week...), want, want+2, 10, 10)
		}
		if extras&purchases != 0 && day == 6 {
			kilos := wcsp.NewInt(p, fmt.Sprint("kilos", product), 0, 1000*len(week))
			wcsp.Pay(p, "purchases", 1, kilos)
			wcsp.Require(p, "opening order", wcsp.Forbidden, wcsp.Sum(week...).Times(10).Plus(kilos).AtLeast(3*len(week)))
		}
		week = nil
	}
}
