// Package token is a token of fixed supply, which counts its transfers in a counter contract.
package token

import "github.com/govm-net/vm/core"

// Initialize gives the whole supply to the sender, and names the counter.
func Initialize(supply uint64, counter core.Address) {
	var earlier core.Address
	state := load()
	core.Assert(state.Get("counter", &earlier) != nil, "the token is initialized already")
	core.Assert(state.Set("counter", counter))
	setBalance(core.Sender(), supply)
}

// Transfer moves tokens from the sender. If the counter fails, the transfer is undone.
func Transfer(to core.Address, amount uint64) {
	from := core.Sender()
	balance := BalanceOf(from)
	core.Assert(balance >= amount, "the balance is too small")
	setBalance(from, balance-amount)
	setBalance(to, BalanceOf(to)+amount)
	core.Log("transfer", "from", from, "to", to, "amount", amount)

	var counter core.Address
	core.Assert(load().Get("counter", &counter))
	_, err := core.Call(counter, "Increment", 1)
	core.Assert(err)
}

// BalanceOf gives the tokens that an address holds.
func BalanceOf(holder core.Address) uint64 {
	var balance uint64
	if load().Get(holder.String(), &balance) != nil {
		return 0
	}
	return balance
}

func setBalance(holder core.Address, balance uint64) {
	core.Assert(load().Set(holder.String(), balance))
}

func load() core.Object {
	state, err := core.GetObject(core.ZeroObjectID)
	core.Assert(err)
	return state
}
