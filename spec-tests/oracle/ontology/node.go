package main

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sort"
	"strconv"
	"strings"

	"github.com/ontio/ontology/common"
	"github.com/ontio/ontology/common/config"
	"github.com/ontio/ontology/common/log"
	"github.com/ontio/ontology/core/payload"
	corestates "github.com/ontio/ontology/core/states"
	"github.com/ontio/ontology/core/store/ledgerstore"
	"github.com/ontio/ontology/core/store/overlaydb"
	"github.com/ontio/ontology/core/types"
	"github.com/ontio/ontology/smartcontract"
	"github.com/ontio/ontology/smartcontract/event"
	"github.com/ontio/ontology/smartcontract/service/native/ont"
	"github.com/ontio/ontology/smartcontract/service/native/utils"
	"github.com/ontio/ontology/smartcontract/service/neovm"
	"github.com/ontio/ontology/smartcontract/states"
	"github.com/ontio/ontology/smartcontract/storage"
)

const defaultGasLimit = 1_000_000_000

// At a gas price of 0 the node bills nothing. The sponsor then pays at a price of 1, which shows what would be billed.
var sponsor = common.AddressFromVmCode([]byte("sponsor"))

// node holds the real state store and transaction handlers, with no consensus, signatures or network.
type node struct {
	handlers *ledgerstore.StateStore
	overlay  *overlaydb.OverlayDB
	gasTable map[string]uint64
	gasPrice uint64
	names    map[string]common.Address
	// holders are the accounts and instances, whose balances a receipt shows.
	holders map[string]common.Address
	// sender is the default one: "alice" if there is one, or else the first by name.
	sender string
	folder string
	timeMs uint64
	nonce  uint32
	jit    bool
}

func newNode(scenario Scenario, folder string, jit bool) *node {
	log.InitLog(log.MaxLevelLog)
	// On the solo network every rule of today's main network holds from height 1.
	config.DefConfig.P2PNode.NetworkId = config.NETWORK_ID_SOLO_NET
	config.DefConfig.Common.WasmVerifyMethod = config.InterpVerifyMethod
	handlers := ledgerstore.NewMemStateStore(0)
	n := &node{handlers: handlers, overlay: handlers.NewOverlayDB(), folder: folder, timeMs: scenario.Time, jit: jit,
		gasTable: map[string]uint64{}, names: map[string]common.Address{}, holders: map[string]common.Address{},
		gasPrice: whole(scenario.GasPrice, 0)}
	neovm.GAS_TABLE.Range(func(key, value interface{}) bool {
		n.gasTable[key.(string)] = value.(uint64)
		return true
	})
	for name, voted := range map[string]json.Number{
		config.WASM_GAS_FACTOR:          scenario.GasFactor,
		neovm.CONTRACT_CREATE_NAME:      scenario.DeployGas,
		neovm.UINT_DEPLOY_CODE_LEN_NAME: scenario.DeployGasPerKiB,
		neovm.UINT_INVOKE_CODE_LEN_NAME: scenario.InputGasPerKiB,
	} {
		n.gasTable[name] = whole(voted, n.gasTable[name])
	}
	n.fund(utils.OngContractAddress, sponsor, 1e17)
	var names []string
	for name, account := range scenario.Accounts {
		n.open(name, account)
		names = append(names, name)
	}
	sort.Strings(names)
	if _, ok := n.names["alice"]; ok {
		n.sender = "alice"
	} else if len(names) > 0 {
		n.sender = names[0]
	}
	return n
}

func (n *node) open(name string, account Account) {
	var address common.Address
	hash := sha256.Sum256([]byte(name))
	copy(address[:], hash[:])
	if account.Address != "" {
		var err error
		if address, err = n.addressOf(account.Address); err != nil {
			fail(err)
		}
	}
	n.names[name] = address
	n.holders[name] = address
	n.fund(utils.OngContractAddress, address, whole(account.Balance, 0))
	n.fund(utils.OntContractAddress, address, whole(account.ONT, 0))
}

func (n *node) fund(token, holder common.Address, units uint64) {
	cache := storage.NewCacheDB(n.overlay)
	cache.Put(ont.GenBalanceKey(token, holder), utils.GenUInt64StorageItem(units).ToArray())
	cache.Commit()
}

func (n *node) balanceOf(token, holder common.Address) uint64 {
	balance, err := utils.GetNativeTokenBalance(storage.NewCacheDB(n.overlay), ont.GenBalanceKey(token, holder))
	if err != nil {
		fail(err)
	}
	return balance.MustToInteger64()
}

func (n *node) balances(token common.Address) (byName map[string]string, anyHeld bool) {
	byName = map[string]string{}
	for name, holder := range n.holders {
		balance := n.balanceOf(token, holder)
		byName[name], anyHeld = strconv.FormatUint(balance, 10), anyHeld || balance > 0
	}
	return byName, anyHeld
}

func (n *node) play(step Step) (Receipt, error) {
	receipt, err := n.execute(step)
	if receipt.Events == nil {
		receipt.Events = []Event{}
	}
	receipt.Balances, _ = n.balances(utils.OngContractAddress)
	if ont, anyHeld := n.balances(utils.OntContractAddress); anyHeld {
		receipt.ONT = ont
	}
	return receipt, err
}

func (n *node) execute(step Step) (Receipt, error) {
	switch {
	case step.Deploy != "":
		return n.deploy(step)
	case step.Init != "":
		// The chain has no such step: a deployed module is its one instance.
		address, err := n.addressOf(step.Init)
		n.names[step.As], n.holders[step.As] = address, address
		return Receipt{Outcome: "success", Address: hex.EncodeToString(address[:])}, err
	case step.Call != "":
		return n.invoke(step, step.Call, true)
	case step.View != "":
		return n.invoke(step, step.View, false)
	}
	n.timeMs += step.Wait
	return Receipt{Outcome: "success"}, nil
}

func (n *node) deploy(step Step) (receipt Receipt, err error) {
	// wagon's validator panics while it words one of its refusals.
	defer func() {
		if cause := recover(); cause != nil {
			receipt = Receipt{Outcome: "refused", Message: fmt.Sprint("the node panics: ", cause)}
		}
	}()
	code, err := os.ReadFile(filepath.Join(n.folder, step.Deploy))
	if err != nil {
		return Receipt{}, err
	}
	n.names[step.As] = common.AddressFromVmCode(code)
	deployment, err := payload.NewDeployCode(code, payload.WASMVM_TYPE, "", "", "", "", "")
	if err != nil {
		return Receipt{Outcome: "refused", Message: err.Error()}, nil
	}
	tx, err := n.transaction(step, types.Deploy, deployment)
	if err != nil {
		return Receipt{}, err
	}
	notify := &event.ExecuteNotify{}
	err = n.handlers.HandleDeployTransaction(nil, n.overlay, n.gasTable, storage.NewCacheDB(n.overlay), tx, n.block(), notify)
	if err != nil {
		return Receipt{Outcome: "refused", Message: err.Error()}, nil
	}
	chargedGas := notify.GasConsumed / tx.GasPrice
	return Receipt{Outcome: "success", ChargedGas: &chargedGas}, nil
}

// invoke runs the call twice: on a throwaway cache to see its result and gas, and then as a block's transaction.
func (n *node) invoke(step Step, target string, keep bool) (Receipt, error) {
	address, tx, err := n.invocation(step, target)
	if err != nil {
		return Receipt{}, err
	}
	var receipt Receipt
	if keep {
		receipt = n.transact(tx)
	} else {
		receipt = n.measure(tx, tx.GasLimit)
	}
	if receipt.Outcome == "refused" {
		receipt.Gas = nil
	}
	// A contract that has retired may have written more since, which nothing can read.
	if contract, _, _ := storage.NewCacheDB(n.overlay).GetContract(address); contract != nil {
		receipt.Storage = n.storageOf(address)
	}
	return receipt, n.overlay.Error()
}

func (n *node) invocation(step Step, target string) (common.Address, *types.Transaction, error) {
	address, err := n.addressOf(target)
	if err != nil {
		return address, nil, err
	}
	input, err := n.inputOf(step)
	if err != nil {
		return address, nil, err
	}
	code := common.SerializeToBytes(&states.WasmContractParam{Address: address, Args: input})
	tx, err := n.transaction(step, types.InvokeWasm, &payload.InvokeCode{Code: code})
	return address, tx, err
}

// transact measures with the gas that the handler will give the engine, and stops if the two then disagree.
func (n *node) transact(tx *types.Transaction) Receipt {
	payloadGas := uint64(len(tx.Payload.(*payload.InvokeCode).Code)/1024) * n.gasTable[neovm.UINT_INVOKE_CODE_LEN_NAME]
	available := min(tx.GasLimit, n.balanceOf(utils.OngContractAddress, tx.Payer)/tx.GasPrice)
	receipt := n.measure(tx, available-min(available, payloadGas))
	if receipt.Outcome == "out-of-gas" && *receipt.Gas+payloadGas == available {
		receipt.Gas = &available
	}
	notify := &event.ExecuteNotify{}
	_, err := n.handlers.HandleInvokeTransaction(nil, n.overlay, n.gasTable, storage.NewCacheDB(n.overlay), tx, n.block(), notify)
	switch text := fmt.Sprint(err); {
	case strings.HasPrefix(text, "balance gas"):
		receipt = Receipt{Outcome: "refused", Message: text}
	case strings.HasPrefix(text, "invoke transaction gasLimit insufficient"):
		receipt = Receipt{Outcome: "out-of-gas", Message: text, Gas: &tx.GasLimit}
	case strings.HasPrefix(text, "gas insufficient, balance"):
		receipt = Receipt{Outcome: "trapped", Message: text, Gas: receipt.Gas}
	case (err == nil) != (receipt.Outcome == "success"):
		fail(fmt.Errorf("the trial run's outcome is %s, but the handler's error is %s", receipt.Outcome, text))
	}
	chargedGas := notify.GasConsumed / tx.GasPrice
	receipt.ChargedGas = &chargedGas
	return receipt
}

func (n *node) measure(tx *types.Transaction, gasLimit uint64) Receipt {
	header := n.block().Header
	contract := smartcontract.SmartContract{
		Config:       &smartcontract.Config{Time: header.Timestamp, Height: header.Height, Tx: tx, BlockHash: header.Hash()},
		CacheDB:      storage.NewCacheDB(n.overlay),
		GasTable:     n.gasTable,
		Gas:          gasLimit,
		WasmExecStep: config.DEFAULT_WASM_MAX_STEPCOUNT,
		JitMode:      n.jit,
	}
	engine, _ := contract.NewExecuteEngine(tx.Payload.(*payload.InvokeCode).Code, types.InvokeWasm)
	result, err := engine.Invoke()
	gas := gasLimit - contract.Gas
	receipt := Receipt{Gas: &gas, Steps: config.DEFAULT_WASM_MAX_STEPCOUNT - contract.WasmExecStep}
	if err != nil {
		receipt.Outcome, receipt.Message = outcomeOf(err), strings.TrimSpace(err.Error())
		return receipt
	}
	returned := hex.EncodeToString(result.([]byte))
	receipt.Outcome, receipt.ReturnHex = "success", &returned
	for _, notification := range contract.Notifications {
		receipt.Events = append(receipt.Events, Event{hex.EncodeToString(notification.ContractAddress[:]), notification.States})
	}
	return receipt
}

// The node only has success and failure. This sorts a failure by its text.
func outcomeOf(err error) string {
	text := strings.ToLower(err.Error())
	switch {
	case strings.Contains(text, "raiseexception"), strings.Contains(text, "user trap 0:"):
		return "rejected"
	case strings.Contains(text, "exhausted"), strings.Contains(text, "insufficient gas"):
		return "out-of-gas"
	case strings.Contains(text, "wasm contract does not exist"):
		return "refused"
	}
	return "trapped"
}

func (n *node) transaction(step Step, kind types.TransactionType, body types.Payload) (*types.Transaction, error) {
	if step.Sender == "" {
		step.Sender = n.sender
	}
	sender, ok := n.names[step.Sender]
	if !ok {
		return nil, errors.New("no account is named " + strconv.Quote(step.Sender))
	}
	signers := []common.Address{sender, sponsor}
	for _, name := range step.Signers {
		signer, err := n.addressOf(name)
		if err != nil {
			return nil, err
		}
		signers = append(signers, signer)
	}
	n.nonce++
	draft := types.MutableTransaction{TxType: kind, Nonce: n.nonce, GasPrice: n.gasPrice, Payer: sender, Payload: body,
		GasLimit: whole(step.GasLimit, defaultGasLimit)}
	if n.gasPrice == 0 {
		draft.GasPrice, draft.Payer = 1, sponsor
	}
	tx, err := draft.IntoImmutable()
	if err == nil {
		tx.SignedAddr = signers
	}
	return tx, err
}

func (n *node) block() *types.Block {
	return &types.Block{Header: &types.Header{Height: 1, Timestamp: uint32(n.timeMs / 1000)}}
}

func (n *node) storageOf(address common.Address) map[string]string {
	rows := map[string]string{}
	iterator := storage.NewCacheDB(n.overlay).NewIterator(address[:])
	defer iterator.Release()
	for more := iterator.First(); more; more = iterator.Next() {
		value, _ := corestates.GetValueFromRawStorageItem(iterator.Value())
		rows[hex.EncodeToString(iterator.Key()[common.ADDR_LEN:])] = hex.EncodeToString(value)
	}
	return rows
}
