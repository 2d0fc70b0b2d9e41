import { decodeUtf8Leniently, encodeUtf8, NO_BYTES } from "../../../common/bytes.ts";
import { signedOf } from "../../../machine/index.ts";
import type { Table } from "../../../state/index.ts";
import type { Asset } from "../books.ts";
import { CODE, NodeFailure } from "../codes.ts";
import { fastHash } from "../crypto.ts";
import type { WavesFrame } from "../frame.ts";
import { bytesOfId, ID_BYTES, SYSTEM_TOKEN, textOfId } from "../ids.ts";
import type { Operation } from "../transaction.ts";
import { LARGEST_I64 } from "../values.ts";
import { WORK } from "../work.ts";
import { giveInteger, inNode, type Body, type Imports } from "./define.ts";
import { assetOf, checkHolderKind, HOLDER, holderOf, idOf, VERSION } from "./holders.ts";

/** The counter of ids is a signed byte, and the node refuses its last value (`WASMServiceImpl.issue`, `lease`). */
const LAST_COUNTER = 126;
/** The node writes the length of a text in 16 bits with a sign (`BinarySerializer.writeShortString`). */
const LONGEST_TEXT = 32_767;

function refuse(message: string): never {
  throw new NodeFailure(CODE.badTransfer, message);
}

function record(frame: WavesFrame, operation: Omit<Operation, "contract">): void {
  const { run } = frame;
  const { kind, id, amount, recipient, textBytes } = operation;
  run.spend(WORK.row);
  run.operations.push({ kind, contract: frame.call.contract, id, amount, recipient, textBytes });
  // A payment shows in the callee's frame.
  if (!run.tracer || kind === "payment") return;
  if (kind === "transfer") run.tracer.add({ kind, to: recipient as string, amount, asset: id || undefined });
  else run.tracer.add({ kind: "note", text: `${kind} ${id}: ${amount}${recipient ? ` to ${recipient}` : ""}` });
}

/** Even an amount of 0 must be of an asset that exists (`applyContractOpsToDiff`). */
export function send(
  frame: WavesFrame,
  kind: "transfer" | "payment",
  id: string,
  amount: bigint,
  recipient: string,
): void {
  const { run } = frame;
  run.books.move(id, frame.call.contract, recipient, amount);
  if (!run.books.knows(id)) run.object(`there is no asset ${id}`);
  record(frame, { kind, id, amount, recipient });
}

/**
 * The hash of the transaction's id and a byte, which counts from 1 and skips ids that are taken. The node counts for
 * each contract, and then refuses equal bytes (`checkContractIssueNonces`, `checkContractLeaseNonces`).
 */
function newId<Value>({ run, call: { contract } }: WavesFrame, kind: "assets" | "leases", taken: Table<Value>): string {
  const counters = (run.counters ??= new Map());
  const last = counters.get(kind);
  if (last && last.contract !== contract) run.object(`only one contract in a transaction can make ${kind}`);
  for (let counter = last?.next ?? 1; counter <= LAST_COUNTER; counter++) {
    run.spend(WORK.hash + WORK.row);
    const id = textOfId(fastHash(Uint8Array.of(...run.id, counter)));
    counters.set(kind, { next: counter + 1, contract });
    if (taken.get(id) === undefined) return id;
  }
  return refuse(`a transaction can make at most ${LAST_COUNTER} assets, and as many leases`);
}

const getBalance: Body = (frame, asset, assetLength, holder, holderLength, type, version) => {
  const assetBytes = frame.bytes(asset, assetLength);
  const isSelf = holderLength === 0;
  const holderBytes = isSelf ? NO_BYTES : frame.bytes(holder, holderLength);
  checkHolderKind(isSelf ? HOLDER.contract : type, version);
  if (!isSelf && type === HOLDER.contract && holderLength !== ID_BYTES) return giveInteger(frame, 0n);
  const address = isSelf ? frame.call.contract : holderOf(frame, holderBytes, type, version);
  return giveInteger(frame, frame.run.books.balance(assetOf(frame, assetBytes), address));
};

const transfer: Body = (frame, asset, assetLength, holder, holderLength, type, version, low, high) => {
  const assetBytes = frame.bytes(asset, assetLength);
  const [holderBytes, amount] = [frame.bytes(holder, holderLength), signedOf(low, high)];
  checkHolderKind(type, version);
  if (amount < 0n) refuse(`the amount ${amount} is negative`);
  const recipient = holderOf(frame, holderBytes, type, version);
  const id = assetOf(frame, assetBytes);
  send(frame, "transfer", id, amount, recipient);
  const { run } = frame;
  if (type === HOLDER.contract && run.moduleOf(recipient) === undefined) run.object(run.describeMissing(recipient));
  return 0;
};

const issue: Body = (frame, name, nameLength, about, aboutLength, low, high, decimals, decimalsHigh, reissuable) => {
  const { books } = frame.run;
  const asset: Asset = {
    issuer: frame.call.contract,
    name: decodeUtf8Leniently(frame.bytes(name, nameLength)),
    description: decodeUtf8Leniently(frame.bytes(about, aboutLength)),
    decimals: decimals & 0xff,
    reissuable: reissuable !== 0,
    quantity: signedOf(low, high),
  };
  if (high < 0 || decimalsHigh < 0) refuse("an asset's quantity and decimals cannot be negative");
  frame.run.spend((nameLength + aboutLength) * WORK.keptByte);
  const sizes = [asset.name, asset.description].map((text) => encodeUtf8(text).length);
  if (Math.max(...sizes) > LONGEST_TEXT) {
    frame.run.object(`an asset's name and description may each have ${LONGEST_TEXT} bytes`, CODE.badArgument);
  }
  const id = newId(frame, "assets", books.assets);
  books.assets.set(id, asset);
  books.credit(id, frame.call.contract, asset.quantity);
  record(frame, { kind: "issue", id, amount: asset.quantity, textBytes: sizes[0] + sizes[1] });
  return frame.giveBytes(bytesOfId(id));
};

const burn: Body = (frame, address, length, low, high) => {
  const { books } = frame.run;
  const [id, amount] = [assetOf(frame, frame.bytes(address, length)), signedOf(low, high)];
  if (id === SYSTEM_TOKEN) refuse("the system token cannot be burnt");
  const asset = books.assets.get(id) ?? refuse(`there is no asset ${id}`);
  books.debit(id, frame.call.contract, amount);
  books.assets.set(id, { ...asset, quantity: asset.quantity - amount });
  record(frame, { kind: "burn", id, amount });
  return 0;
};

const reissue: Body = (frame, address, length, low, high, reissuable) => {
  const { books } = frame.run;
  const [bytes, amount] = [frame.bytes(address, length), signedOf(low, high)];
  if (amount <= 0n) refuse(`the amount to reissue must be positive, not ${amount}`);
  const id = idOf(frame, bytes, "the id of an asset to reissue");
  const asset = books.assets.get(id) ?? refuse(`there is no asset ${id}`);
  if (asset.issuer !== frame.call.contract) refuse(`only its issuer can reissue ${id}`);
  if (!asset.reissuable) refuse(`the asset ${id} is not reissuable`);
  if (asset.quantity + amount > LARGEST_I64) refuse(`the supply of ${id} would pass ${LARGEST_I64}`);
  books.assets.set(id, { ...asset, quantity: asset.quantity + amount, reissuable: reissuable !== 0 });
  books.credit(id, frame.call.contract, amount);
  record(frame, { kind: "reissue", id, amount });
  return 0;
};

function leaseTo(version: number): Body {
  return (frame, address, length, low, high) => {
    const { books } = frame.run;
    const { contract } = frame.call;
    const [bytes, amount] = [frame.bytes(address, length), signedOf(low, high)];
    if (amount < 0n) refuse(`the amount ${amount} is negative`);
    const recipient = holderOf(frame, bytes, HOLDER.account, version);
    const id = newId(frame, "leases", books.leases);
    const [balance, leased] = [books.balance(SYSTEM_TOKEN, contract), books.leasedBy(contract)];
    if (balance - leased < amount) {
      frame.run.object(`${contract} cannot lease ${amount}: it has ${balance}, and has leased out ${leased} already`);
    }
    books.setLease(id, { contract, recipient, amount, active: true });
    record(frame, { kind: "lease", id, amount, recipient });
    return frame.giveBytes(bytesOfId(id));
  };
}

const cancelLease: Body = (frame, address, length) => {
  const { books } = frame.run;
  const id = idOf(frame, frame.bytes(address, length), "a lease's id");
  const lease = books.leases.get(id);
  if (!lease?.active || lease.contract !== frame.call.contract) refuse(`the contract has no active lease ${id}`);
  books.setLease(id, { ...lease, active: false });
  record(frame, { kind: "cancel-lease", id, amount: lease.amount, recipient: lease.recipient });
  return 0;
};

export const ASSETS_0: Imports = {
  get_balance: inNode("bytes bytes -> code i64", (frame, ...words) =>
    getBalance(frame, ...words, HOLDER.account, VERSION.address),
  ),
  transfer: inNode("bytes bytes i64 -> code", (frame, asset, assetLength, address, addressLength, low, high) =>
    transfer(frame, asset, assetLength, address, addressLength, HOLDER.account, VERSION.address, low, high),
  ),
  issue: inNode(
    "bytes bytes i64 i32 i32 -> code bytes",
    (frame, name, nameLength, about, aboutLength, low, high, decimals, reissuable) =>
      issue(frame, name, nameLength, about, aboutLength, low, high, decimals, decimals >> 31, reissuable),
  ),
  burn: inNode("bytes i64 -> code", burn),
  reissue: inNode("bytes i64 i32 -> code", reissue),
  lease_address: inNode("bytes i64 -> code bytes", leaseTo(VERSION.address)),
  lease_alias: inNode("bytes i64 -> code bytes", leaseTo(VERSION.alias)),
  cancel_lease: inNode("bytes -> code", cancelLease),
};

export const ASSETS_1: Imports = {
  get_balance: inNode("bytes bytes i32 i32 -> code i64", getBalance),
  transfer: inNode("bytes bytes i32 i32 i64 -> code", transfer),
  issue: inNode("bytes bytes i64 i64 i32 -> code bytes", issue),
};
