//go:build wasip1

package bridge

import (
	"encoding/base64"
	"encoding/json"

	"github.com/govm-net/vm/internal/codec"
)

// Input is the call in hand.
var Input struct {
	Contract, Sender codec.Address
	Function         string
	Args             []byte
	GasLimit         int64 `json:"gas_limit"`
}

// The two addresses as JSON, which most requests repeat.
var ContractJSON, SenderJSON []byte

func readInput(text []byte) bool {
	if readUsualInput(text) {
		return true
	}
	if json.Unmarshal(text, &Input) != nil {
		return false
	}
	ContractJSON = codec.AppendNumbers(nil, Input.Contract[:])
	SenderJSON = codec.AppendNumbers(nil, Input.Sender[:])
	return true
}

// readUsualInput reads the members in the order and form in which hosts write them.
func readUsualInput(text []byte) bool {
	ContractJSON, text = readAddress(after(text, `{"contract":`), &Input.Contract)
	SenderJSON, text = readAddress(after(text, `,"sender":`), &Input.Sender)
	function, text, _ := codec.Quoted(after(text, `,"function":`))
	args, text, _ := codec.Quoted(after(text, `,"args":`))
	limit := after(text, `,"gas_limit":`)
	if len(limit) == 0 || codec.Read(limit[:len(limit)-1], &Input.GasLimit) != nil {
		return false
	}
	var err error
	Input.Function = string(function)
	Input.Args, err = base64.StdEncoding.AppendDecode(nil, args)
	return err == nil
}

func readAddress(text []byte, address *codec.Address) (written, rest []byte) {
	rest, _ = codec.Numbers(text, address[:])
	return text[:len(text)-len(rest)], rest
}

// after gives nothing if the prefix is not there, and so every later step fails too.
func after(text []byte, prefix string) []byte {
	if len(text) < len(prefix) || string(text[:len(prefix)]) != prefix {
		return nil
	}
	return text[len(prefix):]
}
