package main

import (
	"encoding/json"
	"io"
	"time"

	"github.com/ontio/ontology/smartcontract/event"
	"github.com/ontio/ontology/smartcontract/storage"
)

// Turn asks for one call, many times over.
type Turn struct {
	Step  Step
	Count int
}

// serveTimings answers each turn with the nanoseconds that the node's handler took for all its calls. The transaction
// is built beforehand and pays no fee, and its changes go no further than the block's overlay in memory.
func (n *node) serveTimings(input io.Reader, output *json.Encoder) error {
	turns := json.NewDecoder(input)
	for turns.More() {
		var turn Turn
		if err := turns.Decode(&turn); err != nil {
			return err
		}
		_, tx, err := n.invocation(turn.Step, turn.Step.Call)
		if err != nil {
			return err
		}
		tx.GasPrice = 0
		block, cache, start := n.block(), storage.NewCacheDB(n.overlay), time.Now()
		for done := 0; done < turn.Count; done++ {
			cache.Reset()
			if _, err := n.handlers.HandleInvokeTransaction(nil, n.overlay, n.gasTable, cache, tx, block, &event.ExecuteNotify{}); err != nil {
				return err
			}
		}
		if err := output.Encode(time.Since(start).Nanoseconds()); err != nil {
			return err
		}
	}
	return nil
}
