import { plain } from "../../../chain/kit/index.ts";
import type { HostFunction, Linker } from "../../../machine/index.ts";
import type { ConcordiumFrame } from "../frame.ts";
import type { ModuleVersion, Protocol } from "../protocols.ts";
import { CONTEXT_FUNCTIONS, getPolicySection, logEvent } from "./common.ts";
import { CRYPTO_FUNCTIONS } from "./crypto.ts";
import type { HostFunctions } from "./define.ts";
import { INTERRUPT_FUNCTIONS } from "./invoke.ts";
import { STATE_FUNCTIONS } from "./state.ts";
import { EARLY_FUNCTIONS, V0_FUNCTIONS } from "./v0.ts";
import { V1_FUNCTIONS } from "./v1.ts";

export { LARGEST_V0_STATE } from "./v0.ts";
export { LONGEST_EVENT } from "./common.ts";
export { CRYPTO_FUNCTIONS } from "./crypto.ts";
export type { HostFunctions } from "./define.ts";
export { STATE_FUNCTIONS } from "./state.ts";
export { readDebugLine } from "./v1.ts";

export const IMPORT_MODULE = "concordium";

export type Imports = ReadonlyMap<string, HostFunction<ConcordiumFrame>>;

const SINCE_LAUNCH: HostFunctions<ConcordiumFrame> = {
  ...CONTEXT_FUNCTIONS,
  get_policy_section: getPolicySection,
  log_event: plain("i32 i32 -> i32", logEvent),
};

function importsOf(...tables: HostFunctions<never>[]): Imports {
  return new Map(tables.flatMap((table) => Object.entries(table as HostFunctions<ConcordiumFrame>)));
}

export const EARLY_IMPORTS = importsOf(CONTEXT_FUNCTIONS, V0_FUNCTIONS, EARLY_FUNCTIONS);
export const V0_IMPORTS = importsOf(SINCE_LAUNCH, V0_FUNCTIONS);
export const V1_IMPORTS = importsOf(SINCE_LAUNCH, V1_FUNCTIONS, STATE_FUNCTIONS, CRYPTO_FUNCTIONS, INTERRUPT_FUNCTIONS);

/** V1's include `upgrade` and `debug_print`. Whether a module may have those is settled when it is deployed. */
export function importsFor(protocol: Protocol, version: ModuleVersion): Imports {
  if (version === 1) return V1_IMPORTS;
  return protocol.earlyImports ? EARLY_IMPORTS : V0_IMPORTS;
}

const LINKERS = new Map<Imports, Linker<ConcordiumFrame>>(
  [EARLY_IMPORTS, V0_IMPORTS, V1_IMPORTS].map((imports) => [imports, ({ name }) => imports.get(name)]),
);

export function linkerFor(protocol: Protocol, version: ModuleVersion): Linker<ConcordiumFrame> {
  return LINKERS.get(importsFor(protocol, version)) as Linker<ConcordiumFrame>;
}
