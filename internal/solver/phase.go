package solver

// A Phase is a part of the user's order of decisions. See search.Phase.
type Phase struct {
	Vars    []int
	Offsets []int64 // one for each variable
	Pick    Pick
	Try     Try
}

// A Pick says which open variable of a phase is decided next.
type Pick uint8

// The picks, as package search describes them.
const (
	InOrder Pick = iota
	FewestValues
	MostValues
	LowestValue
	HighestValue
)

// A Try says which values a decision keeps.
type Try uint8

// The tries, as package search describes them.
const (
	TryLowest Try = iota
	TryHighest
	TryMedian
	TryRandom
	TryLowerHalf
	TryUpperHalf
)
