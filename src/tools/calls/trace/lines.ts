import { entrypointLabel } from "../../../chain/index.ts";
import type { Outcome, Receipt, TraceCall, TraceData, TraceParty, TraceStep } from "../../../chain/index.ts";
import { decodeUtf8, fromHex } from "../../../common/bytes.ts";
import { stringifyJson } from "../../../common/json.ts";
import { grouped, printable } from "../../../common/text.ts";
import type { SourceLine, StackFrame } from "../../../symbols/index.ts";
import type { Demangle } from "../../demangle/index.ts";

export type Tone = "plain" | "name" | "label" | "good" | "warning" | "bad";

/** Its text is printable. */
export interface Span {
  readonly tone: Tone;
  readonly text: string;
}

export interface TraceLine {
  /** The lines of the tree, to the left of the text. */
  readonly branches: string;
  readonly spans: readonly Span[];
}

export const OUTCOME_TONES: Readonly<Record<Outcome, Tone>> = {
  success: "good",
  rejected: "warning",
  refused: "warning",
  trapped: "bad",
  "out-of-gas": "bad",
};

const LONGEST_TEXT = 600;
const LONGEST_HEX = 160;
const READABLE = /^[ -~]{2,80}$/;

/** A call tree for a person to read, in a form that terminals and pages share. */
export function traceLines(root: TraceCall, demangle: Demangle = (name) => name): TraceLine[] {
  const lines: TraceLine[] = [{ branches: "", spans: heading(root) }];
  const addBody = (call: TraceCall, margin: string): void => {
    const branches = `${margin}├─ `;
    if (call.parameter.hex !== "") lines.push({ branches, spans: labelled("args", dataText(call.parameter)) });
    for (const step of call.steps) {
      lines.push({ branches, spans: spansOf(step) });
      if (step.kind === "call") addBody(step, `${margin}│  `);
    }
    lines.push({ branches: `${margin}└─ `, spans: ending(call) });
    for (const frame of call.stack ?? []) {
      for (const spans of frameLines(frame, demangle)) lines.push({ branches: `${margin}     `, spans });
    }
  };
  addBody(root, "");
  return lines;
}

/**
 * Returns a receipt's call tree as plain text. Where there is none, it says why. `demangle` is applied to the names in
 * a trap's stack.
 * @example
 * console.log(formatTrace(chain.call("shop", "buy", { amount: 100 })));
 */
export function formatTrace(receipt: Receipt, demangle?: (name: string) => string): string {
  const { trace, frames, outcome, message } = receipt;
  const verdict = `${outcome}${message ? `: ${printable(message)}` : ""}`;
  if (!frames) return `${verdict}\nThere is no call tree. For one, make the chain with \`trace: true\`.`;
  if (!trace) return `${verdict}\nNo contract ran.`;
  const lines = traceLines(trace, demangle).map(
    ({ branches, spans }) => branches + spans.map(({ text }) => text).join(""),
  );
  return [...lines, ...(trace.outcome === outcome ? [] : [`Then the transaction ended as ${verdict}`])].join("\n");
}

function spansOf(step: TraceStep): Span[] {
  switch (step.kind) {
    case "call":
      return heading(step);
    case "event":
      return labelled("event", dataText(step));
    case "write":
      if (step.valueHex === undefined) return labelled("delete", bytesText(step.keyHex));
      return labelled("write", `${bytesText(step.keyHex)} = ${bytesText(step.valueHex)}`);
    case "transfer":
      return labelled(
        "transfer",
        `${grouped(step.amount)}${step.asset ? ` of ${step.asset}` : ""} to ${nameOf(step.to)}`,
      );
    default:
      return labelled(step.kind, step.text);
  }
}

function heading(call: TraceCall): Span[] {
  return [
    span("name", entrypointLabel(nameOf(call), call.entry)),
    span("plain", ` from ${nameOf(call.sender)}${call.amount > 0n ? ` with ${grouped(call.amount)}` : ""}`),
    span("label", `  gas ${grouped(call.gas)}`),
    ...(call.rolledBack ? [span("warning", "  rolled back")] : []),
  ];
}

function ending(call: TraceCall): Span[] {
  const { outcome, code, message, reply } = call;
  const returned = reply?.hex ? dataText(reply) : "";
  return [
    span(OUTCOME_TONES[outcome], code === undefined ? outcome : `${outcome} (${code})`),
    ...(message ? [span("plain", `  ${message}`)] : []),
    ...ownLineOf(call),
    ...(returned && !message?.includes(returned) ? labelled("  returns", returned) : []),
  ];
}

/** A Wasm function takes a line, below those of the contract's own functions that were inlined into it. */
function frameLines({ index, name, source = [] }: StackFrame, demangle: Demangle): Span[][] {
  const at = span("label", "at ");
  const own = source.filter(({ inlined, isOwn }) => inlined !== undefined && isOwn);
  const outermost = source.find(({ inlined }) => inlined === undefined);
  const title = name
    ? [span("plain", demangle(name)), span("label", ` (function ${index})`)]
    : [span("plain", `function ${index}`)];
  return [
    ...own.map((each) => [
      at,
      span("plain", demangle(each.inlined as string)),
      span("label", " (inlined)"),
      placeOf(each),
    ]),
    [at, ...title, ...(outermost ? [placeOf(outermost)] : [])],
  ];
}

/** A panic traps deep in a library, so the ending names the innermost line that is the contract's own. */
function ownLineOf({ stack = [] }: TraceCall): Span[] {
  for (const { source, isNear } of stack) {
    const own = source?.find(({ isOwn, line }) => isOwn && line !== undefined);
    if (own) return [span("label", isNear ? "  near" : "  from"), span("name", ` ${own.file}:${own.line}`)];
  }
  return [];
}

function placeOf({ file, line, isOwn }: SourceLine): Span {
  return span(isOwn ? "name" : "label", `  ${file}${line === undefined ? "" : `:${line}`}`);
}

function labelled(label: string, text: string): Span[] {
  return [span("label", `${label} `), span("plain", text)];
}

function span(tone: Tone, text: string): Span {
  return { tone, text: printable(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text) };
}

function nameOf({ name, address }: TraceParty): string {
  return name ?? address;
}

function dataText({ hex, value }: TraceData): string {
  return value === undefined ? bytesText(hex) : stringifyJson(value);
}

function bytesText(hex: string): string {
  if (hex.length > LONGEST_HEX) return `${hex.slice(0, LONGEST_HEX)}... (${grouped(hex.length / 2)} bytes)`;
  const text = decodeUtf8(fromHex(hex)) ?? "";
  return READABLE.test(text) ? JSON.stringify(text) : hex || '""';
}
