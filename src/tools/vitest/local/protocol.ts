// What passes between the plugin, in vitest's main process, and the collector of each test file.
import type { Measurements } from "../../calls/profile/index.ts";
import type { ShownStep } from "../../calls/report/index.ts";

export const KEY = "tollway";

export interface WorkerSettings {
  readonly root: string;
  /** Without coverage only gas is counted, and contracts stay on their chain's own engine. */
  readonly hasCoverage: boolean;
  /** These are the absolute paths of the symbols that the options name. */
  readonly symbols: readonly string[];
}

export interface FileFindings {
  readonly measurements: Measurements;
  /** For the id of each test that failed, this has its last transactions. */
  readonly lastSteps: Readonly<Record<string, readonly ShownStep[]>>;
  /** For the fingerprint of each file of symbols, this has its folder. */
  readonly folders: Readonly<Record<string, string>>;
}
