// The program of a worker thread that helps to run blocks.
import { serveChains } from "../backend/index.ts";
import { importChain } from "../files/local/index.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";

serveChains(async ({ name, moduleUrl }) =>
  moduleUrl === undefined ? BUILT_IN_CHAINS.named(name) : importChain(moduleUrl),
);
