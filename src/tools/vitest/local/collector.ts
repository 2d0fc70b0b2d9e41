import { readdirSync } from "node:fs";
import path from "node:path";
import { entrypointLabel, Receipt, Tracer, type Chain, type Result } from "../../../chain/index.ts";
import { within } from "../../../common/errors.ts";
import { readLocalFile } from "../../../files/local/index.ts";
import { fingerprintOfFile, readSymbols } from "../../../symbols/index.ts";
import { Profiler } from "../../calls/profile/index.ts";
import { showStep, type ShownStep } from "../../calls/report/index.ts";
import type { Demangle } from "../../demangle/index.ts";
import type { FileFindings, WorkerSettings } from "./protocol.ts";

const MOST_LAST_STEPS = 5;
const MOST_FAILURES = 100;
const DEEPEST_FOLDER = 4;
const SKIPPED_FOLDER = /^(?:\.|node_modules$|target$)/;

/** Measures every chain that one test file makes. */
export class Collector {
  private readonly profiler = new Profiler();
  private readonly lastSteps = new Map<string, ShownStep[]>();
  private latest: [Result, Chain][] = [];
  /** This has the project's files of symbols by fingerprint, once a module has been deployed. */
  private symbolFiles: Map<string | undefined, string> | undefined;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly demangle: Demangle,
  ) {}

  watch(chain: Chain): void {
    const hear = (result: Result): void => {
      if (this.latest.push([result, chain]) > MOST_LAST_STEPS) this.latest.shift();
      if (result.module !== undefined) this.offerSymbols(chain, result.module);
    };
    if (this.settings.hasCoverage) return void this.profiler.watch(chain, hear);
    const end = (result: Result): void => {
      this.profiler.tally.add(result);
      hear(result);
    };
    chain.executor.watcher = { begin: () => new Tracer(), end };
  }

  startTest(): void {
    this.latest = [];
  }

  noteFailure(testId: string): void {
    if (this.lastSteps.size >= MOST_FAILURES) return;
    const steps = this.latest.map(([result, chain]) => {
      const receipt = new Receipt(result, chain);
      const { trace } = receipt;
      const title = trace
        ? entrypointLabel(trace.name ?? trace.address, trace.entry)
        : result.module
          ? "deploy"
          : "transaction";
      return showStep(title, undefined, receipt, this.demangle);
    });
    this.lastSteps.set(testId, steps);
  }

  finish(): FileFindings {
    const folders = Array.from(this.symbolFiles ?? [], ([fingerprint, file]) => [fingerprint, path.dirname(file)]);
    return {
      measurements: this.profiler.read(this.demangle),
      lastSteps: Object.fromEntries(this.lastSteps),
      folders: Object.fromEntries(folders),
    };
  }

  private offerSymbols({ world }: Chain, module: string): void {
    const { root, symbols } = this.settings;
    this.symbolFiles ??= new Map(
      [...debugBuildsIn(root, DEEPEST_FOLDER), ...symbols].map((file) => [
        fingerprintOfFile(readLocalFile(file)),
        file,
      ]),
    );
    const code = this.symbolFiles.size > 0 ? world.repository.modules.get(module)?.code : undefined;
    const fingerprint = code && fingerprintOfFile(code);
    const file = fingerprint && this.symbolFiles.get(fingerprint);
    if (file) world.symbols.offer(within(file, () => readSymbols(readLocalFile(file))));
  }
}

function debugBuildsIn(folder: string, depth: number): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (!entry.isDirectory()) return entry.isFile() && entry.name.endsWith(".debug.wasm") ? [file] : [];
      return depth > 0 && !SKIPPED_FOLDER.test(entry.name) ? debugBuildsIn(file, depth - 1) : [];
    });
  } catch {
    // A folder that cannot be read holds no build of this user's.
    return [];
  }
}
