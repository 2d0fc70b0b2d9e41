// The checks that keep a negated matcher from passing only because its pattern could never match.
import type { Chain, ContractDescription, Receipt, Shape } from "../../../chain/index.ts";
import { printable } from "../../../common/text.ts";
import { containedIn, describePattern, isAsymmetric } from "../../../scenario/index.ts";
import { whyImpossible } from "./impossible.ts";

const HEX: Shape = { kind: "bytes", minLength: 0, maxLength: Number.MAX_SAFE_INTEGER };

/** An event that was not emitted may be of any instance on the chain, also one that was not called. */
export function requirePossibleEvent({ chain }: Receipt, given: object): void {
  const pattern = isAsymmetric(given) ? (given.inverse ? undefined : containedIn(given)) : given;
  const { address, hex, value }: Record<string, unknown> = { ...pattern };
  const isNamed = address !== undefined && !isAsymmetric(address) && !(address instanceof RegExp);
  const emitter = isNamed ? chain.requests.resolve("instance", address) : undefined;
  const instances = chain.world.repository.allInstances().filter(([each]) => (emitter ?? each) === each);
  const shapes = new Map(instances.map(([, record]) => [`${record.module} ${record.contract}`, record]));
  requireMatch(chain, hex, [HEX], "hex");
  requireMatch(
    chain,
    value,
    [...shapes.values()].map((record) => contractOf(chain, record)?.event),
    "value",
  );
}

/** It checks the pattern against the error of the entrypoint that was called, if that is known. */
export function requirePossibleError({ chain, result: { origin } }: Receipt, error: unknown): void {
  const contract = origin && chain.world.repository.modules.get(origin.module) && contractOf(chain, origin);
  if (!contract) return;
  const entrypoint = contract.entrypoints.find(({ name }) => name === origin.entry);
  if (origin.entry === undefined) requireMatch(chain, error, [contract.initError], "error");
  else if (entrypoint) requireMatch(chain, error, [entrypoint.error], "error");
}

function contractOf({ host }: Chain, of: { module: string; contract?: string }): ContractDescription | undefined {
  return host.contracts(of.module).find(({ name }) => name === undefined || name === of.contract);
}

function requireMatch(chain: Chain, pattern: unknown, shapes: readonly (Shape | undefined)[], path: string): void {
  if (pattern === undefined || pattern === null) return;
  if (shapes.includes(undefined) && !chain.host.needsSchema) return;
  const reasons = shapes.flatMap((shape) => (shape ? [whyImpossible(chain, pattern, shape, path)] : []));
  if (reasons.includes(undefined)) return;
  const reason = reasons[0] ?? `no schema describes ${path}`;
  throw new TypeError(
    printable(`${describePattern(pattern)} could never match, so \`not\` would always pass: ${reason}`),
  );
}
