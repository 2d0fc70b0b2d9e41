package codec

import (
	"encoding/json"
	"strconv"
)

// Append adds what json.Marshal gives for the value.
func Append(out []byte, value any) ([]byte, error) {
	switch typed := value.(type) {
	case nil:
		return append(out, "null"...), nil
	case bool:
		return strconv.AppendBool(out, typed), nil
	case int:
		return strconv.AppendInt(out, int64(typed), 10), nil
	case int32:
		return strconv.AppendInt(out, int64(typed), 10), nil
	case int64:
		return strconv.AppendInt(out, typed, 10), nil
	case uint8:
		return strconv.AppendUint(out, uint64(typed), 10), nil
	case uint32:
		return strconv.AppendUint(out, uint64(typed), 10), nil
	case uint64:
		return strconv.AppendUint(out, typed, 10), nil
	case string:
		return AppendString(out, typed), nil
	case Address:
		return AppendNumbers(out, typed[:]), nil
	case ObjectID:
		return AppendNumbers(out, typed[:]), nil
	}
	text, err := json.Marshal(value)
	return append(out, text...), err
}

// AppendList adds the values as an array.
func AppendList(out []byte, values []any) (_ []byte, err error) {
	out = append(out, '[')
	for index, value := range values {
		if index > 0 {
			out = append(out, ',')
		}
		if out, err = Append(out, value); err != nil {
			return out, err
		}
	}
	return append(out, ']'), nil
}

func AppendString(out []byte, text string) []byte {
	for index := range len(text) {
		if needsEscape(text[index]) {
			quoted, _ := json.Marshal(text)
			return append(out, quoted...)
		}
	}
	return append(append(append(out, '"'), text...), '"')
}

// AppendNumbers adds bytes, of which there must be at least one, as an array of numbers.
func AppendNumbers(out []byte, bytes []byte) []byte {
	separator := byte('[')
	for _, value := range bytes {
		// Multiplying and shifting divides by ten, without the 64-bit division that Go would use.
		tens := byte(uint(value) * 205 >> 11)
		hundreds := byte(uint(tens) * 205 >> 11)
		last := '0' + value - 10*tens
		switch {
		case hundreds > 0:
			out = append(out, separator, '0'+hundreds, '0'+tens-10*hundreds, last)
		case tens > 0:
			out = append(out, separator, '0'+tens, last)
		default:
			out = append(out, separator, last)
		}
		separator = ','
	}
	return append(out, ']')
}

func needsEscape(c byte) bool {
	return c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&'
}
