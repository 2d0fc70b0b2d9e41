// Package codec reads and writes the JSON that passes between a contract and its host.
//
// Reflection costs more than the rest of a short call, so the common types are handled directly. Whatever is less than
// plain goes to encoding/json, and the outcome is always the one that it would give.
package codec

import "encoding/hex"

// In JSON, each of these is an array of numbers.
type (
	Address  [20]byte
	ObjectID [32]byte
	Hash     [32]byte
)

func (address Address) String() string { return hex.EncodeToString(address[:]) }
func (id ObjectID) String() string     { return hex.EncodeToString(id[:]) }
func (hash Hash) String() string       { return hex.EncodeToString(hash[:]) }
