// Package counter keeps one number in the contract's default object.
package counter

import "github.com/govm-net/vm/core"

// Initialize starts the count at zero. Its sender becomes the keeper, who alone may reset it.
func Initialize() {
	var keeper core.Address
	state := load()
	core.Assert(state.Get("keeper", &keeper) != nil, "the counter is initialized already")
	core.Assert(state.Set("keeper", core.Sender()))
	core.Assert(state.Set("count", uint64(0)))
}

// Increment adds to the count, and gives the new one.
func Increment(value uint64) uint64 {
	state := load()
	count := countOf(state) + value
	core.Assert(count >= value, "the count would overflow")
	core.Assert(state.Set("count", count))
	core.Log("increment", "by", value, "to", count)
	return count
}

// GetCounter gives the count.
func GetCounter() uint64 {
	return countOf(load())
}

// Reset puts the count back to zero.
func Reset() {
	var keeper core.Address
	state := load()
	core.Assert(state.Get("keeper", &keeper))
	core.Assert(core.Sender() == keeper, "only the keeper may reset")
	core.Assert(state.Set("count", uint64(0)))
	core.Log("reset", "by", keeper)
}

func load() core.Object {
	state, err := core.GetObject(core.ZeroObjectID)
	core.Assert(err)
	return state
}

func countOf(state core.Object) uint64 {
	var count uint64
	core.Assert(state.Get("count", &count), "call Initialize first")
	return count
}
