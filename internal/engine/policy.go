package engine

import (
	"github.com/softac-go/softac/internal/model"
	"github.com/softac-go/softac/internal/network"
	"github.com/softac-go/softac/internal/solver"
	"github.com/softac-go/softac/internal/solver/buckets"
	"github.com/softac-go/softac/internal/solver/dolls"
	"github.com/softac-go/softac/internal/solver/learning"
	"github.com/softac-go/softac/internal/solver/local"
	"github.com/softac-go/softac/internal/solver/local/picks"
	"github.com/softac-go/softac/internal/solver/lookahead"
	"github.com/softac-go/softac/internal/solver/passing"
	"github.com/softac-go/softac/internal/solver/quadratic"
	"github.com/softac-go/softac/internal/solver/relaxation"
	"github.com/softac-go/softac/internal/solver/relaxation/location"
	"github.com/softac-go/softac/internal/solver/relaxation/permutation"
	"github.com/softac-go/softac/internal/solver/routing"
	"github.com/softac-go/softac/internal/solver/routing/bound"
	"github.com/softac-go/softac/internal/solver/rows"
	"github.com/softac-go/softac/internal/solver/shop"
	"github.com/softac-go/softac/internal/solver/space"
	"github.com/softac-go/softac/internal/solver/tighten"
)

// A rank is a solver's claim on effort, where the tree search has a share of 1. It has its
// share while it improves the solution or the bound, and falls towards its least while it does
// not. It starts once the others have spent its delay. The zero rank does not run.
type rank struct {
	share, least float64
	delay        int64
}

// The delays let the likelier solvers finish what is easy for them.
const soon, late = 1 << 26, 1 << 30

var (
	specialist = rank{32, 16, 0}                // was made for just this structure
	favourite  = rank{32, 4, 0}                 // is likely to be the best
	patient    = rank{8, 4, 0}                  // may show no progress until it ends
	contender  = rank{8, 1, 0}                  // is often the best
	explorer   = rank{8, 1.0 / 2, 0}            // only looks for solutions, and is the best at that
	steady     = rank{2, 1, soon}               // is sometimes the best, and shows no progress on the way
	outsider   = rank{2, 1.0 / 8, soon}         // is sometimes the best
	improver   = rank{1, 1.0 / 32, 0}           // only looks for solutions, where the tree search finds good ones
	helper     = rank{1.0 / 2, 1.0 / 16, soon}  // only betters the root of the tree search
	reserve    = rank{2, 1.0 / 8, late}         // pays only where nothing else has
	remote     = rank{1.0 / 16, 1.0 / 64, late} // is seldom of use
)

// A row lists a solver. It has one constructor, which may decline with nil.
type row struct {
	name      string           // for the statistics
	technique solver.Technique // it runs if any of these is on
	rank      func(*model.Features) rank
	// memory is the part of the budget that it can put to use. The ledger may grant less.
	memory float64
	// needs, if not nil, estimates what it takes to start. That of a solver on the root is
	// little beside what the root has taken.
	needs func(*model.Features) needs
	role  role
	// onModel makes a solver of the presolved model. It may start at once.
	onModel func(solver.Task) *solver.Solver
	// onRoot makes a solver of the reduced network, once the lead has made that.
	onRoot func(solver.Task, *space.Root) *solver.Solver
	// try, if not nil, has a quick go at each small network on the way to the root.
	try func(solver.Task, *network.Network, solver.Host)
}

// A role is what the policy counts on a solver for.
type role uint8

const (
	// constructs finds a first solution. It starts whatever it needs.
	constructs role = 1 + iota
	// improves needs a solution to start from.
	improves
	// proves would solve any model in the end, and keeps nothing for each value of each constraint.
	// As the favourite it starts whatever memory it needs, and the tree search may stand aside for it.
	proves
)

// policy has the solvers that run beside the tree search.
var policy = []row{
	{name: "routing", technique: solver.Moves, rank: withAny(specialist, model.Route, model.Vehicles), memory: 1.0 / 8, role: constructs, onModel: routing.New},
	{name: "route bound", technique: solver.Relaxation, rank: withAny(favourite, model.Route, model.Vehicles), memory: 1.0 / 16, onModel: bound.New},
	{name: "moves", technique: solver.Moves, rank: movesRank, needs: movesNeeds, role: constructs, onModel: local.New},
	{name: "rows", technique: solver.Moves, rank: rowsRank, memory: 1.0 / 8, needs: movesNeeds, role: constructs, onModel: rows.New},
	{name: "rows", technique: solver.Moves, rank: fewRowsRank, memory: 1.0 / 8, needs: movesNeeds, onModel: rows.New},
	{name: "critical path", technique: solver.Moves, rank: withAny(favourite, model.Tasks), needs: movesNeeds, role: constructs, onModel: shop.New},
	{name: "learning", technique: solver.Learning, rank: learningRank, memory: 1.0 / 4, needs: learningNeeds, role: proves, onModel: learning.New},
	{name: "linear relaxation", technique: solver.Relaxation, rank: relaxationRank, memory: 1.0 / 3, needs: relaxationNeeds, onModel: relaxation.New},
	{name: "location bound", technique: solver.Relaxation, rank: always(favourite), memory: 1.0 / 4, onModel: location.New},
	{name: "permutation bound", technique: solver.Relaxation, rank: always(specialist), memory: 1.0 / 4, onModel: permutation.New},
	{name: "group bound", technique: solver.Relaxation, rank: always(outsider), memory: 1.0 / 16, onModel: permutation.NewGroups},
	{name: "neighbourhoods", technique: solver.Neighbourhoods, rank: unlessTables(outsider), memory: 1.0 / 32, needs: movesNeeds, role: improves, onModel: neighbourhoods},

	{name: "buckets", technique: solver.Buckets | solver.AndOr, rank: always(patient), memory: 3.0 / 8, onRoot: onNetwork(buckets.New), try: buckets.Try},
	{name: "Russian dolls", technique: solver.RussianDolls, rank: always(specialist), memory: 1.0 / 8, onRoot: onNetwork(dolls.New), try: dolls.Try},
	{name: "quadratic", technique: solver.Quadratic, rank: always(favourite), memory: 1.0 / 4, onRoot: onNetwork(quadratic.New)},
	{name: "look-ahead", technique: solver.LookAhead, rank: always(patient), onRoot: onNetwork(lookahead.New)},
	{name: "neighbourhoods", technique: solver.Neighbourhoods, rank: improverRank, memory: 1.0 / 32, role: improves, onRoot: onReduced(neighbourhoods)},
	{name: "moves", technique: solver.Moves, rank: improverRank, onRoot: onReduced(local.New)},
	{name: "picks", technique: solver.Moves, rank: always(steady), onRoot: onNetwork(picks.New)},
	{name: "message passing", technique: solver.MessagePassing, rank: always(helper), onRoot: passing.New},
	{name: "triples", technique: solver.Triples, rank: always(reserve), onRoot: tighten.New},
}

func always(r rank) func(*model.Features) rank { return func(*model.Features) rank { return r } }

// withAny gives a rank only to a model that has a constraint of one of some kinds.
func withAny(r rank, kinds ...model.Kind) func(*model.Features) rank {
	return func(f *model.Features) rank {
		for _, kind := range kinds {
			if f.Counts[kind] > 0 {
				return r
			}
		}
		return rank{}
	}
}

// unlessTables gives no rank to a model that is mainly tables, which the network's reductions
// make smaller. The constraints of the rest those would only blur.
func unlessTables(r rank) func(*model.Features) rank {
	return func(f *model.Features) rank {
		if f.IsMainlyTables() {
			return rank{}
		}
		return r
	}
}

// rowsRank is that of dynamic programming where the automata are most of the model.
func rowsRank(f *model.Features) rank {
	if f.IsMainlyRows() {
		return specialist
	}
	return rank{}
}

// fewRowsRank is that where they are not, and it is not counted on for a first solution.
func fewRowsRank(f *model.Features) rank {
	if f.Sequenced > 0 && !f.IsMainlyRows() {
		return outsider
	}
	return rank{}
}

// movesRank is that of local search on the presolved model. Single moves seldom keep a row within its automaton.
func movesRank(f *model.Features) rank {
	if f.IsMainlyRows() {
		return reserve
	}
	return unlessTables(explorer)(f)
}

// deepTree is the number of variables past which a tree search seldom gets back to its first decisions.
const deepTree = 1 << 12

// improverRank is that of local search on the reduced network. It goes by whether the tree search will find good solutions.
func improverRank(f *model.Features) rank {
	switch {
	case !f.IsMainlyTables():
		return rank{}
	case f.Variables > deepTree:
		return contender
	}
	return improver
}

const (
	// wideDomain is the size past which the solvers that work value by value are slow.
	wideDomain = 1 << 9
	// Soft clauses with up to sparse literals for each variable can nearly all hold, so that cores are few.
	sparse = 12
)

// learningRank goes by how much of the model is hard logic.
func learningRank(f *model.Features) rank {
	rules, relations := f.HardClauses+f.Named, f.Relations
	if f.TablesOutweighClauses() {
		rules, relations = f.Named, f.Relations+f.HardClauses
	}
	pairs, wishes := f.HardPairs+f.BinaryRelations, f.SoftPairs+f.SoftClauses
	hard := rules + relations + pairs
	mainlyHard := hard > 0 && hard >= f.SoftTuples && 4*hard >= wishes
	switch {
	case f.WidestNamed > wideDomain || f.WideCosts > mostUntabledCosts, mainlyHard && 16*rules >= relations+pairs+f.SoftTuples:
		return favourite
	case mainlyHard && relations >= pairs:
		return contender
	case mainlyHard && 16*f.SoftTuples <= hard:
		return steady
	case f.SoftClauses > f.SoftTuples && 8*f.SoftClauses >= wishes && wishes <= sparse*f.Variables:
		return favourite
	case hard+wishes >= f.SoftTuples/16 || 2*f.SmallTuples > f.SoftTuples+wishes:
		return outsider
	}
	return remote
}

// mostOnTheSide is the most entries of a linear program that is not mainly sums.
const mostOnTheSide = 1 << 17

// relaxationRank goes by how much of the model is linear.
func relaxationRank(f *model.Features) rank {
	sums, logic, tables := programEntries(f)
	switch rest := logic + tables; {
	case sums > 2*rest:
		return specialist
	case sums > 0 && 2*sums >= rest:
		return favourite
	case sums+rest > mostOnTheSide:
		return rank{}
	case 16*sums >= rest || sums > 0 && logic > tables:
		return contender
	case logic > tables:
		return outsider
	}
	return remote
}

// programEntries returns about those of the linear program: of what it bounds well, of logic, and of soft tables.
func programEntries(f *model.Features) (sums, logic, tables int64) {
	sums, logic = f.Linear, f.Logic+f.HardPairs+f.SoftPairs+f.SoftClauses+f.BinaryRelationValues+f.Relations
	if f.Covering && 2*f.HardClauses >= logic {
		sums += f.HardClauses
	} else {
		logic += f.HardClauses
	}
	return sums, logic, 4 * f.SoftTuples
}
