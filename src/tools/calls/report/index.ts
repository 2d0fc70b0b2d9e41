import { base64 } from "@scure/base";
import type { Chain, Receipt } from "../../../chain/index.ts";
import { encodeUtf8 } from "../../../common/bytes.ts";
import { sha256 } from "../../../common/hash.ts";
import { grouped } from "../../../common/text.ts";
import type { Demangle } from "../../demangle/index.ts";
import { Profiler } from "../profile/index.ts";
import { OUTCOME_TONES, traceLines, type TraceLine } from "../trace/index.ts";
import { FLAME_SCRIPT, flameGraph } from "./flame-graph.ts";
import { Html, markup } from "./html.ts";
import { REPORT_STYLE } from "./style.ts";
import { countSegments, coverageTable, gasTable, percent } from "./tables.ts";

export { markup } from "./html.ts";
export { BASE_STYLE } from "./style.ts";

/** They keep the page to a size that a browser opens. Gas and coverage count everything. */
const MOST_STEPS = 1000;
const MOST_LINES = 500;

const POLICY = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${base64.encode(sha256(encodeUtf8(FLAME_SCRIPT)))}'`;

const UNNAMED = markup`<p class="label">Some functions have only a number. For their names, use a build that keeps its name section.</p>`;

export interface ReportedStep {
  readonly title: string;
  readonly note: string | undefined;
  readonly receipt: Receipt;
  /** What differed from the step's expectation. */
  readonly mismatches: readonly string[];
}

/** Measures a chain from the moment that it is made, and writes one page that needs no other file. */
export class Report {
  readonly profiler: Profiler;
  private readonly steps: Html[] = [];
  private stepCount = 0;

  constructor(
    private readonly chain: Chain,
    private readonly demangle: Demangle,
  ) {
    this.profiler = new Profiler(chain);
  }

  add(step: ReportedStep): void {
    if (this.stepCount++ < MOST_STEPS) this.steps.push(stepOf(step, this.demangle));
  }

  toHtml(title: string): string {
    const { chain, profiler, demangle, steps, stepCount } = this;
    const modules = profiler.coverage(demangle);
    const functions = modules.flatMap((module) => module.functions);
    const figures = {
      transactions: grouped(profiler.tally.transactions),
      "gas in all": grouped(profiler.tally.total),
      "of functions ran": percent(functions.filter(({ calls }) => calls > 0).length, functions.length),
      "of segments ran": percent(...countSegments(functions)),
    };
    const nameOf = (hash: string) => chain.world.repository.modules.get(hash)?.name;
    return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width"><title>${title} · Tollway report</title><style>${new Html(REPORT_STYLE)}</style></head>
<body><header><h1>Tollway report</h1><span class="label">${title} on ${chain.definition.name}</span>
<nav><a href="#gas">Gas</a><a href="#flame">Flame graph</a><a href="#calls">Call trees</a><a href="#coverage">Coverage</a></nav></header><main>
<section class="figures">${Object.entries(figures).map(([label, figure]) => markup`<div><b>${figure}</b><span class="label">${label}</span></div>`)}</section>
<section id="gas"><h2>Gas by entrypoint</h2>${gasTable(profiler.tally.entrypoints)}</section>
<section id="flame"><h2>Flame graph</h2>${functions.some(({ name, index }) => name === `function ${index}`) && UNNAMED}${flameGraph(profiler.flame(demangle))}</section>
<section id="calls"><h2>Call trees</h2>${steps}${leftOut(stepCount - steps.length, "steps")}</section>
<section id="coverage"><h2>Coverage</h2><p class="label">A segment is a stretch of code that is paid for at once.
<i class="key run"></i>ran<i class="key missed"></i>did not run</p>${modules.map((module) => coverageTable(module, nameOf(module.hash)))}</section>
</main><script>${new Html(FLAME_SCRIPT)}</script></body></html>
`.source;
  }
}

function stepOf({ title, note, receipt, mismatches }: ReportedStep, demangle: Demangle): Html {
  const { outcome, message, gas, trace } = receipt;
  const lines = trace ? traceLines(trace, demangle) : [];
  const tree = trace ? lines.slice(0, MOST_LINES).map(lineOf) : "No contract ran.";
  const cause = outcome !== trace?.outcome && message && markup`<p>${message}</p>`;
  return markup`<details${mismatches.length > 0 && markup` open`}><summary><span class="name">${title}</span>
<span class="${OUTCOME_TONES[outcome]}">${outcome}</span>${gas !== undefined && markup`<span>${grouped(gas)} gas</span>`}
<span class="label">${note}</span></summary>${mismatches.map((mismatch) => markup`<p class="bad">${mismatch}</p>`)}${cause}
<div class="tree">${tree}</div>${leftOut(lines.length - MOST_LINES, "lines")}</details>`;
}

function lineOf({ branches, spans }: TraceLine): Html {
  return markup`<div><span class="label">${branches}</span>${spans.map(({ tone, text }) => markup`<span class="${tone}">${text}</span>`)}</div>`;
}

function leftOut(count: number, what: string): Html | false {
  return (
    count > 0 && markup`<p class="label">${grouped(count)} more ${what} are left out. Use --trace to see them all.</p>`
  );
}
