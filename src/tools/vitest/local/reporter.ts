import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { Reporter, TestModule, Vitest } from "vitest/node";
import { InputError } from "../../../common/errors.ts";
import { grouped, printable } from "../../../common/text.ts";
import { readLocalFile } from "../../../files/local/index.ts";
import { compareGas, describeChange, mergeMeasurements } from "../../calls/profile/index.ts";
import { readGasSnapshot, writeGasSnapshot, type Measurements } from "../../calls/profile/index.ts";
import { countLines, gasFigures, neverCalled, percent, writeLcov, writeReport } from "../../calls/report/index.ts";
import type { Failure } from "../../calls/report/index.ts";
import { findSources } from "../../calls/report/local/index.ts";
import type { TollwayOptions } from "./plugin.ts";
import { KEY, type FileFindings } from "./protocol.ts";

const MOST_FAILURES = 100;
const LONGEST_MESSAGE = 4000;
/** These reporters keep standard output for a program to read. */
const FOR_PROGRAMS = ["json", "junit", "tap", "tap-flat"];

/** Merges what the test files have found, at the end of a run. */
export class GasReporter implements Reporter {
  constructor(
    private readonly vitest: Vitest,
    private readonly options: Required<TollwayOptions>,
  ) {}

  async onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: string): Promise<void> {
    const { report, snapshot } = this.options;
    const measurements = mergeMeasurements(modules.flatMap((module) => findingsOf(module)?.measurements ?? []));
    if (reason === "interrupted" || modules.length === 0) return;
    const failures = modules.flatMap(failuresOf);
    const uncalled = neverCalled(measurements.modules);
    if (measurements.entrypoints.length > 0) this.say("", ...aligned(gasFigures(measurements.entrypoints)), "");
    if (uncalled.length > 0) this.say(`never called: ${uncalled.join(", ")}`);
    const isWhole = failures.length === 0 && (await this.hasRunAll(modules));
    const dearer = snapshot === false ? [] : this.checkGas(snapshot, measurements, isWhole);
    if (dearer.length > 0) process.exitCode = 1;
    if (report !== false) this.writeReport(report, modules, measurements, failures, dearer);
  }

  private async hasRunAll(modules: readonly TestModule[]): Promise<boolean> {
    const { vitest } = this;
    const isFiltered = vitest.getGlobalTestNamePattern?.() ?? vitest.config.testNamePattern;
    return !isFiltered && modules.length >= (await vitest.globTestSpecifications()).length;
  }

  /** Returns what fails the check. A run of some tests, or one that failed, can show only that a call has got dearer. */
  private checkGas(name: string, measurements: Measurements, isWhole: boolean): string[] {
    const file = path.resolve(this.vitest.config.root, name);
    const { updateSnapshot } = this.vitest.config.snapshotOptions;
    const exists = existsSync(file);
    if (!exists && measurements.entrypoints.length === 0) return [];
    if (!exists && updateSnapshot === "none") return this.failGas([`there is no ${name}`]);
    if (!exists || updateSnapshot === "all") {
      if (isWhole) write(file, writeGasSnapshot(measurements));
      this.say(isWhole ? `wrote ${name}` : `${name} is written only when all tests run and pass`);
      return [];
    }
    try {
      const changes = compareGas(
        readGasSnapshot(name, readLocalFile(file)),
        measurements,
        this.options.tolerance,
      ).filter(
        ({ verdict, measure }) => isWhole || (measure !== undefined && measure !== "meanGas" && verdict !== "cheaper"),
      );
      const failing = changes.filter(({ verdict }) => verdict === "dearer" || verdict === "missing");
      this.say(...changes.filter((change) => !failing.includes(change)).map(describeChange));
      if (failing.length > 0) return this.failGas(failing.map(describeChange));
      this.say(isWhole ? "gas check passed" : "gas check passed, for the calls that were made");
      return [];
    } catch (error) {
      if (error instanceof InputError) return this.failGas([error.message]);
      throw error;
    }
  }

  private failGas(causes: string[]): string[] {
    this.say(...causes, "gas check failed. If the change is meant, write the snapshot with `vitest run --update`");
    return causes;
  }

  private writeReport(
    name: string,
    modules: readonly TestModule[],
    measurements: Measurements,
    failures: readonly Failure[],
    dearer: readonly string[],
  ): void {
    const { root } = this.vitest.config;
    const folders: Record<string, string> = Object.assign({}, ...modules.map((module) => findingsOf(module)?.folders));
    const files = findSources(measurements.modules, ({ fingerprint = "" }) => [folders[fingerprint] ?? root, root]);
    const passed = modules.reduce((sum, module) => sum + [...module.children.allTests("passed")].length, 0);
    const all = [...failures, ...(dearer.length > 0 ? [{ title: "The gas check", messages: dearer, steps: [] }] : [])];
    const checks = { unit: "tests", all: passed + all.length, failed: all.length } as const;
    const contents = { checks, failures: all.slice(0, MOST_FAILURES), steps: [], stepsLeftOut: 0, measurements, files };
    const [page, lcov] = ["index.html", "lcov.info"].map((each) => path.join(name, each));
    write(path.resolve(root, page), writeReport({ title: path.basename(root), ...contents }));
    if (files.length === 0) {
      rmSync(path.resolve(root, lcov), { force: true });
      return this.say(`wrote ${page}`);
    }
    write(path.resolve(root, lcov), writeLcov(files));
    const [run, lines] = countLines(files);
    this.say(
      `${grouped(run)} of ${grouped(lines)} source lines ran (${percent(run, lines)})`,
      `wrote ${page} and ${lcov}`,
    );
  }

  private say(...lines: string[]): void {
    const { config, logger } = this.vitest;
    const isTaken = config.reporters.some((each) => Array.isArray(each) && FOR_PROGRAMS.includes(each[0]));
    for (const line of lines) logger[isTaken ? "error" : "log"](printable(line));
  }
}

function findingsOf(module: TestModule): FileFindings | undefined {
  return (module.meta() as Record<string, FileFindings | undefined>)[KEY];
}

/** A file or a suite fails by itself when it cannot be loaded, or when one of its hooks throws. */
function failuresOf(module: TestModule): Failure[] {
  const file = path.relative(module.project.config.root, module.moduleId);
  const suites = [...module.children.allSuites()].map(
    (suite) => [`${file} > ${suite.fullName}`, suite.errors(), suite.id] as const,
  );
  const tests = [...module.children.allTests("failed")].map(
    (test) => [`${file} > ${test.fullName}`, test.result().errors ?? [], test.id] as const,
  );
  return [[file, module.errors(), module.id] as const, ...suites, ...tests]
    .filter(([, errors]) => errors.length > 0)
    .map(([title, errors, id]) => {
      const steps = findingsOf(module)?.lastSteps[id] ?? [];
      // A matcher's message ends with a call tree, which the page shows in its own way.
      const shorten = (text: string): string => (steps.length > 0 ? text.replace(/\n\n.+\n[├└][^]*$/, "") : text);
      const messages = errors.map(({ message }) =>
        shorten(stripVTControlCharacters(String(message)).slice(0, LONGEST_MESSAGE)),
      );
      return { title, messages, steps };
    });
}

function aligned(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  return rows.map((row) =>
    row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join("  "),
  );
}

function write(file: string, contents: string): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, contents);
}
