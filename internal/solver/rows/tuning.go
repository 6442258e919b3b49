package rows

const (
	// Over a run the penalty rises from the first to the last. At 1, a unit by which a link is off moves its price by its weight.
	firstPenalty = 0.01
	lastPenalty  = 0.25
	// After each sweep, a link's multiplier moves by a part of what the penalty adds to its price. That step is
	// stepScale over the square root of the run's sweeps, within limits.
	stepScale = 4.0
	leastStep = 0.05
	mostStep  = 0.4
	// After each window, the multiplier of a sum on its row moves by the step times this part of the sum's weight.
	ownStep = 0.012
	// After each sweep, a broken rule of the rest gains this part of its first weight.
	ruleStep = 0.25
	// After each sweep, the slope of a gauge moves this part of the way to each new reading.
	slopeStep = 0.03
	// Noise breaks ties. It is up to this part of the finest cost.
	firstNoise = 0.5
	lastNoise  = 0.25

	// A window has at most so many positions, and about so many nodes.
	mostPositions = 128
	mostNodes     = 1 << 13
	// The major sum may stray from its present running total by so many of its greatest amounts, and a minor one by so many.
	majorReach = 3
	minorReach = 1
	// The major sum's amounts are rounded to at most so many steps.
	finestGrain = 16
	// A window has up to usualLanes, or up to mostLanes for its first minor sum and those that are urgent.
	usualLanes = 64
	mostLanes  = 1 << 10
	// It has fewer, if need be, to keep to about so many distances.
	mostDistances = 1 << 22

	// The first run has so many sweeps, and each later one so many times the effort.
	firstSweeps = 16
	growth      = 3
	// leastProspects is what is left of its share once it seems to be of no more use.
	leastProspects = 1.0 / 32
	// The bound gets one part in so many of the effort of each run.
	boundDivisor = 8
	// The bound has a fixed penalty, and a step for all its multipliers.
	boundPenalty = 0.1
	boundStep    = 0.8
)
