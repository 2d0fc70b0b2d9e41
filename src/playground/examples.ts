import type { Json } from "../common/json.ts";

/** A module of the package's `examples` folder, which the page sets up at a click. */
export interface Example {
  readonly label: string;
  readonly chain: string;
  /** The module and its instance get this name. */
  readonly name: string;
  readonly module: string;
  readonly abi?: string;
  readonly initArgs?: Json;
  /** The form offers this call first. */
  readonly entry: string;
  readonly args?: Json;
}

export const EXAMPLES: readonly Example[] = [
  {
    label: "Token on Concordium",
    chain: "concordium",
    name: "token",
    module: "token/token.wasm.v1",
    initArgs: { url: "https://example.com", hash: { None: [] } },
    entry: "mint",
    args: [{ owner: { Account: ["bob"] }, amount: "500" }],
  },
  {
    label: "Counter on Waves",
    chain: "waves",
    name: "counter",
    module: "waves-counter/counter.wasm",
    abi: "waves-counter/counter.json",
    entry: "increment_1",
    args: { shard: "3" },
  },
  {
    label: "Token on Ontology",
    chain: "ontology",
    name: "gold",
    module: "ontology-token/token.wasm",
    abi: "ontology-token/token.abi.json",
    entry: "init",
    args: ["alice", 1000],
  },
];
