// Importing this adds the matchers to vitest, and has each new chain keep call trees for them to print.
import { expect } from "vitest";
import { TRACING } from "./chain/index.ts";
import { loadDemangler } from "./tools/demangle/local/index.ts";
import { createMatchers, type ContractMatchers } from "./tools/calls/matchers/index.ts";

export type { ExpectedEvent, ExpectedRejection } from "./tools/calls/matchers/index.ts";

declare module "vitest" {
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-empty-object-type -- as vitest declares it */
  interface Matchers<T = any> extends ContractMatchers<T> {}
}

TRACING.isDefault = true;
expect.extend(createMatchers(await loadDemangler()));
