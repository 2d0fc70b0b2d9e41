import { InputError, within } from "../../../common/errors.ts";
import { isJsonObject, parseJson, type Json } from "../../../common/json.ts";
import { grouped, quote } from "../../../common/text.ts";
import { decodeText } from "../../../files/index.ts";
import type { EntrypointGas } from "./tally.ts";

const FORMAT = "tollway-gas";
const VERSION = 1;
const MEASURES = ["mostGas", "meanGas", "mostEnergy"] as const;
const MEASURE_NAMES = { mostGas: "most gas", meanGas: "mean gas", mostEnergy: "most energy" };

type GasTally = { readonly entrypoints: readonly EntrypointGas[] };
type Figures = Readonly<Partial<Record<(typeof MEASURES)[number] | "calls", number>>>;

/** By entrypoint, of the calls that succeeded. */
export type GasSnapshot = ReadonlyMap<string, Figures>;

export interface GasChange {
  readonly entrypoint: string;
  /** `dearer` and `missing` fail a check. */
  readonly verdict: "dearer" | "tolerated" | "cheaper" | "missing" | "new";
  readonly measure?: (typeof MEASURES)[number];
  readonly before?: number;
  readonly after?: number;
}

/** One line for each entrypoint, in order, so that a change to the file is easy to review. */
export function writeGasSnapshot(tally: GasTally): string {
  const lines = Array.from(
    snapshotOf(tally),
    ([name, figures]) => `    ${JSON.stringify(name)}: ${JSON.stringify(figures)}`,
  );
  return `{\n  "format": "${FORMAT}",\n  "version": ${VERSION},\n  "entrypoints": {\n${lines.join(",\n")}\n  }\n}\n`;
}

/** @throws InputError */
export function readGasSnapshot(name: string, bytes: Uint8Array): GasSnapshot {
  return within(name, () => {
    const file = parseJson(decodeText(bytes), { relaxed: true });
    if (!isJsonObject(file) || file.format !== FORMAT)
      throw new InputError("this is no gas snapshot. Write one with --save-gas");
    if (file.version !== VERSION) {
      throw new InputError(`this Tollway reads gas snapshots of version ${VERSION}. Upgrade, or write the file again`);
    }
    if (!isJsonObject(file.entrypoints)) throw new InputError("entrypoints must be an object");
    return new Map(
      Object.entries(file.entrypoints).map(([entrypoint, json]) => [entrypoint, figuresOf(entrypoint, json)]),
    );
  });
}

/** `tolerance` is in percent. */
export function compareGas(before: GasSnapshot, tally: GasTally, tolerance: number): GasChange[] {
  const after = snapshotOf(tally);
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((entrypoint): GasChange[] => {
    const [old, fresh] = [before.get(entrypoint), after.get(entrypoint)];
    if (!old || !fresh) return [{ entrypoint, verdict: old ? "missing" : "new" }];
    return changesBetween(old, fresh, tolerance).map((change) => ({ entrypoint, ...change }));
  });
}

export function describeChange({ entrypoint, verdict, measure, before = 0, after = 0 }: GasChange): string {
  const start = `${verdict.padEnd(9)} ${entrypoint}`;
  if (!measure) return verdict === "missing" ? `${start}: no call of it succeeded` : start;
  const share = before === 0 ? "" : ` (${after > before ? "+" : ""}${((100 * (after - before)) / before).toFixed(2)}%)`;
  return `${start}: ${MEASURE_NAMES[measure]} ${grouped(before)} -> ${grouped(after)}${share}`;
}

/** A mean over another number of calls says nothing about the contract. */
function changesBetween(old: Figures, fresh: Figures, tolerance: number): Omit<GasChange, "entrypoint">[] {
  return MEASURES.flatMap((measure) => {
    const [before, after] = [old[measure], fresh[measure]];
    if (before === undefined || after === undefined || before === after) return [];
    if (measure === "meanGas" && (old.calls !== fresh.calls || old.calls === 1)) return [];
    const rise = (after - before) * 100 > before * tolerance ? "dearer" : "tolerated";
    return [{ verdict: after < before ? "cheaper" : rise, measure, before, after }];
  });
}

function snapshotOf({ entrypoints }: GasTally): GasSnapshot {
  const measured = entrypoints.filter(({ succeeded }) => succeeded > 0);
  return new Map(
    measured.map(({ entrypoint, succeeded: calls, most, total, mostEnergy }) => [
      entrypoint,
      { calls, mostGas: most, meanGas: Math.ceil(total / calls), mostEnergy },
    ]),
  );
}

function figuresOf(entrypoint: string, json: Json): Figures {
  if (isJsonObject(json) && json.mostGas !== undefined && Object.values(json).every(Number.isSafeInteger)) return json;
  throw new InputError(`${quote(entrypoint)} must have whole numbers, with mostGas among them`);
}
