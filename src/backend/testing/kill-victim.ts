// Makes blocks in a store until it is killed, and prints each one's height once it has the receipts.
import { writeSync } from "node:fs";
import { createChain } from "../../entry/backend.ts";
import { blockAt, WORKLOADS } from "./workloads.ts";

const [name, db] = process.argv.slice(2);
writeSync(1, "0\n");
const chain = createChain({ chain: name, db, accounts: WORKLOADS[name].accounts });
for (;;) {
  const { height } = chain.block;
  chain.executeBlock(blockAt(name, height));
  writeSync(1, `${height}\n`);
}
