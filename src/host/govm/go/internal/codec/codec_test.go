package codec

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestWritesWhatEncodingJSONWrites(t *testing.T) {
	values := []any{nil, true, -1, int32(math.MinInt32), int64(math.MinInt64), uint8(255), uint32(7),
		uint64(math.MaxUint64), "", "plain", "a<b>&\"\\", "é\u2028\xff\x7f\n", 1.5, []byte{1}, Hash{3}}
	for value := range 256 {
		values = append(values, Address{byte(value)}, ObjectID{31: byte(value)})
	}
	want, _ := json.Marshal(values)
	if got, err := AppendList(nil, values); err != nil || string(got) != string(want) {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

var twenty = "[" + strings.Repeat("255,", 19)

var texts = []string{"0", "7", "-7", "256", "4294967296", "9223372036854775808", "18446744073709551615",
	"18446744073709551616", "1.5", "1e2", "null", " 1 ", `""`, `"a"`, `"a\nb"`, `"é"`, "true", "[]", "[1,2]",
	twenty + "0]", twenty + "256]", twenty + "1,2]", twenty + "null]", twenty + "1.0]"}

func TestReadsWhatEncodingJSONReads(t *testing.T) {
	for _, text := range texts {
		for _, zero := range []any{uint64(0), uint32(0), uint8(0), int64(0), int32(0), 0, "", Address{}, ObjectID{}} {
			got, want := reflect.New(reflect.TypeOf(zero)).Interface(), reflect.New(reflect.TypeOf(zero)).Interface()
			failed, shouldFail := Read([]byte(text), got) != nil, json.Unmarshal([]byte(text), want) != nil
			if failed != shouldFail || !reflect.DeepEqual(got, want) {
				t.Errorf("%s as %T: got %v, want %v", text, zero, got, want)
			}
		}
	}
}

func TestReadsObjectsAsEncodingJSONDoes(t *testing.T) {
	type arguments struct {
		To Address `json:"to"`
		N  uint64  `json:"n"`
	}
	objects := []string{"{}", "}", "{", "null", `{"N":1}`, `{"n":01}`, `{"n":1,}`, `{"n":1,"n":2}`, `{"n":1}x`}
	for _, text := range texts {
		objects = append(objects, `{"n":`+text+`}`, `{"to":`+text+`,"n":2}`, `{"n":2,"to":`+text+`}`)
	}
	for _, text := range objects {
		var got, want arguments
		failed := ReadObject([]byte(text), &got, Member{`"to":`, &got.To}, Member{`"n":`, &got.N}) != nil
		if shouldFail := json.Unmarshal([]byte(text), &want) != nil; failed != shouldFail || !failed && got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}
