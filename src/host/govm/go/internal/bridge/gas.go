//go:build wasip1

package bridge

import "strconv"

// DefaultGas is what start-up has, and a call whose input sets no limit.
const DefaultGas = 10000

// The guest's own counter, as govm's compiler puts one in each contract. Running out of it is a panic.
var gasLeft, gasUsed int64 = DefaultGas, 0

// GasLeft is what the call may still use.
func GasLeft() int64 { return gasLeft }

// Charge takes gas.
func Charge(amount int64) {
	if amount > gasLeft {
		panic("out of gas: gas=" + strconv.FormatInt(gasLeft, 10) + ", need=" + strconv.FormatInt(amount, 10))
	}
	gasLeft, gasUsed = gasLeft-amount, gasUsed+amount
}

// Refund gives gas back, but never more than the call has used.
func Refund(amount int64) {
	if amount > gasUsed {
		panic("invalid refund: used=" + strconv.FormatInt(gasUsed, 10) + ", refund=" + strconv.FormatInt(amount, 10))
	}
	gasLeft, gasUsed = gasLeft+amount, gasUsed-amount
}
