import { grouped, printable } from "../../../common/text.ts";
import type { FileCoverage } from "../profile/index.ts";
import { markup, type Html } from "./html.ts";
import { percent } from "./tables.ts";

/** One of a contract's own files. If it was found, `path` is where. */
export interface CoveredFile extends FileCoverage {
  readonly text: string | undefined;
}

/** Returns the number of lines that ran, and of all that have code. */
export function countLines(files: readonly FileCoverage[]): [run: number, all: number] {
  const lines = files.flatMap((file) => file.lines);
  return [lines.filter(({ runs }) => runs > 0).length, lines.length];
}

/** Writes the tracefile format of LCOV, which geninfo(1) describes. */
export function writeLcov(files: readonly CoveredFile[]): string {
  const records = files.map((file) => {
    const [run, all] = countLines([file]);
    const lines = file.lines.map(({ line, runs }) => `DA:${line},${runs}\n`).join("");
    const path = printable(file.text === undefined ? file.name : file.path);
    return `TN:\nSF:${path}\n${lines}LF:${all}\nLH:${run}\nend_of_record\n`;
  });
  return records.join("");
}

export function sourceListing(file: CoveredFile, isOpen: boolean): Html {
  const [run, all] = countLines([file]);
  const counts = new Map(file.lines.map((each) => [each.line, each]));
  const dearest = file.lines.reduce((most, { gas }) => Math.max(most, gas), 1);
  const texts = file.text?.trimEnd().split(/\r?\n/);
  const rows = (texts ? texts.map((_, at) => at + 1) : [...counts.keys()]).map((line) => {
    const { runs, gas = 0 } = counts.get(line) ?? {};
    const state = runs === undefined ? "" : runs > 0 ? "ran" : "not-run";
    return markup`<tr class="${state}"><td>${line}</td><td>${runs !== undefined && grouped(runs)}</td>
<td style="--share:${percent(gas, dearest)}">${gas >= 0.5 && grouped(Math.round(gas))}</td><td>${texts?.[line - 1]?.replaceAll("\t", "    ")}</td></tr>`;
  });
  return markup`<details${isOpen && markup` open`}><summary><span class="name">${file.name}</span>
<span>${grouped(run)} of ${grouped(all)} lines (${percent(run, all)})</span></summary>
${!texts && markup`<p class="label">The file was not found. The compiler knew it as ${file.path}.</p>`}
<table class="source"><tr><th>Line</th><th>Runs</th><th>Gas</th><th></th></tr>${rows}</table></details>`;
}
