package checkpoint_test

import "github.com/softac-go/softac/wcsp"

var _ = later("routes", func() *wcsp.Problem {
	p := wcsp.New()
	x, y := []float64{0, 2.5, 4, 1}, []float64{0, 3, 0.5, 1}
	r := wcsp.NewRoutes(p, "vans", []wcsp.Stop{{Place: 1}, {Place: 2}, {Place: 3, Optional: true}}, []wcsp.Vehicle{{}, {End: wcsp.Nowhere}})
	wcsp.PayTravel(p, "distance", 2, r, wcsp.Euclidean(x, y))
	wcsp.PayTravel(p, "tolls", 1, r, wcsp.Matrix([][]int{{0, 1, 0, 2}, {0, 0, 3, -1}, {1, 0, 0, 0}, {0, 2, 1, 0}}))
	wcsp.PayTravel(p, "climbs", 1, r, wcsp.TravelFunc(4, 3, func(from, to int) int { return max(0, to-from) }))
	time := wcsp.Accumulate(p, "time", r, wcsp.Quantity{Initial: []int{0, 2}, Travel: wcsp.Manhattan(x, y), Earliest: []int{7, 0, 3}, Amounts: []int{1, 2, 1}})
	wcsp.Within(p, "late", time.At(1), 0, 9, 0, 2)
	wcsp.Pay(p, "back", 1, time.End(0))
	wcsp.Shipment(p, "parcel", wcsp.Forbidden, r, 0, 1)
	wcsp.Require(p, "missed", 30, r.Served(2))
	wcsp.Require(p, "hired", 9, r.Used(1).Not())
	wcsp.Clause(p, "habit", 1, r.First(0).Is(2), r.Next(2).Is(0), r.Vehicle(2).Is(1))
	wcsp.Require(p, "rota", 1, tangledVars(p, 9, 3)[0].OneOf(1))
	return p
})
