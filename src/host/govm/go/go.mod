// Tollway's own package for govm contracts. It has govm's module path, so that their imports resolve to it.
module github.com/govm-net/vm

go 1.24
