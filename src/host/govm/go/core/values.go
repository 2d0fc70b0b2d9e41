// Package core is what a govm contract imports: its view of the chain, its objects, logs and calls.
package core

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"strings"

	"github.com/govm-net/vm/internal/codec"
)

type (
	// Address is the 20 bytes of an account or a contract.
	Address = codec.Address
	// ObjectID is the 32 bytes that name an object. All zeros stand for the contract's default object.
	ObjectID = codec.ObjectID
	// Hash is 32 bytes of SHA-256.
	Hash = codec.Hash
)

var (
	ZeroAddress  Address
	ZeroObjectID ObjectID
	ZeroHash     Hash
)

// AddressFromString reads hex, with or without 0x. It pads or cuts at the end, and gives zeros for what is not hex.
func AddressFromString(text string) (address Address) {
	fillFromHex(address[:], text)
	return address
}

// IDFromString reads hex as AddressFromString does.
func IDFromString(text string) (id ObjectID) {
	fillFromHex(id[:], text)
	return id
}

// HashFromString reads hex as AddressFromString does.
func HashFromString(text string) (hash Hash) {
	fillFromHex(hash[:], text)
	return hash
}

func fillFromHex(target []byte, text string) {
	if bytes, err := hex.DecodeString(strings.TrimPrefix(text, "0x")); err == nil {
		copy(target, bytes)
	}
}

// GetHash gives the SHA-256 of the data.
func GetHash(data []byte) Hash { return sha256.Sum256(data) }

// Error makes an error. One that a function returns is only data: to undo the call, pass it to Assert.
func Error(message string) error { return errors.New(message) }
