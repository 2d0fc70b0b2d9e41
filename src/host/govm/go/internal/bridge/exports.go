//go:build wasip1

package bridge

import (
	"fmt"

	"github.com/govm-net/vm/internal/codec"
)

// Handler reads a function's arguments, calls it, and gives its results. The error is about the arguments.
type Handler func(args []byte) (any, error)

// Find gives the handler of an exported function, or nil. The generated code sets it.
var Find func(name string) Handler

const (
	badInput  = -2
	badResult = -3
	panicked  = -4
)

var (
	shortInput [bufferBytes]byte
	input      []byte
)

//go:wasmexport allocate
func allocate(size int32) *byte {
	input = shortInput[:]
	if size > bufferBytes {
		input = make([]byte, size)
	}
	return &input[0]
}

//go:wasmexport deallocate
func deallocate(_, _ int32) {}

//go:wasmexport get_buffer_address
func bufferAddress() *byte { return &exchange[0] }

//go:wasmexport handle_contract_call
func handleCall(_, length int32) (code int32) {
	defer func() {
		if cause := recover(); cause != nil {
			println("panic:", fmt.Sprint(cause))
			code = panicked
		}
	}()
	if !readInput(input[:length]) {
		return badInput
	}
	if Input.GasLimit > 0 {
		gasLeft, gasUsed = Input.GasLimit, 0
	}
	handler := Find(Input.Function)
	if handler == nil {
		return refuse("Function not found: " + Input.Function)
	}
	data, err := handler(Input.Args)
	if err != nil {
		return refuse("Execution error: failed to unmarshal params: " + err.Error())
	}
	return succeed(data)
}

func succeed(data any) int32 {
	if data == nil {
		return give(Begin(`{"success":true`))
	}
	result, err := codec.Append(Begin(`{"success":true,"data":`), data)
	if err != nil {
		println("the result has no JSON form:", err.Error())
		return badResult
	}
	return give(result)
}

func refuse(message string) int32 {
	return give(codec.AppendString(Begin(`{"success":false,"error":`), message))
}

// give reports the whole length even of a result that does not fit, so that the host can say so.
func give(result []byte) int32 {
	result = append(result, '}')
	copy(exchange[:], result)
	return int32(len(result))
}
