import { CONCORDIUM_COMMANDS } from "../host/concordium/commands/index.ts";
import type { CommandListing } from "../terminal/command.ts";

/** The commands under their headings, in the order that `tollway --help` lists them. */
export const COMMAND_GROUPS: Record<string, Record<string, CommandListing>> = {
  Start: {
    examples: {
      summary: "write the examples that the documentation uses",
      load: () => import("./commands/examples.ts"),
    },
    new: { summary: "start a contract, with a scenario and a test", load: () => import("./commands/new.ts") },
    build: { summary: "compile a contract with the installed compiler", load: () => import("./commands/build.ts") },
    playground: { summary: "try modules in a browser", load: () => import("./commands/playground.ts") },
  },
  "Test a contract": {
    run: { summary: "play a scenario on a fresh chain", load: () => import("./commands/run.ts") },
    test: CONCORDIUM_COMMANDS.test,
    fuzz: { summary: "call a contract at random, on both engines", load: () => import("./commands/fuzz.ts") },
    exec: { summary: "run one export of a module that belongs to no chain", load: () => import("./commands/exec.ts") },
  },
  "Read a module": {
    check: { summary: "tell whether a chain would take a module", load: () => import("./commands/check.ts") },
    inspect: { summary: "show what a module offers, needs and weighs", load: () => import("./commands/inspect.ts") },
    disasm: {
      summary: "show a module as Wasm text with gas, or as JavaScript",
      load: () => import("./commands/disasm.ts"),
    },
    types: { summary: "write TypeScript types for a contract", load: () => import("./commands/types.ts") },
    compile: { summary: "translate a module ahead of time", load: () => import("./commands/compile.ts") },
  },
  "Work on a stored chain": {
    deploy: { summary: "put a module on the chain in a folder", load: () => import("./commands/deploy.ts") },
    init: { summary: "make an instance of a deployed module", load: () => import("./commands/init.ts") },
    call: { summary: "run an entrypoint as a transaction", load: () => import("./commands/call.ts") },
    view: { summary: "run an entrypoint, and keep nothing", load: () => import("./commands/view.ts") },
    state: { summary: "read, export or import an instance's state", load: () => import("./commands/state.ts") },
    db: { summary: "verify or copy a store", load: () => import("./commands/db.ts") },
  },
  "Serve a chain": {
    node: { summary: "serve a local chain to its SDK", load: () => import("./commands/node.ts") },
    import: CONCORDIUM_COMMANDS.import,
    network: { summary: "run replicas that agree, on CometBFT", load: () => import("./commands/network.ts") },
    replica: { summary: "set up or run one replica of a network", load: () => import("./commands/replica.ts") },
  },
};

export const COMMANDS: Record<string, CommandListing> = Object.assign({}, ...Object.values(COMMAND_GROUPS));
