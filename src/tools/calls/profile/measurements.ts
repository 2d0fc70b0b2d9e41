import type { CodeCoverage, FunctionCoverage } from "./coverage.ts";
import type { Flame } from "./flame.ts";
import type { FileCoverage, LineCount } from "./lines.ts";
import type { EntrypointGas } from "./tally.ts";

export interface ModuleCoverage extends CodeCoverage {
  readonly name: string | undefined;
  /** These are all that its schema, ABI or exports list. A label starts with a dot where contracts have no names. */
  readonly entrypoints: readonly { readonly label: string; readonly isCalled: boolean }[];
}

/** All that a profiler has found, as plain data that can pass between processes. */
export interface Measurements {
  readonly transactions: number;
  /** This is the sum of the receipts' gas. */
  readonly total: number;
  readonly entrypoints: readonly EntrypointGas[];
  readonly flame: Flame;
  readonly modules: readonly ModuleCoverage[];
}

/** Returns what one profiler would have found over all the same transactions. */
export function mergeMeasurements(parts: readonly Measurements[]): Measurements {
  const rows = parts.flatMap(({ entrypoints }) => entrypoints);
  return {
    transactions: sumOf(parts, "transactions"),
    total: sumOf(parts, "total"),
    entrypoints: merged(rows, "entrypoint", mergeGas).sort((left, right) =>
      left.entrypoint < right.entrypoint ? -1 : 1,
    ),
    flame: mergeFlames([{ kind: "root", name: "all", gas: 0, children: [] }, ...parts.map(({ flame }) => flame)]),
    modules: mergeModules(parts.flatMap(({ modules }) => modules)),
  };
}

export function mergeModules(modules: readonly ModuleCoverage[]): ModuleCoverage[] {
  // Those with symbols go first, since a merged function takes the first name.
  return merged(modules, "hash", (group) => {
    const same = [...group].sort((left, right) => Number(!left.fingerprint) - Number(!right.fingerprint));
    const entrypoints = same.flatMap((each) => each.entrypoints);
    return {
      ...same[0],
      name: same.find(({ name }) => name !== undefined)?.name,
      entrypoints: merged(entrypoints, "label", (all) => all.find(({ isCalled }) => isCalled) ?? all[0]),
      functions: merged(
        same.flatMap(({ functions }) => functions),
        "index",
        mergeFunctions,
      ),
      files: mergeFiles(same.flatMap(({ files }) => files)),
    };
  });
}

/** Joins the files that have one path, and puts their lines in order. */
export function mergeFiles<File extends FileCoverage>(files: readonly File[]): File[] {
  const mergeLines = (same: LineCount[]) => ({ ...same[0], runs: sumOf(same, "runs"), gas: sumOf(same, "gas") });
  return merged(files, "path", (same) => {
    const lines = merged(
      same.flatMap((file) => file.lines),
      "line",
      mergeLines,
    );
    return { ...same[0], lines: lines.sort((left, right) => left.line - right.line) };
  });
}

function mergeFunctions(same: readonly FunctionCoverage[]): FunctionCoverage {
  // Chains with other rules may cut one function differently, and a rewritten one has several charges at one byte.
  const keyed = same.flatMap(({ segments }) => {
    const seen = new Map<number, number>();
    return segments.map((segment) => {
      seen.set(segment.position, (seen.get(segment.position) ?? 0) + 1);
      return { ...segment, key: `${segment.position} ${seen.get(segment.position)}` };
    });
  });
  const segments = merged(keyed, "key", (all) => ({
    position: all[0].position,
    gas: all[0].gas,
    runs: sumOf(all, "runs"),
  }));
  return { ...same[0], calls: sumOf(same, "calls"), segments };
}

function mergeGas(rows: readonly EntrypointGas[]): EntrypointGas {
  const measured = rows.filter(({ succeeded }) => succeeded > 0);
  const energies = rows.flatMap(({ mostEnergy }) => mostEnergy ?? []);
  return {
    entrypoint: rows[0].entrypoint,
    succeeded: sumOf(rows, "succeeded"),
    failed: sumOf(rows, "failed"),
    total: sumOf(rows, "total"),
    least: measured.length > 0 ? Math.min(...measured.map(({ least }) => least)) : 0,
    most: Math.max(...rows.map(({ most }) => most)),
    mostEnergy: energies.length > 0 ? Math.max(...energies) : undefined,
  };
}

function mergeFlames(same: readonly Flame[]): Flame {
  const children = merged(
    same.flatMap((flame) => flame.children),
    "name",
    mergeFlames,
  );
  return { ...same[0], gas: sumOf(same, "gas"), children: children.sort((left, right) => right.gas - left.gas) };
}

/** Makes one item of each group that agrees in `key`. */
function merged<Item, Made>(items: readonly Item[], key: keyof Item, merge: (same: Item[]) => Made): Made[] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const group = groups.get(item[key]);
    if (group) group.push(item);
    else groups.set(item[key], [item]);
  }
  return Array.from(groups.values(), (group) => merge(group));
}

function sumOf<Key extends string>(items: readonly Readonly<Record<Key, number>>[], key: Key): number {
  return items.reduce((sum, item) => sum + item[key], 0);
}
