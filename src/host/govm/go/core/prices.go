//go:build wasip1

package core

// What govm's guest wrapper charges. Most of its functions also look up the contract's address, and pay for that.
const (
	lookUpGas       = 10
	balanceGas      = 50
	transferGas     = 500
	callGas         = 10000
	logGas          = 100
	createGas       = 500
	findGas         = 50
	deleteGas       = 500
	deleteRefund    = 800
	readGas         = 100
	setOwnerGas     = 500
	writeGas        = 1000
	writeGasPerByte = 100
)
