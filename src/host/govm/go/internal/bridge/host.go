//go:build wasip1

// Package bridge is the guest's side of govm's host interface: the imports, the exports and their one buffer.
package bridge

import (
	"strconv"
	"unsafe"
)

type Operation int32

const (
	Transfer         Operation = 3
	CreateObject     Operation = 4
	Call             Operation = 5
	GetObject        Operation = 6
	ObjectByOwner    Operation = 7
	DeleteObject     Operation = 8
	Log              Operation = 9
	OwnerOfObject    Operation = 10
	SetOwner         Operation = 11
	GetField         Operation = 12
	SetField         Operation = 13
	ContractOfObject Operation = 14
)

const bufferBytes = 2048

var (
	// exchange takes each reply of the host, and at the end the call's result.
	exchange [bufferBytes]byte
	// spare is where the next request is put together. It is nil while one is, since a contract's own MarshalJSON may
	// make a request in the middle of another.
	spare = make([]byte, 0, bufferBytes)
)

//go:wasmimport env call_host_set
func hostSet(operation Operation, request *byte, length int32, reply *byte) int32

//go:wasmimport env call_host_get_buffer
func hostGet(operation Operation, request *byte, length int32, reply *byte) int32

//go:wasmimport env get_block_height
func BlockHeight() int64

//go:wasmimport env get_block_time
func BlockTime() int64

//go:wasmimport env get_balance
func Balance(address *byte) uint64

// Begin starts a request.
func Begin(start string) []byte {
	request := append(spare, start...)
	spare = nil
	return request
}

// Set and Get send a request. The reply lasts until the next one.
func Set(operation Operation, request []byte) (reply []byte, ok bool) {
	length := hostSet(operation, finish(request), int32(len(request)), &exchange[0])
	return exchange[:max(length, 0)], length >= 0
}

func Get(operation Operation, request []byte) (reply []byte, ok bool) {
	length := hostGet(operation, finish(request), int32(len(request)), &exchange[0])
	return exchange[:max(length, 0)], length > 0
}

func finish(request []byte) *byte {
	if len(request) > bufferBytes {
		panic("a request of " + strconv.Itoa(len(request)) + " bytes does not fit govm's buffer of 2048")
	}
	spare = request[:0]
	return unsafe.SliceData(request)
}
