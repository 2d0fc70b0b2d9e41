package codec

import (
	"encoding/json"
	"math"
)

// Read does what json.Unmarshal does.
func Read(text []byte, target any) error {
	if rest, ok := readPlain(text, target); ok && len(rest) == 0 {
		return nil
	}
	return json.Unmarshal(text, target)
}

// Member says where the member of an object goes. Key is its name, in quotes and with the colon.
type Member struct {
	Key    string
	Target any
}

// ReadObject does what json.Unmarshal does for a struct. The members point to its fields, in their order.
func ReadObject(text []byte, whole any, members ...Member) error {
	if readPlainObject(text, members) {
		return nil
	}
	return json.Unmarshal(text, whole)
}

func readPlainObject(text []byte, members []Member) bool {
	separator := byte('{')
	for _, member := range members {
		end := 1 + len(member.Key)
		if len(text) < end || text[0] != separator || string(text[1:end]) != member.Key {
			continue
		}
		rest, ok := readPlain(text[end:], member.Target)
		if !ok {
			return false
		}
		text, separator = rest, ','
	}
	if separator == '{' {
		return string(text) == "{}"
	}
	return string(text) == "}"
}

// readPlain reads a value from the start of the text, and gives the rest.
func readPlain(text []byte, target any) (rest []byte, ok bool) {
	switch typed := target.(type) {
	case *uint64:
		return readWhole(text, typed, math.MaxUint64)
	case *uint32:
		return readWhole(text, typed, math.MaxUint32)
	case *uint8:
		return readWhole(text, typed, math.MaxUint8)
	case *int64:
		return readWhole(text, typed, math.MaxInt64)
	case *int32:
		return readWhole(text, typed, math.MaxInt32)
	case *int:
		return readWhole(text, typed, math.MaxInt)
	case *string:
		if content, rest, ok := Quoted(text); ok && typed != nil {
			*typed = string(content)
			return rest, true
		}
	case *Address:
		if typed != nil {
			return Numbers(text, typed[:])
		}
	case *ObjectID:
		if typed != nil {
			return Numbers(text, typed[:])
		}
	}
	return nil, false
}

// Any number of this many digits fits in 64 bits.
const safeDigits = 19

func readWhole[T uint64 | uint32 | uint8 | int64 | int32 | int](text []byte, target *T, limit uint64) ([]byte, bool) {
	value, length := uint64(0), 0
	for ; length < len(text) && text[length]-'0' <= 9; length++ {
		value = 10*value + uint64(text[length]-'0')
	}
	isEnded := length == len(text) || text[length] == ',' || text[length] == '}'
	if target == nil || !isEnded || length == 0 || length > safeDigits || length > 1 && text[0] == '0' || value > limit {
		return nil, false
	}
	*target = T(value)
	return text[length:], true
}

// Quoted reads a string that has only printable ASCII and no escapes.
func Quoted(text []byte) (content, rest []byte, ok bool) {
	if len(text) == 0 || text[0] != '"' {
		return nil, nil, false
	}
	for index, c := range text[1:] {
		if c == '"' {
			return text[1 : index+1], text[index+2:], true
		}
		if c < ' ' || c > '~' || c == '\\' {
			break
		}
	}
	return nil, nil, false
}

// Numbers reads a compact array of exactly as many bytes as the target has, which is at most 32.
func Numbers(text []byte, target []byte) (rest []byte, ok bool) {
	if len(text) == 0 || text[0] != '[' {
		return nil, false
	}
	var read [32]byte
	count, value, hasDigit := 0, uint(0), false
	for index, c := range text[1:] {
		if digit := uint(c) - '0'; digit <= 9 {
			if hasDigit && value == 0 || 10*value+digit > math.MaxUint8 {
				break
			}
			value, hasDigit = 10*value+digit, true
			continue
		}
		if !hasDigit {
			break
		}
		read[count] = byte(value)
		count, value, hasDigit = count+1, 0, false
		if count == len(target) && c == ']' {
			copy(target, read[:])
			return text[index+2:], true
		}
		if count == len(target) || c != ',' {
			break
		}
	}
	return nil, false
}
