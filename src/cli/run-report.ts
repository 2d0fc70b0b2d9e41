import { existsSync } from "node:fs";
import path from "node:path";
import type { Chain } from "../chain/index.ts";
import { InputError, within } from "../common/errors.ts";
import { printable } from "../common/text.ts";
import { readLocalFile } from "../files/local/index.ts";
import type { PlayedStep, Scenario } from "../scenario/index.ts";
import { fingerprintOfFile, readSymbols } from "../symbols/index.ts";
import { printError } from "../terminal/output.ts";
import { titleOf } from "../terminal/receipt-text.ts";
import { Profiler } from "../tools/calls/profile/index.ts";
import { showStep, writeLcov, writeReport } from "../tools/calls/report/index.ts";
import type { CoveredFile, Failure, ShownStep } from "../tools/calls/report/index.ts";
import { findSources } from "../tools/calls/report/local/index.ts";
import type { Demangle } from "../tools/demangle/index.ts";

/** They keep the page to a size that a browser opens. */
const MOST_STEPS = 1000;
const MOST_FAILURES = 100;

/**
 * Gives the chain the symbols that are named, and those that lie beside a module which the scenario deploys. It returns
 * a folder near the source for each fingerprint.
 */
export function findSymbols(chain: Chain, { file, steps }: Scenario, named: readonly string[]): Map<string, string> {
  const folders = new Map<string, string>();
  const take = (symbolsFile: string, fits: (fingerprint: string) => boolean): void =>
    within(symbolsFile, () => {
      const symbols = readSymbols(readLocalFile(symbolsFile));
      if (!fits(symbols.fingerprint))
        throw new InputError("the symbols are of other code. Take module and symbols from one build");
      chain.world.symbols.offer(symbols);
    });
  const deployments = steps.filter(({ kind }) => kind === "deploy");
  for (const { subject, code, options } of new Map(deployments.map((step) => [step.subject, step])).values()) {
    const module = path.resolve(path.dirname(file.name), String(subject).replaceAll("\\", "/"));
    const fingerprint = fingerprintOfFile(code as Uint8Array) ?? "";
    folders.set(fingerprint, path.dirname(module));
    const beside = [module, module.replace(/\.wasm(\.v\d)?$/, "")].map((stem) => `${stem}.debug.wasm`).find(existsSync);
    try {
      if (beside && !options.symbols) take(path.relative("", beside), (found) => found === fingerprint);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      printError(printable(`not using ${error.message}`));
    }
  }
  const stored = () => chain.world.repository.modules.entries().map(([, { code }]) => fingerprintOfFile(code));
  for (const each of named) take(each, (found) => folders.has(found) || stored().includes(found));
  return folders;
}

/** Measures a scenario as it is played. */
export class RunReport {
  readonly profiler = new Profiler();
  private readonly steps: ShownStep[] = [];
  private readonly failures: Failure[] = [];
  private readonly counts = { steps: 0, all: 0, failed: 0 };

  constructor(
    chain: Chain,
    private readonly scenario: Scenario,
    private readonly folders: ReadonlyMap<string, string>,
    private readonly demangle: Demangle,
  ) {
    this.profiler.watch(chain);
  }

  add({ step, receipt, mismatches }: PlayedStep): void {
    const { counts } = this;
    const show = (): ShownStep => showStep(`${step.index} ${titleOf(step)}`, step.note, receipt, this.demangle);
    if (step.expect) counts.all++;
    if (counts.steps++ < MOST_STEPS) this.steps.push(show());
    if (mismatches.length === 0 || counts.failed++ >= MOST_FAILURES) return;
    const title = `${this.scenario.file.placeOf(["steps", step.index])}: step ${step.index}`;
    this.failures.push({ title, messages: mismatches.map(({ message }) => message), steps: [show()] });
  }

  toHtml(): string {
    const { scenario, steps, failures, counts } = this;
    const title = `${path.basename(scenario.file.name)} on ${scenario.definition.name}`;
    const checks = { unit: "expectations", all: counts.all, failed: counts.failed } as const;
    return writeReport({ title, checks, failures, steps, stepsLeftOut: counts.steps - steps.length, ...this.read() });
  }

  toLcov(): string {
    const { files } = this.read();
    if (files.length > 0) return writeLcov(files);
    throw new InputError("--lcov needs source lines, and no module has any. Give a build with DWARF in --symbols");
  }

  private read(): { measurements: ReturnType<Profiler["read"]>; files: CoveredFile[] } {
    const measurements = this.profiler.read(this.demangle);
    const home = path.dirname(this.scenario.file.name);
    const files = findSources(measurements.modules, ({ fingerprint = "" }) => [
      this.folders.get(fingerprint) ?? home,
      home,
      ".",
    ]);
    return { measurements, files };
  }
}
