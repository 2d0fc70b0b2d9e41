//go:build wasip1

// The root of a contract's module. The package that it imports is written by internal/prepare.
package main

import _ "github.com/govm-net/vm/contract"

func main() {}
