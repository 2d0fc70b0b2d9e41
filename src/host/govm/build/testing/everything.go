// Uses all of the package core, under another name, and the kinds of signature that a contract may have.
package main

import sdk "github.com/govm-net/vm/core"

type Point struct{ X, Y int }

type args = string

func main() {}

func Context() (uint64, int64, sdk.Address, sdk.Address, uint64) {
	return sdk.BlockHeight(), sdk.BlockTime(), sdk.Sender(), sdk.ContractAddress(), sdk.Balance(sdk.Sender())
}

func Forward(to sdk.Address, amount uint64) bool {
	sdk.Assert(sdk.Receive(amount))
	return sdk.TransferTo(to, amount-1) == nil && sdk.TransferTo(to, 2) != nil
}

func Objects(point *Point) (read Point, isMine, isGone bool) {
	made := sdk.CreateObject()
	made.SetOwner(sdk.Sender())
	sdk.Assert(made.Set("<point>", point))
	found, err := sdk.GetObjectWithOwner(sdk.Sender())
	sdk.Assert(err)
	sdk.Assert(found.Get("<point>", &read))
	isMine = found.Owner() == sdk.Sender() && found.Contract() == sdk.ContractAddress()
	sdk.DeleteObject(found.ID())
	_, err = sdk.GetObject(made.ID())
	return read, isMine, err != nil
}

func Digest(data []byte) (string, bool) {
	hash := sdk.GetHash(data)
	isPadded := sdk.AddressFromString("0x01") == sdk.Address{1} && sdk.IDFromString("zz") == sdk.ZeroObjectID
	return hash.String(), isPadded && sdk.HashFromString(hash.String()) == hash
}

func Count(label args, items ...int) (args, int) { return label, len(items) }

func Ask() string {
	reply, err := sdk.Call(sdk.ContractAddress(), "Count", "é", []int{1, 2})
	sdk.Assert(err)
	return string(reply)
}

func Complain() error { return sdk.Error("only data") }

func Abort() { sdk.Assert(sdk.Error("no way"), "code", 7) }

func Long(length int) []byte { return make([]byte, length) }

// Lines of this function are statements, each of which costs gas.
func Write(count int) {
	state, _ := sdk.GetObject(sdk.ZeroObjectID)
	done := 0
	for done < count {
		state.Set("n", 1)
		done++
	}
}

func Mixed() {
	state, _ := sdk.GetObject(sdk.ZeroObjectID)
	state.Set("", nil)
	var value any
	state.Get("", &value)
	sdk.Log("e")
	sdk.DeleteObject(sdk.CreateObject().ID())
}
