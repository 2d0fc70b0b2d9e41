// Holds the node's own description of its messages to the SDK's codecs, for the shapes that the token does not meet.
import { expect, test } from "vitest";
import { transportTo } from "../../src/backend/local-node/transport.ts";
import { toHex } from "../../src/common/bytes.ts";
import { serialiseItem } from "../../src/host/concordium/node/block-items.ts";
import { decode, encode } from "../../src/host/concordium/node/messages.ts";
import { elementOf, reasonOf } from "../../src/host/concordium/node/summaries.ts";
import { readItem } from "../../src/host/concordium/node/wire.ts";
import { loadSdk } from "./load.ts";

const sdk = await loadSdk();
const { AccountAddress, CcdAmount, ContractAddress, ContractEvent, Parameter, ReceiveName } = sdk;
const filled = (byte) => new Uint8Array(32).fill(byte);
const [OLD, NEW] = [toHex(filled(1)), toHex(filled(2))];
const ACCOUNT = AccountAddress.fromBuffer(filled(3));
const CONTRACT = ContractAddress.create(2n ** 60n + 1n, 5n);
const [account, address] = [AccountAddress.toBase58(ACCOUNT), `<${CONTRACT.index},5>`];
const amount = 2n ** 64n - 1n;
const AMOUNT = CcdAmount.fromMicroCcd(amount);
const NAME = ReceiveName.fromString("a.b");
const parameter = Uint8Array.of(9);
const events = [{ bytes: Uint8Array.of(8) }];
const EVENTS = [ContractEvent.fromHexString("08")];

const clientOf = (service) => new sdk.ConcordiumGRPCClient(transportTo(service, new AbortController().signal));
const invoke = (reply) =>
  clientOf(() => ({ body: encode("InvokeReply", reply) })).invokeContract({ contract: CONTRACT, method: NAME });
/** The SDK's own classes differ in the kind of byte array that they hold. */
const plain = (value) => JSON.stringify(value, (_key, part) => (typeof part === "bigint" ? String(part) : part));
const expectAlike = (given, expected) => expect(JSON.parse(plain(given))).toMatchObject(JSON.parse(plain(expected)));

test.each([
  ["ModuleNotWF", {}, {}],
  ["ModuleHashAlreadyExists", { module: OLD }, { contents: OLD }],
  ["InvalidAccountReference", { address: account }, { contents: account }],
  [
    "InvalidInitMethod",
    { module: OLD, initName: "init_a" },
    { contents: { initName: sdk.InitName.fromString("init_a") } },
  ],
  [
    "InvalidReceiveMethod",
    { module: OLD, receiveName: "a.b" },
    { contents: { moduleRef: sdk.ModuleReference.fromHexString(OLD), receiveName: NAME } },
  ],
  ["InvalidModuleReference", { module: OLD }, { contents: OLD }],
  ["InvalidContractAddress", { address }, { contents: CONTRACT }],
  ["RuntimeFailure", {}, {}],
  ["AmountTooLarge", { address, amount }, { contents: { address: { address: CONTRACT }, amount: AMOUNT } }],
  ["SerializationFailure", {}, {}],
  ["OutOfEnergy", {}, {}],
  ["RejectedInit", { code: -(2 ** 31) }, { rejectReason: -(2 ** 31) }],
  [
    "RejectedReceive",
    { code: -1, address, receiveName: "a.b", parameter },
    { rejectReason: -1, contractAddress: CONTRACT, receiveName: NAME, parameter: Parameter.fromHexString("09") },
  ],
])("the SDK reads the reject reason %s", async (kind, fields, expected) => {
  const { reason } = await invoke({ failure: { energy: { value: 1 }, reason: reasonOf({ kind, ...fields }) } });
  expectAlike(reason, { tag: kind, ...expected });
});

test.each([
  ["Interrupted", { address, events }, { address: CONTRACT, events: EVENTS }],
  ["Resumed", { address, success: true }, { address: CONTRACT, success: true }],
  ["Transferred", { from: address, amount, to: account }, { from: CONTRACT, amount: AMOUNT, to: ACCOUNT }],
  ["Upgraded", { address, from: OLD, to: NEW }, { address: CONTRACT, from: OLD, to: NEW }],
  ...[0, 1].map((version) => [
    "Updated",
    { version, address, instigator: account, amount, parameter, contract: "a", entry: "b", events },
    {
      contractVersion: version,
      address: CONTRACT,
      instigator: { address: ACCOUNT },
      amount: AMOUNT,
      receiveName: NAME,
      events: EVENTS,
    },
  ]),
])("the SDK reads the trace element %s", async (kind, fields, expected) => {
  const result = await invoke({ success: { energy: { value: 1 }, elements: [elementOf({ kind, ...fields })] } });
  expectAlike(result.events, [{ tag: kind, ...expected }]);
});

const common = { amount: { value: amount }, parameter: { value: parameter }, receiver: { value: filled(3) } };

// The SDK sends only raw payloads, and other clients send these.
test.each([
  [
    "deployModule",
    { module: { oneofKind: "v1", v1: { value: parameter } } },
    "DeployModule",
    { version: 1, source: parameter },
  ],
  [
    "initContract",
    { ...common, moduleRef: { value: filled(1) }, initName: { value: "init_a" } },
    "InitContract",
    {
      moduleRef: sdk.ModuleReference.fromHexString(OLD),
      initName: sdk.ContractName.fromString("a"),
      param: Parameter.fromBuffer(parameter),
    },
  ],
  [
    "updateContract",
    { ...common, address: CONTRACT, receiveName: { value: "a.b" } },
    "Update",
    { address: CONTRACT, receiveName: NAME, message: Parameter.fromBuffer(parameter) },
  ],
  ["transfer", common, "Transfer", { toAddress: ACCOUNT }],
  [
    "transferWithMemo",
    { ...common, memo: { value: parameter } },
    "TransferWithMemo",
    { toAddress: ACCOUNT, memo: new sdk.DataBlob(parameter) },
  ],
])(
  "the payload %s, given by its fields, gets the bytes that the SDK would sign",
  async (kind, fields, type, payload) => {
    let item;
    const { client } = clientOf((_path, request) => {
      item = readItem(serialiseItem(decode("BlockItem", request)));
      return { body: new Uint8Array() };
    });
    const accountTransaction = {
      signature: { signatures: { 0: { signatures: { 0: { value: parameter } } } } },
      header: {
        sender: common.receiver,
        sequenceNumber: { value: 1n },
        energyAmount: { value: 2n },
        expiry: { value: 3n },
      },
      payload: { payload: { oneofKind: kind, [kind]: fields } },
    };
    await client.sendBlockItem({ blockItem: { oneofKind: "accountTransaction", accountTransaction } });
    const expected = sdk.serializeAccountTransactionPayload({
      type: sdk.AccountTransactionType[type],
      payload: { amount: AMOUNT, ...payload },
    });
    expect([item.nonce, item.energy, item.expiry, toHex(item.payload)]).toEqual([1n, 2n, 3n, toHex(expected)]);
  },
);
