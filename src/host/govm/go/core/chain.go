//go:build wasip1

package core

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"

	"github.com/govm-net/vm/internal/bridge"
	"github.com/govm-net/vm/internal/codec"
)

// BlockHeight counts from 1.
func BlockHeight() uint64 {
	bridge.Charge(lookUpGas)
	return uint64(bridge.BlockHeight())
}

// BlockTime is in seconds since 1970.
func BlockTime() int64 {
	bridge.Charge(lookUpGas)
	return bridge.BlockTime()
}

// ContractAddress is that of the running contract.
func ContractAddress() Address {
	bridge.Charge(lookUpGas)
	return bridge.Input.Contract
}

// Sender is the account or contract that made this call.
func Sender() Address {
	bridge.Charge(lookUpGas)
	return bridge.Input.Sender
}

// Balance gives the coins that an address holds.
func Balance(address Address) uint64 {
	bridge.Charge(balanceGas)
	return bridge.Balance(&address[0])
}

// Receive moves coins from the sender to the contract.
func Receive(amount uint64) error { return transfer(Sender(), ContractAddress(), amount) }

// TransferTo moves coins from the contract to any address.
func TransferTo(to Address, amount uint64) error { return transfer(ContractAddress(), to, amount) }

func transfer(from, to Address, amount uint64) error {
	bridge.Charge(transferGas + lookUpGas)
	request := codec.AppendNumbers(append(begin(), `,"from":`...), from[:])
	request = codec.AppendNumbers(append(request, `,"to":`...), to[:])
	request = strconv.AppendUint(append(request, `,"amount":`...), amount, 10)
	if _, ok := bridge.Set(bridge.Transfer, append(request, '}')); !ok {
		return failure("transfer failed")
	}
	return nil
}

// Call runs a function of another contract, and gives its result as JSON. After an error, nothing has changed.
func Call(contract Address, function string, args ...any) ([]byte, error) {
	bridge.Charge(callGas + lookUpGas)
	request := append(bridge.Begin(`{"caller":`), bridge.ContractJSON...)
	request = codec.AppendNumbers(append(request, `,"contract":`...), contract[:])
	request = codec.AppendString(append(request, `,"function":`...), function)
	offered := bridge.GasLeft() - callGas
	if offered <= 0 {
		offered = bridge.DefaultGas
	}
	request = strconv.AppendInt(append(request, `,"gas_limit":`...), offered, 10)
	request, err := codec.AppendList(append(request, `,"args":`...), args)
	if err != nil {
		return nil, fmt.Errorf("failed to serialize call data: %w", err)
	}
	reply, ok := bridge.Get(bridge.Call, append(request, '}'))
	if !ok {
		return nil, failure("contract call failed")
	}
	var result struct{ Data []byte }
	err = json.Unmarshal(reply, &result)
	return result.Data, err
}

// Log records an event, with keys and values in turn.
func Log(event string, keyValues ...any) {
	bridge.Charge(logGas + lookUpGas)
	request := begin()
	if event != "" {
		request = codec.AppendString(append(request, `,"event":`...), event)
	}
	if len(keyValues) > 0 {
		var err error
		if request, err = codec.AppendList(append(request, `,"key_values":`...), keyValues); err != nil {
			panic(err)
		}
	}
	request = append(request, '}')
	bridge.Charge(int64(len(request)))
	bridge.Set(bridge.Log, request)
}

// Assert ends the call, and undoes it, if the condition is false or an error. Details are logged first.
func Assert(condition any, details ...any) {
	var cause string
	if err, isError := condition.(error); isError {
		cause = err.Error()
	} else if holds, isBool := condition.(bool); isBool && !holds {
		cause = "assertion failed"
	} else {
		return
	}
	if len(details) > 0 {
		Log(cause, details...)
		// The log is undone with the call, so the message carries the details too.
		cause += ": " + fmt.Sprintln(details...)
	}
	panic(cause)
}

func begin() []byte { return append(bridge.Begin(`{"contract":`), bridge.ContractJSON...) }

// failure has the text that a contract sees on govm, since it may log or return it.
func failure(what string) error { return errors.New(what + " with code: -1") }
