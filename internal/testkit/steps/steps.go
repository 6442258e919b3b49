// Package steps counts the work that the library does, whether or not the library counts it
// itself. Rerun builds a test again with a call of Take at the head of each loop body and each
// function literal. It changes no file: the compiler reads an overlay.
//
// The count is of the whole process, and only one goroutine may work at a time.
package steps

import "math"

var (
	taken int64
	due   int64 = math.MaxInt64
	alarm func()
)

// Take counts one step.
func Take() {
	taken++
	if taken >= due {
		alarm()
	}
}

// Taken returns the steps so far.
func Taken() int64 { return taken }

// Every has f called each time that so many more steps have been taken, until stop is.
func Every(period int64, f func()) (stop func()) {
	due = taken + period
	alarm = func() {
		due = taken + period
		f()
	}
	return func() { due = math.MaxInt64 }
}
