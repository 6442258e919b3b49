package main

import "github.com/softac-go/softac/propagate"

// propagators returns the plug-ins that -propagator can name.
func propagators() []choice[propagate.Plugin] {
	type xac = propagate.XACOptions
	return []choice[propagate.Plugin]{
		{"auto", nil}, // the search chooses
		{"none", propagate.None},
		{"nc", propagate.NC},
		{"ac", propagate.AC},
		{"dac", propagate.DAC},
		{"fdac", propagate.FDAC},
		{"edac", propagate.EDAC},
		{"edac+triples", propagate.Chain(propagate.EDAC, propagate.Triples)},
		{"vac", propagate.VAC(propagate.VACOptions{})},
		{"edac+vac", propagate.Chain(propagate.EDAC, propagate.VAC(propagate.VACOptions{RootOnly: true}))},
		{"xac", propagate.XAC(xac{})},
		{"xac-tp", propagate.XAC(xac{TreePruning: true})},
		{"xac-onoff", propagate.XAC(xac{OnOff: true})},
		{"xac-tp-onoff", propagate.XAC(xac{TreePruning: true, OnOff: true})},
		{"xac-rp", propagate.XAC(xac{RadicalPruning: true})},
		{"xac-star", propagate.XAC(xac{TreePruning: true, OnOff: true, RadicalPruning: true})},
		{"edac+xac", propagate.Chain(propagate.EDAC, propagate.XAC(xac{}))},
		{"xac-directional", propagate.XAC(xac{Directional: true})},
	}
}
