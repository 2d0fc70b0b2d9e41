// Command ontology-oracle plays a scenario on Ontology's own node code, and prints one JSON receipt for each step.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	jit := flag.Bool("jit", false, "measure calls on wasmjit; blocks always run on the wagon interpreter")
	timing := flag.Bool("time", false, "after the scenario, time the calls that standard input asks for")
	flag.Parse()
	if flag.NArg() != 1 {
		fail(fmt.Errorf("usage: ontology-oracle [-jit] [-time] SCENARIO.json"))
	}
	scenario, err := readScenario(flag.Arg(0))
	if err != nil {
		fail(err)
	}
	node := newNode(scenario, filepath.Dir(flag.Arg(0)), *jit)
	output := json.NewEncoder(os.Stdout)
	for index, step := range scenario.Steps {
		receipt, err := node.play(step)
		if err != nil {
			fail(fmt.Errorf("step %d: %w", index, err))
		}
		receipt.Step = index
		if err := output.Encode(receipt); err != nil {
			fail(err)
		}
	}
	if *timing {
		if err := node.serveTimings(os.Stdin, output); err != nil {
			fail(err)
		}
	}
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, "ontology-oracle:", err)
	os.Exit(2)
}
