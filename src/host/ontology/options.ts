import type { OptionFields } from "../../chain/index.ts";
import type { ImportFunction } from "../../runtime/index.ts";
import type { OntologyContext } from "./embedded.ts";

export interface OntologyOptions {
  readonly chain: {
    /** Functions of the embedder's own that contracts may import from `env`, by name. */
    readonly imports?: Readonly<Record<string, ImportFunction<OntologyContext>>>;
  };
  readonly account: object;
  readonly deploy: object;
  readonly init: {
    /** The default follows from the code, so a second instance of a module needs one. */
    readonly address?: string;
  };
  readonly call: {
    /** How `args` reach `invoke` on the 2018 VM. The default is `json`. */
    readonly format?: "json" | "raw";
    /** Values for `read_message`, written as `args` are. */
    readonly message?: unknown;
  };
}

export const FIELDS: OptionFields = {
  chain: { imports: { type: "json", about: "In the library only: functions that contracts may import from env" } },
  account: {},
  deploy: {},
  init: { address: { type: "text", about: "The instance's address; the default follows from its code" } },
  call: {
    format: { type: "text", about: 'How args reach invoke on the 2018 VM: "json" (the default) or "raw"' },
    message: { type: "json", about: "Values for read_message, written as args are" },
  },
};
