import { Option, type Command } from "commander";
import { Tracer, type Chain, type ChainDefinition } from "../chain/index.ts";
import { InputError } from "../common/errors.ts";
import { printable, quote } from "../common/text.ts";
import { readLocalFile } from "../files/local/index.ts";
import type { PlayedStep, Scenario } from "../scenario/index.ts";
import { EXIT, paint, printError, type Style } from "../terminal/output.ts";
import { detailLine } from "../terminal/receipt-text.ts";
import {
  compareGas,
  describeChange,
  GasTally,
  readGasSnapshot,
  writeGasSnapshot,
} from "../tools/calls/profile/index.ts";
import type { GasSnapshot } from "../tools/calls/profile/index.ts";
import { printsOf, traceLines, traceToJson, type Tone } from "../tools/calls/trace/index.ts";
import { keepName, type Demangle } from "../tools/demangle/index.ts";
import { loadDemangler } from "../tools/demangle/local/index.ts";
import { writeOutput } from "./module-input.ts";
import { findSymbols, RunReport } from "./run-report.ts";

export interface ViewOptions {
  readonly trace?: boolean;
  readonly debug?: boolean;
  readonly report?: string;
  readonly lcov?: string;
  readonly symbols?: string[];
  readonly saveGas?: string;
  readonly checkGas?: string;
  readonly gasTolerance?: number;
}

const STYLES: Partial<Record<Tone, Style>> = {
  name: "bold",
  label: "dim",
  good: "green",
  warning: "yellow",
  bad: "red",
};

export function addViewOptions(command: Command): void {
  command
    .option("--trace", "show each step's call tree")
    .option("--debug", "admit debug builds, and show what contracts print")
    .addOption(new Option("--report <file>", "write a page of call trees, gas and coverage").conflicts("engine"))
    .addOption(new Option("--lcov <file>", "write the coverage of source lines in LCOV's format").conflicts("engine"))
    .option(
      "--symbols <file>",
      "an unstripped build of a module that the scenario deploys (repeatable)",
      (file, earlier: string[] = []) => [...earlier, file],
    )
    .option("--save-gas <file>", "write each entrypoint's gas to a snapshot file")
    .option("--check-gas <file>", "fail if an entrypoint is dearer than in a snapshot file")
    .option("--gas-tolerance <percent>", "the rise that --check-gas lets pass", parsePercent);
}

/** All that `run` can show beyond receipts. */
export class RunViews {
  private report: RunReport | undefined;
  private tally = new GasTally();

  private constructor(
    private readonly options: ViewOptions,
    private readonly demangle: Demangle,
    private readonly baseline: GasSnapshot | undefined,
  ) {}

  /** Reads the snapshot now, so that a bad one is found before anything runs. */
  static async open(options: ViewOptions): Promise<RunViews> {
    const { trace, report, checkGas, gasTolerance } = options;
    if (gasTolerance !== undefined && checkGas === undefined) throw new InputError("--gas-tolerance needs --check-gas");
    if (report !== undefined && !/\.html?$/i.test(report))
      throw new InputError(`--report writes a page, so ${quote(report)} must end in .html`);
    const baseline = checkGas === undefined ? undefined : readGasSnapshot(checkGas, readLocalFile(checkGas));
    return new RunViews(options, trace || report ? await loadDemangler() : keepName, baseline);
  }

  /** Only a chain that refuses debug builds has a setting to admit them. */
  settingsFor({ fields }: ChainDefinition): object {
    return this.options.debug && Object.hasOwn(fields.chain, "debug") ? { debug: true } : {};
  }

  attach(chain: Chain, scenario: Scenario): void {
    const { trace, debug, report, lcov, symbols, saveGas, checkGas } = this.options;
    const isMeasured = report !== undefined || lcov !== undefined;
    const folders =
      trace || isMeasured || symbols ? findSymbols(chain, scenario, symbols ?? []) : new Map<string, string>();
    if (trace || debug) chain.executor.traces = true;
    if (isMeasured) {
      this.report = new RunReport(chain, scenario, folders, this.demangle);
      this.tally = this.report.profiler.tally;
    } else if (saveGas !== undefined || checkGas !== undefined) {
      chain.executor.watcher = { begin: () => new Tracer(), end: (result) => this.tally.add(result) };
    }
  }

  add(played: PlayedStep): void {
    this.report?.add(played);
  }

  /** Returns the step's receipt, with the fields that the flags add. */
  json({ json, receipt }: PlayedStep): object {
    const { trace, debug } = this.options;
    if (!trace && !debug) return json;
    const tree = receipt.trace;
    return {
      ...json,
      trace: tree && trace ? traceToJson(tree, this.demangle) : undefined,
      debug: debug ? printsOf(tree) : undefined,
    };
  }

  /** To go below the step's own. */
  lines({ receipt }: PlayedStep): string[] {
    const { trace, debug } = this.options;
    const tree = trace || debug ? receipt.trace : undefined;
    if (!tree || !trace) return printsOf(tree).flatMap((text) => detailLine("print", text));
    return traceLines(tree, this.demangle).map(({ branches, spans }) => {
      const painted = spans.map(({ tone, text }) => (STYLES[tone] ? paint(STYLES[tone], text) : text));
      return `     ${paint("dim", branches)}${painted.join("")}`;
    });
  }

  /** Writes the files and checks the gas. It speaks on standard error, so that receipts stand alone. */
  finish(scenarioFile: string): void {
    const { report, lcov, saveGas } = this.options;
    const write = (file: string, contents: string): void => {
      writeOutput(file, contents, [scenarioFile]);
      printError(printable(`wrote ${file}`));
    };
    if (this.baseline) this.checkGas(this.baseline);
    if (this.report && report !== undefined) write(report, this.report.toHtml());
    if (saveGas !== undefined) write(saveGas, writeGasSnapshot(this.tally));
    if (this.report && lcov !== undefined) write(lcov, this.report.toLcov());
  }

  private checkGas(baseline: GasSnapshot): void {
    const changes = compareGas(baseline, this.tally, this.options.gasTolerance ?? 0);
    for (const change of changes) printError(printable(describeChange(change)));
    const hasFailed = changes.some(({ verdict }) => verdict === "dearer" || verdict === "missing");
    if (hasFailed) process.exitCode = EXIT.failure;
    printError(
      hasFailed ? "gas check failed. If the change is meant, write the file again with --save-gas" : "gas check passed",
    );
  }
}

function parsePercent(text: string): number {
  if (/^\d+(\.\d+)?%?$/.test(text)) return parseFloat(text);
  throw new InputError(`--gas-tolerance must be a percentage such as 2.5, not ${quote(text)}`);
}
