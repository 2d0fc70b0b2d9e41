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
	reply, ok := bridge.Get(bridge.CreateObject, append(bridge.Begin(""), bridge.Input.Contract[:]...))
	if !ok {
		panic(failure("failed to create object"))
	}
	return &handle{ObjectID(reply)}
}

// GetObject finds an object of this contract. The zero id finds the default object, whose ID is then zero too.
func GetObject(id ObjectID) (Object, error) {
	object := &handle{id}
	if _, ok := bridge.Get(bridge.GetObject, append(object.begin(), '}')); !ok {
		return nil, failure("failed to get object")
	}
	return object, nil
}

// GetObjectWithOwner finds the oldest object of this contract that the address owns.
func GetObjectWithOwner(owner Address) (Object, error) {
	request := codec.AppendNumbers(append(begin(), `,"owner":`...), owner[:])
	reply, ok := bridge.Get(bridge.ObjectByOwner, append(request, '}'))
	if !ok {
		return nil, failure("failed to get object")
	}
	return &handle{ObjectID(reply)}, nil
}

// DeleteObject removes an object of this contract, whoever owns it.
func DeleteObject(id ObjectID) {
	object := handle{id}
	if _, ok := bridge.Set(bridge.DeleteObject, append(object.begin(), '}')); !ok {
		panic(failure("failed to delete object"))
	}
}

func (object *handle) ID() ObjectID { return object.id }

func (object *handle) Owner() (owner Address) {
	reply, _ := bridge.Get(bridge.OwnerOfObject, object.appendID(bridge.Begin("")))
	copy(owner[:], reply)
	return owner
}

func (object *handle) Contract() (contract Address) {
	reply, _ := bridge.Set(bridge.ContractOfObject, append(bridge.Begin(""), object.id[:]...))
	copy(contract[:], reply)
	return contract
}

func (object *handle) SetOwner(owner Address) {
	request := codec.AppendNumbers(append(object.beginChange(), `,"owner":`...), owner[:])
	if _, ok := bridge.Set(bridge.SetOwner, append(request, '}')); !ok {
		panic(failure("set owner failed"))
	}
}

func (object *handle) Get(field string, value any) error {
	request := codec.AppendString(append(object.begin(), `,"field":`...), field)
	reply, ok := bridge.Get(bridge.GetField, append(request, '}'))
	if !ok {
		return failure("get field failed")
	}
	// A contract's own UnmarshalJSON may make a request, whose reply would overwrite this one.
	text := append([]byte(nil), reply...)
	if err := codec.Read(text, value); err != nil {
		return fmt.Errorf("failed to unmarshal to target type, field: %s, value: %s, err: %w", field, text, err)
	}
	return nil
}

func (object *handle) Set(field string, value any) error {
	request := codec.AppendString(append(object.beginChange(), `,"field":`...), field)
	request, err := codec.Append(append(request, `,"value":`...), value)
	if err != nil {
		return fmt.Errorf("failed to serialize data: %w", err)
	}
	if _, ok := bridge.Set(bridge.SetField, append(request, '}')); !ok {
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
