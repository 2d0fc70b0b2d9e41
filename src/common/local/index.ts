// How the package finds its own files and its native dependencies. A user's bundler sees none of these, so each says
// what to do when it is asked for from inside a bundle.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { InputError } from "../errors.ts";

const KEEP_OUT = "Keep Tollway out of the bundle, as with esbuild's --external:tollway, and install it beside it";

let root: string | undefined;

/** A bundle in CommonJS has no `import.meta`. */
function thisFile(): string {
  return import.meta.url ? fileURLToPath(import.meta.url) : __filename;
}

function findRoot(folder: string): string | undefined {
  const manifest = path.join(folder, "package.json");
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, "utf8")).name === "tollway" ? folder : undefined;
  return folder === path.dirname(folder) ? undefined : findRoot(path.dirname(folder));
}

/** The path of a file that the package ships. `purpose` names what needs it, for the error. */
export function packageFile(name: string, purpose: string): string {
  root ??= findRoot(path.dirname(thisFile()));
  if (root === undefined) throw new InputError(`${purpose} needs Tollway's own files. ${KEEP_OUT}`);
  return path.join(root, name);
}

/** The path of one of the programs directly in `src`, for another tool to load. */
export function entryFile(name: string, purpose: string): string {
  return packageFile(thisFile().endsWith(".ts") ? `src/${name}.ts` : `dist/${name}.js`, purpose);
}

/** Node's `require`, as seen from the package. */
export function packageRequire(): NodeJS.Require {
  return createRequire(thisFile());
}

/** Loads a dependency at once, at the moment when `purpose` first needs it. */
export function loadDependency<Exports>(name: string, purpose: string): Exports {
  try {
    return packageRequire()(name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    throw new InputError(`${purpose} needs the package ${name}, which is not installed or was bundled. ${KEEP_OUT}`);
  }
}

/**
 * Gives a function that starts a thread on one of the programs in `src/entry`. The process's own flags are left out,
 * since some, such as `--input-type`, stop a worker from starting.
 */
export function threadStarter(program: string, purpose: string): (data?: object) => Worker {
  const isFromSource = thisFile().endsWith(".ts");
  const file = packageFile(isFromSource ? "src/entry/testing/from-source.js" : `dist/${program}.js`, purpose);
  return (data) => new Worker(file, { workerData: { ...data, program }, execArgv: [] });
}
