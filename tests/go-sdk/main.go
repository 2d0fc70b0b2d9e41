// Uses a node through Concordium's Go SDK, as an application would, and prints what it saw.
// Its arguments are the node's address, a wallet export, the address of a second account, and the token's module.
package main

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"time"

	v2 "github.com/Concordium/concordium-go-sdk/v2"
	"github.com/Concordium/concordium-go-sdk/v2/pb"
	"github.com/Concordium/concordium-go-sdk/v2/transactions/send"
)

func must[Value any](value Value, err error) Value {
	if err != nil {
		panic(err)
	}
	return value
}

// The SDK's own DeployModule writes a module's version in one byte, where the chain reads four, so no node can read it.
// A module's file is already in the chain's form.
func deployment(from v2.AccountAddress, nonce v2.SequenceNumber, expiry v2.TransactionTime, file []byte) *v2.PreAccountTransaction {
	raw := &v2.RawPayload{Value: append([]byte{byte(v2.DeployModulePayloadType)}, file...)}
	size := raw.Size()
	header := &v2.AccountTransactionHeader{
		Sender: &from, SequenceNumber: &nonce, EnergyAmount: &v2.Energy{Value: 100_000}, PayloadSize: &size, Expiry: &expiry,
	}
	return &v2.PreAccountTransaction{Header: header, Payload: &v2.AccountTransactionPayload{Payload: raw}}
}

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	client := must(v2.NewClient(v2.Config{NodeAddress: os.Args[1]}))
	wallet := must(v2.NewWalletAccountFromFile(os.Args[2]))
	from, to := *wallet.Address, must(v2.AccountAddressFromString(os.Args[3]))
	last, zero, energy := v2.BlockHashInputLastFinal{}, &v2.Amount{}, v2.Energy{Value: 10_000}
	expiry := v2.TransactionTime{Value: uint64(time.Now().Add(time.Hour).Unix())}

	nonce := func() v2.SequenceNumber {
		return v2.SequenceNumber{Value: must(client.GetNextAccountSequenceNumber(ctx, &from)).SequenceNumber.Value}
	}
	settle := func(transaction *v2.AccountTransaction, err error) *pb.AccountTransactionEffects {
		hash := must(must(transaction, err).Send(ctx, client))
		summary := must(client.GetBlockItemStatus(ctx, *hash)).GetFinalized().GetOutcome().GetOutcome()
		effects := summary.GetAccountTransaction().GetEffects()
		if effects == nil || effects.GetNone() != nil {
			panic(summary.String())
		}
		return effects
	}

	settle(send.Transfer(wallet, from, nonce(), expiry, to, v2.Amount{Value: 7}))
	settle(send.RegisterData(wallet, from, nonce(), expiry, v2.RegisteredData{Value: []byte{1, 2}}))
	deployed := settle(deployment(from, nonce(), expiry, must(os.ReadFile(os.Args[4]))).Sign(wallet))
	module := v2.ModuleRef{Value: [32]byte(deployed.GetModuleDeployed().Value)}
	create := v2.InitContractPayload{
		Amount: zero, ModuleRef: &module, InitName: &v2.InitName{Value: "init_token"}, Parameter: &v2.Parameter{Value: []byte{0, 0, 0}},
	}
	made := settle(send.InitContract(wallet, from, nonce(), expiry, create, energy)).GetContractInitialized().Address
	call := func(name string, parameter ...[]byte) v2.UpdateContractPayload {
		return v2.UpdateContractPayload{
			Amount:      zero,
			Address:     &v2.ContractAddress{Index: made.Index},
			ReceiveName: &v2.ReceiveName{Value: "token." + name},
			Parameter:   &v2.Parameter{Value: slices.Concat(parameter...)},
		}
	}
	settle(send.UpdateContract(wallet, from, nonce(), expiry, call("mint", []byte{1, 0, 0}, from.Value[:], []byte{42}), energy))
	tokens := must(client.InvokeInstance(ctx, call("balanceOf", []byte{1, 0, 0, 0}, from.Value[:]), last, energy, &from))

	receiver := &pb.AccountIdentifierInput_Address{Address: &pb.AccountAddress{Value: to.Value[:]}}
	info := must(client.GetAccountInfo(ctx, &pb.AccountIdentifierInput{AccountIdentifierInput: receiver}, last))
	os.Stdout.Write(must(json.Marshal(map[string]any{
		"balance":         info.Amount.Value,
		"tokens":          hex.EncodeToString(tokens.GetSuccess().ReturnValue),
		"microCcdPerEuro": must(client.GetBlockChainParameters(ctx, last)).GetV2().MicroCcdPerEuro.Value.Numerator,
		"items":           len(must(client.GetBlockItems(ctx, last))),
	})))
}
