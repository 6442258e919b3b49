//go:build !unix

package main

import "time"

// processorTime makes do with the wall clock. Only differences mean anything.
func processorTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
