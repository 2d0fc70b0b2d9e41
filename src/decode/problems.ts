import { InputError } from "../common/errors.ts";
import type { Feature } from "./dialect.ts";

/** One reason to refuse a module. */
export interface Problem {
  readonly kind: "malformed" | "invalid" | "limit" | "feature";
  /** What is wrong and where, in one line. */
  readonly message: string;
  readonly feature?: Feature;
  readonly functionIndex?: number;
  /** Where the module's interface is at fault, which side of it. */
  readonly about?: "import" | "export";
  /** What to do, where the host knows better than the usual advice for such a problem. */
  readonly remedy?: string;
}

/** The problem that a message tells of, or none if there is no message. */
export function invalidIf(message: string | false | undefined, about?: Problem["about"], remedy?: string): Problem[] {
  return message ? [{ kind: "invalid", message, about, remedy }] : [];
}

/** A module that is refused. The message gives the first problem. */
export class ModuleError extends InputError {
  override readonly name = "ModuleError";
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super(problems[0].message + (problems.length > 1 ? ` (and ${problems.length - 1} more)` : ""), {
      code: "invalid-module",
    });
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
    readonly about?: Problem["about"],
  ) {}
}
