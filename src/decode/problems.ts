import { InputError } from "../common/errors.ts";
import type { Feature } from "./dialect.ts";

/** One reason to refuse a module. */
export interface Problem {
  readonly kind: "malformed" | "invalid" | "limit" | "feature";
  /** What is wrong and where, in one line. */
  readonly message: string;
  readonly feature?: Feature;
  readonly functionIndex?: number;
}

/** A module that is refused. The message gives the first problem. */
export class ModuleError extends InputError {
  override readonly name = "ModuleError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(problems[0].message + (problems.length > 1 ? ` (and ${problems.length - 1} more)` : ""));
    this.problems = problems;
  }
}

/** A problem as it is found, before the names of functions are known. It is thrown where decoding cannot go on. */
export class Finding {
  functionIndex: number | undefined;
  typeIndex: number | undefined;

  constructor(
    readonly kind: Problem["kind"],
    readonly position: number,
    readonly cause: string,
    public subject?: string,
    readonly feature?: Feature,
  ) {}
}
