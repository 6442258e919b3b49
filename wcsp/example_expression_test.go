package wcsp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

// best returns the result of solving p.
func best(p *wcsp.Problem) search.Result {
	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	return res
}

func ExampleInt() {
	p := wcsp.New()
	chairs, tables := wcsp.NewInt(p, "chairs", 0, 1000), wcsp.NewInt(p, "tables", 0, 1000)
	wood, profit := chairs.Times(3).Plus(tables.Times(11)), chairs.Times(20).Plus(tables.Times(90))
	wcsp.Require(p, "wood", wcsp.Forbidden, wood.AtMost(500))
	wcsp.Require(p, "four chairs to a table", wcsp.Forbidden, chairs.Minus(tables.Times(4)).AtLeast(0))
	wcsp.Pay(p, "profit", 1, profit)
	p.SetMaximize(true)

	a := best(p).Assignment
	fmt.Println(chairs.In(a), "chairs and", tables.In(a), "tables earn", profit.In(a))
	// Output: 89 chairs and 21 tables earn 3670
}

func ExampleWithin() {
	p := wcsp.New()
	var working []wcsp.Condition
	for i, day := range week(p, "off", "on") {
		working = append(working, day.OneOf("on"))
		wcsp.Pay(p, "wage", wcsp.Cost(10+i), wcsp.HowMany(day.OneOf("on")))
	}
	wcsp.Within(p, "contract", wcsp.HowMany(working...), 2, 3, 100, 1)
	show(p)
	// Output: optimal 21: mon=on tue=on wed=off thu=off fri=off
}

func ExampleWhen() {
	p := wcsp.New()
	mode, x, y := wcsp.NewVar(p, "mode", "safe", "fast"), wcsp.NewVar(p, "x", "a"), wcsp.NewVar(p, "y", "a", "b")
	wcsp.When(p, mode.OneOf("safe"), func() { wcsp.AllDifferent(p, "apart", wcsp.Forbidden, []wcsp.Var[string]{x, y}) })
	wcsp.Require(p, "safety", 5, mode.OneOf("safe"))
	wcsp.Require(p, "distance", 2, y.OneOf("a"))
	show(p)
	// Output: optimal 2: mode=safe x=a y=b
}

func ExampleProduct() {
	p := wcsp.New()
	ann, bob := wcsp.NewInt(p, "ann", 0, 60), wcsp.NewInt(p, "bob", 0, 60)
	wcsp.Require(p, "work", wcsp.Forbidden, ann.Plus(bob).Is(80))
	for wish, hours := range map[int]wcsp.Int{40: ann, 30: bob} {
		deviation := hours.Minus(wcsp.Const(wish))
		wcsp.Pay(p, "fair", 1, wcsp.Product(deviation, deviation))
	}
	show(p)
	// Output: optimal 50: ann=45 bob=35
}

func ExampleMap() {
	type slot struct {
		day  string
		hour int
	}
	p := wcsp.New()
	talk := wcsp.NewVar(p, "talk", slot{"mon", 9}, slot{"mon", 14}, slot{"tue", 11})
	day := wcsp.Map(p, "day", talk, func(s slot) string { return s.day })
	wcsp.Require(p, "speaker", wcsp.Forbidden, day.OneOf("mon"))
	wcsp.Require(p, "lie-in", 1, talk.Where(func(s slot) bool { return s.hour > 9 }))
	show(p)
	// Output: optimal 0: talk={mon 14} day=mon
}

func ExampleNoOverlap() {
	p := wcsp.New()
	var tasks []wcsp.Task
	for _, minutes := range []int{50, 10, 30} {
		task := wcsp.Task{Start: wcsp.NewInt(p, "", 0, 1_000_000), Length: minutes}
		wcsp.Pay(p, "waiting", 1, task.End())
		tasks = append(tasks, task)
	}
	wcsp.NoOverlap(p, "oven", wcsp.Forbidden, tasks)
	show(p)
	// Output: optimal 140: x0=40 x1=0 x2=10
}

func ExampleBinPacking() {
	p := wcsp.New()
	var boxes []wcsp.Var[string]
	for _, name := range []string{"books", "plates", "lamp"} {
		boxes = append(boxes, wcsp.NewVar(p, name, "car", "van"))
	}
	wcsp.BinPacking(p, "load", wcsp.Forbidden, boxes, []int{30, 20, 5}, func(bin string) int { return map[string]int{"car": 20, "van": 35}[bin] })
	show(p)
	// Output: optimal 0: books=van plates=car lamp=van
}

func ExampleCircuit() {
	distance := [][]wcsp.Cost{{0, 1, 2, 9}, {1, 0, 9, 2}, {9, 2, 0, 1}, {2, 9, 1, 0}}
	p := wcsp.New()
	var next []wcsp.Var[int]
	for from := range distance {
		next = append(next, wcsp.NewVar(p, fmt.Sprint("after", from), 0, 1, 2, 3))
		wcsp.Unary(p, "distance", next[from], func(to int) wcsp.Cost { return distance[from][to] })
	}
	wcsp.Circuit(p, "tour", wcsp.Forbidden, next)
	show(p)
	// Output: optimal 8: after0=2 after1=3 after2=1 after3=0
}

func ExampleInverse() {
	p := wcsp.New()
	desks := []wcsp.Var[int]{wcsp.NewVar(p, "ann", 0, 1, 2), wcsp.NewVar(p, "bob", 0, 1, 2), wcsp.NewVar(p, "cy", 2)}
	people := []wcsp.Var[int]{wcsp.NewVar(p, "window", 1, 2), wcsp.NewVar(p, "middle", 0, 1, 2), wcsp.NewVar(p, "door", 0, 1, 2)}
	wcsp.Inverse(p, "seating", wcsp.Forbidden, desks, people)
	show(p)
	// Output: optimal 0: ann=1 bob=0 cy=2 window=1 middle=0 door=2
}

func ExampleProblem_SetPriority() {
	p := wcsp.New()
	nurses := wcsp.NewInt(p, "nurses", 0, 9)
	wcsp.Within(p, "cover", nurses, 4, 9, 1, 0)
	wcsp.Pay(p, "wages", 80, nurses)
	p.SetPriority(1, "cover")

	res := best(p)
	fmt.Println(nurses.In(res.Assignment), "nurses; cover", res.Levels[1], "and wages", res.Levels[0])
	// Output: 4 nurses; cover 0 and wages 320
}

func ExampleStay() {
	p := wcsp.New()
	days := week(p, "off", "on")
	wcsp.Among(p, "contract", wcsp.Forbidden, days, 3, 3, "on")
	wcsp.Require(p, "course", wcsp.Forbidden, wcsp.All(days[3].OneOf("off"), days[4].OneOf("off")))
	published := best(p).Assignment

	q := p.Clone()
	q.Drop("course")
	wcsp.Require(q, "ill", wcsp.Forbidden, wcsp.All(days[0].OneOf("off"), days[3].OneOf("off")))
	wcsp.Stay(q, "changes", 1, published)
	show(q)
	// Output: optimal 2: mon=off tue=on wed=on thu=off fri=on
}

func ExampleRequire() {
	p := wcsp.New()
	monday, tuesday := wcsp.NewVar(p, "monday", "off", "early", "night"), wcsp.NewVar(p, "tuesday", "off", "early", "night")
	wcsp.Require(p, "rest", wcsp.Forbidden, wcsp.All(monday.OneOf("night"), tuesday.OneOf("early")).Not())
	wcsp.Require(p, "night cover", 10, monday.OneOf("night"))
	wcsp.Require(p, "early cover", 3, tuesday.OneOf("early"))
	wcsp.Require(p, "wish", 1, tuesday.OneOf("off"))
	show(p)
	// Output: optimal 3: monday=night tuesday=off
}

func ExamplePay() {
	p := wcsp.New()
	var hours []wcsp.Int
	for i, day := range week(p, "off", "half", "full") {
		worked := wcsp.IntOf(day, func(shift string) int { return map[string]int{"half": 4, "full": 8}[shift] })
		wcsp.Pay(p, "wage", wcsp.Cost(10+i), worked)
		hours = append(hours, worked)
	}
	wcsp.Require(p, "contract", wcsp.Forbidden, wcsp.Sum(hours...).AtLeast(20))
	show(p)
	// Output: optimal 216: mon=full tue=full wed=half thu=off fri=off
}

func ExampleElement() {
	p := wcsp.New()
	plan := wcsp.NewInt(p, "plan", 0, 2)
	price := wcsp.Element(plan, wcsp.Const(5), wcsp.Const(9), wcsp.Const(20))
	seats := wcsp.Element(plan, wcsp.Const(1), wcsp.Const(4), wcsp.Const(10))
	wcsp.Require(p, "team", wcsp.Forbidden, seats.AtLeast(3))
	wcsp.Pay(p, "price", 1, price)
	show(p)
	// Output: optimal 9: plan=1
}

func ExampleDistinct() {
	p := wcsp.New()
	web, db, mail := wcsp.NewVar(p, "web", "a", "b"), wcsp.NewVar(p, "db", "b", "c"), wcsp.NewVar(p, "mail", "d")
	wcsp.Pay(p, "machines", 100, wcsp.Distinct(web, db, mail))

	res := best(p)
	fmt.Println(res.Cost, web.In(res.Assignment), db.In(res.Assignment), mail.In(res.Assignment))
	// Output: 200 b b d
}

func ExampleInt_Limit() {
	p := wcsp.New()
	width, depth := wcsp.NewInt(p, "width", 300, 100_000), wcsp.NewInt(p, "depth", 200, 100_000)
	area := wcsp.Product(width, depth).Limit(p, "area", 0, 1_000_000) // without it, over 2^31 - 1 values
	wcsp.Pay(p, "rent", 1, area)
	show(p)
	// Output: optimal 60000: width=300 depth=200 area=60000
}

func ExampleTotal() {
	away, untrained := true, true
	cost := wcsp.Total(wcsp.If(away, wcsp.Forbidden), wcsp.If(untrained, wcsp.Forbidden), 3)
	fmt.Println(cost == wcsp.Forbidden)
	// Output: true
}

func ExampleCumulative() {
	p := wcsp.New()
	var tasks []wcsp.Task
	var ends []wcsp.Int
	for _, days := range []int{4, 3, 2} {
		task := wcsp.Task{Start: wcsp.NewInt(p, "", 0, 100), Length: days}
		tasks, ends = append(tasks, task), append(ends, task.End())
	}
	wcsp.Cumulative(p, "crew", wcsp.Forbidden, tasks, []int{2, 1, 2}, 3)
	wcsp.Require(p, "order", wcsp.Forbidden, tasks[2].Before(tasks[1]))
	wcsp.Pay(p, "days", 1, wcsp.Max(ends...))
	fmt.Println(best(p).Cost, "days")
	// Output: 6 days
}

func ExampleProblem_Reweight() {
	p := wcsp.New()
	nurses := wcsp.NewInt(p, "nurses", 0, 3)
	wcsp.Within(p, "cover", nurses, 4, 9, wcsp.Forbidden, 0)
	fmt.Println(best(p).Status)

	q := p.Clone()
	q.Reweight("cover", wcsp.Forbidden, 100)
	show(q)
	// Output:
	// infeasible
	// optimal 100: nurses=3
}

func ExampleProblem_Complete() {
	p := wcsp.New()
	x, y := wcsp.NewInt(p, "x", 0, 9), wcsp.NewInt(p, "y", 0, 9)
	wcsp.Pay(p, "peak", 10, wcsp.Max(x, y)) // adds a variable for the maximum

	assignment := p.Complete([]int{2, 7})
	cost, err := p.Evaluate(assignment)
	fmt.Println(assignment, cost, err)
	// Output: [2 7 7] 70 <nil>
}
