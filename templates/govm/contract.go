// Package contract is a counter, kept in the contract's default object.
package contract

import "github.com/govm-net/vm/core"

// Add raises the count, and gives the new one.
func Add(step uint64) uint64 {
	count := Get() + step
	core.Assert(count >= step, "the count would overflow")
	core.Assert(state().Set("count", count))
	core.Log("added", "step", step)
	return count
}

// Get gives the count.
func Get() uint64 {
	var count uint64
	if state().Get("count", &count) != nil {
		return 0
	}
	return count
}

func state() core.Object {
	object, err := core.GetObject(core.ZeroObjectID)
	core.Assert(err)
	return object
}
