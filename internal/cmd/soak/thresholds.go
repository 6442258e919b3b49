package main

// constants are values by name.
type constants map[string]int

// A shrinking is new values for some constants of a package. No proof may rest on them.
type shrinking struct {
	folder string
	values constants
}

// efforts are the delays, turns and patience that keep a solver out of a short search.
var efforts = []shrinking{
	{"internal/engine", constants{"shortestTurn": 1 << 11, "longestTurn": 1 << 17, "partEffort": 1 << 16, "soon": 1 << 11, "late": 1 << 12, "grace": 1 << 16, "quickPart": 1 << 16, "slowPart": 1 << 18}},
	{"internal/base/parallel", constants{"leastEffort": 4}},
	{"internal/solver/tree", constants{"bestFirstDelay": 1 << 13}},
	{"internal/solver/msac", constants{"soloChecks": 1 << 6, "longestDive": 16, "longSearch": 32}},
	{"internal/solver/space", constants{"diveFailures": 1}},
	{"internal/solver/passing", constants{"firstSpell": 1 << 11}},
	{"internal/solver/tighten", constants{"worthSearching": 10}},
	{"internal/solver/buckets", constants{"firstEffort": 1 << 8, "wideEffort": 1 << 6}},
	{"internal/solver/dolls", constants{"tryEffort": 1 << 8, "firstEffort": 1 << 8}},
	{"internal/solver/lns", constants{"typicalEffort": 1 << 13}},
	{"internal/solver/local", constants{"spendEvery": 1 << 10, "batch": 1 << 8, "longCycle": 1 << 14}},
	{"internal/solver/routing", constants{"spendEvery": 1 << 10}},
	{"internal/solver/learning", constants{"shortestTurn": 1 << 11, "longestTurn": 1 << 17, "probeEffort": 1 << 10}},
	{"internal/solver/learning/cdcl", constants{"reportEvery": 1 << 8, "firstReduction": 8, "reductionStep": 2, "goodPatience": 20, "fewestBetweenRestarts": 3, "mostBetweenRestarts": 12, "cycleEvery": 2, "firstRepeats": 1, "longPropagation": 2}},
	{"internal/solver/relaxation/branch", constants{"reportEvery": 1 << 8, "leastDive": 1 << 12, "firstReview": 1 << 15, "patience": 1 << 20, "rootPatience": 1 << 22, "mostCutRounds": 2, "trialPivots": 3, "lookahead": 1}},
	{"internal/solver/relaxation/simplex", constants{"reportEvery": 1 << 8}},
	{"internal/solver/relaxation/location", constants{"rootSteps": 3, "nodeSteps": 2}},
	{"internal/solver/quadratic", constants{"mostRounds": 3, "patience": 1, "rootPatience": 2}},
	{"internal/solver/quadratic/semidefinite", constants{"stepsPerRound": 6, "polishSteps": 2}},
	{"propagate", constants{"checksPerPoll": 1 << 4}},
}

// sizes are those from which a term, a domain or a problem counts as large.
var sizes = []shrinking{
	{"internal/constraint", constants{"maxPairCells": 40, "maxTrackedSteps": 20, "mostTimes": 60, "maxExactWork": 20, "maxLinearEdges": 40, "mostPaired": 3, "mostFactors": 2, "mostProbes": 6}},
	{"internal/constraint/sweep", constants{"fewTuples": 8}},
	{"internal/solver/routing", constants{"longRoute": 2, "mostNear": 3}},
	{"internal/network", constants{"alwaysDense": 4, "worthDense": 16, "largeClause": 4, "largeFunction": 8}},
	{"internal/network/dense", constants{"mostSummands": 3, "blockSize": 8}},
	{"internal/network/order", constants{"maxMinFill": 12}},
	{"internal/engine", constants{"smallValues": 8, "mostUntabledCosts": 150, "wideDomain": 6}},
	{"wcsp", constants{"mostSpelt": 2, "mostSquared": 8}},
	{"propagate", constants{"minPatience": 20, "patiencePerItem": 1}},
	{"internal/solver/msac", constants{"openDecisions": 16, "openDepth": 3}},
	{"internal/solver/msac/branch", constants{"wide": 8, "narrow": 4, "mostTies": 2}},
	{"internal/solver/rootnode", constants{"slowDive": 20}},
	{"internal/solver/rootnode/reduce", constants{"cheapBucket": 32, "hubFactors": 3}},
	{"internal/solver/buckets/bucket", constants{"pieceTuples": 6, "batchEffort": 32}},
	{"internal/solver/dolls", constants{"firstSlots": 4}},
	{"internal/solver/rows", constants{"mostPositions": 3, "mostValues": 4, "mostRemembered": 4, "finestGrain": 2}},
	{"internal/delta", constants{"mostCells": 8, "MostListed": 6, "longestFlipClause": 2, "fanIn": 2}},
	{"internal/delta/moves", constants{"manyValues": 3}},
	{"internal/solver/local", constants{"mostChecked": 12}},
	{"internal/model", constants{"FewValues": 2, "mostEvaluated": 8, "mostCopied": 32, "mostSpelt": 8, "mostListed": 4}},
	{"internal/presolve", constants{"mostListed": 3, "mostPairs": 8, "leastVisits": 1, "fewEntries": 4, "leastSaving": 1}},
	{"internal/solver/learning/cdcl", constants{"mostLists": 2, "shortSum": 3, "deepest": 2, "shortWalk": 1, "longTotal": 2}},
	{"internal/solver/learning/encode", constants{"mostListed": 16, "mostSpelt": 4, "fewTuples": 1, "shortestBand": 2, "mostOrdered": 3}},
	{"internal/solver/learning/global", constants{"mostTasks": 6, "mostTasksInSearch": 3}},
	{"internal/solver/relaxation", constants{"mostBlockEdges": 40}},
	{"internal/solver/relaxation/branch", constants{"mostEager": 3, "mostIdle": 2, "pathsPerRow": 1}},
	{"internal/solver/relaxation/linearize", constants{"mostSpelt": 2}},
}
