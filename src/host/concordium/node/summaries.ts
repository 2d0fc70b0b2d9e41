import type { RawEvent, Result } from "../../../chain/index.ts";
import type { ConcordiumTransaction, Details, RejectReason, TraceElement } from "../index.ts";
import { INIT_PREFIX } from "../names.ts";
import { account, anyAddress, contract, hash, whole, type Message } from "./messages.ts";

const TRANSACTION_TYPE = { deploy: 0, init: 1, call: 2, view: 2, other: 3, transferWithMemo: 16 } as const;

export function effectsOf(transaction: ConcordiumTransaction, result: Result): Message {
  const { rejectReason, trace } = result.details as Details;
  if (rejectReason) {
    const kind = transaction.kind === "other" && transaction.memo ? "transferWithMemo" : transaction.kind;
    const type = rejectReason.kind === "SerializationFailure" ? undefined : TRANSACTION_TYPE[kind];
    return { none: { type, reason: reasonOf(rejectReason) } };
  }
  switch (transaction.kind) {
    case "deploy":
      return { deployed: hash(result.module as string) };
    case "init":
      return elementOf(trace[0]);
    case "other": {
      const { amount, to, memo } = transaction;
      return { transferred: { amount: whole(amount), to: account(to), memo: memo && { value: memo } } };
    }
    default:
      return { updated: { elements: trace.map(elementOf) } };
  }
}

export function reasonOf(reason: RejectReason): Message {
  return { [reason.kind]: fieldsOf(reason) };
}

function fieldsOf(reason: RejectReason): Message {
  switch (reason.kind) {
    case "ModuleHashAlreadyExists":
    case "InvalidModuleReference":
      return hash(reason.module);
    case "InvalidAccountReference":
      return account(reason.address);
    case "InvalidInitMethod":
      return { module: hash(reason.module), name: { value: reason.initName } };
    case "InvalidReceiveMethod":
      return { module: hash(reason.module), name: { value: reason.receiveName } };
    case "InvalidContractAddress":
      return contract(reason.address);
    case "AmountTooLarge":
      return { address: anyAddress(reason.address), amount: whole(reason.amount) };
    case "RejectedInit":
      return { code: reason.code };
    case "RejectedReceive": {
      const { code, address, receiveName, parameter } = reason;
      return { code, address: contract(address), name: { value: receiveName }, parameter: { value: parameter } };
    }
    default:
      return {};
  }
}

export function elementOf(element: TraceElement): Message {
  switch (element.kind) {
    case "Initialized":
      return { initialized: { module: hash(element.module), ...runOf(element, INIT_PREFIX + element.contract) } };
    case "Updated": {
      const name = `${element.contract}.${element.entry}`;
      return { updated: { instigator: anyAddress(element.instigator), ...runOf(element, name) } };
    }
    case "Interrupted":
      return { interrupted: { address: contract(element.address), events: eventsOf(element.events) } };
    case "Transferred":
      return { transferred: { from: contract(element.from), amount: whole(element.amount), to: account(element.to) } };
    case "Upgraded":
      return { upgraded: { address: contract(element.address), from: hash(element.from), to: hash(element.to) } };
    case "Resumed":
      return { resumed: { address: contract(element.address), success: element.success } };
  }
}

function runOf(run: Extract<TraceElement, { kind: "Initialized" | "Updated" }>, name: string): Message {
  return {
    version: run.version,
    address: contract(run.address),
    amount: whole(run.amount),
    parameter: { value: run.parameter },
    name: { value: name },
    events: eventsOf(run.events),
  };
}

function eventsOf(events: readonly RawEvent[]): Message[] {
  return events.map(({ bytes }) => ({ value: bytes }));
}
