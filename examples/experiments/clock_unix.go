//go:build unix

package main

import (
	"syscall"
	"time"
)

// processorTime returns the time that the process has spent running, which
// other work on the machine hardly changes.
func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
