package shop

import "github.com/softac-go/softac/internal/constraint"

// none stands for no index.
const none = -1

// largest limits each length, lag and time, so that those of a whole schedule can be added up.
const largest = 1 << 36

// A shop is the part of a model that the search steers by.
type shop struct {
	operations []operation
	machines   []machine
	isDecided  []bool // by variable: whether it is a start or a choice
	// isStrict says that no lag is shorter than the operation that it starts at.
	isStrict bool
	// hasOtherRules says that many starts are in constraints that are no part of the shop.
	hasOtherRules bool
}

// An operation starts at the index of a variable's value plus an offset.
type operation struct {
	start   int
	offset  int64
	release int64
	// isMaximum says that it only stands for a maximum of ends, which the model derives.
	isMaximum bool
	choice    int // the variable that chooses its mode, or none
	modes     []mode
	// The precedences that end at it, and those that start at it.
	before, after []precedence
}

// A mode is a way to do an operation.
type mode struct {
	value   int   // of the choice
	machine int32 // or none
	job     int32 // its number on the machine
	length  int64
}

// A precedence has one operation start at least a lag after another.
type precedence struct {
	other int32
	lags  []int64 // by mode of the earlier one
}

// A machine does one operation at a time.
type machine struct {
	setups [][]int64         // nil, or by two jobs
	breaks []constraint.Span // in order; each is from Low to just before High
}

// order returns the operations so that each is after those that precede it. It leaves out those on or after a cycle.
func (sh *shop) order() (order []int32) {
	waits := make([]int, len(sh.operations))
	for i, o := range sh.operations {
		waits[i] = len(o.before)
		if waits[i] == 0 {
			order = append(order, int32(i))
		}
	}
	for k := 0; k < len(order); k++ {
		for _, p := range sh.operations[order[k]].after {
			waits[p.other]--
			if waits[p.other] == 0 {
				order = append(order, p.other)
			}
		}
	}
	return order
}
