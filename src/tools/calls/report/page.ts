import { base64 } from "@scure/base";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { grouped } from "../../../common/text.ts";
import type { Measurements } from "../profile/index.ts";
import { FLAME_SCRIPT, flameGraph } from "./flame-graph.ts";
import { Html, markup } from "./html.ts";
import { countLines, sourceListing, type CoveredFile } from "./source.ts";
import { failureOf, leftOut, stepOf, type Failure, type ShownStep } from "./steps.ts";
import { REPORT_STYLE } from "./style.ts";
import { countSegments, coverageTable, gasTable, neverCalled, percent } from "./tables.ts";

const MOST_OPEN_FILES = 4;

const POLICY = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${base64.encode(sha256(encodeUtf8(FLAME_SCRIPT)))}'`;

const UNNAMED = markup`<p class="label">Some functions have only a number. For names and source lines, give their module its symbols.</p>`;

export interface ReportContents {
  readonly title: string;
  /** These are the tests, or the steps with an expectation. */
  readonly checks: { readonly unit: "tests" | "expectations"; readonly all: number; readonly failed: number };
  /** These two lists may be cut short. Gas and coverage count everything. */
  readonly failures: readonly Failure[];
  readonly steps: readonly ShownStep[];
  readonly stepsLeftOut: number;
  readonly measurements: Measurements;
  readonly files: readonly CoveredFile[];
}

type Section = readonly [id: string, heading: string, body: Html | false];

/** Returns one page that needs no other file. */
export function writeReport(contents: ReportContents): string {
  const sections = sectionsOf(contents).filter(([, , body]) => body);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width"><title>${contents.title} · Tollway report</title><style>${new Html(REPORT_STYLE)}</style></head>
<body><header><h1>Tollway report</h1><span class="label">${contents.title}</span>${verdictOf(contents)}
<nav>${sections.map(([id, heading]) => markup`<a href="#${id}">${heading}</a>`)}</nav></header><main>
<section class="figures">${figuresOf(contents)}</section>
${sections.map(([id, heading, body]) => markup`<section id="${id}"><h2>${heading}</h2>${body}</section>`)}
</main><script>${new Html(FLAME_SCRIPT)}</script></body></html>
`.source;
}

function verdictOf({ checks: { unit, all, failed } }: ReportContents): Html | false {
  if (failed > 0)
    return markup`<a class="name bad" href="#failures">${grouped(failed)} of ${grouped(all)} ${unit} failed</a>`;
  return all > 0 && markup`<span class="name good">${grouped(all)} of ${grouped(all)} ${unit} passed</span>`;
}

function figuresOf({ measurements: { transactions, total, modules }, files }: ReportContents): Html[] {
  const functions = modules.flatMap((module) => module.functions);
  const figures = {
    transactions: grouped(transactions),
    "gas in all": grouped(total),
    ...(files.length > 0 && { "of source lines ran": percent(...countLines(files)) }),
    "of Wasm functions ran": percent(functions.filter(({ calls }) => calls > 0).length, functions.length),
    "of segments ran": percent(...countSegments(functions)),
  };
  return Object.entries(figures).map(
    ([label, figure]) => markup`<div><b>${figure}</b><span class="label">${label}</span></div>`,
  );
}

function sectionsOf({ checks, failures, steps, stepsLeftOut, measurements, files }: ReportContents): Section[] {
  const { entrypoints, flame, modules } = measurements;
  const hasUnnamed = modules.some(({ functions }) => functions.some(({ name, index }) => name === `function ${index}`));
  const source = markup`<p class="label">A line's gas includes the library code and host functions that it calls.
<i class="key run"></i>ran<i class="key missed"></i>did not run</p>${files.map((file) => sourceListing(file, files.length <= MOST_OPEN_FILES))}`;
  const wasm = markup`<p class="label">A segment is a stretch of code that is paid for at once.
<i class="key run"></i>ran<i class="key missed"></i>did not run</p>${modules.map(coverageTable)}`;
  return [
    [
      "failures",
      "Failures",
      failures.length > 0 && markup`${failures.map(failureOf)}${leftOut(checks.failed - failures.length, "failures")}`,
    ],
    ["gas", "Gas by entrypoint", gasTable(entrypoints, neverCalled(modules))],
    ["flame", "Flame graph", markup`${hasUnnamed && UNNAMED}${flameGraph(flame)}`],
    ["source", "Source lines", files.length > 0 && source],
    [
      "calls",
      "Call trees",
      steps.length > 0 && markup`${steps.map((step) => stepOf(step, false))}${leftOut(stepsLeftOut, "steps")}`,
    ],
    ["coverage", "Wasm coverage", wasm],
  ];
}
