import type { ChainDefinition } from "../../../chain/index.ts";
import { functionName, type Problem } from "../../../decode/index.ts";
import { outlineOf, plainProblems, scratchChain, tryDeploying, type Candidate } from "./candidate.ts";
import { remedyFor } from "./remedies.ts";
import { keepName, type Demangle } from "../../demangle/index.ts";

export * from "./candidate.ts";

export interface CheckedProblem {
  readonly kind: Problem["kind"];
  readonly functionIndex?: number;
  readonly functionName?: string;
  /** What is wrong, and where. */
  readonly message: string;
  readonly remedy: string;
}

export interface Verdict {
  readonly chain: string;
  readonly accepted: boolean;
  readonly problems: readonly CheckedProblem[];
  readonly warnings: readonly string[];
}

/** Every reason that a chain has to refuse a module, and what it would warn of. With no chain, it is held to plain Wasm. */
export function checkModule(
  definition: ChainDefinition | undefined,
  candidate: Candidate,
  demangle = keepName,
): Verdict {
  if (!definition) {
    const problems = explain(plainProblems(candidate.code), candidate.code, demangle);
    return { chain: "none", accepted: problems.length === 0, problems, warnings: [] };
  }
  const { chain, options } = scratchChain(definition, candidate);
  const { problems: found, warnings } = chain.host.check(chain.requests.deployRequest(candidate.code, options));
  const problems = found.length > 0 ? explain(found, candidate.code, demangle) : refusalOf(definition, candidate);
  return { chain: definition.name, accepted: problems.length === 0, problems, warnings };
}

function explain(problems: readonly Problem[], code: Uint8Array, demangle: Demangle): CheckedProblem[] {
  const module = outlineOf(code);
  return problems.map((problem) => {
    const { kind, functionIndex, message } = problem;
    const symbol = functionIndex === undefined ? undefined : functionName(module, functionIndex);
    return { kind, functionIndex, functionName: symbol && demangle(symbol), message, remedy: remedyFor(problem) };
  });
}

/** A sound module may still not deploy, as when that costs more than a transaction may. */
function refusalOf(definition: ChainDefinition, candidate: Candidate): CheckedProblem[] {
  const message = tryDeploying(definition, candidate);
  return typeof message === "string" ? [{ kind: "limit", message, remedy: remedyFor({ kind: "limit", message }) }] : [];
}
