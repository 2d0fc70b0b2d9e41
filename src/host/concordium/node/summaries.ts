import type { RawEvent, Result } from "../../../chain/index.ts";
import type { AccountTransaction, ConcordiumTransaction, Details, RejectReason, TraceElement } from "../index.ts";
import { INIT_PREFIX } from "../names.ts";
import { account, anyAddress, contract, hash, whole, type Message } from "./messages.ts";

const TRANSACTION_TYPE = {
  ...{ deploy: 0, init: 1, call: 2, view: 2, transfer: 3, keys: 9, schedule: 13, data: 15 },
  ...{ transferWithMemo: 16, scheduleWithMemo: 18 },
};

export function effectsOf(transaction: ConcordiumTransaction, result: Result): Message {
  const { rejectReason, trace } = result.details as Details;
  if (rejectReason) {
    const type = rejectReason.kind === "SerializationFailure" ? undefined : TRANSACTION_TYPE[typeOf(transaction)];
    return { none: { type, reason: reasonOf(rejectReason) } };
  }
  switch (transaction.kind) {
    case "deploy":
      return { deployed: hash(result.module as string) };
    case "init":
      return elementOf(trace[0]);
    case "other":
      return accountEffectsOf(transaction);
    default:
      return { updated: { elements: trace.map(elementOf) } };
  }
}

function typeOf(transaction: ConcordiumTransaction): keyof typeof TRANSACTION_TYPE {
  if (transaction.kind !== "other") return transaction.kind;
  if (transaction.type === "data" || transaction.type === "keys") return transaction.type;
  return `${transaction.type ?? "transfer"}${transaction.memo ? "WithMemo" : ""}`;
}

function accountEffectsOf(transaction: AccountTransaction): Message {
  if (transaction.type === "data") return { registered: { value: transaction.data } };
  if (transaction.type === "keys") return { keysUpdated: { value: transaction.credentialId } };
  const [to, memo] = [account(transaction.to), transaction.memo && { value: transaction.memo }];
  if (!transaction.type) return { transferred: { amount: whole(transaction.amount), to, memo } };
  const releases = transaction.releases.map(({ time, amount }) => ({ time: whole(time), amount: whole(amount) }));
  return { scheduled: { to, releases, memo } };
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
    case "ScheduledSelfTransfer":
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
