import type { Outcome, Receipt } from "../../../chain/index.ts";
import { grouped } from "../../../common/text.ts";
import type { Demangle } from "../../demangle/index.ts";
import { briefTree, OUTCOME_TONES, traceLines, type TraceLine } from "../trace/index.ts";
import { markup, type Html } from "./html.ts";

/** It keeps the page to a size that a browser opens. */
const MOST_LINES = 500;

/** One transaction as the report shows it, in plain data. */
export interface ShownStep {
  readonly title: string;
  readonly note: string | undefined;
  readonly outcome: Outcome;
  readonly gas: number | undefined;
  /** This says why the transaction failed, if its tree does not. */
  readonly cause: string | undefined;
  readonly lines: readonly TraceLine[];
  readonly linesLeftOut: number;
}

/** A test that failed, or a step that was not as expected. */
export interface Failure {
  readonly title: string;
  readonly messages: readonly string[];
  /** These are the transactions that led to it. */
  readonly steps: readonly ShownStep[];
}

export function showStep(title: string, note: string | undefined, receipt: Receipt, demangle: Demangle): ShownStep {
  const { outcome, message, gas, trace, chain } = receipt;
  const lines = trace ? traceLines(briefTree(trace, chain), demangle) : [];
  const cause = outcome === trace?.outcome ? undefined : message;
  return {
    title,
    note,
    outcome,
    gas,
    cause,
    lines: lines.slice(0, MOST_LINES),
    linesLeftOut: lines.length - MOST_LINES,
  };
}

/** Only the last transaction starts open. */
export function failureOf({ title, messages, steps }: Failure): Html {
  const lines = messages.flatMap((message) => message.split("\n")).map((line) => markup`<div>${line}</div>`);
  return markup`<article><h3>${title}</h3><div class="tree bad">${lines}</div>${steps.map((step, at) => stepOf(step, at === steps.length - 1))}</article>`;
}

export function stepOf({ title, note, outcome, gas, cause, lines, linesLeftOut }: ShownStep, isOpen: boolean): Html {
  return markup`<details${isOpen && markup` open`}><summary><span class="name">${title}</span>
<span class="${OUTCOME_TONES[outcome]}">${outcome}</span>${gas !== undefined && markup`<span>${grouped(gas)} gas</span>`}
<span class="label">${note}</span></summary>${cause && markup`<p>${cause}</p>`}
<div class="tree">${lines.length > 0 ? lines.map(lineOf) : "No contract ran."}</div>${leftOut(linesLeftOut, "lines")}</details>`;
}

export function leftOut(count: number, what: string): Html | false {
  return count > 0 && markup`<p class="label">${grouped(count)} more ${what} are left out.</p>`;
}

function lineOf({ branches, spans }: TraceLine): Html {
  return markup`<div><span class="label">${branches}</span>${spans.map(({ tone, text }) => markup`<span class="${tone}">${text}</span>`)}</div>`;
}
