import type { ContractEvent, Outcome, Receipt } from "../chain/index.ts";
import { stringifyJson, type Json } from "../common/json.ts";
import { grouped, printable } from "../common/text.ts";
import type { PlayedStep, Step } from "../scenario/index.ts";
import { paint, type Style } from "./output.ts";

const OUTCOME_STYLES: Record<Outcome, Style> = {
  success: "green",
  rejected: "yellow",
  refused: "yellow",
  trapped: "red",
  "out-of-gas": "red",
};
const LONGEST_VALUE = 400;

type Detail = readonly [label: string, text: string | undefined];

/** A step for a person to read. */
export function describeStep({ step, receipt, gains }: PlayedStep): string[] {
  const heading = `${String(step.index).padStart(3)}  ${paint("bold", printable(titleOf(step)))}`;
  const details: Detail[] = [["note", step.note], ...detailsOf(receipt), ["balances", describeGains(gains)]];
  return [`${heading}  ${describeOutcome(receipt)}`, ...details.flatMap(([label, text]) => detailLine(label, text))];
}

/** `success  gas 90,572  energy 1,116` */
export function describeOutcome(receipt: Pick<Receipt, "outcome"> & Partial<Receipt>): string {
  const { outcome, code, gas, energy, chargedGas: charged } = receipt;
  const costs = Object.entries({ gas, energy, charged }).filter(([, amount]) => amount !== undefined);
  return [
    paint(OUTCOME_STYLES[outcome], code === undefined ? outcome : `${outcome} (${code})`),
    ...costs.map(([name, amount]) => paint("dim", `${name} ${grouped(amount ?? 0)}`)),
  ].join("  ");
}

/** Nothing, where there is no text. */
export function detailLine(label: string, text: string | undefined, style: Style = "dim"): string[] {
  return text ? [`     ${paint(label === "warning" ? "yellow" : style, label.padEnd(8))} ${printable(text)}`] : [];
}

export { grouped };

export function titleOf({ kind, subject, entry, options, repeat }: Step): string {
  const words = [kind, typeof subject === "string" && (entry ? `${subject}.${entry}` : subject)];
  if (kind === "wait") words.push("ms");
  if (options.as !== undefined) words.push(`as ${options.as}`);
  if (options.sender !== undefined) words.push(`from ${options.sender}`);
  if (repeat > 1) words.push(`x ${grouped(repeat)}`);
  return words.filter(Boolean).join(" ");
}

function detailsOf(receipt: Receipt): Detail[] {
  const describeEvent = ({ address, hex, value }: ContractEvent): Detail => ["event", `${address} ${show(value, hex)}`];
  return [
    ["cause", receipt.message],
    ["module", receipt.module],
    ["address", receipt.address],
    ["return", show(receipt.return, receipt.returnHex)],
    ...receipt.events.map(describeEvent),
    ...receipt.warnings.map((warning): Detail => ["warning", warning]),
  ];
}

function show(value: Json | undefined, hex = ""): string {
  const text = value === undefined ? hex : stringifyJson(value);
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}... (--json gives it all)` : text;
}

function describeGains(gains: PlayedStep["gains"]): string {
  return gains.map(([name, amount]) => `${name} ${amount > 0n ? "+" : ""}${grouped(amount)}`).join(", ");
}
