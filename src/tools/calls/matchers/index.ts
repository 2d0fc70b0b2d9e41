import { Chain, Receipt, type AddressLike, type Outcome, type Whole } from "../../../chain/index.ts";
import { stringifyJson, type JsonObject } from "../../../common/json.ts";
import { printable } from "../../../common/text.ts";
import { describePattern, findMismatches, isAsymmetric } from "../../../scenario/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import { formatTrace } from "../trace/index.ts";
import { requirePossibleError, requirePossibleEvent } from "./negation.ts";

/**
 * Each field that is given must match, as in a scenario's `expect`: objects in part, and lists in full. A name
 * matches its address, and any part may be an asymmetric matcher such as `expect.any(String)`.
 */
export interface ExpectedEvent {
  /** This is the address or the name of the instance that logged the event. */
  readonly address?: AddressLike;
  readonly hex?: string | Uint8Array;
  readonly value?: unknown;
}

/** `toBeRejected` takes this. Each field that is given must match. */
export interface ExpectedRejection {
  readonly code?: number;
  /** The message must hold this text, or match this pattern. */
  readonly message?: string | RegExp;
  /** The contract's decoded error must match this. */
  readonly error?: unknown;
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

/** vitest calls each matcher on this. */
interface Context {
  readonly isNot: boolean;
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
    toBeRejected(this: Context, received: unknown, given: number | string | RegExp | ExpectedRejection = {}): Verdict {
      const [receipt, expected] = [receiptOf(received), rejectionOf(given)];
      if (this.isNot) requirePossibleError(receipt, expected.error);
      const shown = describePattern(expected);
      return verdict(
        receipt,
        `be rejected${shown === "{}" ? "" : ` with ${shown}`}`,
        otherRejection(receipt, expected),
      );
    },
    toEmit(this: Context, received: unknown, ...events: ExpectedEvent[]): Verdict {
      const receipt = receiptOf(received);
      for (const event of events) requireFields(event, ["address", "hex", "value"]);
      if (this.isNot) for (const event of events) requirePossibleEvent(receipt, event);
      const wanted = events.map(describePattern).join(", then ") || "an event";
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
  const isObject = typeof given === "object" && given !== null && !Array.isArray(given);
  if (isObject && (isAsymmetric(given) || Object.keys(given).every((field) => known.includes(field)))) return;
  throw new TypeError(`this matcher takes an object with some of ${known.join(", ")}, not ${describePattern(given)}`);
}

function otherOutcome({ outcome, code, message }: Receipt, expected: Outcome): string[] {
  if (outcome === expected) return [];
  return [`it ended as ${outcome}${code === undefined ? "" : ` (${code})`}${message ? `: ${message}` : ""}`];
}

function rejectionOf(given: number | string | RegExp | ExpectedRejection): ExpectedRejection {
  if (typeof given === "number") return { code: given };
  if (typeof given === "string" || given instanceof RegExp) return { message: given };
  if (isAsymmetric(given))
    throw new TypeError("say what the asymmetric matcher is for, as in { error: expect.anything() }");
  requireFields(given, ["code", "message", "error"]);
  return given;
}

function otherRejection(receipt: Receipt, { code, message, error }: ExpectedRejection): string[] {
  if (receipt.outcome !== "rejected") return otherOutcome(receipt, "rejected");
  const text = receipt.message ?? "";
  if (typeof message === "string" && !text.includes(message)) return [`its message is: ${text}`];
  const expected = { code, error, message: typeof message === "string" ? undefined : message };
  return mismatches(receipt, expected, { code: receipt.code, error: receipt.return, message: text });
}

function missingEvent(receipt: Receipt, expected: readonly ExpectedEvent[]): string[] {
  const { events } = receipt;
  if (events.length === 0) return ["it has no events", ...otherOutcome(receipt, "success")];
  const differences = (wanted: ExpectedEvent, index: number): string[] => {
    // The name may have moved since, and the trace has it as it was.
    const wasNamed =
      wanted.address !== undefined &&
      receipt.result.traceNames?.byAddress.get(events[index].address) === wanted.address;
    return mismatches(receipt, wasNamed ? { ...wanted, address: undefined } : wanted, events[index]);
  };
  let next = 0;
  for (const wanted of expected) {
    const left = [...events.keys()].slice(next);
    const found = left.find((index) => differences(wanted, index).length === 0);
    if (found !== undefined) next = found + 1;
    else if (left.length === 0) return [`no event is left for ${describePattern(wanted)}`];
    else return left.map((index) => `event ${index}: ${differences(wanted, index)[0]}`);
  }
  return [];
}

function mismatches({ chain }: Receipt, expected: object, actual: object): string[] {
  const defined = Object.fromEntries(Object.entries(actual).filter(([, value]) => value !== undefined));
  return findMismatches(expected, defined as JsonObject, chain).map(({ message }) => message);
}
