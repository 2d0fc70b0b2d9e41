import { Chain, Receipt, type Outcome, type Whole } from "../../../chain/index.ts";
import { stringifyJson, type Json, type JsonObject } from "../../../common/json.ts";
import { printable } from "../../../common/text.ts";
import { findMismatches } from "../../../scenario/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import { formatTrace } from "../trace/index.ts";

/** Each field that is given must match, as in a scenario's `expect`: objects in part, and lists in full. */
export interface ExpectedEvent {
  /** The address or name of the instance. */
  readonly address?: string;
  readonly hex?: string;
  readonly value?: Json;
}

export interface ExpectedRejection {
  readonly code?: number;
  /** A part of the message, or a pattern. */
  readonly message?: string | RegExp;
  /** The contract's decoded error. */
  readonly error?: Json;
}

export interface ContractMatchers<Result = void> {
  toSucceed(): Result;
  toHaveOutcome(outcome: Outcome): Result;
  /** A number is short for `{ code }`, and text or a pattern for `{ message }`. */
  toBeRejected(expected?: number | string | RegExp | ExpectedRejection): Result;
  /** The receipt has these events in this order, with or without others. Given none, it has at least one. */
  toEmit(...events: ExpectedEvent[]): Result;
  /** For a function that gives a receipt. The fee is left out of its payer's change unless `includeFee` is set. */
  toChangeBalances(
    chain: Chain,
    changes: Readonly<Record<string, Whole>>,
    options?: { readonly includeFee?: boolean },
  ): Result;
}

interface Verdict {
  readonly pass: boolean;
  message(): string;
}

const OUTCOMES: readonly string[] = ["success", "rejected", "trapped", "out-of-gas", "refused"] satisfies Outcome[];

/** For `expect.extend`. A misuse throws, so that `.not` cannot turn it into a pass. */
export function createMatchers(demangle: Demangle) {
  /** `wanted` follows "to", and `found` is what stands against that. */
  function verdict(receipt: Receipt, wanted: string, found: readonly string[]): Verdict {
    const pass = found.length === 0;
    const lines = [`expected the transaction ${pass ? "not " : ""}to ${wanted}`, ...found.map((each) => `  ${each}`)];
    return { pass, message: () => `${lines.map(printable).join("\n")}\n\n${formatTrace(receipt, demangle)}\n` };
  }

  return {
    toSucceed(received: unknown): Verdict {
      const receipt = receiptOf(received);
      return verdict(receipt, "succeed", otherOutcome(receipt, "success"));
    },
    toHaveOutcome(received: unknown, outcome: Outcome): Verdict {
      if (!OUTCOMES.includes(outcome)) throw new TypeError(`an outcome is one of ${OUTCOMES.join(", ")}`);
      const receipt = receiptOf(received);
      return verdict(receipt, `end as ${outcome}`, otherOutcome(receipt, outcome));
    },
    toBeRejected(received: unknown, given: number | string | RegExp | ExpectedRejection = {}): Verdict {
      const [receipt, expected] = [receiptOf(received), rejectionOf(given)];
      const shown = stringifyJson({ ...expected, message: expected.message?.toString() });
      return verdict(
        receipt,
        `be rejected${shown === "{}" ? "" : ` with ${shown}`}`,
        otherRejection(receipt, expected),
      );
    },
    toEmit(received: unknown, ...events: ExpectedEvent[]): Verdict {
      const receipt = receiptOf(received);
      for (const event of events) requireFields(event, ["address", "hex", "value"]);
      const wanted = events.map(stringifyJson).join(", then ") || "an event";
      return verdict(receipt, `emit ${wanted}`, missingEvent(receipt, events.length > 0 ? events : [{}]));
    },
    toChangeBalances(
      send: unknown,
      chain: Chain,
      changes: Record<string, Whole>,
      { includeFee = false } = {},
    ): Verdict {
      if (typeof send !== "function" || !(chain instanceof Chain)) {
        throw new TypeError("write expect(() => chain.call(...)).toChangeBalances(chain, { alice: -5 })");
      }
      const before = new Map(Object.keys(changes).map((name) => [name, chain.balanceOf(name)]));
      const receipt = receiptOf(send());
      const payer = includeFee || receipt.fee === 0n ? undefined : payerOf(receipt);
      const found = [...before].flatMap(([name, balance]) => {
        const change = chain.balanceOf(name) - balance + (chain.addressOf(name) === payer ? receipt.fee : 0n);
        return change === BigInt(changes[name]) ? [] : `${name}: expected a change of ${changes[name]}, got ${change}`;
      });
      return verdict(receipt, `change balances by ${stringifyJson(changes)}`, found);
    },
  };
}

function receiptOf(received: unknown): Receipt {
  if (received instanceof Receipt) return received;
  throw new TypeError("this matcher takes a receipt, such as chain.call(...) gives");
}

function payerOf({ result: { traceNames } }: Receipt): string {
  if (traceNames) return traceNames.payer;
  throw new TypeError("only a trace says who paid the fee. Make the chain with `trace: true`, or set includeFee");
}

function requireFields(given: object, known: readonly string[]): void {
  if (typeof given === "object" && Object.keys(given).every((field) => known.includes(field))) return;
  throw new TypeError(`this matcher takes an object with some of ${known.join(", ")}, not ${stringifyJson(given)}`);
}

function otherOutcome({ outcome, code, message }: Receipt, expected: Outcome): string[] {
  if (outcome === expected) return [];
  return [`it ended as ${outcome}${code === undefined ? "" : ` (${code})`}${message ? `: ${message}` : ""}`];
}

function rejectionOf(given: number | string | RegExp | ExpectedRejection): ExpectedRejection {
  if (typeof given === "number") return { code: given };
  if (typeof given === "string" || given instanceof RegExp) return { message: given };
  requireFields(given, ["code", "message", "error"]);
  return given;
}

function otherRejection(receipt: Receipt, { code, message, error }: ExpectedRejection): string[] {
  if (receipt.outcome !== "rejected") return otherOutcome(receipt, "rejected");
  const text = receipt.message ?? "";
  const isSaid = message instanceof RegExp ? text.search(message) >= 0 : text.includes(message ?? "");
  const found = mismatches({ code, error }, { code: receipt.code, error: receipt.return });
  return isSaid ? found : [...found, `its message is: ${text}`];
}

function missingEvent(receipt: Receipt, expected: readonly ExpectedEvent[]): string[] {
  const { events } = receipt;
  if (events.length === 0) return ["it has no events", ...otherOutcome(receipt, "success")];
  const differences = ({ address, ...content }: ExpectedEvent, index: number): string[] => {
    const event = events[index];
    const isByName = address !== undefined && receipt.result.traceNames?.byAddress.get(event.address) === address;
    return mismatches({ ...content, address: isByName ? undefined : address }, event);
  };
  let next = 0;
  for (const wanted of expected) {
    const left = [...events.keys()].slice(next);
    const found = left.find((index) => differences(wanted, index).length === 0);
    if (found !== undefined) next = found + 1;
    else if (left.length === 0) return [`no event is left for ${stringifyJson(wanted)}`];
    else return left.map((index) => `event ${index}: ${differences(wanted, index)[0]}`);
  }
  return [];
}

function mismatches(expected: object, actual: object): string[] {
  const defined = (fields: object) =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  return findMismatches(defined(expected) as JsonObject, defined(actual) as JsonObject).map(({ message }) => message);
}
