package propagate

import (
	"reflect"
	"slices"
)

// The search keeps the problem's own numbering for any plug-in that may hold code
// of the user's. It tells this package's from those by the address of their code.

// A builtin is a plug-in that this package puts together. Each is handed out as
// the method value plugin, so that they all have one address.
type builtin Plugin

func (b builtin) plugin(s *State) Propagator { return b(s) }

func isBuiltin(plugin Plugin) bool {
	address := reflect.ValueOf(plugin).Pointer()
	return slices.ContainsFunc([]Plugin{None, NC, AC, DAC, FDAC, EDAC, MessagePassing, Triples, builtin(nil).plugin}, func(own Plugin) bool {
		return reflect.ValueOf(own).Pointer() == address
	})
}
