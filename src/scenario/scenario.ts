import type { AccountOptions, ChainDefinition } from "../chain/index.ts";
import { InputError, withPlace } from "../common/errors.ts";
import type { JsonObject } from "../common/json.ts";
import { EngineDifference } from "../engines/index.ts";
import type { JsonFile, JsonPath } from "../files/index.ts";
import type { StepKind } from "./fields.ts";

export interface Step {
  readonly index: number;
  readonly kind: StepKind;
  /** The value of the field that gives the step its kind, as it was written: a path, a name, a time or a transaction. */
  readonly subject: string | JsonObject;
  /** For `deploy` and `import`, the file. */
  readonly code: Uint8Array | undefined;
  /** Empty where it is left out. */
  readonly entry: string;
  /** As the chain's methods take them. */
  readonly options: Readonly<Record<string, unknown>> & { readonly as?: string; readonly sender?: string };
  readonly repeat: number;
  readonly note: string | undefined;
  readonly expect: JsonObject | undefined;
}

/** A scenario that has been checked, with the files that it names. */
export interface Scenario {
  readonly file: JsonFile;
  readonly definition: ChainDefinition;
  /** The time, and the chain's own settings. */
  readonly settings: Readonly<Record<string, unknown>>;
  readonly accounts: readonly (readonly [name: string, options: AccountOptions])[];
  readonly steps: readonly Step[];
}

/** The line and column of a path, and its step if it is in one. */
function placeOf(file: JsonFile, path: JsonPath): string {
  return file.placeOf(path) + (path[0] === "steps" && path.length > 1 ? `: step ${path[1]}` : "");
}

export function errorAt(file: JsonFile, path: JsonPath, problem: string): InputError {
  return new InputError(`${placeOf(file, path)}: ${problem}`);
}

/** Gives an InputError or an EngineDifference a place in the file. Any other error stays as it is. */
export function placed(file: JsonFile, path: JsonPath, error: unknown): unknown {
  if (error instanceof EngineDifference) return new EngineDifference(`${placeOf(file, path)}: ${error.message}`);
  return withPlace(placeOf(file, path), error);
}

export function at<Value>(file: JsonFile, path: JsonPath, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw placed(file, path, error);
  }
}
