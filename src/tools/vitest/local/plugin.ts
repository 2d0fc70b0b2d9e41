import path from "node:path";
import type { VitestPluginContext } from "vitest/node";
import { entryFile } from "../../../common/local/index.ts";
import { membersOf, optionError } from "../../../common/options.ts";
import { KEY, type WorkerSettings } from "./protocol.ts";
import { GasReporter } from "./reporter.ts";

/** These are the options of the plugin. Paths are relative to the root of the project. */
export interface TollwayOptions {
  /**
   * This folder gets `index.html`, and `lcov.info` if there are source lines. The default is `tollway-report`. With
   * `false` no coverage is measured, and contracts run at full speed.
   */
  readonly report?: string | false;
  /** This file holds the gas to check against. The default is `gas-snapshot.json`, and `false` turns the check off. */
  readonly snapshot?: string | false;
  /** An entrypoint's gas may rise by this many percent. The default is 0. */
  readonly tolerance?: number;
  /** These are unstripped builds of the modules. Files of the project that end in `.debug.wasm` need not be listed. */
  readonly symbols?: readonly string[];
}

/**
 * Makes a vitest plugin that measures every chain in every test. It prints a table of gas, checks that against a
 * snapshot file, and writes a report with coverage. It also adds the matchers of `tollway/vitest`.
 * @throws InputError for an option that it cannot use.
 * @example
 * import { tollway } from "tollway/vitest-plugin";
 * import { defineConfig } from "vitest/config";
 *
 * export default defineConfig({ plugins: [tollway({ tolerance: 2 })] });
 */
export function tollway(options: TollwayOptions = {}): { readonly name: string } {
  const settings = checked(options);
  const plugin = {
    name: "tollway",
    config: () => ({ test: { setupFiles: [entryFile("vitest-setup", "the vitest plugin")] } }),
    configureVitest({ vitest, project }: VitestPluginContext): void {
      const { root } = project.config;
      const symbols = settings.symbols.map((file) => path.resolve(root, file));
      const forWorkers: WorkerSettings = { root, hasCoverage: settings.report !== false, symbols };
      project.provide(KEY as never, forWorkers as never);
      // Several projects of one run share a reporter.
      const { reporters } = vitest.config;
      if (!reporters.some((each) => each instanceof GasReporter)) reporters.push(new GasReporter(vitest, settings));
    },
  };
  return plugin;
}

function checked(options: TollwayOptions): Required<TollwayOptions> {
  membersOf(options, "the options of the plugin", ["report", "snapshot", "tolerance", "symbols"]);
  const { report = "tollway-report", snapshot = "gas-snapshot.json", tolerance = 0, symbols = [] } = options;
  const isPath = (value: unknown): boolean => typeof value === "string" && value !== "";
  for (const [name, value] of Object.entries({ report, snapshot })) {
    if (value !== false && !isPath(value)) throw optionError(name, `${name} must be a path, or false`);
  }
  if (!Number.isFinite(tolerance) || tolerance < 0)
    throw optionError("tolerance", "tolerance must be a percentage, such as 2.5");
  if (!Array.isArray(symbols) || !symbols.every(isPath))
    throw optionError("symbols", "symbols must be a list of paths");
  return { report, snapshot, tolerance, symbols };
}
