//go:build wasip1

package core

import (
	"fmt"

	"github.com/govm-net/vm/internal/bridge"
	"github.com/govm-net/vm/internal/codec"
)

// Object holds named fields as JSON. Only its contract can reach it, and can change it only while the contract or the
// sender is its owner.
type Object interface {
	ID() ObjectID
	Owner() Address
	Contract() Address
	// SetOwner panics if the object may not be changed.
	SetOwner(owner Address)
	// Get reads a field into what value points to. A field that was never set is an error.
	Get(field string, value any) error
	Set(field string, value any) error
}

type handle struct{ id ObjectID }

const zeroIDJSON = "[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]"

// CreateObject makes an object that the contract owns.
func CreateObject() Object {
	bridge.Charge(createGas + lookUpGas)
	reply, ok := bridge.Get(bridge.CreateObject, append(bridge.Begin(""), bridge.Input.Contract[:]...))
	if !ok {
		panic(failure("failed to create object"))
	}
	return &handle{ObjectID(reply)}
}

// GetObject finds an object of this contract. The zero id finds the default object, whose ID is then zero too.
func GetObject(id ObjectID) (Object, error) {
	bridge.Charge(findGas + lookUpGas)
	object := &handle{id}
	if _, ok := bridge.Get(bridge.GetObject, append(object.begin(), '}')); !ok {
		return nil, failure("failed to get object")
	}
	return object, nil
}

// GetObjectWithOwner finds the oldest object of this contract that the address owns.
func GetObjectWithOwner(owner Address) (Object, error) {
	bridge.Charge(findGas + lookUpGas)
	request := codec.AppendNumbers(append(begin(), `,"owner":`...), owner[:])
	reply, ok := bridge.Get(bridge.ObjectByOwner, append(request, '}'))
	if !ok {
		return nil, failure("failed to get object")
	}
	return &handle{ObjectID(reply)}, nil
}

// DeleteObject removes an object of this contract, whoever owns it.
func DeleteObject(id ObjectID) {
	bridge.Charge(deleteGas + lookUpGas)
	object := handle{id}
	if _, ok := bridge.Set(bridge.DeleteObject, append(object.begin(), '}')); !ok {
		panic(failure("failed to delete object"))
	}
	bridge.Refund(deleteRefund)
}

func (object *handle) ID() ObjectID {
	bridge.Charge(lookUpGas)
	return object.id
}

func (object *handle) Owner() (owner Address) {
	bridge.Charge(readGas)
	reply, _ := bridge.Get(bridge.OwnerOfObject, object.appendID(bridge.Begin("")))
	copy(owner[:], reply)
	return owner
}

func (object *handle) Contract() (contract Address) {
	bridge.Charge(readGas)
	reply, _ := bridge.Set(bridge.ContractOfObject, append(bridge.Begin(""), object.id[:]...))
	copy(contract[:], reply)
	return contract
}

func (object *handle) SetOwner(owner Address) {
	bridge.Charge(setOwnerGas)
	request := codec.AppendNumbers(append(object.beginChange(), `,"owner":`...), owner[:])
	if _, ok := bridge.Set(bridge.SetOwner, append(request, '}')); !ok {
		panic(failure("set owner failed"))
	}
}

func (object *handle) Get(field string, value any) error {
	bridge.Charge(readGas)
	request := codec.AppendString(append(object.begin(), `,"field":`...), field)
	reply, ok := bridge.Get(bridge.GetField, append(request, '}'))
	if !ok {
		return failure("get field failed")
	}
	bridge.Charge(int64(len(reply)))
	// A contract's own UnmarshalJSON may make a request, whose reply would overwrite this one.
	text := append([]byte(nil), reply...)
	if err := codec.Read(text, value); err != nil {
		return fmt.Errorf("failed to unmarshal to target type, field: %s, value: %s, err: %w", field, text, err)
	}
	return nil
}

func (object *handle) Set(field string, value any) error {
	bridge.Charge(writeGas)
	// Each byte of the request is paid for, so empty members are left out, as govm leaves them out.
	request := object.beginChange()
	if field != "" {
		request = codec.AppendString(append(request, `,"field":`...), field)
	}
	if value != nil {
		var err error
		if request, err = codec.Append(append(request, `,"value":`...), value); err != nil {
			return fmt.Errorf("failed to serialize data: %w", err)
		}
	}
	request = append(request, '}')
	bridge.Charge(int64(len(request)) * writeGasPerByte)
	if _, ok := bridge.Set(bridge.SetField, request); !ok {
		return failure("set field failed")
	}
	return nil
}

func (object *handle) begin() []byte { return object.appendID(append(begin(), `,"id":`...)) }

func (object *handle) beginChange() []byte {
	return append(append(object.begin(), `,"sender":`...), bridge.SenderJSON...)
}

func (object *handle) appendID(request []byte) []byte {
	if object.id == (ObjectID{}) {
		return append(request, zeroIDJSON...)
	}
	return codec.AppendNumbers(request, object.id[:])
}
