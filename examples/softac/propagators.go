package main

import "github.com/softac-go/softac/propagate"

// propagators returns the plug-ins that -propagator can name.
func propagators() []choice[propagate.Plugin] {
	return []choice[propagate.Plugin]{
		{"auto", nil}, // the search chooses
		{"none", propagate.None},
		{"nc", propagate.NC},
		{"ac", propagate.AC},
		{"dac", propagate.DAC},
		{"fdac", propagate.FDAC},
		{"edac", propagate.EDAC},
	}
}
