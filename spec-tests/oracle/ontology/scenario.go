package main

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"strconv"
	"strings"

	"github.com/ontio/ontology/common"
)

// Scenario is the part of Tollway's format that today's Ontology has a meaning for.
type Scenario struct {
	Time     uint64
	Accounts map[string]Account
	Steps    []Step
	GasPrice json.Number
	// The network can vote on these.
	GasFactor, DeployGas, DeployGasPerKiB, InputGasPerKiB json.Number
}

type Account struct {
	Address string
	// Balance is ONG in units of 10^-9, and ONT is whole.
	Balance, ONT json.Number
}

type Step struct {
	Deploy, Init, Call, View string
	Wait                     uint64
	As, Sender, Entry        string
	Signers                  []string
	Args                     []Argument
	ArgsHex                  *string
	GasLimit                 json.Number
}

type Argument struct {
	Type  string
	Value json.RawMessage
}

type Receipt struct {
	Step      int     `json:"step"`
	Outcome   string  `json:"outcome"`
	Message   string  `json:"message,omitempty"`
	Address   string  `json:"address,omitempty"`
	ReturnHex *string `json:"returnHex,omitempty"`
	Events    []Event `json:"events"`
	// Gas is what the engine took: instructions and imports.
	Gas *uint64 `json:"gas,string,omitempty"`
	// Steps counts instructions, of which a transaction may run 8,000,000.
	Steps uint64 `json:"steps,string"`
	// ChargedGas is the fee that the node took, over the gas price.
	ChargedGas *uint64           `json:"chargedGas,string,omitempty"`
	Storage    map[string]string `json:"storage,omitempty"`
	Balances   map[string]string `json:"balances"`
	ONT        map[string]string `json:"ont,omitempty"`
}

type Event struct {
	Address string      `json:"address"`
	Value   interface{} `json:"value"`
}

func readScenario(path string) (scenario Scenario, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &scenario)
	}
	return scenario, err
}

// whole reads a number that the scenario may leave out.
func whole(number json.Number, usual uint64) uint64 {
	if number == "" {
		return usual
	}
	value, err := strconv.ParseUint(string(number), 10, 64)
	if err != nil {
		fail(err)
	}
	return value
}

var integerWidths = map[string]int{"u8": 1, "u16": 2, "u32": 4, "u64": 8, "u128": 16, "i128": 16, "int": 16, "int64": 16}

// inputOf gives the bytes that the contract reads: argsHex, or else the entry and its typed arguments.
func (n *node) inputOf(step Step) ([]byte, error) {
	if step.ArgsHex != nil {
		return hex.DecodeString(*step.ArgsHex)
	}
	sink := common.NewZeroCopySink(nil)
	sink.WriteString(step.Entry)
	for _, argument := range step.Args {
		if err := n.write(sink, argument); err != nil {
			return nil, err
		}
	}
	return sink.Bytes(), nil
}

func (n *node) write(sink *common.ZeroCopySink, argument Argument) error {
	var text string
	if json.Unmarshal(argument.Value, &text) != nil {
		text = string(argument.Value)
	}
	switch width := integerWidths[argument.Type]; {
	case width > 0:
		number, ok := new(big.Int).SetString(text, 10)
		if !ok {
			return fmt.Errorf("%s is no integer", text)
		}
		bytes := number.Mod(number, new(big.Int).Lsh(big.NewInt(1), uint(8*width))).FillBytes(make([]byte, width))
		sink.WriteBytes(common.ToArrayReverse(bytes))
	case argument.Type == "bool":
		sink.WriteBool(text == "true")
	case argument.Type == "string":
		sink.WriteString(text)
	case argument.Type == "bytes":
		bytes, err := hex.DecodeString(text)
		sink.WriteVarBytes(bytes)
		return err
	case argument.Type == "address":
		address, err := n.addressOf(text)
		sink.WriteAddress(address)
		return err
	default:
		return fmt.Errorf("the type %q is not supported; use argsHex", argument.Type)
	}
	return nil
}

// addressOf takes a name, Base58, or hex in the order that a contract sees the bytes.
func (n *node) addressOf(text string) (common.Address, error) {
	if address, ok := n.names[text]; ok {
		return address, nil
	}
	if bytes, err := hex.DecodeString(strings.TrimPrefix(text, "0x")); err == nil {
		return common.AddressParseFromBytes(bytes)
	}
	return common.AddressFromBase58(text)
}
