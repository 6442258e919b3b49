package engine

import (
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets"
	"github.com/softac-go/softac/internal/solver/dolls"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/internal/solver/local"
	"github.com/softac-go/softac/internal/solver/local/picks"
	"github.com/softac-go/softac/internal/solver/lookahead"
	"github.com/softac-go/softac/internal/solver/neighbourhood"
	"github.com/softac-go/softac/internal/solver/passing"
	"github.com/softac-go/softac/internal/solver/quadratic"
	"github.com/softac-go/softac/internal/solver/relaxation"
	"github.com/softac-go/softac/internal/solver/relaxation/location"
	"github.com/softac-go/softac/internal/solver/relaxation/permutation"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tighten"
)

// A row lists a solver. It has one constructor, which may decline with nil.
type row struct {
	name      string           // for the statistics
	technique solver.Technique // it runs if any of these is on
	// onProblem makes a solver of the user's problem, which may start during presolve.
	onProblem func(solver.Task) *solver.Solver
	// onRoot makes a solver of the reduced problem, which starts after it.
	onRoot func(solver.Task, *space.Root) *solver.Solver
	// try, if not nil, has a quick go at each small network that presolve makes.
	try func(solver.Task, *network.Network, solver.Host)
}

// solvers are those that run beside the tree search.
var solvers = []row{
	{name: "buckets", technique: solver.Buckets | solver.AndOr, onRoot: onNetwork(buckets.New), try: buckets.Try},
	{name: "Russian dolls", technique: solver.RussianDolls, onRoot: onNetwork(dolls.New), try: dolls.Try},
	{name: "neighbourhoods", technique: solver.Neighbourhoods, onRoot: neighbourhood.New},
	{name: "moves", technique: solver.Moves, onProblem: local.New, onRoot: local.NewOnRoot},
	{name: "picks", technique: solver.Moves, onRoot: onNetwork(picks.New)},
	{name: "learning", technique: solver.Learning, onProblem: learning.New},
	{name: "linear relaxation", technique: solver.Relaxation, onProblem: relaxation.New},
	{name: "location bound", technique: solver.Relaxation, onProblem: location.New},
	{name: "permutation bound", technique: solver.Relaxation, onProblem: permutation.New},
	{name: "group bound", technique: solver.Relaxation, onProblem: permutation.NewGroups},
	{name: "message passing", technique: solver.MessagePassing, onRoot: passing.New},
	{name: "quadratic", technique: solver.Quadratic, onRoot: onNetwork(quadratic.New)},
	{name: "look-ahead", technique: solver.LookAhead, onRoot: onNetwork(lookahead.New)},
	{name: "triples", technique: solver.Triples, onRoot: tighten.New},
}

// onNetwork adapts the constructor of a solver that needs no State.
func onNetwork(construct func(solver.Task, *network.Network) *solver.Solver) func(solver.Task, *space.Root) *solver.Solver {
	return func(task solver.Task, root *space.Root) *solver.Solver { return construct(task, root.Network) }
}
